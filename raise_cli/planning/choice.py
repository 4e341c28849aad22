"""Choosing items one at a time, and swapping them. Quick, and without a guarantee.

A plan is an array of items in rising order, the existing servers among them.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.flows import Flows

# To find the next item, up to 30 are scored exactly, and fewer where that would take flows of more tasks than this.
# These and the moves are round, as search.py explains. They trade the time of a step against its worth.
_FEWEST_TRIES, _MOST_TRIES, _TRIED_TASKS = 2, 30, 330_000
_MOVES = 3  # the sites that a server is tried at, with new panels


class Scored(NamedTuple):
    items: Ints
    served: int  # over all instances


class Chooser:
    """Keeps the best of all plans that it has scored. `poll` is called before each, and may raise to end the work."""

    def __init__(self, flows: Flows, existing: int, allowance: Allowance, poll: Callable[[], None]) -> None:
        self.flows, self.existing, self.allowance, self.poll = flows, existing, allowance, poll
        self.catalogue = catalogue = flows.catalogue
        self.is_panel: Bools = catalogue.site >= 0
        costs = np.where(self.is_panel, float(allowance.panel_cost), float(allowance.server_cost))
        self.costs: Floats = costs + 1e-9  # they are divided by, and free items must come first
        self.tries = min(max(_TRIED_TASKS // max(catalogue.first_task[-1], 1), _FEWEST_TRIES), _MOST_TRIES)
        self.nothing = self.best = Scored(np.arange(existing), flows.served(np.arange(existing)))
        self.by_counts = {(0, 0): self.nothing}  # the best with each number of new servers and of panels

    def scored(self, items: Ints) -> Scored:
        """For a plan that the allowance allows."""
        self.poll()
        return self.recorded(Scored(items, self.flows.served(items)))

    def recorded(self, plan: Scored) -> Scored:
        counts = self.counts(plan.items)
        if counts not in self.by_counts or plan.served > self.by_counts[counts].served:
            self.by_counts[counts] = plan
        if (plan.served, -self.cost(plan)) > (self.best.served, -self.cost(self.best)):
            self.best = plan
        return plan

    def cost(self, plan: Scored) -> Fraction:
        return self.allowance.cost(*self.counts(plan.items))

    def counts(self, items: Ints) -> tuple[int, int]:
        """The new servers, and the panels."""
        servers = int(np.searchsorted(items, self.catalogue.servers))
        return servers - self.existing, len(items) - servers

    def without(self, items: Ints, item: int) -> Ints:
        """A server takes its panels along."""
        return items[(items != item) & (self.catalogue.server[items] != item)]

    def filled(self, plan: Scored, servers: bool = True, panels: bool = True) -> Scored:
        """Add the item that adds most for its cost, while any fits and adds something."""
        while True:
            bought = self.counts(plan.items)
            kinds = (
                servers and self.allowance.allows(bought[0] + 1, bought[1]),
                panels and self.allowance.allows(bought[0], bought[1] + 1),
            )
            if not any(kinds) or not (better := self._with_best(plan, *kinds) or self._with_pair(plan, all(kinds))):
                return plan
            plan = better

    def swapped(self, plan: Scored, enough: Callable[[], bool]) -> Scored:
        """Exchange items for better ones, until none can be or it is enough."""
        tried: set[int] = set()
        while waiting := [item for item in plan.items[self.existing :][::-1].tolist() if item not in tried]:
            before = plan
            for item in waiting:
                if enough():
                    return plan
                tried.add(item)
                if item in plan.items and (better := self._exchanged(plan, item)):
                    plan = better
            if plan is not before:
                tried = set(np.setdiff1d(plan.items, before.items).tolist())
        return plan

    def trimmed(self, plan: Scored) -> Scored:
        """Without the items that add nothing."""
        for item in plan.items[self.existing :][::-1]:
            if item in plan.items and self.flows.served(rest := self.without(plan.items, item)) == plan.served:
                plan = Scored(rest, plan.served)
        return plan

    def _exchanged(self, plan: Scored, item: int) -> Scored | None:
        rest, panel = self.scored(self.without(plan.items, item)), bool(self.is_panel[item])
        if len(rest.items) == len(plan.items) - 1:
            return self._with_best(rest, not panel, panel, plan.served - rest.served)
        options, gains = self._options(rest.items, True, False)
        for server in [at for at in options[np.argsort(-gains, kind="stable")] if at != item][:_MOVES]:
            moved = self.filled(self.scored(with_item(rest.items, server)), servers=False)
            if moved.served > plan.served:
                return moved
        return None

    def _with_best(self, plan: Scored, servers: bool, panels: bool, beyond: int = 0) -> Scored | None:
        """With the item that adds most for its cost, if it adds more than `beyond`.

        This is lazy greedy choice: a cut bounds what each item can add, so few have to be scored.
        """
        self.scored(plan.items)
        options, gains = self._options(plan.items, servers, panels)
        options, gains = options[gains > beyond], gains[gains > beyond]
        costs = self.costs[options] if servers and panels else np.ones(len(options))
        best, worth = None, 0.0
        for index in np.argsort(-gains / costs, kind="stable")[: self.tries]:
            if gains[index] / costs[index] <= worth:
                break
            items = with_item(plan.items, options[index])
            if (gain := self.flows.added_by(options[index], items)) > beyond and gain / costs[index] > worth:
                best, worth = self.recorded(Scored(items, plan.served + gain)), gain / costs[index]
        return best

    def _with_pair(self, plan: Scored, wanted: bool) -> Scored | None:
        """With a server and one of its panels, for where no server adds anything alone."""
        servers, panels = self.counts(plan.items)
        if not (wanted and self.allowance.allows(servers + 1, panels + 1)):
            return None
        self.scored(plan.items)
        gains = self.flows.gains(np.arange(self.catalogue.items))
        gains[~self.is_panel | self._taken(plan.items) | np.isin(self.catalogue.server, plan.items)] = 0
        panel = gains.argmax()
        paired = gains[panel] and self.scored(with_item(with_item(plan.items, panel), self.catalogue.server[panel]))
        return paired if paired and paired.served > plan.served else None

    def _options(self, items: Ints, servers: bool, panels: bool) -> tuple[Ints, Ints]:
        """What could be added to the plan that was just scored, and the most that each could add."""
        catalogue = self.catalogue
        is_open = np.zeros(catalogue.servers, bool)
        is_open[items[items < catalogue.servers]] = True
        asked = np.flatnonzero(np.where(is_open, panels, servers))
        if panels:
            own = catalogue.panels_of(np.flatnonzero(is_open))
            asked = np.concatenate([asked, own[~self._taken(items, own)]])
        gains, new = self.flows.gains(asked), self.is_panel[asked] | ~is_open[catalogue.server[asked]]
        return asked[new], gains[new]

    def _taken(self, items: Ints, panels: Ints | slice = slice(None)) -> Bools:
        """Whether the site of each of some panels is in use."""
        used = np.zeros(self.catalogue.sites + 1, bool)
        used[self.catalogue.site[items]] = True
        return used[self.catalogue.site[panels]]


def with_item(items: Ints, item: int | np.integer) -> Ints:
    at = np.searchsorted(items, item)
    return np.concatenate([items[:at], [item], items[at:]])
