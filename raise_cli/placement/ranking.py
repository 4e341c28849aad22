"""Running methods over every site."""

import math
import time
from dataclasses import dataclass, field
from itertools import accumulate

from raise_cli.config.ris import Mount
from raise_cli.feedback import progress
from raise_cli.model.placement import Box
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.problem import STOPS, Outcome, Problem
from raise_cli.placement.methods.registry import method
from raise_cli.placement.options import Options
from raise_cli.scene.scene import Scene
from raise_cli.stored.result import MethodResult, SiteResult


@dataclass
class Run:
    """One method's outcome at each site."""

    method: str
    outcomes: dict[Mount, Outcome] = field(default_factory=dict)
    seconds: float = 0.0
    floor: int = 0  # the tasks that optimal assignment serves without the panel

    @property
    def ranking(self) -> list[Mount]:
        """The sites, the one that serves the most first. Ties go to the first listed."""
        return sorted(self.outcomes, key=lambda mount: -self.outcomes[mount].served)

    @property
    def winner(self) -> tuple[Mount, Outcome]:
        return self.ranking[0], self.outcomes[self.ranking[0]]

    def summary(self, instances: int, placed: bool) -> MethodResult:
        """The entry of a result. Unless `placed`, it names no placement."""
        (mount, best), outcomes = self.winner, list(self.outcomes.values())
        bound = max((outcome.upper_bound for outcome in outcomes if outcome.upper_bound is not None), default=None)
        unfinished = [outcome.stop for outcome in outcomes if (outcome.upper_bound or 0) > best.served]
        return MethodResult(
            method=self.method,
            **(best.placement._asdict() if placed else {"altitude_m": None, "tilt_deg": None}),
            site=mount.name if placed else None,
            throughput=best.served / instances,
            upper_bound=None if bound is None else bound / instances,
            evaluations=sum(outcome.evaluations for outcome in outcomes),
            seconds=round(self.seconds, 6),
            proved=bound == best.served,
            stop="proved" if bound == best.served else max(unfinished, key=STOPS.index, default=best.stop),
            sites=[self._site(site, instances) for site in self.ranking if site.name is not None],
            history=self._history(instances),
            bound_history=[(at, total / instances) for at, total in best.bound_history] if len(outcomes) == 1 else [],
        )

    def _site(self, mount: Mount, instances: int) -> SiteResult:
        outcome = self.outcomes[mount]
        return SiteResult(
            name=mount.name or "",
            x_m=mount.x_m,
            y_m=mount.y_m,
            **(
                outcome.placement._asdict() if outcome.served > self.floor else dict.fromkeys(outcome.placement._fields)
            ),
            throughput=outcome.served / instances,
            upper_bound=None if outcome.upper_bound is None else outcome.upper_bound / instances,
            stop=outcome.stop,
        )

    def _history(self, instances: int) -> list[tuple[int, float]]:
        history: list[tuple[int, float]] = []
        starts = accumulate((outcome.evaluations for outcome in self.outcomes.values()), initial=0)
        for start, outcome in zip(starts, self.outcomes.values(), strict=False):
            for at, served in outcome.history:
                if not history or served / instances > history[-1][1]:
                    history.append((start + at, served / instances))
        return history


def search(scene: Scene, boxes: dict[Mount, Box], methods: list[str], options: Options, floor: int = 0) -> list[Run]:
    """Run each method at each site. A time limit is shared out among the sites that remain."""
    runs, shared = [Run(name, floor=floor) for name in methods], options.surface == "shared"
    with progress("Searching", len(boxes) * len(runs) if len(boxes) * len(runs) > 1 else 0) as advance:
        for done, (mount, box) in enumerate(boxes.items()):
            near = Evaluator(scene.within_reach(mount), scene.threads, shared)
            for run in runs:
                # A rate too low for any upload still adds to the sum rate.
                whole = run.method == "sumrate"
                evaluator = Evaluator(scene.seen_from(mount), scene.threads, shared) if whole else near
                limit_s = math.inf if options.time_limit_s is None else options.time_limit_s - run.seconds
                to_beat = max((outcome.served for outcome in run.outcomes.values()), default=-1)
                solve, share_s = method(run.method), limit_s / (len(boxes) - done)
                problem = Problem(evaluator, box, scene.config.search, options.gap, share_s, to_beat, floor)
                started = time.perf_counter() - evaluator.loading_s
                run.outcomes[mount] = solve(problem)
                run.seconds += time.perf_counter() - evaluator.loading_s - started
                advance(1)
    return runs
