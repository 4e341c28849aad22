"""From a catalogue to the plan that is recommended, with what it is compared to."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.config import limits
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.choice import Chooser
from raise_cli.planning.curve import smaller_plans
from raise_cli.planning.matching import Scored
from raise_cli.planning.options import DEFAULT_GAP, PlanOptions
from raise_cli.planning.search import BranchAndCut, SearchStopped
from raise_cli.planning.target import Descent, Shortfall
from raise_cli.planning.watch import Watch
from raise_cli.stored.plan import ServersAlone, Step, Stop

#: Without a gap of the user's, a search ends after so many cuts, which an even grid of 1 km² may need for a gap of 2%.
EFFORT = 600
_EFFORT_TASKS = 12_000  # about those of 1 km². With servers to choose, a cut takes their power of 1.5 in time.
_SERVERS_ALONE = 0.05  # their share of the effort


class Decision(NamedTuple):
    """Counts are totals over all instances."""

    plan: Scored
    bound: int
    stop: Stop
    rounds: int
    existing: int  # served with nothing bought
    adds: Ints  # for each item of the plan
    moved: list[Scored | None]  # for each item: the plan with it at the best other site
    servers_alone: ServersAlone | None
    curve: list[Step]
    rival_servers: int  # what the same money buys
    rival: Ints  # the best choice of so many that was found, after the existing ones
    least_cost: Fraction | None = None  # for a target
    shortfall: Shortfall | None = None


def decide(
    catalogue: Catalogue,
    existing: int,
    allowance: Allowance,
    options: PlanOptions,
    watch: Watch,
    threads: int | None,
    target: float | None = None,
) -> Decision:
    """The plan that serves most or, with a `target` share, the cheapest that serves it.

    The greedy plan is found whatever the time limit. The work is done in the same order whatever the gap.
    """
    chooser = Chooser(catalogue, existing, allowance, watch.poll)
    search, tasks = BranchAndCut(chooser, threads), chooser.matching.tasks
    needed = tasks if target is None else math.ceil(Fraction(str(target)) * tasks)
    gap, effort = (DEFAULT_GAP, _effort(chooser)) if options.gap is None else (options.gap, math.inf)
    descent = None if target is None else Descent(search, needed)
    rivals, smaller, least_cost = _ServersOnly(chooser, threads), None, None
    try:
        watch.show(search)
        chooser.filled(chooser.nothing)
        watch.limit(options.time_limit_s)
        if not descent:
            search.run(math.inf)
            if allowance.servers and allowance.panels:
                chooser.filled(chooser.recorded(rivals.search(chooser.allowance.servers).best))
            smaller = [chooser.recorded(plan) for plan in smaller_plans(chooser, chooser.trimmed(search.best))]
        stop = (descent or search).run(gap, effort)
    except SearchStopped as stopped:
        stop = cast(Stop, stopped.args[0])
    watch.show(None)
    if descent:
        search, least_cost = descent.at_cost(chooser.cost(descent.best)), descent.least_cost()
        search.chooser.recorded(descent.best)
        search.chooser.poll = watch.poll
        with suppress(SearchStopped):
            search.chooser.swapped(descent.best)
            smaller = smaller_plans(search.chooser, search.best)
            if not gap:
                search.run(0)
            elif search.bound > (1 + 2 * gap) * search.best.served:  # the cuts were for fewer servers
                search.probe()
    chooser.poll, plan = lambda: None, chooser.trimmed(search.best)
    smaller = smaller_plans(chooser, plan, anneal=False) if smaller is None else smaller
    alone = rivals.spending(
        chooser.cost(plan) if descent or allowance.budget is None else allowance.budget, search, gap
    )
    plans = [plan, *smaller, alone.best] if alone else [plan, *smaller]
    plans = [one for one in plans if allowance.allows(*chooser.counts(one.items))]
    plan = chooser.trimmed(max(plans, key=lambda one: (min(one.served, needed), -chooser.cost(one), one.served)))
    settled = least_cost == chooser.cost(plan) and plan.served >= needed if descent else search.bound == plan.served
    return Decision(
        plan,
        search.bound,
        "proved" if settled and stop != "interrupted" else stop,
        search.master.cuts,
        chooser.nothing.served,
        np.array(
            [plan.served - chooser.matching.served(chooser.without(plan.items, item)) for item in plan.items], int
        ),
        [chooser.moved(plan, item) if item >= existing else None for item in plan.items.tolist()],
        _summary(alone) if alone else None,
        _curve(chooser, plan, smaller),
        alone.chooser.allowance.servers if alone else 0,
        alone.best.items if alone else chooser.nothing.items,
        least_cost,
        descent.shortfall(plan) if descent else None,
    )


def quick_plan(catalogue: Catalogue, existing: int, allowance: Allowance, threads: int | None) -> Scored:
    """The plan that a search has before its first cut. Servers alone are cheap to search, and get some cuts too."""
    chooser = Chooser(catalogue, existing, allowance)
    chooser.filled(chooser.nothing)
    with suppress(SearchStopped):
        BranchAndCut(chooser, threads).run(
            math.inf if allowance.panels else DEFAULT_GAP / 2, _SERVERS_ALONE * _effort(chooser)
        )
    return chooser.trimmed(chooser.best)


def _effort(chooser: Chooser) -> float:
    size = chooser.matching.tasks / _EFFORT_TASKS if chooser.allowance.servers else 1
    return EFFORT / math.pow(max(size, 1), 1.5)


class _ServersOnly:
    """Searches for plans without panels. Their effort is small and fixed, so that they never starve the main one."""

    def __init__(self, main: Chooser, threads: int | None) -> None:
        self._main, self._poll, self._threads = main, main.poll, threads
        self._done: dict[int, BranchAndCut] = {}

    def spending(self, money: Fraction, main: BranchAndCut, gap: float) -> BranchAndCut | None:
        """None if the money buys no server. Free servers keep to the plan's own limit."""
        allowance = main.chooser.allowance
        count = allowance._replace(servers=limits.SITES).within(money).servers
        count = min(
            count if allowance.server_cost else allowance.servers, self._main.catalogue.servers - self._main.existing
        )
        if not count:
            return None
        search = main if count == allowance.servers and not allowance.panels else self.search(count)
        search.chooser.recorded(main.best)  # if it has no panel
        if not gap and search is not main:
            with suppress(SearchStopped):
                search.run(0)
        return search

    def search(self, servers: int) -> BranchAndCut:
        if servers not in self._done:
            main = self._main
            allowance = main.allowance._replace(servers=servers, panels=0, budget=None)
            chooser = Chooser(main.catalogue.without_panels(), main.existing, allowance)
            self._done[servers] = search = BranchAndCut(chooser, self._threads)
            chooser.filled(chooser.nothing)
            chooser.poll = self._poll
            with suppress(SearchStopped):
                search.run(DEFAULT_GAP, _SERVERS_ALONE * _effort(chooser))
        return self._done[servers]


def _summary(search: BranchAndCut) -> ServersAlone:
    step = _step(search.chooser, search.chooser.trimmed(search.best))
    return ServersAlone(**dict(step), upper_bound=search.bound / search.chooser.catalogue.instances)


def _step(chooser: Chooser, plan: Scored) -> Step:
    servers, panels = chooser.counts(plan.items)
    throughput = plan.served / chooser.catalogue.instances
    return Step(cost=float(chooser.cost(plan)), servers=servers, panels=panels, throughput=throughput)


def _curve(chooser: Chooser, plan: Scored, others: list[Scored]) -> list[Step]:
    """Those that serve more than any cheaper one, up to the plan."""
    kept: list[Scored] = []
    for other in sorted([chooser.nothing, *others], key=lambda other: (chooser.cost(other), -other.served)):
        smaller = chooser.cost(other) < chooser.cost(plan) and other.served < plan.served
        if smaller and (not kept or other.served > kept[-1].served):
            kept.append(other)
    return [_step(chooser, other) for other in [*kept, plan]]
