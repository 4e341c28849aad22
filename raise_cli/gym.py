"""A Gymnasium environment in which a step is one decision. Importing this registers it; see docs/learning.md."""

import math
from collections.abc import Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Bools, Floats
from raise_cli.config.load import load_config
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.jobs.simulate import TELLING_LOAD, File, plan_from, staged
from raise_cli.kernels import jit
from raise_cli.simulation.arrivals import seed_key
from raise_cli.simulation.layout import IN_TIME, OUTCOMES, Records
from raise_cli.simulation.play import GIVEN, NO_PRICES, begin, play, queues_for
from raise_cli.stored.plan import Plan
from raise_cli.traffic.trace import Trace

try:
    import gymnasium
    from gymnasium import spaces
    from gymnasium.vector import AutoresetMode, VectorEnv
    from gymnasium.vector.utils import batch_space
except ModuleNotFoundError as error:
    error.add_note('The environment needs Gymnasium. Install it with: pip install "raise-vec[rl]"')
    raise

Observation = NDArray[np.float32]

_DEFAULTS = {"simulation.load": TELLING_LOAD, "simulation.classes": "mixed"}
_REWARDS = np.eye(len(OUTCOMES))[IN_TIME]  # by outcome
_TRIES = 100  # to find an episode that has a task
_DRAWN = 3000  # tasks at once, so that neither a reset nor the memory grows with the episode
_SPARE = 1.2  # room for more tasks than a draw has had so far


