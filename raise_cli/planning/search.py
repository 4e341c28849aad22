"""The search for the best plan: greedy choice and swaps for plans, Benders cuts and branching for the bound.

A constant that is called round, here or in the files that this one uses, has no better reason than that plans hardly
depend on it. "The search" in docs/plans.md says what was measured.
"""

import heapq
import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.ascent import SupergradientAscent
from raise_cli.planning.choice import Chooser, Scored
from raise_cli.planning.flows import Cut, Flows
from raise_cli.planning.master import Branch, Master, Solution
from raise_cli.planning.network import WHOLE

_LEVEL_TOLERANCE = 1e-3  # a level this near to 0 or 1 counts as that; far above the 1e-7 that HiGHS may be off by
_BOUND_TOLERANCE = (
    1e-6  # relative; far above the rounding error of a bound, and under one task in totals below a million
)
# Round:
_ASCENT_STEPS, _SITES_PER_STEP = 30, 10  # before the first solve: so many steps, and one more for so many server sites
_FIRST_SOLVES = 3  # each takes in more panels
_DIVE_STEPS, _SHARPENING = 25, 0.3
_ROUNDS_BETWEEN_DIVES, _STEPS_BETWEEN_DIVES, _BRANCHES_BETWEEN_ROUNDINGS = 8, 3, 16
_STALL_ROUNDS, _STALL_SHARE = (
    30,
    0.1,
)  # cuts tail off if so many close, or all could close, under this share of the rest
_ROUNDS_PER_ITEM = 5  # at most, before the first split
_SMALL_PLAN = 40  # up to so many items, swaps go on even when the gap is reached


class _InOut(NamedTuple):
    """In-out stabilisation: a cut is taken a step of the way from the best point so far to the master's."""

    step: float
    branch_step: float
    branch_rounds: int


# Round. With many server sites the master's point leaps about: at 81, long steps took 636 cuts and short ones 487.
_LONG_STEPS, _SHORT_STEPS, _MANY_SITES = _InOut(0.15, 0.5, 8), _InOut(0.05, 0.05, 25), 30


class SearchStopped(Exception):
    """Raised to end a search early. Its argument is the reason."""


class _OpenBranch(NamedTuple):
    priority: float  # the negative of its bound
    number: int
    branch: Branch
    items: Ints  # and their levels, at the point that cuts are taken from
    levels: Floats


