"""The kernel for boxes of placements, and for single placements, which are boxes of size zero.

A box starts from the rows (rows.py) of one around it, and looks only at the links that those leave open. A task
with no possible link is dropped, and so is an instance that serves the same number throughout the box.
"""

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, inlined, kernel, lowest_bit
from raise_cli.placement.engine.hop import look
from raise_cli.placement.engine.layout import HIGH, LOW
from raise_cli.placement.engine.link import critical_gain, farthest_m2, in_range
from raise_cli.placement.engine.matching import match, match_greedily
from raise_cli.placement.engine.packed import Packed, Positions, Scratch
from raise_cli.placement.engine.rows import BOUND, EXPLAIN, INSTANCE, MASKS, SEAT, TASK, Memo, gains_over, judge_row
from raise_cli.placement.engine.sharing import match_sharing

SETTLED, LOWER, UPPER, END = range(4)


@kernel
def judge_boxes(
    view: Packed,
    memo: Memo,
    scratch: Scratch,
    boxes: Record,
    mode: int,
    greedy: Positions | None,
    needs: Floats | None,
    rows: Ints,
    spans: Ints,
    out: Ints,
    totals: Ints,
) -> None:
    """Refine the rows `spans[i]` for box i, and append what stays open to `out`.

    `totals[i]` gets the tasks served in the dropped instances, the least and the most served in the others, and
    where the box's rows end. `needs` makes the surface a shared one: it is scratch for the need of each side, row of
    an instance, and server.
    """
    words, written = len(view.words), 0
    for index in range(len(boxes)):
        box, row, end = boxes[index], spans[index, 0], spans[index, 1]
        settled = lower = upper = 0
        limit_m2 = _look_at_servers(view, scratch, box, mode) if row < end else 0.0
        while row < end:
            instance, first, undecided = rows[row, INSTANCE], written, 0
            while row < end and rows[row, INSTANCE] == instance:
                own, possible = out[written], 0
                if _inherit(view, rows[row], own, needs, written - first) and _nearby(view, own, box, limit_m2):
                    judge_row(view, memo, scratch, box, mode, own, needs, written - first)
                for word in range(MASKS, MASKS + words):
                    possible |= own[word + words]
                    undecided |= own[word] ^ own[word + words]
                written += possible != 0 or mode != BOUND
                row += 1

            fewest, most = _count(view, scratch, out[first:written], mode, undecided != 0, greedy, needs)
            if fewest < most:
                lower, upper = lower + fewest, upper + most
            else:
                settled += fewest
                written = written if mode == EXPLAIN else first
        total = totals[index]
        total[SETTLED], total[LOWER], total[UPPER], total[END] = settled, lower, upper, written


@inlined
def _look_at_servers(view: Packed, scratch: Scratch, box: Record, mode: int) -> float:
    """Fill in the servers' hops. Returns the squared distance beyond which no cell is of use."""
    physics, best_server = view.physics, 0.0
    for server in range(len(view.servers)):
        point = view.servers[server]
        low, high = scratch.server_sights[LOW, server], scratch.server_sights[HIGH, server]
        look(physics, point, box.low_m, low)
        look(physics, point, box.high_m, high)
        least, most = gains_over(physics, point, low, high, box, mode)
        scratch.server_gains[LOW, server] = physics.snr_scale * least
        scratch.server_gains[HIGH, server] = physics.snr_scale * most
        best_server = max(best_server, critical_gain(physics, physics.snr_scale * most, high.los))
    return farthest_m2(physics, best_server)


@inlined
def _inherit(view: Packed, parent: Ints, own: Ints, needs: Floats | None, row: int) -> bool:
    """Copy a row. Returns whether it has an open link."""
    words, pending = len(view.words), 0
    for column in range(MASKS + 2 * words):
        own[column] = parent[column]
    own[SEAT] = -1
    for word in range(words):
        if needs is not None:  # a link's need changes from box to box even where it is always feasible
            own[MASKS + word] = fixed = view.fixed[own[TASK], word]
            while fixed:
                server = 64 * word + lowest_bit(fixed)
                needs[LOW, row, server] = needs[HIGH, row, server] = 0.0
                fixed &= fixed - 1
        pending |= own[MASKS + word] ^ own[MASKS + words + word]
    return pending != 0


@inlined
def _nearby(view: Packed, own: Ints, box: Record, limit_m2: float) -> bool:
    """Whether a row's task is in range. If it is not, its open links are closed."""
    start, end = view.first_cell[own[TASK]], view.first_cell[own[TASK] + 1]
    if in_range(view.cells, start, end, box.low_m, box.high_m, limit_m2):
        return True
    for word in range(MASKS, MASKS + len(view.words)):
        own[word + len(view.words)] = own[word]
    return False


@inlined
def _count(
    view: Packed, scratch: Scratch, rows: Ints, mode: int, open_: bool, greedy: Positions | None, needs: Floats | None
) -> tuple[int, int]:
    """The fewest and the most that one instance's rows serve in the box."""
    seats, sure, possible = rows[:, SEAT], rows[:, MASKS:], rows[:, MASKS + len(view.words) :]
    if greedy is None:
        if needs is None:
            fewest = most = match(sure, view.words, view.capacities, seats, scratch.matching)
            if open_:
                most = match(possible, view.words, view.capacities, seats, scratch.matching)
        else:
            fewest = most = match_sharing(possible, needs[HIGH], view, seats, scratch)
            if mode == BOUND:
                fewest = match_sharing(sure, needs[LOW], view, seats, scratch)
    else:
        antennas_m = greedy.antennas_m[rows[0, TASK] :]
        fewest = most = match_greedily(
            sure, view.words, view.capacities, seats, scratch.matching, antennas_m, greedy.servers_m, needs
        )
    return fewest, most