class Episodes:
    """Runs side by side on one stage. The arguments are those of `gymnasium.make`.

    Args:
        config: A Config or its file. By default district.yaml with its bundled plan, at load 3 of the mixed classes.
        plan: A plan or its file, as for `simulate`.
        overrides: Settings by dotted key, for a config that is a file.
        trace: The traffic, in steps of 2 s or less. By default, that of the config.
        episode_s: The length of an episode, which then starts at a random time. By default, the whole run.
        energy_price: What a joule takes off the reward.
        threads: How many make the links.
    """

    def __init__(
        self,
        runs: int,
        config: Config | File | None = None,
        plan: Plan | File | None = None,
        overrides: Mapping[str, Any] | None = None,
        trace: Trace | None = None,
        episode_s: float | None = None,
        energy_price: float = 0.0,
        threads: int | None = None,
        render_mode: None = None,
    ) -> None:
        if not (episode_s is None or (isinstance(episode_s, int | float) and episode_s > 0)):
            raise InputError(f"episode_s is {quoted(episode_s)}. Give a number of seconds above 0.")
        if not (isinstance(energy_price, int | float) and 0 <= energy_price < math.inf):
            raise InputError(f"energy_price is {quoted(energy_price)}. Give a number from 0 up.")
        if runs < 1 or render_mode:
            raise InputError("Give num_envs of 1 or more, and no render_mode: `raise report` draws a run.")
        if config is None:
            config, plan = "district.yaml", plan or "district-plan.json"
            overrides = _DEFAULTS | dict(overrides or {})
        if not isinstance(config, Config):
            config = load_config(config, overrides)
        elif overrides:
            raise InputError("overrides apply to a config's file. Give the file, or pass them to load_config.")
        self.stage = staged(config, plan_from(plan), trace, None, threads)
        self.world, self.energy_price, self._episode_s = self.stage.world, float(energy_price), episode_s or math.inf
        self.queues, self._drawn_s = queues_for(self.world, runs, 0, 1), self.stage.span_s(_DRAWN)
        self._ahead: dict[int, tuple[int, float, float]] = {}  # each run's seed, and the time that is left to draw
        self.observation_space = spaces.Box(0, 1, self.queues.observations.shape[1:], np.float32)
        self.action_space = spaces.Discrete(self.queues.masks.shape[1])
        self._bind()

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"play": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """In a copy, the views would no longer show the queues."""
        vars(self).update(state)
        self._bind()

    def _bind(self) -> None:
        jit.call(play, self.world, self.queues, 0, 0, 0, GIVEN, NO_PRICES)
        # To find the compiled kernel by its arguments' types would take half of a step.
        self.play = cast(Any, play).get_overload(cast(Any, play).signatures[0])
        # Views, which are quicker to read than a field by its name.
        self.actions, self.next, self.end = (self.queues.cursors[name] for name in ("action", "next", "end"))
        self.outcomes, self.energy_j = (self.queues.fates[name][:, 0] for name in ("outcome", "energy_j"))
        self.observation, self.mask = self.queues.observations[0], self.queues.masks[0]

    def start(self, run: int, seed: int | None, random: np.random.Generator) -> tuple[int, float]:
        """Begin an episode. Returns the seed of its arrivals and shadowing, and its start on the traffic's clock."""
        frames = self.stage.frames
        for _ in range(_TRIES):
            seed = int(random.integers(2**31)) if seed is None else seed
            start_s = frames.warmup_s + random.random() * max(frames.end_s - frames.warmup_s - self._episode_s, 0)
            self._make_room(warm_up := self.stage.tasks(seed, start_s, start_s))
            begin(self.world, self.queues, run, warm_up, seed_key(seed), start_s)
            self._ahead[run] = seed, start_s, min(start_s + self._episode_s, frames.end_s)
            if self.draw(run):
                return seed, frames.origin_s + start_s
            seed = None
        raise InputError("No task arrives in an episode. Raise simulation.load or episode_s.")

    def draw(self, run: int) -> int:
        """Give a run that has used up its tasks some more. Returns how many, which is 0 at the end of its episode."""
        seed, now_s, end_s = self._ahead[run]
        while now_s < end_s:
            tasks = self.stage.arrivals(seed, now_s, now_s := min(now_s + self._drawn_s, end_s))
            if len(tasks):
                self._make_room(tasks)
                self._ahead[run] = seed, now_s, end_s
                self.queues.tasks[run, : len(tasks)].view(np.uint8)[:] = tasks.view(np.uint8)  # not field by field
                self.next[run], self.end[run] = 0, len(tasks)
                play(self.world, self.queues, run, run + 1, 0, GIVEN, NO_PRICES)
                return len(tasks)
        return 0

    def _make_room(self, tasks: Records) -> None:
        runs, room = self.queues.tasks.shape
        if len(tasks) > room:
            wider = queues_for(self.world, runs, int(_SPARE * len(tasks)), 1).tasks
            wider[:, :room] = self.queues.tasks
            self.queues = self.queues._replace(tasks=wider)


