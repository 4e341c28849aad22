"""The cheapest plan that serves some number of tasks, and a bound on its cost."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from raise_cli.planning.annealing import refitted
from raise_cli.planning.matching import Scored
from raise_cli.planning.search import BranchAndCut, SearchStopped
from raise_cli.stored.plan import Stop

_REFIT_EFFORT = 0.1  # round: most steps down are easy, and the search takes over at the first that is not
_PROBES = 10  # of the bisection for the bound, which then is within a thousandth of what the cuts can prove
_SOLVES = 6  # round: the master needs a few to take in the panels that suit another budget
_CUTTING_PROBES = 2  # take cuts of their own if the search needed none, as for a target near 1


class Shortfall(NamedTuple):
    """Why tasks are lost where a target is missed. Counts are totals over all instances."""

    unreached: int  # by any candidate
    crowded: int  # still lost when all that adds anything is bought, whatever the limits
    limited: int  # the rest
    bound: int  # on what any plan within the limits serves


class Descent:
    """Each search is for a plan that is cheaper than the best so far. All use the same master, and so the same cuts.

    Where the target cannot be reached, it is replaced by the most that can.
    """

    def __init__(self, search: BranchAndCut, needed: int) -> None:
        self._first = self._last = search
        self._chooser, self.needed, self._found = search.chooser, needed, search.best
        self._chooser.enough = min(needed, self._chooser.enough)

    @property
    def best(self) -> Scored:
        return self._found if self._found.served >= min(self.needed, self._first.best.served) else self._first.best

    def run(self, gap: float, effort: float) -> Stop:
        chooser, allowance = self._chooser, self._chooser.allowance
        stop = self._first.run(gap, effort)
        needed = min(self.needed, self._first.best.served)
        self._keep(self._first.best, needed)
        starts: dict[int, Scored] = {}
        while cost := chooser.cost(self._found):
            cheaper, servers = (
                chooser.within(allowance.within(cost - allowance.unit)),
                chooser.counts(self._found.items)[0],
            )
            cheaper.enough, starts[servers] = needed, self._found
            self._last = BranchAndCut(cheaper, None, needed - 1, self._last)
            refitted(cheaper, starts, servers, _REFIT_EFFORT)
            last = self._last.run(gap, effort)
            if cheaper.best.served < needed:
                return last if stop == "proved" or needed == self.needed else stop
            self._keep(cheaper.best, needed)
        return "proved" if needed == self.needed else stop

    def _keep(self, plan: Scored, needed: int) -> None:
        self._found = plan
        for thinner in self._chooser.thinned(plan, plan.items[self._chooser.existing :]):
            if thinner.served < needed:
                break
            self._found = thinner

    def at_cost(self, cost: Fraction) -> BranchAndCut:
        """A search for the plan that serves most at a cost, with the bound that the cuts so far give."""
        chooser = self._chooser.within(self._chooser.allowance.within(cost))
        chooser.enough, chooser.poll = chooser.matching.tasks, lambda: None
        search = BranchAndCut(chooser, None, other=self._last)
        search.relax(_SOLVES)
        return search

    def least_cost(self) -> Fraction:
        """No plan that costs less serves as many as the target, or as the best plan if that misses it."""
        needed, unit = min(self.needed, self.best.served), self._chooser.allowance.unit
        if not (cost := self._chooser.cost(self.best)):
            return cost
        low, high = 0, int(cost / unit)  # in units: none below `low` is enough
        if self._last.bound < needed and self._last.chooser.allowance.budget == cost - unit:
            return cost
        cutting = 0 if self._last.master.cuts else _CUTTING_PROBES
        for _ in range(_PROBES):
            if (middle := (low + high) // 2) == high:
                break
            search = self.at_cost(middle * unit)
            if cutting and search.bound >= needed:
                search.chooser.poll, cutting = self._chooser.poll, cutting - 1
                with suppress(SearchStopped):
                    search.probe()
            low, high = (middle + 1, high) if search.bound < needed else (low, middle)
        return low * unit

    def shortfall(self, plan: Scored) -> Shortfall | None:
        chooser, tasks = self._chooser, self._chooser.matching.tasks
        if plan.served >= self.needed:
            return None
        free = chooser.within(chooser.allowance._replace(servers=chooser.catalogue.items, panels=tasks, budget=None))
        free.enough = reached = int(chooser.catalogue.reached.sum())
        most = free.filled(plan).served
        return Shortfall(tasks - reached, reached - most, most - plan.served, self._first.bound)
