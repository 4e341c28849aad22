"""Choosing items one at a time, moving them, and giving them up. Quick, and without a guarantee."""

import copy
import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.matching import Matching, Scored

# Round, as search.py explains. They trade the time of a step against its worth.
_FEWEST_TRIES, _MOST_TRIES, _TRIED_TASKS = 4, 30, 130_000  # options scored exactly; fewer where there are many tasks
_NEAR_SITES = 96  # about a square kilometre of proposed ones
_SAMPLED_TASKS, _SAMPLE_BYTES = 8000, 50_000_000  # that tell which sites are near
_ITEMS_PER_CHOICE = 32  # a plan grows by one item at a time, and by one more for so many that it has


class Chooser:
    """Keeps the best of all plans that it has met. `poll` is called between steps, and may raise to end the work."""

    def __init__(
        self, catalogue: Catalogue, existing: int, allowance: Allowance, poll: Callable[[], None] = lambda: None
    ) -> None:
        self.catalogue, self.existing, self.poll, self.matching = catalogue, existing, poll, Matching(catalogue)
        self.allowance, tasks = allowance.among(catalogue.servers - existing, catalogue.sites), self.matching.tasks
        self.tries = min(max(_TRIED_TASKS // max(tasks, 1), _FEWEST_TRIES), _MOST_TRIES)
        self.nothing = self.best = Scored(np.arange(existing), self.matching.served(np.arange(existing)))
        self.enough = tasks  # the work ends with a plan that serves so many
        self.chosen_panels = defaultdict[int, set[int]](set)  # of each server: those that any plan has had
        self.promise = np.zeros(catalogue.servers)  # the logarithm of how likely each is to be in a good plan
        stride = tasks // min(_SAMPLED_TASKS, _SAMPLE_BYTES // max(catalogue.servers, 1)) + 1
        self._sample = np.zeros((tasks // stride + 1, catalogue.servers), bool)
        for server in range(catalogue.servers):
            own = catalogue.tasks_of(server)
            self._sample[own[own % stride == 0] // stride, server] = True
        self._near: dict[int, Ints] = {}

    def within(self, allowance: Allowance) -> "Chooser":
        """One for other limits, which shares what this one has learnt."""
        other = copy.copy(self)
        other.allowance = allowance.among(self.catalogue.servers - self.existing, self.catalogue.sites)
        other.best = self.nothing
        return other

    @property
    def done(self) -> bool:
        return self.best.served >= self.enough

    def scored(self, items: Ints) -> Scored:
        self.poll()
        return self.recorded(Scored(items, self.matching.served(items)))

    def extended(self, items: Ints, options: Ints, count: int = 1, tries: int = _MOST_TRIES) -> Scored:
        """With the best few of some servers, or of some panels of its servers."""
        self.poll()
        plan = self.matching.extended(items, options, count, tries)
        panels = plan.items[len(self.servers_of(plan.items)) :]
        for server, panel in zip(self.catalogue.server[panels].tolist(), panels.tolist(), strict=True):
            self.chosen_panels[server].add(panel)
        return self.recorded(plan)

    def recorded(self, plan: Scored) -> Scored:
        better = plan.served > self.best.served or (
            plan.served == self.best.served and self.cost(plan) < self.cost(self.best)
        )
        if better and self.allowance.allows(*self.counts(plan.items)):
            self.best = plan
        return plan

    def cost(self, plan: Scored) -> Fraction:
        return self.allowance.cost(*self.counts(plan.items))

    def counts(self, items: Ints) -> tuple[int, int]:
        """The new servers, and the panels."""
        servers = int(items.searchsorted(self.catalogue.servers))
        return servers - self.existing, len(items) - servers

    def most_served(self, servers: int) -> int:
        """With so many new ones. No instance serves more than the tasks that anything reaches, or than all can hold."""
        if not (servers or self.allowance.panels):
            return self.nothing.served
        capacities = self.catalogue.capacities
        room = capacities[: self.existing].sum() + servers * capacities[self.existing :].max(initial=0)
        return int(np.minimum(self.catalogue.reached, room).sum())

    def servers_of(self, items: Ints) -> Ints:
        return items[: items.searchsorted(self.catalogue.servers)]

    def without(self, items: Ints, item: int) -> Ints:
        """A server takes its panels along."""
        return items[(items != item) & (self.catalogue.server[items] != item)]

    def near(self, server: int) -> Ints:
        """The server, and then those that share most tasks with it."""
        if server not in self._near:
            shared = self._sample[self._sample[:, server]].sum(axis=0, dtype=np.float32)
            shared += np.random.default_rng(server).random(len(shared), np.float32) / 2  # to break ties
            shared[server] = np.inf
            self._near[server] = np.argsort(-shared, kind="stable")[:_NEAR_SITES]
        return self._near[server]

    def filled(self, plan: Scored) -> Scored:
        """Add what adds most for its cost, while anything fits and adds something, until it is enough."""
        allowance, sites = self.allowance, np.arange(self.catalogue.servers)
        while plan.served < self.enough:
            (servers, panels), most = self.counts(plan.items), 1 + len(plan.items) // _ITEMS_PER_CHOICE
            kinds = (
                (sites, allowance.servers_beside(panels) - servers),
                (self.catalogue.panels_of(self.servers_of(plan.items)), allowance.panels_beside(servers) - panels),
            )
            larger = [self.extended(plan.items, of, min(room, most), self.tries) for of, room in kinds if room > 0]
            if not (larger := [one for one in larger if one.served > plan.served] or self._with_pair(plan)):
                break
            worth = [(one.served - plan.served) / _divisor(self.cost(one) - self.cost(plan)) for one in larger]
            plan = larger[int(np.argmax(worth))]
        return plan

    def with_panels(self, items: Ints) -> Scored:
        """With as many more as fit."""
        servers, panels = self.counts(items)
        room = self.allowance.panels_beside(servers) - panels
        return self.extended(items, self.catalogue.panels_of(self.servers_of(items)), room, _FEWEST_TRIES)

    def swapped(self, plan: Scored) -> Scored:
        """Exchange items for better ones, until none can be or it is enough."""
        before = None
        while plan is not before:
            before = plan
            for item in plan.items[self.existing :][::-1].tolist():
                if item in plan.items and not self.done and (other := self.moved(plan, item, stay=True)):
                    plan = other if other.served > plan.served else plan
        return plan

    def moved(self, plan: Scored, item: int, stay: bool = False) -> Scored | None:
        """With one item at the best other site, or with `stay` at any. None if it would add nothing there.

        A panel may turn to any server nearby. A server gets as many panels as it had, chosen anew, and with `stay`
        those that the plan has room for.
        """
        catalogue, rest = self.catalogue, self.without(plan.items, item)
        near, panels = self.near(catalogue.server[item]), len(plan.items) - len(rest) - 1
        if stay and item < catalogue.servers:
            servers, held = self.counts(plan.items)
            panels += self.allowance.panels_beside(servers) - held
        if item >= catalogue.servers:
            options = catalogue.panels_of(np.intersect1d(near, rest))
            others = [self.extended(rest, options[stay | (catalogue.site[options] != catalogue.site[item])])]
        elif not panels:
            others = [self.extended(rest, np.delete(np.arange(catalogue.servers), item))]
        else:
            sites = self.ranked(rest, np.setdiff1d(np.arange(catalogue.servers), plan.items))[: self.tries]
            others = [self.extended(with_item(rest, at), catalogue.panels_of(at), panels, 2) for at in sites[:, None]]
        return max((one for one in others if len(one.items) > len(rest)), key=lambda one: one.served, default=None)

    def ranked(self, items: Ints, sites: Ints) -> Ints:
        """Some servers, in order of the most that each could add to a plan."""
        return sites[np.argsort(-self.matching.gains(items, sites), kind="stable")]

    def thinned(self, plan: Scored, items: Ints) -> Iterator[Scored]:
        """What is left as some items go one by one, first those that add least for their cost."""
        waiting = [(-math.inf, item) for item in items.tolist()]
        while waiting:
            if (item := heapq.heappop(waiting)[1]) in plan.items:
                rest = self.scored(self.without(plan.items, item))
                worth = (plan.served - rest.served) / _divisor(self.cost(plan) - self.cost(rest))
                if waiting and worth > waiting[0][0]:  # the others' worth has at most risen
                    heapq.heappush(waiting, (worth, item))
                else:
                    yield (plan := rest)

    def trimmed(self, plan: Scored) -> Scored:
        """Without the items that add nothing."""
        for item in plan.items[self.existing :][::-1]:
            if item in plan.items and self.matching.served(rest := self.without(plan.items, item)) == plan.served:
                plan = Scored(rest, plan.served)
        return plan

    def _with_pair(self, plan: Scored) -> list[Scored]:
        """With a server and one of its panels, for where no server adds anything alone."""
        servers, panels = self.counts(plan.items)
        options = self.catalogue.panels_of(np.setdiff1d(np.arange(self.catalogue.servers), plan.items))
        if not (len(options) and self.allowance.allows(servers + 1, panels + 1)):
            return []
        panel = self.ranked(plan.items, options)[:1]
        paired = self.extended(with_item(plan.items, self.catalogue.server[panel]), panel)
        return [paired] if paired.served > plan.served else []


def with_item(items: Ints, item: Ints | int) -> Ints:
    return np.sort(np.append(items, item))


def _divisor(cost: Fraction) -> float:
    """What is free must come first."""
    return float(cost) or 1e-30
