"""One task's links over one box.

What is known about a box is a list of rows, one for each task that still matters:

    task, instance, seat, servers that are feasible everywhere in the box, servers that may be feasible somewhere

The last two are its sure mask and its possible mask. A link in one and not in the other is open.
"""

from typing import NamedTuple

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined, lowest_bit
from raise_cli.placement.engine.completion import ServerHop, TaskHops
from raise_cli.placement.engine.hop import gain_at, gain_range, look
from raise_cli.placement.engine.layout import HIGH, LOW
from raise_cli.placement.engine.link import FAILS, PASSES, blockage_cdf, critical_step, judge_by_extremes, settle_unsure
from raise_cli.placement.engine.packed import Packed, Scratch
from raise_cli.placement.engine.sharing import least_need, need_range, quantised

TASK, INSTANCE, SEAT, MASKS = range(4)

#: Modes: bound each box; score each point; score one point and keep every row, with its seat.
BOUND, SCORE, EXPLAIN = range(3)


class Memo(NamedTuple):
    """Each task as seen from the last two altitudes used. Boxes that differ only in tilt or azimuth share this."""

    altitudes_m: Floats  # task, slot
    sights: Record  # slot, cell
    cdf: Floats  # slot, step of blockage


class Side(NamedTuple):
    """One task on one side of a box."""

    which: int  # LOW or HIGH
    lenient: bool  # whether a doubt counts for the link
    task: TaskHops
    cdf: Floats
    thresholds: Record


@helper
def gains_over(
    physics: Record, point: Record, low: Record, high: Record, box: Record, mode: int
) -> tuple[float, float]:
    """The least and the most gain of a hop in a box."""
    if mode == BOUND:
        return gain_range(physics, point, low, high, box)
    exact = gain_at(physics, point, low, box)
    return exact, exact


@inlined
def judge_row(
    view: Packed, memo: Memo, scratch: Scratch, box: Record, mode: int, own: Ints, needs: Floats | None, row: int
) -> None:
    """Settle as many of the open links in the row `own` as the box allows.

    The high side rules links out, and then the low side rules them in. For a point, one pass does both.
    """
    physics, words, task = view.physics, len(view.words), own[TASK]
    start, end = view.first_cell[task], view.first_cell[task + 1]
    cells, thresholds = view.cells[start:end], view.thresholds[2 * start : 2 * end]
    low_slot = _recall(physics, memo, cells, task, start, box.low_m, box.high_m)
    high_slot = _recall(physics, memo, cells, task, start, box.high_m, box.low_m) if mode == BOUND else low_slot
    for cell in range(len(cells)):
        low, high = memo.sights[low_slot, start + cell], memo.sights[high_slot, start + cell]
        scratch.gains[LOW, cell], scratch.gains[HIGH, cell] = gains_over(physics, cells[cell], low, high, box, mode)

    for which in range(HIGH, LOW - 1 if mode == BOUND else LOW, -1):
        slot = high_slot if which == HIGH else low_slot
        hops = task_hops(cells, memo.sights[slot, start:end], scratch.gains[which])
        side = Side(which, mode == BOUND and which == HIGH, hops, memo.cdf[slot, 2 * start : 2 * end], thresholds)
        for word in range(words):
            sure, possible = own[MASKS + word], own[MASKS + words + word]
            feasible = feasible_among(physics, scratch, side, word, sure ^ possible, needs, row)
            if which == HIGH:
                own[MASKS + words + word] = sure | feasible
            if not side.lenient:
                own[MASKS + word] = sure | feasible


@helper
def task_hops(cells: Record, sights: Record, gains: Floats) -> TaskHops:
    weakest = strongest = gains[0]
    for cell in range(1, len(cells)):
        weakest, strongest = min(weakest, gains[cell]), max(strongest, gains[cell])
    return TaskHops(cells, sights, gains, weakest, strongest)


@inlined
def _recall(physics: Record, memo: Memo, cells: Record, task: int, start: int, altitude_m: float, keep_m: float) -> int:
    """The slot of the memo that shows a task from an altitude. A new view does not replace that from `keep_m`."""
    seen_from_m, end = memo.altitudes_m[task], start + len(cells)
    slot = int(seen_from_m[1] == altitude_m)
    if seen_from_m[slot] != altitude_m:
        slot = int(seen_from_m[0] == keep_m)
        seen_from_m[slot] = altitude_m
        for cell in range(len(cells)):
            look(physics, cells[cell], altitude_m, memo.sights[slot, start + cell])
        blockage_cdf(memo.sights[slot, start:end], memo.cdf[slot, 2 * start : 2 * end])
    return slot


@inlined
def feasible_among(
    physics: Record, scratch: Scratch, side: Side, word: int, servers: int, needs: Floats | None, row: int
) -> int:
    """Those of some servers, in one word of a mask, whose links are feasible on one side. Fills in their needs."""
    feasible = 0
    while servers:
        index, bit = 64 * word + lowest_bit(servers), servers & -servers
        servers ^= bit
        server = ServerHop(scratch.server_gains[side.which, index], scratch.server_sights[side.which, index].los)
        if not server.gain * side.task.strongest >= physics.least_snr:
            continue
        critical = critical_step(physics, side.cdf, side.thresholds, server.los)
        verdict = judge_by_extremes(side.task, server, critical)
        if verdict == FAILS:
            continue
        if verdict != PASSES and not settle_unsure(physics, side.task, server, critical, side.lenient, scratch.tables):
            continue
        feasible |= bit
        if needs is not None:
            # Over a box, the need is wanted no more finely than the gain is known.
            precision = (scratch.server_gains[HIGH, index] - scratch.server_gains[LOW, index]) / server.gain / 8
            between = need_range(physics, side.task, server, critical)
            need = least_need(physics, side.task, server, side.lenient, between, precision, scratch.tables)
            needs[side.which, row, index] = quantised(need, side.lenient)
    return feasible
