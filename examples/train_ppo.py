"""Train MaskablePPO on the bundled district, and score it beside the built-in policies on other seeds.

It needs `pip install "raise-vec[rl]" sb3-contrib`, and takes the number of steps as its argument.
"""

import sys

import gymnasium
from sb3_contrib import MaskablePPO
from stable_baselines3.common.vec_env import DummyVecEnv

from raise_cli import load_config, simulate

envs = DummyVecEnv([lambda: gymnasium.make("raise_cli.gym:Offloading-v0", episode_s=5)] * 32)
model = MaskablePPO("MlpPolicy", envs, n_steps=256, batch_size=512, n_epochs=5, learning_rate=1e-3, seed=0)
model.learn(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)


def ppo(task):
    action, _ = model.predict(task.observation, action_masks=task.action_mask, deterministic=True)
    return task.decision(action)


for seed in (101, 102):  # other vehicles, arrivals and shadowing than in training
    config = load_config("district.yaml", {"traffic.seed": seed, "simulation.load": 3, "simulation.classes": "mixed"})
    run = simulate(config, [ppo, "all"], plan="district-plan.json")
    shares = ", ".join(f"{result.policy} {result.share:.1%}" for result in run.results)
    print(f"Seed {seed}: {shares}; bound {run.upper_bound:.1%}")