class BranchAndCut:
    """`bound` is true at all times. `gap` is a fraction of what the best plan adds to the existing servers."""

    def __init__(
        self, flows: Flows, existing: int, allowance: Allowance, gap: float, poll: Callable[[], None] = lambda: None
    ) -> None:
        self._flows, self._catalogue, self._gap = flows, flows.catalogue, gap
        servers = min(allowance.servers, self._catalogue.servers - existing)
        self._allowance = allowance._replace(servers=servers, panels=min(allowance.panels, self._catalogue.sites))
        self.chooser, self.rounds = Chooser(flows, existing, self._allowance, poll), 0
        self._most_rounds, self._numbers, self._tried = math.inf, itertools.count(), set[bytes]()
        self._in_out = _SHORT_STEPS if servers and self._catalogue.servers - existing > _MANY_SITES else _LONG_STEPS
        self._open: list[_OpenBranch] = []
        self._closed, self._current = 0.0, float(self._trivial_bound())  # bounds of the branches done, and in hand

    @property
    def best(self) -> Scored:
        return self.chooser.best

    @property
    def bound(self) -> int:
        """On the total over all instances."""
        waiting = -self._open[0].priority if self._open else 0
        return max(self.best.served, _whole(max(self._closed, self._current, waiting)))

    @property
    def target(self) -> float:
        """The bound at which the search ends."""
        return self.best.served + self._gap * (self.best.served - self.chooser.nothing.served)

    def begin(self) -> None:
        """Find the first plan, by greedy choice."""
        self.chooser.filled(self.chooser.nothing)

    def finish(self, effort: float = math.inf) -> None:
        """Work until the gap is reached, or until `effort` cuts have been taken after the first plan from fractions."""
        if self.bound <= self.target or not self._allowance.servers:
            self._polish(self.best)
        if self.bound <= self.target:
            return
        self._master = Master(self._catalogue, self.chooser.existing, self._allowance)
        self._root(effort)
        while self._open and self.bound > self.target:
            self._current = -self._open[0].priority
            self._explore(heapq.heappop(self._open))

    def _trivial_bound(self) -> int:
        """No instance serves more than the tasks that anything reaches, or than the servers can hold."""
        catalogue, existing = self._catalogue, self.chooser.existing
        if not (self._allowance.servers or self._allowance.panels):
            return self.chooser.nothing.served
        reached = np.zeros(catalogue.first_task[-1] + 1, bool)
        reached[1:][catalogue.tasks] = True
        capacities = catalogue.capacities
        room = capacities[:existing].sum() + self._allowance.servers * capacities[existing:].max(initial=0)
        return int(np.minimum(np.diff(np.cumsum(reached)[catalogue.first_task]), room).sum())

    def _root(self, effort: float) -> None:
        """Cut until the bound is low enough, or until it is clear that cuts alone cannot bring it there."""
        branch, master = Branch(0, self._allowance.servers), self._master
        master.enter(branch)
        ascent, point, reached = self._warm_start()
        self._dive(ascent)
        self._most_rounds, bounds = self.rounds + effort, list[float]()
        for number in itertools.count(1):
            solution = self._solve()
            if self.bound <= self.target:
                return
            master.fixed_out |= solution.item_bounds * (1 + _BOUND_TOLERANCE) < self.best.served  # by reduced cost
            near = point + self._in_out.step * (solution.levels - point)
            if (served := self._cut(near)) > reached:
                point, reached = near, served
            if number % _ROUNDS_BETWEEN_DIVES == 0 and reached > self.target:  # only a better plan can close the gap
                self._ascend(ascent, _STEPS_BETWEEN_DIVES)
                self._dive(ascent, number // _ROUNDS_BETWEEN_DIVES)
            bounds.append(self._current)
            left = self._current - self.target
            stalled = number > _STALL_ROUNDS and bounds[-_STALL_ROUNDS] - self._current < _STALL_SHARE * left
            stalled &= reached <= self.target and self._in_out is _SHORT_STEPS
            converged = self._current - reached < max(_STALL_SHARE * left, 0.5)  # totals are whole numbers
            if converged or stalled or number > _ROUNDS_PER_ITEM * len(point):
                self._round(point)
                self._split(branch, solution, point)
                return

    def _warm_start(self) -> tuple[SupergradientAscent, Floats, float]:
        """The first cuts. Returns the best point on the way too, and what is served there."""
        catalogue, existing = self._catalogue, self.chooser.existing
        ascent = SupergradientAscent(catalogue, existing, self._allowance)
        own = np.isin(np.arange(catalogue.items), self.best.items).astype(float)
        self._cut(own)
        steps = _ASCENT_STEPS + ((catalogue.servers - existing) // _SITES_PER_STEP if self._allowance.servers else 0)
        point, reached = self._ascend(ascent, min(steps, catalogue.items))
        self._master.include(np.flatnonzero(point + own))
        for _ in range(_FIRST_SOLVES):
            self._solve()
        return (ascent, point, reached) if reached > self.best.served else (ascent, own, self.best.served)

    def _ascend(self, ascent: SupergradientAscent, steps: int) -> tuple[Floats, float]:
        best = ascent.point, -1.0
        for _ in range(steps):
            served, cut = self._cut_at(point := ascent.point)
            self._master.add(cut)
            ascent.step(cut.weights)
            best = (point, served) if served > best[1] else best
        return best

    def _dive(self, ascent: SupergradientAscent, attempt: int = 0) -> None:
        """Drive the servers' levels to 0 or 1, and make a plan of that.

        For variety, every second attempt sharpens evenly, every third rounds the number of servers the other way, and
        those after the first three perturb the levels.
        """
        near = round(ascent.servers)
        count = near if attempt % 3 != 2 else near + (1 if ascent.servers > near else -1)
        count = min(max(count, 1), self._allowance.servers)
        ascent = ascent.with_servers(count, attempt if attempt > 2 else 0)
        steps = min(_DIVE_STEPS, self._catalogue.items) if count and self.bound > self.best.served else 0
        for step in range(steps):
            sharpening = _SHARPENING * (0.5 if attempt % 2 else (step + 1) / steps)
            ascent.step(self._cut_at(ascent.point)[1].weights, sharpening)
        self._round(ascent.point)

    def _explore(self, node: _OpenBranch) -> None:
        branch, point = node.branch, np.zeros(self._catalogue.items)
        point[node.items], point[list(branch.having)], point[list(branch.lacking)] = node.levels, 1, 0
        self._master.enter(branch)
        for _ in range(self._in_out.branch_rounds):
            solution = self._solve()
            if _whole(self._current) <= self.target:
                self._closed, self._current = max(self._closed, self._current), 0.0
                return
            levels = solution.levels
            if (abs(levels - levels.round()) < _LEVEL_TOLERANCE).all():
                self._cut(levels.round())
                self._offer(np.flatnonzero(levels > 0.5))
                continue
            point += self._in_out.branch_step * (levels - point)
            self._cut(point)
        if node.number.bit_count() <= 1 or node.number % _BRANCHES_BETWEEN_ROUNDINGS == 0:  # more often at first
            self._round(point)
        self._split(branch, solution, point)

    def _solve(self) -> Solution:
        self.chooser.poll()
        solution = self._master.solve()
        self._current = min(self._current, solution.bound)
        return solution

    def _cut(self, point: Floats) -> float:
        """Give the master the cut at a point. Returns what is served there."""
        served, cut = self._cut_at(point)
        self._master.add(cut)
        return served

    def _cut_at(self, point: Floats) -> tuple[float, Cut]:
        self.chooser.poll()
        if self.rounds >= self._most_rounds:
            raise SearchStopped("effort")
        self.rounds += 1
        levels = np.where(point < _LEVEL_TOLERANCE, 0, np.rint(point * WHOLE)).astype(np.int64)
        return self._flows.cut_at(np.minimum(levels, levels[self._catalogue.server]))

    def _split(self, branch: Branch, solution: Solution, point: Floats) -> None:
        """Replace the branch in hand by its parts."""
        items = np.flatnonzero(point >= _LEVEL_TOLERANCE)
        for part in self._parts(branch, solution):
            if self._possible(part):
                heapq.heappush(self._open, _OpenBranch(-self._current, next(self._numbers), part, items, point[items]))
        self._current = 0.0

    def _parts(self, branch: Branch, solution: Solution) -> list[Branch]:
        """By the number of servers if that is not whole, or else by a server, or else by a panel."""
        catalogue, existing, levels = self._catalogue, self.chooser.existing, solution.levels
        count = float(levels[existing : catalogue.servers].sum())
        if abs(count - round(count)) > _LEVEL_TOLERANCE:
            return [branch._replace(most=math.floor(count)), branch._replace(fewest=math.ceil(count))]
        free = np.isfinite(solution.item_bounds)
        free[[*range(existing), *branch.having]] = False
        if not free.any():
            self._offer(np.array(sorted({*range(existing), *branch.having}), np.int64))
            return []
        fractional = free & (levels > _LEVEL_TOLERANCE) & (levels < 1 - _LEVEL_TOLERANCE)
        rank = levels + 2 * ~self.chooser.is_panel if fractional.any() else solution.item_bounds + levels
        item = int(np.where(fractional if fractional.any() else free, rank, -np.inf).argmax())
        having = {*branch.having, item, int(catalogue.server[item])}.difference(range(existing))
        return [branch._replace(having=tuple(sorted(having))), branch._replace(lacking=(*branch.lacking, item))]

    def _possible(self, branch: Branch) -> bool:
        """Whether the branch holds any plan."""
        catalogue, having = self._catalogue, np.array(branch.having, np.int64)
        sites, fixed_out = catalogue.site[having], self._master.fixed_out.copy()
        servers, panels = int((sites < 0).sum()), int((sites >= 0).sum())
        fixed_out[list(branch.lacking)], fixed_out[having] = True, False
        available = int((~fixed_out[self.chooser.existing : catalogue.servers]).sum())
        fits = max(servers, branch.fewest) <= min(branch.most, available) and len(set(sites[sites >= 0])) == panels
        return fits and self._allowance.allows(max(servers, branch.fewest), panels)

    def _offer(self, items: Ints) -> None:
        if self._allowance.allows(*self.chooser.counts(items)):
            self.chooser.scored(items)

    def _round(self, point: Floats) -> None:
        """Make a plan of the servers that are most open at a point, and then of its panels."""
        chooser, catalogue = self.chooser, self._catalogue
        existing, levels = chooser.existing, point[chooser.existing : catalogue.servers]
        order = existing + np.argsort(-levels, kind="stable")
        count = min(round(levels.sum()), self._allowance.servers)
        servers = np.sort(np.concatenate([np.arange(existing), order[:count]]))
        panels = np.flatnonzero(chooser.is_panel & (point > 0.5) & np.isin(catalogue.server, servers))
        panels = panels[np.argsort(-point[panels], kind="stable")]
        panels = panels[np.sort(np.unique(catalogue.site[panels], return_index=True)[1])]
        items = np.union1d(servers, panels[: self._allowance.panels_beside(count)])
        if items.tobytes() not in self._tried:
            self._tried.add(items.tobytes())
            self._polish(chooser.filled(chooser.scored(items), servers=False))

    def _polish(self, plan: Scored) -> None:
        small = len(plan.items) - self.chooser.existing <= _SMALL_PLAN
        swapped = self.chooser.swapped(plan, lambda: self.bound <= (self.best.served if small else self.target))
        self.chooser.filled(swapped)


def _whole(bound: float) -> int:
    """Totals are whole numbers, so a bound can be rounded down."""
    return math.floor(bound * (1 + _BOUND_TOLERANCE) + _BOUND_TOLERANCE)
