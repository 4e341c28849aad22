"""The Gymnasium environment."""

import copy
import pickle
import re
import subprocess
import sys

import gymnasium
import numpy as np
import pandas as pd
import pytest
from gymnasium.utils.env_checker import check_env

from raise_cli import InputError, simulate
from raise_cli.config.schema import changed
from tests.helpers import ROOT
from tests.runs import BUSY, parked, square

NAME = "raise_cli.gym:Offloading-v0"


@pytest.mark.filterwarnings("error")
def test_the_default_passes_check_env():
    env = gymnasium.make(NAME, overrides=BUSY, episode_s=0.5)
    check_env(env.unwrapped)
    assert env.plan.panels


def test_the_same_decisions_have_the_outcomes_of_simulate(monkeypatch):
    monkeypatch.setattr("raise_cli.gym._DRAWN", 50)
    env, random, steps, over = (
        gymnasium.make(NAME, overrides=BUSY, energy_price=0.5),
        np.random.default_rng(0),
        [],
        False,
    )
    observation, _ = env.reset(seed=7)
    while not over:
        action = random.choice(np.flatnonzero(mask := env.action_masks()))
        following, reward, _, over, info = env.step(action)
        steps.append((observation, mask, action, reward, info["outcome"]))
        observation = following

    def replay(task):
        observation, mask, action, _, _ = steps[task.number]
        assert (task.observation.tolist(), task.action_mask.tolist()) == (observation.tolist(), mask.tolist())
        latencies = [min(path.latency_s / task.deadline_s / 2, 1) for path in task.paths]
        assert observation[14::11][: len(latencies)].tolist() == pytest.approx(latencies)
        return task.decision(action)

    simulate(changed(env.config, "simulation", seed=7), replay, plan=env.plan, tasks="tasks.parquet", picture=False)
    tasks, (*_, rewards, outcomes) = pd.read_parquet("tasks.parquet"), zip(*steps, strict=True)
    assert tasks.outcome.tolist() == list(outcomes)
    assert ((tasks.outcome == "in_time") - 0.5 * tasks.energy_j).tolist() == list(rewards)
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(0)


def test_the_vector_form_repeats_single_environments_across_episodes(monkeypatch):
    monkeypatch.setattr("raise_cli.gym._DRAWN", 2)
    config = square(duration_s=9, warmup_s=0.3, classes="mixed", servers__capacity=1)
    arguments = {"config": config, "trace": parked(4, 10), "episode_s": 0.4, "energy_price": 0.1}
    native, singles = (gymnasium.make_vec(NAME, 3, mode, **arguments) for mode in (None, "sync"))
    assert type(native).__name__ == "OffloadingVectorEnv"
    np.testing.assert_array_equal(native.reset(seed=3)[0], singles.reset(seed=3)[0])
    ends = 0
    for actions in np.random.default_rng(0).integers(6, size=(150, 3)):
        found, expected = native.step(actions), singles.step(actions)
        for one, other in zip(found[:4], expected[:4], strict=True):
            np.testing.assert_array_equal(one, other)
        np.testing.assert_array_equal(native.action_masks(), expected[4]["action_mask"])
        ends += found[3].sum()
    assert ends > 10
    with pytest.raises(InputError, match="3 whole numbers from 0 to 5"):
        native.step([0, 6, 1])


def test_a_masked_action_drops_and_nonsense_is_refused():
    env = gymnasium.make(NAME, config=square(duration_s=5), trace=parked(2, 5))
    assert env.reset(seed=0)[1]["action_mask"].tolist() == [True, True, True, False, False, False]
    assert [env.step(action)[4]["outcome"] for action in (3, np.array([2]))] == ["dropped", "in_time"]
    for action in (-1, 6, 2.0, None):
        with pytest.raises(InputError, match="from 0 to 5"):
            env.step(action)
    for arguments in (
        {"episode_s": 0},
        {"energy_price": np.nan},
        {"config": square(), "overrides": {"task.samples": 1}},
    ):
        with pytest.raises(InputError):
            gymnasium.make(NAME, **arguments)


def test_a_copy_goes_on_as_the_original_would():
    env = gymnasium.make(NAME, overrides=BUSY)
    env.reset(seed=1)
    copies = copy.deepcopy(env), pickle.loads(pickle.dumps(env)), env
    first, second, own = ([one.step(2)[0].tolist() for _ in range(20)] for one in copies)
    assert first == second == own
    assert own[0] != own[1]


def test_simulate_needs_no_gymnasium():
    code = "import sys; sys.modules['gymnasium'] = None; import raise_cli.jobs.simulate, raise_cli.gym"
    assert "raise-vec[rl]" in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr


@pytest.mark.parametrize("page", ["simulate.md", "learning.md"])
def test_the_manual_runs(page, capsys):
    exec("\n".join(re.findall("```python\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)), {})
    assert float(capsys.readouterr().out.split()[-1]) > 0.5
