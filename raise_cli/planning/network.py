"""The kernels behind flows.py: each instance as a network, its maximum flow, and the weights of its minimum cut."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Ints
from raise_cli.kernels.jit import helper, kernel

#: The level of an item that is wholly open, and the flow of one task. Times the most beams, it must fit 32 bits.
WHOLE = 1 << 16
FOR_CUT, FOR_SEATS, FOR_COUNT = range(3)

Flags = NDArray[np.uint8]
Indices = NDArray[np.uint32]  # without a sign, they need no test for counting from the end
_UNREACHED = 1 << 30  # a distance above any number of nodes
_NO_ROOM = -1


class ItemArrays(NamedTuple):
    """A Catalogue, as kernels read it."""

    first_task: Ints
    instance: Indices  # of each task
    capacities: Ints
    beams: int
    server: Ints
    site: Ints
    start: Ints
    end: Ints
    tasks: Indices


class Graph(NamedTuple):
    """One instance. Its nodes are the open servers and panels, the tasks, and gates.

    A gate lies between a task and all the panels of a server that is open in part, and passes no more than that
    server's level. Arcs come in pairs, 2k and its reverse 2k + 1. The arc 0 stands for none.
    """

    room: Ints  # of each node: what a server can still take, or a task still send
    last_arc: Indices
    next_arc: Indices  # the first that may still lead to room
    distance: Indices  # in arcs, to the nearest server with room
    queue: Indices
    gate: Indices  # of a task: its latest gate, or 0. Of a gate: its task.
    owner: Indices  # of a gate: its server's node
    cursor: Ints  # of each open item, in its tasks
    earlier_arc: Indices  # of each arc
    target: Indices
    residual: NDArray[np.int32]
    node: Indices  # of each open server


class MaxFlow(NamedTuple):
    """The flow, and the side of a minimum cut that holds the source."""

    served: Ints  # of each instance, in units of 1 / WHOLE
    source_side: Flags  # the tasks of U
    full: Flags  # server and instance: 1 for those of T
    carrier: Ints  # of each task: the item that it is sent to, or -1


def graph_for(nodes: int, servers: int) -> Graph:
    def indices(size: int) -> Indices:
        return np.zeros(size, np.uint32)

    arcs = 8 * nodes  # a first guess: a graph that proves too small is doubled
    room, cursor = np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    per_arc = indices(arcs), indices(arcs), np.zeros(arcs, np.int32)
    return Graph(room, *(indices(nodes) for _ in range(6)), cursor, *per_arc, indices(servers))  # type: ignore[call-arg,arg-type]


@kernel
def solve(
    items: ItemArrays,
    graph: Graph,
    chosen: Ints,
    levels: Ints,
    purpose: int,
    instances: Ints,
    found: MaxFlow,
    gated: Ints,
) -> int:
    """Solve some instances, in rising order. Returns the number of rows put in `gated`, or -1 for a larger graph.

    Such a row is a server and a task of U that the cut charges to the server's level, and not to its panels.
    """
    rows, servers, count, distance = 0, 0, len(chosen), graph.distance
    for node in range(count):
        item = chosen[node]
        graph.cursor[node] = items.start[item]
        if item < len(items.capacities):
            graph.node[item], servers = node, servers + 1
    end = 0
    for instance in instances:
        first, skipped = items.first_task[instance], items.first_task[instance] - end
        end = items.first_task[instance + 1]
        for node in range(count if skipped else 0):
            own = items.tasks[graph.cursor[node] : min(items.end[chosen[node]], graph.cursor[node] + skipped)]
            graph.cursor[node] += _first_from(own, first)
        tasks_end = count + end - first
        for node in range(tasks_end):
            graph.last_arc[node], graph.gate[node], graph.room[node] = 0, 0, WHOLE * (node >= count)
        for node in range(servers):
            graph.room[node] = items.capacities[chosen[node]] * levels[node]
        arcs = _join_servers(items, graph, chosen[:servers], levels, count - first, end)
        if arcs == _NO_ROOM:
            return _NO_ROOM
        if purpose == FOR_SEATS:
            _maximise_flow(graph, servers, count, tasks_end, tasks_end)
        nodes = _join_panels(items, graph, chosen, levels, servers, first, end, arcs)
        if nodes == _NO_ROOM:
            return _NO_ROOM
        _maximise_flow(graph, servers, count, tasks_end, nodes)
        found.served[instance] = WHOLE * (end - first) - _total(graph.room[count:tasks_end])
        for node in range(count, tasks_end if purpose == FOR_SEATS else 0):
            found.carrier[node - count + first] = _carrier(graph, chosen, node)
        if purpose != FOR_CUT:
            continue

        _mark_source_side(graph, count, tasks_end, nodes)
        for node in range(count, tasks_end):
            found.source_side[node - count + first] = distance[node] == 0
        for node in range(servers):
            found.full[chosen[node], instance] = distance[node] == 0
        for gate in range(tasks_end, nodes):
            task, server = graph.gate[gate], graph.owner[gate]
            if distance[task] == 0 and distance[gate] and distance[server]:
                gated[rows, 0], gated[rows, 1], rows = chosen[server], task - count + first, rows + 1
    return rows


@kernel
def advance(tasks: Indices, start: Ints, end: Ints, task: int) -> None:
    """Move the start of each item's tasks up to some task."""
    for item in range(len(start)):
        start[item] += _first_from(tasks[start[item] : end[item]], task)


