"""The search for the best plan: dives and annealing for plans, Benders cuts and branching for the bound.

A constant that is called round, here or in the files that this one uses, has no better reason than that plans hardly
depend on it. "The search" in docs/plans.md says what was measured.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.planning.annealing import FEW_SERVERS, annealed
from raise_cli.planning.ascent import SupergradientAscent
from raise_cli.planning.choice import Chooser
from raise_cli.planning.flows import Cut, Flows
from raise_cli.planning.master import Branch, Master, Solution
from raise_cli.planning.matching import Scored
from raise_cli.planning.network import WHOLE
from raise_cli.stored.plan import Stop

_LEVEL_TOLERANCE = 1e-3  # a level this near to 0 or 1 counts as that; far above the 1e-7 that HiGHS may be off by
_BOUND_TOLERANCE = (
    1e-6  # relative; far above the rounding error of a bound, and under one task in totals below a million
)
# Round:
_BATCH_TASKS, _MOST_BATCHES = 1000, 20
_BATCH_STEPS, _SITES_PER_BATCH_STEP = 40, 20  # of the ascent: so many, and one more for so many server sites
_DIVE_STEPS, _SITES_PER_DIVE_STEP, _SHARPENING = 25, 4, 11  # the same for a dive, and its sharpening in all
_WHOLE_STEPS = 15  # of the ascent on all instances, which give the first cuts
_FIRST_SOLVES = 3  # each takes in more panels
_CUTS_BETWEEN_DIVES, _BRANCHES_BETWEEN_ROUNDINGS = 35, 16
_ROUNDS_PER_ITEM = 5  # at most, before the first split
_TRIAL = 0.25  # the annealing that decides between two numbers of servers
_LEAST_PROMISE = 0.01  # added to each server's level


class _InOut(NamedTuple):
    """In-out stabilisation: a cut is taken a step of the way from the best point so far to the master's."""

    step: float
    branch_step: float
    branch_rounds: int
    tail: float  # branching starts when further cuts could close no more than this share of the gap


# Round. With many server sites the master's point leaps about, and a split gains little.
_LONG_STEPS, _SHORT_STEPS, _MANY_SITES = _InOut(0.15, 0.5, 8, 0.1), _InOut(0.04, 0.05, 25, 0.03), 30


class SearchStopped(Exception):
    """Raised to end a search early. Its argument is the reason."""


class _OpenBranch(NamedTuple):
    priority: float  # the negative of its bound
    number: int
    branch: Branch
    items: Ints  # and their levels, at the point that cuts are taken from
    levels: Floats


