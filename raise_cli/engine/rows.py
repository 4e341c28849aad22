"""One vehicle's links over one box.

What is known about a box is a list of rows, one for each vehicle that still matters:

    vehicle, instance, seat, servers that are feasible everywhere in the box, servers that may be feasible somewhere
"""

from typing import NamedTuple

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.completion import completes
from raise_cli.engine.hop import facing, gain, gain_range, look
from raise_cli.engine.jit import Record, helper, inlined, lowest_bit
from raise_cli.engine.link import blockage_odds, close_call, deciding_level
from raise_cli.engine.sharing import least_need, need_range
from raise_cli.engine.world import Scratch, World

VEHICLE, INSTANCE, SEAT, MASKS = range(4)

#: Modes: bound each box; score each point; score one point and keep every row, with its seat.
BOUND, SCORE, EXPLAIN = range(3)


class Memo(NamedTuple):
    """Each vehicle as seen from the last two altitudes used. Boxes that differ only in tilt or azimuth share this."""

    altitudes: Floats
    sights: Record
    odds: Floats


@helper
def gains_over(
    physics: Record, point: Record, low: Record, high: Record, box: Record, mode: int
) -> tuple[float, float]:
    if mode == BOUND:
        return gain_range(physics, point, low, high, box)
    exact = gain(facing(point, box.east, box.north) * low.level, low.rise, box.cos_low, box.sin_low)
    return exact, exact


@inlined
def judge_row(
    world: World, memo: Memo, scratch: Scratch, box: Record, mode: int, own: Ints, needs: Floats | None, row: int
) -> None:
    """Settle as many of the open links in the row `own` as the box allows."""
    physics, words, vehicle = world.physics, len(world.words), own[VEHICLE]
    start, end = world.first_cell[vehicle], world.first_cell[vehicle + 1]
    cells, seen_from = world.cells[start:end], memo.altitudes[vehicle]

    low_slot = high_slot = 0
    for side in range(2):
        altitude, other = (box.high, box.low) if side else (box.low, box.high)
        slot = int(seen_from[1] == altitude)
        if seen_from[slot] != altitude:
            slot = int(seen_from[0] == other)
            seen_from[slot] = altitude
            for cell in range(len(cells)):
                look(physics, cells[cell], altitude, memo.sights[slot, start + cell])
            blockage_odds(memo.sights[slot, start:end], memo.odds[slot, 2 * start : 2 * end])
        low_slot, high_slot = (low_slot, slot) if side else (slot, slot)

    for cell in range(len(cells)):
        low, high = memo.sights[low_slot, start + cell], memo.sights[high_slot, start + cell]
        scratch.gains[0, cell], scratch.gains[1, cell] = gains_over(physics, cells[cell], low, high, box, mode)

    # The high side rules links out, and then the low side rules them in. For a point, one pass does both.
    for side in range(1, -1 if mode == BOUND else 0, -1):
        slot, gains = high_slot if side else low_slot, scratch.gains[side]
        weakest = strongest = gains[0]
        for cell in range(1, len(cells)):
            weakest, strongest = min(weakest, gains[cell]), max(strongest, gains[cell])
        for word in range(words):
            sure, possible = own[MASKS + word], own[MASKS + words + word]
            pending = sure ^ possible
            while pending:
                server, bit = 64 * word + lowest_bit(pending), pending & -pending
                pending ^= bit
                server_gain, server_los = scratch.server_gains[side, server], scratch.server_sights[side, server].los
                feasible = server_gain * strongest >= physics.least_snr
                if feasible:
                    index, factor, certain = deciding_level(physics, memo.odds[slot, 2 * start : 2 * end], server_los)
                    level, scale = world.levels[2 * start + index], server_gain * factor
                    feasible = scale * strongest >= level.short
                    if feasible and not (certain and scale * weakest >= level.enough):
                        verdict = close_call(cells, gains, weakest, strongest, scale, level)
                        feasible = verdict > 0
                        if verdict == 0 or (feasible and not certain):
                            sights, lenient = memo.sights[slot, start:end], mode == BOUND and side == 1
                            feasible = completes(
                                physics, cells, sights, gains, server_gain, server_los, lenient, scratch.sums
                            )
                    if needs is not None:  # noqa: SIM102 (the compiler drops the branch only in this form)
                        if feasible:
                            # Over a box, the need is wanted no more finely than the gain is known.
                            spread = 1 - scratch.server_gains[0, server] / server_gain if side else 0.0
                            spread = spread if side else scratch.server_gains[1, server] / server_gain - 1
                            sights, lenient = memo.sights[slot, start:end], mode == BOUND and side == 1
                            low_end, high_end = need_range(cells, gains, weakest, strongest, scale, level, certain)
                            needs[side, row, server] = least_need(
                                physics, cells, sights, gains, server_gain, server_los, lenient,
                                low_end, high_end, spread / 8, scratch.sums,
                            )  # fmt: skip
                if side and not feasible:
                    possible ^= bit
                elif feasible and (side == 0 or mode != BOUND):
                    sure |= bit
            own[MASKS + word], own[MASKS + words + word] = sure, possible
