"""The kernels behind matching.py: a maximum flow through whole items, mended by augmenting paths as items change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Ints
from raise_cli.kernels.jit import helper, inlined, kernel, lowest_bit
from raise_cli.planning.network import Flags, ItemArrays

NONE = -1
Numbers = NDArray[np.int32]


class Residual(NamedTuple):
    """Each open item has a slot. A set of slots is a row of bits, 64 to a word."""

    item: Ints  # in each slot, or NONE
    server: Ints  # of each slot: that of its server
    limit: Ints  # of each slot: the capacity, or the beams
    slot: Numbers  # of each item, or NONE
    taken: Flags  # of each site, and one more for the servers' -1
    reach: Ints  # of each task: the slots that reach it
    carrier: Numbers  # of each task: its slot, or NONE
    later: Numbers  # of each task: its neighbours in the list of its server's tasks; a last entry stands for NONE
    earlier: Numbers
    first: Numbers  # instance and slot: the head of that list
    load: Numbers  # instance and slot
    lost: Ints  # of each instance: the tasks that are not served
    stale: Flags  # of each instance: whether a change may have opened a path or moved the minimum cut
    source_side: Flags  # of each task: whether it is lost, or could give its seat to one that is
    seen: Ints  # of each instance: the slots on the source side
    queue: Ints  # of the search for a path: a node, the row that led to it, and the task and slot that it is entered by
    marked: Numbers  # the tasks that it has passed


@kernel
def change(items: ItemArrays, flow: Residual, plan: Ints, options: Ints, gains: Ints, count: int, tries: int) -> int:
    """Go to a plan, bound the `gains` of some options, and add up to `count` of those. Returns the tasks lost.

    This is lazy greedy choice: gains mostly fall as a plan grows, so only the largest are worked out again. Up to
    `tries` options are scored exactly for each that is added.
    """
    for item in flow.item:
        kept = item == NONE
        for other in plan:
            kept |= other == item
        if not kept:
            _toggle(items, flow, item)
    for item in plan:
        if flow.slot[item] == NONE:
            _toggle(items, flow, item)
    lost = _mend(items, flow)
    for index in range(len(options)):
        gains[index] = _most_gain(items, flow, options[index])
    for _ in range(count):
        best, gain = NONE, 0
        for _ in range(tries):
            top, most = NONE, gain
            for index in range(len(options)):
                if gains[index] > most:
                    gains[index] = min(gains[index], _most_gain(items, flow, options[index]))
                    if gains[index] > most:
                        top, most = index, gains[index]
            if top == NONE:
                break
            _toggle(items, flow, options[top])
            gains[top] = lost - _mend(items, flow)
            if gains[top] > gain:
                best, gain = top, gains[top]
            if gain == most:  # it stays
                break
            _toggle(items, flow, options[top])
            _mend(items, flow)
        if best == NONE:
            break
        if flow.slot[options[best]] == NONE:
            _toggle(items, flow, options[best])
        lost = _mend(items, flow)
    return lost


@helper
def _most_gain(items: ItemArrays, flow: Residual, item: int) -> int:
    """The capacity that an item would add to the minimum cut, and no more than each instance has lost."""
    is_server, server = items.site[item] < 0, flow.slot[items.server[item]]
    if flow.slot[item] != NONE or (flow.taken[items.site[item]] and not is_server):
        return 0
    marks = 0
    for task in items.tasks[items.start[item] : items.end[item]]:  # without a branch, since none could be foreseen
        flow.marked[np.uint32(marks)], marks = task, marks + flow.source_side[task]
    limit, gain, taken, latest = items.capacities[item] if is_server else items.beams, 0, 0, NONE
    word, bit = np.uint32(max(server, 0) >> 6), int(server != NONE) << (server & 63)
    for task in flow.marked[:marks]:
        instance = items.instance[np.uint32(task)]
        taken, latest = (taken & -int(instance == latest)) + 1, instance
        gain += (taken <= min(limit, flow.lost[instance])) & (flow.seen[instance, word] & bit == 0)
    return gain


@helper
def _toggle(items: ItemArrays, flow: Residual, item: int) -> None:
    """Open an item, after its server, or close it and unseat its tasks."""
    slot, opening = flow.slot[item], flow.slot[item] == NONE
    if opening:
        slot = 0
        while flow.item[slot] != NONE:
            slot += 1
    flow.item[slot], flow.slot[item] = (item, slot) if opening else (NONE, NONE)
    flow.taken[items.site[item]] = opening
    if opening:
        flow.server[slot] = flow.slot[items.server[item]]
        flow.limit[slot] = items.capacities[item] if items.site[item] < 0 else items.beams
    for task in items.tasks[items.start[item] : items.end[item]]:
        instance = items.instance[task]
        flow.reach[task, np.uint32(slot >> 6)] ^= 1 << (slot & 63)
        flow.stale[instance] |= flow.source_side[task]
        if flow.carrier[task] == slot:
            _unseat(flow, instance, task)
            flow.stale[instance] = 1


@helper
def _mend(items: ItemArrays, flow: Residual) -> int:
    """Seat all that can be seated. What a failed search has seen leads to no room, so later ones pass it by."""
    lost = 0
    for instance in range(len(flow.lost)):
        if flow.stale[instance]:
            seen, first, end = flow.seen[instance], items.first_task[instance], items.first_task[instance + 1]
            for word in range(len(seen)):
                seen[word] = 0
            flow.lost[instance] = flow.stale[instance] = 0
            for task in range(first, end):
                flow.source_side[np.uint32(task)] = 0
            for task in range(first, end):
                if flow.carrier[np.uint32(task)] == NONE and not _augment(flow, instance, task):
                    flow.lost[instance] += 1
        lost += flow.lost[instance]
    return lost


@inlined
def _augment(flow: Residual, instance: int, lost: int) -> bool:
    """Search breadth first from a lost task, through full servers and panels, and move each task on the path found."""
    queue, seen, load, marked = flow.queue, flow.seen[instance], flow.load[instance], flow.marked
    head, tail, task, node, marks = NONE, 0, lost, NONE, 0
    while True:
        if not flow.source_side[np.uint32(task)] and (
            node == NONE or node == flow.server[np.uint32(node)] or flow.carrier[np.uint32(task)] == node
        ):
            flow.source_side[np.uint32(task)], marked[np.uint32(marks)], marks = 1, task, marks + 1
            for word in range(len(seen)):
                bits = flow.reach[np.uint32(task), word] & ~seen[word]
                while bits:
                    slot, bits = np.uint32(64 * word + lowest_bit(bits)), bits & (bits - 1)
                    to = np.uint32(flow.server[slot] if load[slot] < flow.limit[slot] else slot)
                    if seen[to >> 6] >> (to & 63) & 1:
                        continue
                    queue[tail, 0], queue[tail, 1], queue[tail, 2], queue[tail, 3] = to, head, task, slot
                    if load[to] < flow.limit[to]:
                        for row in range(tail):
                            seen[queue[row, 0] >> 6] ^= 1 << (queue[row, 0] & 63)
                        for row in range(marks):
                            flow.source_side[np.uint32(marked[row])] = 0
                        while tail != NONE:
                            _seat(flow, instance, queue[tail, 2], queue[tail, 3])
                            tail = queue[tail, 1]
                        return True
                    seen[to >> 6], tail = seen[to >> 6] | 1 << (to & 63), tail + 1
        task = NONE if node == NONE else flow.later[np.uint32(task)]
        while task == NONE:
            head += 1
            if head == tail:
                return False
            node = queue[head, 0]
            task = flow.first[instance, flow.server[node]]


@inlined
def _seat(flow: Residual, instance: int, task: int, slot: int) -> None:
    if flow.carrier[task] != NONE:
        _unseat(flow, instance, task)
    server = flow.server[slot]
    later = flow.first[instance, server]
    flow.carrier[task], flow.later[task], flow.earlier[task], flow.earlier[later] = slot, later, NONE, task
    flow.first[instance, server] = task
    flow.load[instance, slot] += 1
    flow.load[instance, server] += slot != server


@inlined
def _unseat(flow: Residual, instance: int, task: int) -> None:
    slot, earlier, later = flow.carrier[task], flow.earlier[task], flow.later[task]
    server = flow.server[slot]
    flow.carrier[task], flow.later[earlier], flow.earlier[later] = NONE, later, earlier
    if earlier == NONE:
        flow.first[instance, server] = later
    flow.load[instance, slot] -= 1
    flow.load[instance, server] -= slot != server