class OffloadingEnv(gymnasium.Env[Observation, Any]):
    """`config` and `plan` are what `simulate` takes to score a policy on the same world."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._episodes = episodes = Episodes(1, *arguments, **keywords)
        self.config, self.plan = episodes.stage.config, episodes.stage.plan
        self.observation_space, self.action_space = episodes.observation_space, episodes.action_space
        self._actions, self._left = range(len(episodes.mask)), 0

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        seed, start_s = self._episodes.start(0, seed, self.np_random)
        self._left = int(self._episodes.end[0] - self._episodes.next[0])
        return self._episodes.observation.copy(), {"seed": seed, "start_s": start_s, "action_mask": self.action_masks()}

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        if not self._left:
            raise gymnasium.error.ResetNeeded("No episode is under way. Call reset.")
        episodes, action = self._episodes, action.item() if getattr(action, "size", 0) == 1 else action
        if type(action) is not int or action not in self._actions:
            raise InputError(f"The action is {quoted(action)}. Give a whole number from 0 to {self._actions[-1]}.")
        episodes.actions[0] = action
        episodes.play(episodes.world, episodes.queues, 0, 1, 1, GIVEN, NO_PRICES)
        self._left = self._left - 1 or episodes.draw(0)
        outcome, energy_j = episodes.outcomes.item(0), episodes.energy_j.item(0)
        info = {"outcome": OUTCOMES[outcome], "energy_j": energy_j, "action_mask": episodes.mask.copy()}
        reward = (outcome == IN_TIME) - episodes.energy_price * energy_j
        return episodes.observation.copy(), reward, False, not self._left, info

    def action_masks(self) -> Bools:
        return self._episodes.mask.copy()


class OffloadingVectorEnv(VectorEnv[Observation, Any, Any]):
    """Many episodes in one call. They share the links, and one that has ended begins anew at the next step."""

    metadata = {"autoreset_mode": AutoresetMode.NEXT_STEP}  # noqa: RUF012 (as Gymnasium declares it)

    def __init__(self, num_envs: int = 1, **keywords: Any) -> None:
        self._episodes = episodes = Episodes(num_envs, **keywords)
        self.num_envs, self.config, self.plan = num_envs, episodes.stage.config, episodes.stage.plan
        self.single_observation_space, self.single_action_space = episodes.observation_space, episodes.action_space
        self.observation_space = batch_space(episodes.observation_space, num_envs)
        self.action_space = batch_space(episodes.action_space, num_envs)
        self._randoms: list[np.random.Generator] = []
        self._ended: list[int] = []

    def reset(
        self, *, seed: int | list[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Environment i repeats a single one that has the seed `seed + i`."""
        runs = range(self.num_envs)
        seeds = list(seed) if isinstance(seed, list | tuple) else [None if seed is None else seed + run for run in runs]
        if len(seeds) != self.num_envs:
            raise InputError(f"There are {len(seeds)} seeds for {self.num_envs} environments. Give one for each.")
        self._randoms = [
            self._randoms[run] if self._randoms and seeds[run] is None else np.random.default_rng(seeds[run])
            for run in runs
        ]
        begun = [self._episodes.start(run, seeds[run], self._randoms[run]) for run in runs]
        self._ended = []
        info = dict(zip(("seed", "start_s"), map(np.array, zip(*begun, strict=True)), strict=True))
        return self._episodes.queues.observations.copy(), info | {"action_mask": self.action_masks()}

    def step(self, actions: Any) -> tuple[Observation, Floats, Bools, Bools, dict[str, Any]]:
        if not self._randoms:
            raise gymnasium.error.ResetNeeded("No episode is under way. Call reset.")
        episodes, actions, count = self._episodes, np.asarray(actions), self._episodes.queues.masks.shape[1]
        whole = actions.shape == (self.num_envs,) and actions.dtype.kind in "iu"
        if not whole or np.count_nonzero(actions.astype(np.uint64) >= count):  # a negative one wraps around
            raise InputError(
                f"The actions are {quoted(actions)}. Give {self.num_envs} whole numbers from 0 to {count - 1}."
            )
        episodes.actions[:] = actions
        episodes.play(episodes.world, episodes.queues, 0, self.num_envs, 1, GIVEN, NO_PRICES)
        rewards = _REWARDS.take(episodes.outcomes)
        if episodes.energy_price:
            rewards -= episodes.energy_price * episodes.energy_j
        for run in self._ended:
            episodes.start(run, None, self._randoms[run])
            rewards[run] = 0
        truncated = episodes.next == episodes.end
        self._ended = []
        for run in truncated.nonzero()[0].tolist():
            if episodes.draw(run):
                truncated[run] = False
            else:
                self._ended.append(run)
        info = {"action_mask": self.action_masks()}
        return episodes.queues.observations.copy(), rewards, np.zeros(self.num_envs, bool), truncated, info

    def action_masks(self) -> Bools:
        return self._episodes.queues.masks.copy()


# The environment checks its own order of calls and its actions, and a wrapper would hide `action_masks`.
gymnasium.register(
    "Offloading-v0",
    f"{__name__}:OffloadingEnv",
    vector_entry_point=f"{__name__}:OffloadingVectorEnv",
    order_enforce=False,
    disable_env_checker=True,
)