class BranchAndCut:
    """`bound` is true at all times. The steps are the same whatever the gap, which only says after which to stop."""

    def __init__(self, chooser: Chooser, threads: int | None, floor: int = 0, other: "BranchAndCut | None" = None):
        """Plans that serve no more than `floor` are of no interest. It takes over the cuts of an `other` search."""
        self.chooser, self._catalogue, self._allowance = chooser, chooser.catalogue, chooser.allowance
        catalogue, self._floor, self.rounds = chooser.catalogue, floor, 0
        self._flows: Flows = other._flows if other else Flows(catalogue, threads)
        self._batches: list[Flows] = other._batches if other else []
        self.master: Master = other.master if other else Master(catalogue, chooser.existing, self._allowance)
        self._numbers, self._tried, self._random = itertools.count(), set[bytes](), np.random.default_rng(0)
        self._sites = catalogue.servers - chooser.existing if self._allowance.servers else 0
        self._in_out = _SHORT_STEPS if self._sites > _MANY_SITES else _LONG_STEPS
        self._open: list[_OpenBranch] = []
        self._current = float(chooser.most_served(self._allowance.servers))  # the bound of the branch in hand
        self._steps, self._begun = self._search(), False

    @property
    def best(self) -> Scored:
        return self.chooser.best

    @property
    def bound(self) -> int:
        """On the total over all instances."""
        return max(self._to_beat, _whole(max(self._current, -self._open[0].priority if self._open else 0)))

    @property
    def _to_beat(self) -> int:
        return max(self.best.served, self._floor)

    def run(self, gap: float, effort: float = math.inf) -> Stop:
        """Go on until the plan is enough, the gap is reached, or `effort` cuts have been taken in all.

        The gap is a fraction of what the plan adds to the existing servers. Any gap waits for the first dive.
        """
        while self.bound > self._to_beat and not self.chooser.done:
            if self._begun and self.bound - self._to_beat <= gap * max(
                self._to_beat - self.chooser.nothing.served, 1e-9
            ):
                return "gap"
            if self._begun and self.rounds >= effort:
                return "effort"
            self.chooser.poll()  # once it has raised, it raises again: the steps cannot go on after that
            next(self._steps)
            self._begun = True
        return "proved"

    def relax(self, solves: int = _FIRST_SOLVES) -> None:
        """Lower the bound to what the cuts so far prove. The search whose cuts they were cannot go on after this."""
        self.master.keep_to(self._allowance)
        self.master.enter(Branch(0, self._allowance.servers))
        for _ in range(solves if self.master.cuts else 0):
            self._solve()

    def probe(self) -> None:
        """Take the first few cuts, with no search for plans."""
        ascent = SupergradientAscent(self._catalogue, self.chooser.existing, self._allowance)
        self._ascend(ascent, _BATCH_STEPS)
        for _ in itertools.islice(self._root(ascent), _WHOLE_STEPS + _FIRST_SOLVES):
            pass

    def _search(self) -> Iterator[None]:
        """Take cuts, and now and then dive for a better plan."""
        ascent = SupergradientAscent(self._catalogue, self.chooser.existing, self._allowance)
        self.relax()
        if self.bound > self._to_beat:
            self._ascend(ascent, _BATCH_STEPS + self._sites // _SITES_PER_BATCH_STEP)
            self._dive(ascent, 0)
        yield
        attempts, due = itertools.count(1), _CUTS_BETWEEN_DIVES
        for _ in itertools.chain(self._root(ascent), self._branches()):
            yield
            if self.rounds >= due:
                self._dive(ascent, next(attempts))
                due = self.rounds + _CUTS_BETWEEN_DIVES + self.rounds // 8  # they succeed ever more rarely
                yield

    def _ascend(self, ascent: SupergradientAscent, steps: int, sharpening: float = 0.0) -> None:
        """On one batch of instances after another: a step needs only the rough direction."""
        if not self._batches:
            count = min(self.chooser.matching.tasks // _BATCH_TASKS, _MOST_BATCHES, self._catalogue.instances)
            self._batches += self._flows.batches(max(count, 1))
        steps, order = min(steps, self._catalogue.items), list[int]()
        for step in range(steps):
            order = order or self._random.permutation(len(self._batches)).tolist()
            batch = self._batches[order.pop()]
            share = max(int(np.ptp(batch.catalogue.first_task)), 1) / self.chooser.matching.tasks
            ascent.step(self._cut_at(ascent.point, batch)[1].weights / share, 2 * sharpening * (step + 1) / steps**2)

    def _dive(self, ascent: SupergradientAscent, attempt: int) -> None:
        """Drive the servers' levels to 0 or 1, and anneal that plan. Later attempts perturb the levels first."""
        count, plans, levels = ascent.servers, [], ascent.point[: self._catalogue.servers]
        self.chooser.promise[:] = np.log(levels + _LEAST_PROMISE)
        counts = {math.floor(count + 0.1), math.ceil(count - 0.1)} if count < FEW_SERVERS else {round(count)}
        for whole in sorted({min(whole, self._allowance.servers) for whole in counts}):
            dive = ascent.with_servers(whole, attempt)
            if whole > FEW_SERVERS or (whole and attempt % 2):
                self._ascend(dive, _DIVE_STEPS + self._sites // _SITES_PER_DIVE_STEP, _SHARPENING)
            plans.append(self._rounded(dive.point, whole))
        plans = [annealed(self.chooser, plan, _TRIAL, attempt) for plan in plans] if len(plans) > 1 else plans
        self._polish(annealed(self.chooser, max(plans, key=lambda plan: plan.served), seed=attempt))

    def _root(self, ascent: SupergradientAscent) -> Iterator[None]:
        """Cut until it is clear that cuts alone will do little more."""
        branch, master = Branch(0, self._allowance.servers), self.master
        point = own = np.isin(np.arange(self._catalogue.items), self.best.items).astype(float)
        reached = self._cut(own)[0]
        for _ in range(min(_WHOLE_STEPS, self._catalogue.items)):
            served, cut = self._cut(near := ascent.point)
            point, reached = (near, served) if served > reached else (point, reached)
            ascent.step(cut.weights)
            yield
        master.include(np.flatnonzero(point + own))
        self.relax()
        for number in itertools.count(1):
            solution = self._solve()
            yield
            master.fixed_out |= solution.item_bounds * (1 + _BOUND_TOLERANCE) < self._to_beat  # by reduced cost
            served, _ = self._cut(near := point + self._in_out.step * (solution.levels - point))
            point, reached = (near, served) if served > reached else (point, reached)
            tail = max(self._in_out.tail * (self._current - self._to_beat), 0.5)  # totals are whole numbers
            if (converged := self._current - reached < tail) or (not self._sites and number % _FIRST_SOLVES == 0):
                self._round(point)
            if converged or number > _ROUNDS_PER_ITEM * len(point):
                self._split(branch, solution, point)
                return

    def _branches(self) -> Iterator[None]:
        """The one with the highest bound first."""
        yield
        while self._open:
            self._current = -self._open[0].priority
            yield from self._explore(heapq.heappop(self._open))
            yield

    def _explore(self, node: _OpenBranch) -> Iterator[None]:
        branch, point = node.branch, np.zeros(self._catalogue.items)
        point[node.items], point[list(branch.having)], point[list(branch.lacking)] = node.levels, 1, 0
        self.master.enter(branch)
        for _ in range(self._in_out.branch_rounds):
            solution = self._solve()
            if _whole(self._current) <= self._to_beat:
                return
            yield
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
        solution = self.master.solve()
        self._current = min(self._current, solution.bound)
        return solution

    def _cut(self, point: Floats) -> tuple[float, Cut]:
        """Give the master the cut at a point. Returns what is served there too."""
        served, cut = self._cut_at(point, self._flows)
        self.master.add(cut)
        self.rounds += 1
        return served, cut

    def _cut_at(self, point: Floats, flows: Flows) -> tuple[float, Cut]:
        self.chooser.poll()
        levels = np.where(point < _LEVEL_TOLERANCE, 0, np.rint(point * WHOLE)).astype(np.int64)
        return flows.cut_at(np.minimum(levels, levels[self._catalogue.server]))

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
        rank = levels + 2 * (catalogue.site < 0) if fractional.any() else solution.item_bounds + levels
        item = int(np.where(fractional if fractional.any() else free, rank, -np.inf).argmax())
        having = {*branch.having, item, int(catalogue.server[item])}.difference(range(existing))
        return [branch._replace(having=tuple(sorted(having))), branch._replace(lacking=(*branch.lacking, item))]

    def _possible(self, branch: Branch) -> bool:
        """Whether the branch holds any plan."""
        catalogue, having = self._catalogue, np.array(branch.having, np.int64)
        sites, fixed_out = catalogue.site[having], self.master.fixed_out.copy()
        servers, panels = int((sites < 0).sum()), int((sites >= 0).sum())
        fixed_out[list(branch.lacking)], fixed_out[having] = True, False
        available = int((~fixed_out[self.chooser.existing : catalogue.servers]).sum())
        fits = max(servers, branch.fewest) <= min(branch.most, available) and len(set(sites[sites >= 0])) == panels
        return fits and self._allowance.allows(max(servers, branch.fewest), panels)

    def _offer(self, items: Ints) -> None:
        if self._allowance.allows(*self.chooser.counts(items)):
            self.chooser.scored(items)

    def _round(self, point: Floats) -> None:
        plan = self._rounded(point, round(point[self.chooser.existing : self._catalogue.servers].sum()))
        if plan.items.tobytes() not in self._tried:
            self._tried.add(plan.items.tobytes())
            self._polish(plan)

    def _rounded(self, point: Floats, count: int) -> Scored:
        """A plan of the servers that are most open at a point, and then of its panels."""
        catalogue, existing, count = self._catalogue, self.chooser.existing, min(count, self._allowance.servers)
        order = existing + np.argsort(-point[existing : catalogue.servers], kind="stable")
        servers = np.sort(np.concatenate([np.arange(existing), order[:count]]))
        panels = catalogue.panels_of(servers)
        panels = panels[np.argsort(-point[panels], kind="stable")[: np.count_nonzero(point[panels] > 0.5)]]
        panels = panels[np.sort(np.unique(catalogue.site[panels], return_index=True)[1])]
        return self.chooser.with_panels(np.union1d(servers, panels[: self._allowance.panels_beside(count)]))

    def _polish(self, plan: Scored) -> None:
        self.chooser.filled(self.chooser.swapped(plan))


def _whole(bound: float) -> int:
    """Totals are whole numbers, so a bound can be rounded down."""
    return math.floor(bound * (1 + _BOUND_TOLERANCE) + _BOUND_TOLERANCE)