@helper
def _first_from(values: Indices | Ints, value: int) -> int:
    """Where rising values reach one."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if values[middle] < value else (low, middle)
    return low


@helper
def _total(values: Ints) -> int:
    total = 0
    for value in values:
        total += value
    return total


@helper
def _join(graph: Graph, arc: int, source: int, target: int, residual: int, flow: int) -> None:
    one, back, source, target = np.uint32(arc), np.uint32(arc + 1), np.uint32(source), np.uint32(target)  # type: ignore[assignment]
    graph.target[one], graph.residual[one], graph.earlier_arc[one] = target, residual, graph.last_arc[source]
    graph.target[back], graph.residual[back], graph.earlier_arc[back] = source, flow, graph.last_arc[target]
    graph.last_arc[source], graph.last_arc[target] = one, back


@helper
def _passes(level: int) -> int:
    """What one task can send over an item. A whole item sets no limit of its own, so that no cut runs through it."""
    return level if level < WHOLE else 2 * WHOLE


@helper
def _join_servers(items: ItemArrays, graph: Graph, servers: Ints, levels: Ints, shift: int, end: int) -> int:
    """Add the direct links of the tasks before `end`, with all the flow that fits at once. Returns the next arc."""
    arc, room = 2, graph.room
    for node in range(len(servers)):
        own, passes, left = (
            items.tasks[graph.cursor[node] : items.end[servers[node]]],
            _passes(levels[node]),
            room[node],
        )
        taken = 0
        for task in own:
            if task >= end:
                break
            if arc + 2 > len(graph.target):
                return _NO_ROOM
            source = np.uint32(task + shift)
            flow = min(room[source], passes, left)
            _join(graph, arc, int(source), node, passes - flow, flow)
            room[source], left, arc, taken = room[source] - flow, left - flow, arc + 2, taken + 1
        graph.cursor[node], room[node] = graph.cursor[node] + taken, left
    return arc


@helper
def _join_panels(
    items: ItemArrays, graph: Graph, chosen: Ints, levels: Ints, servers: int, first: int, end: int, arc: int
) -> int:
    """Add the links through panels, without flow. Returns the number of nodes."""
    nodes, gates = len(chosen) + end - first, graph.gate
    for node in range(servers, len(chosen)):
        own = items.tasks[graph.cursor[node] : items.end[chosen[node]]]
        if not len(own) or own[0] >= end:
            continue
        server, taken = graph.node[items.server[chosen[node]]], 0
        for task in own:
            if task >= end:
                break
            if arc + 6 > len(graph.target) or nodes == len(gates):  # pairs to a gate, the panel and its server
                return _NO_ROOM
            source = task - first + len(chosen)
            if levels[server] < WHOLE:
                if not gates[source] or graph.owner[gates[source]] != server:
                    graph.last_arc[nodes], gates[nodes], graph.owner[nodes], gates[source] = 0, source, server, nodes
                    _join(graph, arc, source, nodes, levels[server], 0)
                    arc, nodes = arc + 2, nodes + 1
                source = gates[source]
            _join(graph, arc, source, node, _passes(levels[node]), 0)
            arc, taken = arc + 2, taken + 1
        _join(graph, arc, node, server, items.beams * levels[node], 0)
        arc, graph.cursor[node] = arc + 2, graph.cursor[node] + taken
    return nodes


@helper
def _maximise_flow(graph: Graph, servers: int, first: int, end: int, nodes: int) -> None:
    """Send all that the task nodes from `first` up to `end` can, in rounds of shortest paths, as Dinitz does."""
    moved = True
    while moved:
        _label_distances(graph, servers, nodes)
        moved = False
        for task in range(first, end):
            if graph.room[task] and graph.distance[task] != _UNREACHED:
                moved |= _augment(graph, task)


@helper
def _label_distances(graph: Graph, servers: int, nodes: int) -> None:
    queue, distance, head, tail = graph.queue, graph.distance, 0, 0
    for node in range(nodes):
        distance[node], graph.next_arc[node] = _UNREACHED, graph.last_arc[node]
    for node in range(servers):
        if graph.room[node]:
            distance[node], queue[tail], tail = 0, node, tail + 1
    while head < tail:
        near, head = queue[np.uint32(head)], head + 1
        arc, further = graph.last_arc[near], distance[near] + 1
        while arc:
            node = graph.target[arc]
            if (distance[node] == _UNREACHED) & (graph.residual[arc ^ 1] > 0):
                distance[node], queue[np.uint32(tail)], tail = further, node, tail + 1
            arc = graph.earlier_arc[arc]


@helper
def _augment(graph: Graph, task: int) -> bool:
    """Follow arcs that lead one step nearer to room, until the task has sent all or no such path is left."""
    room, residual, target, distance, path = graph.room, graph.residual, graph.target, graph.distance, graph.queue
    node, depth, before = np.uint32(task), 0, room[task]
    while room[task]:
        if distance[node] == 0 and room[node]:
            amount = min(room[task], room[node])
            for arc in path[:depth]:
                amount = min(amount, residual[arc])
            for arc in path[:depth]:
                residual[arc], residual[arc ^ 1] = residual[arc] - amount, residual[arc ^ 1] + amount
            room[task], room[node], node, depth = room[task] - amount, room[node] - amount, np.uint32(task), 0
            continue
        arc = graph.next_arc[node] if distance[node] else np.uint32(0)
        while arc and not ((distance[target[arc]] < distance[node]) & (residual[arc] > 0)):
            arc = graph.earlier_arc[arc]
        graph.next_arc[node] = arc
        if arc:
            path[depth], node, depth = arc, target[arc], depth + 1
            continue
        distance[node] = _UNREACHED  # a dead end, for the rest of the round
        if not depth:
            break
        node, depth = target[path[depth - 1] ^ 1], depth - 1
    return bool(room[task] < before)


@helper
def _mark_source_side(graph: Graph, first: int, end: int, nodes: int) -> None:
    """Set `distance` to 0 for all that the tasks which are not wholly served can reach, and to 1 for the rest."""
    queue, distance, head, tail = graph.queue, graph.distance, 0, 0
    for node in range(nodes):
        distance[node] = 1
    for task in range(first, end):
        if graph.room[task]:
            distance[task], queue[tail], tail = 0, task, tail + 1
    while head < tail:
        arc, head = graph.last_arc[queue[head]], head + 1
        while arc:
            node = graph.target[arc]
            if (distance[node] > 0) & (graph.residual[arc] > 0):
                distance[node], queue[tail], tail = 0, node, tail + 1
            arc = graph.earlier_arc[arc]


@helper
def _carrier(graph: Graph, chosen: Ints, task: int) -> int:
    arc = graph.last_arc[task]
    while arc and not graph.residual[arc ^ 1]:
        arc = graph.earlier_arc[arc]
    return chosen[graph.target[arc]] if arc else -1


@kernel
def weigh(items: ItemArrays, source_side: Flags, full: Flags, gated: Ints, chosen: Ints, weights: Ints) -> None:
    """The weights of some items. A server must be weighed before its panels. `gated` is in order of server."""
    start, end, latest, owners = 0, 0, -1, gated[:, 0]
    for index in range(len(chosen)):
        item = chosen[index]
        server, tasks = items.server[item], items.tasks[items.start[item] : items.end[item]]
        if server != latest:
            _mark(source_side, gated[start:end], True)
            start, end, latest = _first_from(owners, server), _first_from(owners, server + 1), server
            _mark(source_side, gated[start:end], False)
        if item == server:
            weights[index] = (
                end - start + _weigh_server(items, source_side, tasks, full[server], items.capacities[item])
            )
        else:
            weights[index] = _weigh_panel(items, source_side, tasks, full[server])
    _mark(source_side, gated[start:end], True)


@helper
def _weigh_server(items: ItemArrays, source_side: Flags, tasks: Indices, full: Flags, capacity: int) -> int:
    """A closed server may lie on either side of the cut, and takes the one that gives it less weight."""
    weight = at = 0
    for instance in range(len(full)):
        reached, end = 0, items.first_task[instance + 1]
        while at < len(tasks) and tasks[np.uint32(at)] < end:
            reached, at = reached + source_side[tasks[np.uint32(at)]], at + 1
        if full[instance] > 1:
            full[instance] = reached >= capacity
        weight += capacity if full[instance] else reached
    return weight


@helper
def _weigh_panel(items: ItemArrays, source_side: Flags, tasks: Indices, full: Flags) -> int:
    weight, taken, instance = 0, 0, -1
    for task in tasks:  # without a branch, since none could be foreseen
        own, in_cut = items.instance[task], int(source_side[task])
        taken, instance = (taken & -int(own == instance)) + in_cut, own
        weight += in_cut & (taken <= items.beams) & (full[own] == 0)
    return weight


@helper
def _mark(source_side: Flags, gated: Ints, value: bool) -> None:
    for row in range(len(gated)):
        source_side[gated[row, 1]] = value
