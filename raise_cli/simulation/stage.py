"""A config and its equipment made ready to run: any seed and any policy can be played on a stage."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.schema import Config, changed
from raise_cli.planning.scoring import Score, score_plan
from raise_cli.scene.scene import scene_of
from raise_cli.simulation.arrivals import arrivals, seed_key, tasks_per_frame
from raise_cli.simulation.frames import Frames
from raise_cli.simulation.layout import IN_TIME, Queues, Records, World
from raise_cli.simulation.play import NO_PRICES, begin, play, queues_for
from raise_cli.simulation.policies import PRICED, PRICES
from raise_cli.simulation.world import world_of
from raise_cli.stored.plan import Plan

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town

_OTHER_SEED = 2**40  # beyond any seed of a config
_TUNING_STRETCHES, _TUNING_TASKS = 4, 10_000  # in each; more take longer than the run that they are for
_PRICE_FACTORS = (2.0, 1.4)  # by which each round of tuning changes one price at a time
_MOST_MOVES = 4  # of one price in a round


@dataclass(frozen=True, eq=False)
class Stage:
    config: Config
    plan: Plan | None
    frames: Frames
    score: Score  # the equipment, with a task for each state of the frames
    world: World
    tasks_per_frame: float  # of one vehicle

    @property
    def seed(self) -> int:
        return self.config.traffic.seed if self.config.simulation.seed is None else self.config.simulation.seed

    def arrivals(self, seed: int, start_s: float, end_s: float) -> Records:
        return arrivals(self.world, self.frames, self.tasks_per_frame, seed, start_s, end_s)

    def tasks(self, seed: int, start_s: float, end_s: float) -> Records:
        """Those between two times, after those of a warm-up."""
        return self.arrivals(seed, start_s - self.frames.warmup_s, end_s)

    def span_s(self, tasks: int) -> float:
        """In which about so many tasks arrive."""
        return tasks * self.frames.frame_s / (self.tasks_per_frame * self.frames.counts.mean())

    def begun(self, tasks: Records, seed: int, start_s: float) -> tuple[Queues, int]:
        """One run that keeps every fate, after its warm-up, and the number of its next task."""
        queues = queues_for(self.world, 1, len(tasks), max(len(tasks), 1))
        return queues, begin(self.world, queues, 0, tasks, seed_key(seed), start_s)

    def played(self, tasks: Records, seed: int, start_s: float, policy: int, prices: Floats = NO_PRICES) -> Records:
        """The fates of the tasks after the warm-up, under a built-in policy."""
        queues, first = self.begun(tasks, seed, start_s)
        play(self.world, queues, 0, 1, len(tasks), policy, prices)
        return queues.fates[0, first : len(tasks)]

    def tuned_prices(self, seed: int) -> Floats:
        """The best found for `priced` under another seed, on stretches that are spread over the run."""
        frames, other = self.frames, seed + _OTHER_SEED
        starts_s, apart_s = np.linspace(frames.warmup_s, frames.end_s, _TUNING_STRETCHES, False, retstep=True)
        trials = [
            (self.tasks(other, at_s, at_s + min(self.span_s(_TUNING_TASKS), apart_s)), other, at_s) for at_s in starts_s
        ]

        def in_time(prices: Floats) -> int:
            return sum(int((self.played(*trial, PRICED, prices)["outcome"] == IN_TIME).sum()) for trial in trials)

        best = np.array(list(PRICES.values()))
        most = in_time(best)
        for factor in _PRICE_FACTORS:
            for change in np.vstack([np.eye(len(best)), -np.eye(len(best))]):
                for _ in range(_MOST_MOVES):
                    if (found := in_time(prices := best * factor**change)) <= most:
                        break
                    best, most = prices, found
        return best


def stage_of(config: Config, plan: Plan | None, frames: Frames, town: "Town | None", threads: int | None) -> Stage:
    """With the servers and panels of the plan, or else the config's servers."""
    every = changed(changed(config, "task", probability=1), "radio", cell_length_m=1e300)
    if plan:
        score = score_plan(plan, every, frames.trace, town, threads)
    else:
        score = Score(scene_of(every, frames.trace, town, threads), [], 1)
    return Stage(config, plan, frames, score, world_of(score, frames), tasks_per_frame(config, frames))
