"""Maximum flows through a plan, and the cuts that prove them. docs/plans.md derives the cuts.

An item may be open in part: its level runs from 0 to WHOLE, and scales what it can carry. All arithmetic is in whole
numbers, and threads write separate rows, so the cuts are the same on every machine.
"""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.kernels import jit
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.planning import network
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.network import WHOLE, ItemArrays, MaxFlow, graph_for

_LINKS_TO_SOLVE, _LINKS_TO_WEIGH = 8_000, 300_000  # fewer are not worth a thread; round, and no result depends on them


class Cut(NamedTuple):
    """No plan serves more, over all instances, than `constant` and the `weights` of its items."""

    constant: int
    weights: Ints


def arrays_of(catalogue: Catalogue) -> ItemArrays:
    sizes = np.diff(catalogue.first_task[1:], prepend=0)  # the first also takes the tasks before a batch
    instance = np.repeat(np.arange(catalogue.instances, dtype=np.uint32), sizes)
    lists = catalogue.server, catalogue.site, catalogue.start, catalogue.end, catalogue.tasks.view(np.uint32)
    return ItemArrays(catalogue.first_task, instance, catalogue.capacities, catalogue.beams, *lists)


class Flows:
    """Solves one plan after another. Items are given in rising order, with the server of each panel among them."""

    def __init__(self, catalogue: Catalogue, threads: int | None = None) -> None:
        self.catalogue, self._threads = catalogue, threads or default_threads()
        first_task, tasks, servers = catalogue.first_task, int(catalogue.first_task[-1]), catalogue.servers
        self._items = arrays_of(catalogue)
        self._most_tasks, self._sizes = int(np.diff(first_task).max(initial=0)), catalogue.end - catalogue.start
        full = np.zeros((servers, catalogue.instances), np.uint8)
        self._found = MaxFlow(
            np.zeros(catalogue.instances, np.int64), np.zeros(tasks, np.uint8), full, np.zeros(tasks, np.int64)
        )
        self._graphs: dict[int, network.Graph] = {}  # one for each thread

    def served(self, items: Ints) -> int:
        """By whole items, over all instances."""
        return int(self.per_instance(items).sum())

    def per_instance(self, items: Ints) -> Ints:
        self._solve(items, np.full(len(items), WHOLE), network.FOR_COUNT)
        return self._found.served // WHOLE

    def carriers(self, items: Ints) -> Ints:
        """For each task, the item that it is sent to, or -1. Direct links are filled first."""
        self._solve(items, np.full(len(items), WHOLE), network.FOR_SEATS)
        return self._found.carrier.copy()

    def cut_at(self, levels: Ints) -> tuple[float, Cut]:
        """What is served with every item at a level, and a cut that is exact there."""
        items, found, servers = np.flatnonzero(levels), self._found, self.catalogue.servers
        gated = np.concatenate(self._solve(items, levels[items], network.FOR_CUT))
        gated, weights = gated[np.argsort(gated[:, 0], kind="stable")], np.zeros(len(levels), np.int64)
        found.full[levels[:servers] == 0] = 2  # either side, until `weigh` comes to the server
        for own in (slice(servers), slice(servers, None)):
            self._weigh(gated, np.arange(len(levels))[own], weights[own])
        outside = int(np.count_nonzero(found.source_side[self.catalogue.first_task[0] :] == 0))
        return int(found.served.sum()) / WHOLE, Cut(outside, weights)

    def batches(self, count: int) -> list["Flows"]:
        """For each of some runs of instances. They share the links, and their cuts sum to one for all instances."""
        catalogue, start, parts = self.catalogue, self.catalogue.start, []
        for first, last in pairwise(catalogue.instances * part // count for part in range(count + 1)):
            first_task, end = catalogue.first_task[first : last + 1], start.copy()
            jit.call(network.advance, self._items.tasks, end, catalogue.end, first_task[-1])
            parts.append(Flows(replace(catalogue, first_task=first_task, start=start, end=end), self._threads))
            start = end
        return parts

    def _weigh(self, gated: Ints, items: Ints, weights: Ints) -> None:
        found, parts = self._found, self._parts(len(items), int(self._sizes[items].sum()) // _LINKS_TO_WEIGH)

        def work(_: int, part: tuple[int, int]) -> None:
            own = slice(*part)
            jit.call(network.weigh, self._items, found.source_side.copy(), found.full, gated, items[own], weights[own])

        for_each(parts, work, self._threads)

    def _solve(self, items: Ints, levels: Ints, purpose: int) -> list[Ints]:
        links, instances, found = int(self._sizes[items].sum()), np.arange(self.catalogue.instances), self._found
        parts = self._parts(len(instances), links // _LINKS_TO_SOLVE)
        gated = [np.empty((links if purpose == network.FOR_CUT else 0, 2), np.int64) for _ in parts]

        def work(_: int, part: int) -> None:
            nodes, rows, own = len(items) + self._most_tasks + 1, -1, instances[slice(*parts[part])]
            while rows < 0:
                if part not in self._graphs or len(self._graphs[part].room) < nodes:
                    self._graphs[part] = graph_for(2 * nodes, self.catalogue.servers)
                graph = self._graphs[part]
                rows = jit.call(network.solve, self._items, graph, items, levels, purpose, own, found, gated[part])
                nodes = len(graph.room) + 1
            gated[part] = gated[part][:rows]

        for_each(range(len(parts)), work, self._threads)
        return gated

    def _parts(self, size: int, most: int) -> list[tuple[int, int]]:
        count = max(min(self._threads, most, size), 1)
        return list(pairwise(size * part // count for part in range(count + 1)))
