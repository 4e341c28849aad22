"""From a catalogue to the plan that is recommended, with what it is compared to."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.config import limits
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.choice import Chooser, Scored
from raise_cli.planning.flows import Flows
from raise_cli.planning.options import DEFAULT_GAP, PlanOptions
from raise_cli.planning.search import BranchAndCut, SearchStopped
from raise_cli.planning.watch import Watch
from raise_cli.stored.plan import ServersAlone, Step, Stop

#: Without a gap of the user's, the search ends after so many further cuts. On a town of 1 km², half as many took half
#: the time and ended in a plan that served 0.4% less.
EFFORT = 600
_EFFORT_FOR_SERVERS_ALONE = 40  # four times as many changed nothing there


class Decision(NamedTuple):
    """Counts are totals over all instances."""

    plan: Scored
    bound: int
    stop: Stop
    rounds: int
    existing: int  # served with nothing bought
    adds: Ints  # for each item of the plan
    servers_alone: ServersAlone | None
    curve: list[Step]
    rival_servers: int  # what the same money buys


def decide(
    catalogue: Catalogue, existing: int, allowance: Allowance, options: PlanOptions, watch: Watch, threads: int | None
) -> Decision:
    """The first plans are found whatever the time limit."""
    gap = DEFAULT_GAP if options.gap is None else options.gap
    search = BranchAndCut(Flows(catalogue, threads), existing, allowance, gap, watch.poll)
    chooser = search.chooser
    servers_only = _ServersOnly(Flows(catalogue.without_panels(), threads), existing, allowance, gap, watch)
    stop: Stop = "gap"
    try:
        watch.show(search)
        search.begin()
        watch.limit(options.time_limit_s)
        if allowance.servers and allowance.panels:
            for plan in servers_only.search(allowance.servers).chooser.by_counts.values():
                chooser.recorded(plan)
        search.finish(EFFORT if options.gap is None else np.inf)
    except SearchStopped as stopped:
        stop = cast(Stop, stopped.args[0])
    watch.show(None)
    chooser.poll = lambda: None
    plan = chooser.trimmed(search.best)
    alone = servers_only.spending(chooser.cost(plan) if allowance.budget is None else allowance.budget, search)
    if alone and allowance.allows(*chooser.counts(alone.best.items)) and alone.best.served > plan.served:
        plan = chooser.trimmed(chooser.recorded(alone.best))
    adds = np.array([plan.served - chooser.flows.served(chooser.without(plan.items, item)) for item in plan.items], int)
    return Decision(
        plan,
        search.bound,
        "proved" if search.bound == plan.served and stop != "interrupted" else stop,
        search.rounds,
        chooser.nothing.served,
        adds,
        _summary(alone) if alone else None,
        _curve(chooser, plan, adds),
        alone.chooser.allowance.servers if alone else 0,
    )


class _ServersOnly:
    """Searches for plans without panels."""

    def __init__(self, flows: Flows, existing: int, allowance: Allowance, gap: float, watch: Watch) -> None:
        self._flows, self._existing, self._allowance, self._gap, self._watch = flows, existing, allowance, gap, watch
        self._done: dict[int, BranchAndCut] = {}

    def spending(self, money: Fraction, main: BranchAndCut) -> BranchAndCut | None:
        """None if the money buys no server. Free servers keep to the plan's own limit."""
        allowance = self._allowance
        count = allowance._replace(servers=limits.SITES).within(money).servers
        count = count if allowance.server_cost else allowance.servers
        if not count or self._flows.catalogue.servers == self._existing:
            return None
        return main if count == allowance.servers and not allowance.panels else self.search(count)

    def search(self, servers: int) -> BranchAndCut:
        if servers not in self._done:
            allowance = self._allowance._replace(servers=servers, panels=0, budget=None)
            self._done[servers] = search = BranchAndCut(self._flows, self._existing, allowance, self._gap)
            search.begin()
            search.chooser.poll = self._watch.poll
            with suppress(SearchStopped):
                search.finish(_EFFORT_FOR_SERVERS_ALONE if self._gap else np.inf)
        return self._done[servers]


def _summary(search: BranchAndCut) -> ServersAlone:
    step = _step(search.chooser, search.chooser.trimmed(search.best))
    return ServersAlone(**dict(step), upper_bound=search.bound / search.chooser.catalogue.instances)


def _step(chooser: Chooser, plan: Scored) -> Step:
    servers, panels = chooser.counts(plan.items)
    throughput = plan.served / chooser.catalogue.instances
    return Step(cost=float(chooser.cost(plan)), servers=servers, panels=panels, throughput=throughput)


def _curve(chooser: Chooser, plan: Scored, adds: Ints) -> list[Step]:
    """The best of the plans met at each smaller cost, and of those left as the plan's least worthwhile items go."""
    items, bought = plan.items, plan.items[chooser.existing :]
    for item in bought[np.argsort(adds[chooser.existing :] / chooser.costs[bought], kind="stable")]:
        if item in items:
            items = chooser.scored(chooser.without(items, item)).items
    kept: list[Scored] = []
    for other in sorted(chooser.by_counts.values(), key=lambda other: (chooser.cost(other), -other.served)):
        smaller = chooser.cost(other) < chooser.cost(plan) and other.served < plan.served
        if smaller and (not kept or other.served > kept[-1].served):
            kept.append(other)
    return [_step(chooser, other) for other in [*kept, plan]]
