"""Branch and bound over the continuous box: the best placement, and a bound that no placement can beat."""

import heapq
import itertools
import time
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.errors import RaiseError
from raise_cli.feedback import progress
from raise_cli.model.upload import EXACT_CELLS
from raise_cli.placement.methods.plateau import centred
from raise_cli.placement.methods.problem import Incumbent, Outcome, Problem, Stop
from raise_cli.placement.methods.splitting import halve, importance, printable_points

if TYPE_CHECKING:
    from raise_cli.placement.engine.evaluator import Bounds

_FIRST_BOXES = 8  # larger boxes rule nothing out, so they are not worth bounding
_LOSER_GAP = 0.02  # a site that cannot win is still searched this closely, so that it can be ranked
_PROBES = 3  # boxes whose centre is scored in each round: a good total prunes early, but each costs an evaluation
_ROUND_BOXES, _ROUND_ROWS = 4096, 2_000_000  # what one round may divide: this bounds its time and memory
# Where two links' boundaries coincide, every box along them stays open however small. The search gives up once it has
# gone this long without raising its best or lowering its bound: a fixed number, plus a multiple of its work till then.
# Beyond EXACT_CELLS, such boxes each need the finest lattice, which costs a thousand times more.
_PATIENCE, _PATIENCE_ON_LATTICE = (50_000, 10), (3_000, 2)


def exact(problem: Problem) -> Outcome:
    """Divide the boxes whose bound exceeds the best total, until none is left."""
    with progress("Proving the optimum", None):
        return _BranchAndBound(problem).run()


class _BranchAndBound:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.evaluator = problem, problem.evaluator
        self.best = Incumbent(problem.box)
        self.open: list[tuple[int, int, Bounds]] = []  # a heap of batches, the highest bound first
        self.order = itertools.count()
        self.abandoned = 0  # the highest bound of a box that is not open
        self.bounds: list[tuple[int, int]] = []

    def run(self) -> Outcome:
        deadline = time.perf_counter() + self.problem.time_limit_s - self.evaluator.loading_s
        self._start()
        stop: Stop = "unresolved"
        while self.open and not self._stalled():
            batch = heapq.heappop(self.open)[2]
            try:
                self._divide(batch, deadline)
            except TimeoutError:
                self._abandon(batch)
                stop = "time-limit"
                break

        # The probes relied on what larger boxes had settled. What is reported is scored afresh.
        placement, served, evaluations = centred(self.problem, self.best.placement)
        self.best.evaluations += evaluations
        bound = self._upper_bound()
        _check(self.best.served <= served <= bound)
        if bound == served:
            stop = "proved"
        elif bound <= served * (1 + self.problem.gap):
            stop = "gap"
        elif bound <= self.problem.to_beat:
            stop = "dropped"
        return Outcome(placement, served, self.best.evaluations, stop, self.best.history, bound, self.bounds)

    def _start(self) -> None:
        low, high = np.array([self.problem.box.low], float), np.array([self.problem.box.high], float)
        while len(low) < _FIRST_BOXES and (weights := importance(self.evaluator.view, low, high)).any(axis=1).all():
            low, high, _ = halve(low, high, weights)
        self._admit(self.evaluator.bound(low, high))

    def _divide(self, batch: "Bounds", deadline: float) -> None:
        weights = importance(self.evaluator.view, batch.low, batch.high)
        promising = (batch.upper > self._threshold()) & weights.any(axis=1)
        ranked = np.flatnonzero(promising)[np.argsort(-batch.upper[promising], kind="stable")]
        count = min(int(np.searchsorted(np.cumsum(batch.work[ranked]), _ROUND_ROWS)) + 1, _ROUND_BOXES)
        now, later = ranked[:count], ranked[count:]
        self.abandoned = max(self.abandoned, int(batch.upper.max(initial=0, where=~promising)))
        if len(now):
            low, high, parents = halve(batch.low[now], batch.high[now], weights[now])
            parts = self.evaluator.bound(low, high, batch.take(now[parents]), deadline)
            self._keep(batch.take(later))
            self._admit(parts)

    def _admit(self, parts: "Bounds") -> None:
        self.best.evaluations += len(parts)
        hopeful = np.flatnonzero(parts.upper > self.best.served)
        if len(hopeful):
            likeliest = hopeful[np.argsort(-(parts.lower + parts.upper)[hopeful], kind="stable")[:_PROBES]]
            probed = parts.take(np.array(sorted({*likeliest, hopeful[parts.lower[hopeful].argmax()]})))
            points = printable_points(probed.low, probed.high)
            served = self.evaluator.served(points, within=probed)
            _check(((probed.lower <= served) & (served <= probed.upper)).all())
            self.best.offer(points, served)
        self._keep(parts)
        bound = self._upper_bound()
        if not self.bounds or bound < self.bounds[-1][1]:
            self.bounds.append((self.best.evaluations, bound))

    def _keep(self, batch: "Bounds") -> None:
        if len(batch) and batch.upper.max() > self._threshold():
            heapq.heappush(self.open, (-int(batch.upper.max()), next(self.order), batch))
        else:
            self._abandon(batch)

    def _abandon(self, batch: "Bounds") -> None:
        self.abandoned = max(self.abandoned, int(batch.upper.max(initial=0)))

    def _threshold(self) -> float:
        served, problem = self.best.served, self.problem
        return max(served * (1 + problem.gap), min(problem.to_beat, served + _LOSER_GAP * (served - problem.floor)))

    def _upper_bound(self) -> int:
        return max(self.best.served, self.abandoned, -self.open[0][0] if self.open else 0)

    def _stalled(self) -> bool:
        progressed_at = max(self.best.history[-1][0], self.bounds[-1][0])
        view = self.evaluator.view
        on_lattice = view.demand.longest_upload > EXACT_CELLS and view.radio.nlos_factor < 1
        fixed, factor = _PATIENCE_ON_LATTICE if on_lattice else _PATIENCE
        return self.best.evaluations > min(fixed + factor * progressed_at, self.problem.most_evaluations)


def _check(within_bounds: bool | np.bool_) -> None:
    if not within_bounds:
        raise RaiseError(
            "A placement's count lies outside its proved bounds. This is a fault in raise: please report it with your "
            "config, and use --method grid meanwhile."
        )
