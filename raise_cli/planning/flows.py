"""Maximum flows through a plan, and the cuts that prove them. docs/plans.md derives the cuts.

An item may be open in part: its level runs from 0 to WHOLE, and scales what it can carry. All arithmetic is in whole
numbers, and threads write separate rows, so the cuts are the same on every machine.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.kernels import jit
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.planning import network
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.network import WHOLE, ItemArrays, MaxFlow, graph_for

_LINKS_TO_SOLVE, _LINKS_TO_WEIGH = 15_000, 300_000  # fewer are not worth a thread; round, and no result depends on them


class Cut(NamedTuple):
    """No plan serves more, over all instances, than `constant` and the `weights` of its items."""

    constant: int
    weights: Ints


class Flows:
    """Solves one plan after another. Items are given in rising order, with the server of each panel among them."""

    def __init__(self, catalogue: Catalogue, threads: int | None = None) -> None:
        self.catalogue, self._threads = catalogue, threads or default_threads()
        first_task, tasks, servers = catalogue.first_task, int(catalogue.first_task[-1]), catalogue.servers
        instance = np.repeat(np.arange(catalogue.instances, dtype=np.uint32), np.diff(first_task))
        lists = catalogue.server, catalogue.start, catalogue.end, catalogue.tasks.view(np.uint32)
        self._items = ItemArrays(first_task, instance, catalogue.capacities, catalogue.beams, *lists)
        self._most_tasks, self._sizes = int(np.diff(first_task).max(initial=0)), catalogue.end - catalogue.start
        full = np.zeros((servers, catalogue.instances), np.uint8)
        self._found = MaxFlow(
            np.zeros(catalogue.instances, np.int64), np.zeros(tasks, np.uint8), full, np.zeros(tasks, np.int64)
        )
        self._latest: Ints | None = None  # the whole plan that `_found` is of
        self._graphs: dict[int, network.Graph] = {}  # one for each thread
        self._gated, self._open = [np.zeros((0, 2), np.int64)], np.zeros(servers, np.uint8)

    def served(self, items: Ints) -> int:
        """By whole items, over all instances."""
        return int(self.per_instance(items).sum())

    def per_instance(self, items: Ints) -> Ints:
        if self._latest is None or not np.array_equal(items, self._latest):
            self._flow(items, np.full(len(items), WHOLE), network.FOR_GAINS)
            self._latest = items
        return self._found.served // WHOLE

    def added_by(self, item: int, items: Ints) -> int:
        """After `served`, what one more item adds. `items` is that plan with it. Only some instances can gain."""
        found, tasks, server = self._found, self.catalogue.tasks_of(item), self.catalogue.server[item]
        own = np.unique(self._items.instance[tasks[found.source_side[tasks] > 0]]).astype(np.int64)
        own = own if server == item else own[found.full[server, own] == 0]
        trial = found._replace(served=found.served.copy())
        self._solve(items, np.full(len(items), WHOLE), network.FOR_COUNT, own, trial)
        return int((trial.served - found.served).sum()) // WHOLE

    def carriers(self, items: Ints) -> Ints:
        """For each task, the item that it is sent to, or -1. Direct links are filled first."""
        self._flow(items, np.full(len(items), WHOLE), network.FOR_SEATS)
        return self._found.carrier.copy()

    def gains(self, items: Ints) -> Ints:
        """After `served`, the most that each of some items could add alone."""
        found, weights, gated = self._found, np.zeros(len(items), np.int64), np.concatenate(self._gated)
        gated, closed = gated[np.argsort(gated[:, 0], kind="stable")], np.flatnonzero(self._open == 0)
        found.full[closed] = 2  # either side, until `weigh` comes to the server
        servers = int(np.searchsorted(items, self.catalogue.servers))
        for own in (slice(servers), slice(servers, None)):
            self._weigh(gated, items[own], weights[own])
        return weights

    def cut_at(self, levels: Ints) -> tuple[float, Cut]:
        """What is served with every item at a level, and a cut that is exact there."""
        items, found = np.flatnonzero(levels), self._found
        self._flow(items, levels[items], network.FOR_CUT)
        outside = len(found.source_side) - int(np.count_nonzero(found.source_side))
        return int(found.served.sum()) / WHOLE, Cut(outside, self.gains(np.arange(len(levels))))

    def _weigh(self, gated: Ints, items: Ints, weights: Ints) -> None:
        found, parts = self._found, self._parts(len(items), int(self._sizes[items].sum()) // _LINKS_TO_WEIGH)

        def work(_: int, part: tuple[int, int]) -> None:
            own = slice(*part)
            jit.call(network.weigh, self._items, found.source_side.copy(), found.full, gated, items[own], weights[own])

        for_each(parts, work, self._threads)

    def _flow(self, items: Ints, levels: Ints, purpose: int) -> None:
        self._latest, self._open[:] = None, 0
        self._gated = self._solve(items, levels, purpose, np.arange(self.catalogue.instances), self._found)
        self._open[items[items < len(self._open)]] = 1

    def _solve(self, items: Ints, levels: Ints, purpose: int, instances: Ints, found: MaxFlow) -> list[Ints]:
        links = int(self._sizes[items].sum())
        parts = self._parts(len(instances), links * len(instances) // self.catalogue.instances // _LINKS_TO_SOLVE)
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
