"""The kernel for boxes of placements, and for single placements, which are boxes of size zero.

A box starts from the rows (rows.py) of one around it, and looks only at the links that those leave open. A vehicle
with no possible link is dropped, and so is an instance that serves the same number throughout the box.
"""

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.hop import look
from raise_cli.engine.jit import Record, kernel
from raise_cli.engine.link import dependable, farthest_m2, in_range
from raise_cli.engine.matching import match, match_greedily
from raise_cli.engine.rows import BOUND, EXPLAIN, INSTANCE, MASKS, SEAT, VEHICLE, Memo, gains_over, judge_row
from raise_cli.engine.sharing import match_within_budget
from raise_cli.engine.world import Positions, Scratch, World

SETTLED, LOWER, UPPER, END = range(4)


@kernel
def judge_boxes(
    world: World,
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
    where the box's rows end. `needs` makes the surface a shared one: it is scratch for the least array gain of each
    side, row of an instance, and server.
    """
    physics, words, written = world.physics, len(world.words), 0
    for index in range(len(boxes)):
        box, row, end = boxes[index], spans[index, 0], spans[index, 1]
        settled, lower, upper, best_server = 0, 0, 0, 0.0
        for server in range(len(world.servers) if row < end else 0):
            point, low, high = world.servers[server], scratch.server_sights[0, server], scratch.server_sights[1, server]
            look(physics, point, box.low, low)
            look(physics, point, box.high, high)
            least, most = gains_over(physics, point, low, high, box, mode)
            scratch.server_gains[0, server] = physics.budget * least
            scratch.server_gains[1, server] = physics.budget * most
            best_server = max(best_server, dependable(physics, physics.budget * most, high.los))
        limit_m2 = farthest_m2(physics, best_server)

        while row < end:
            instance, first, undecided = rows[row, INSTANCE], written, 0
            while row < end and rows[row, INSTANCE] == instance:
                own, pending, possible = out[written], 0, 0
                for column in range(MASKS + 2 * words):
                    own[column] = rows[row, column]
                for word in range(MASKS, MASKS + words):
                    if needs is not None:
                        own[word] = 0  # a link's need changes from box to box even where it is always feasible
                    pending |= own[word] ^ own[word + words]
                if pending:
                    first_cell, end_cell = world.first_cell[own[VEHICLE]], world.first_cell[own[VEHICLE] + 1]
                    if in_range(world.cells, first_cell, end_cell, box.low, box.high, limit_m2):
                        judge_row(world, memo, scratch, box, mode, own, needs, written - first)
                    else:
                        for word in range(MASKS, MASKS + words):
                            own[word + words] = own[word]
                for word in range(MASKS, MASKS + words):
                    possible |= own[word + words]
                    undecided |= own[word] ^ own[word + words]
                own[SEAT] = -1
                written += possible != 0 or mode != BOUND
                row += 1

            seats, masks = out[first:written, SEAT], out[first:written, MASKS:]
            if greedy is None:
                if needs is None:
                    fewest = most = match(masks, world.words, world.capacities, seats, scratch.matching)
                    if undecided:
                        most = match(masks[:, words:], world.words, world.capacities, seats, scratch.matching)
                else:
                    fewest = most = match_within_budget(masks[:, words:], needs[1], world, seats, scratch)
                    if mode == BOUND:
                        fewest = match_within_budget(masks, needs[0], world, seats, scratch)
            else:
                antennas = greedy.antennas[out[first, VEHICLE] :]
                fewest = most = match_greedily(
                    masks, world.words, world.capacities, seats, scratch.matching, antennas, greedy.servers, needs
                )
            if fewest < most:
                lower, upper = lower + fewest, upper + most
            else:
                settled += fewest
                written = written if mode == EXPLAIN else first
        total = totals[index]
        total[SETTLED], total[LOWER], total[UPPER], total[END] = settled, lower, upper, written
