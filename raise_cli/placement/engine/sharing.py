"""The predictor of a shared surface: each link's need, and the most links that the panel's gain can meet."""

import math

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined, lowest_bit
from raise_cli.model.assignment import SHARED_GAIN
from raise_cli.model.thresholds import SAFETY
from raise_cli.placement.engine.completion import CELLWISE, ServerHop, TaskHops, carried, completes
from raise_cli.placement.engine.link import CriticalStep, geometric_mean
from raise_cli.placement.engine.matching import ROOM, VIA, Words, shift_along
from raise_cli.placement.engine.packed import Packed, Scratch

#: The relative precision of a need at a single placement: under a millionth of a dB.
PRECISION = 1e-7
#: Needs are matched as multiples of 1/NEED_SCALE. Their sums are then exact, so no rounding error looks like a saving.
NEED_SCALE = 2.0**40
_HALVINGS = 64  # twice what the widest range, from 1e-100 to 1, takes to reach PRECISION


@helper
def need_range(physics: Record, task: TaskHops, server: ServerHop, critical: CriticalStep) -> tuple[float, float]:
    """A range that holds the need of a feasible link, from the thresholds of link.py."""
    scale = server.gain * critical.server_factor
    low, high = critical.short_snr / (scale * task.strongest), critical.enough_snr / (scale * task.weakest)
    if task.weakest > 1e-30 * task.strongest:
        mean_snr, slack = scale * geometric_mean(task), critical.excess * (task.strongest / task.weakest - 1)
        low = max(low, critical.short_snr * (1 - slack) / mean_snr)
        high = min(high, critical.enough_snr * (math.exp(slack) if physics.nlos_factor < 1 else 1.0) / mean_snr)
    return low, min(high, 1.0) if critical.suffices else 1.0


@helper
def least_need(
    physics: Record,
    task: TaskHops,
    server: ServerHop,
    lenient: bool,
    between: tuple[float, float],
    precision: float,
    tables: Floats,
) -> float:
    """Narrow such a range. The result errs low if `lenient`, and otherwise high."""
    low, high = between
    precision = max(precision, PRECISION)
    for _ in range(_HALVINGS):
        if not high > low * (1 + precision):
            break
        if physics.nlos_factor == 1:
            low, high = _newton(physics, task, server.gain, low, high, tables[CELLWISE])
            continue
        middle = math.sqrt(low) * math.sqrt(high)
        if completes(physics, task, ServerHop(server.gain * middle, server.los), lenient, tables):
            high = middle
        else:
            low = middle
    return low if lenient else high


@helper
def _newton(
    physics: Record, task: TaskHops, server_gain: float, low: float, high: float, parts: Floats
) -> tuple[float, float]:
    """Without random blockage, one step of Newton's method narrows a need's range from both sides.

    What an upload carries is concave in the gain and convex in its logarithm, so the two tangents enclose it.
    """
    scale, slope = server_gain * high, 0.0
    surplus = carried(task, scale, parts) - physics.efficiency
    for cell in range(len(task.cells)):
        snr = scale * task.gains[cell]
        slope += task.cells[cell].share * snr / (1 + snr)
    fall = max(surplus, 0.0) / slope
    return max(low, high * (1 - fall - SAFETY)), high * min(math.exp(SAFETY - fall), 1.0)


@helper
def quantised(need: float, lenient: bool) -> float:
    """A need as a multiple of 1/NEED_SCALE, rounded down if `lenient` and otherwise up."""
    return (math.floor(need * NEED_SCALE) if lenient else max(math.ceil(need * NEED_SCALE), 1)) / NEED_SCALE


@inlined
def match_sharing(masks: Ints, needs: Floats, view: Packed, seats: Ints, scratch: Scratch) -> int:
    """Add links by successive shortest augmenting paths until the gain is spent. Returns how many fit."""
    room, via, costs = scratch.matching[ROOM], scratch.matching[VIA], scratch.path_costs
    for server in range(len(costs)):
        room[server] = view.capacities[server]
    served, spent = _seat_for_free(masks, view.words, needs, seats, room), 0.0
    surcharge = 0.0  # with 1 on each link through the panel, a path that costs at most 2 has just one of them
    for _ in range(len(masks) - served + 1):
        _price_paths(masks, view.words, needs, seats, surcharge, costs, via)
        found, cheapest = -1, math.inf
        for server in range(len(costs)):
            if room[server] > 0 and costs[server] < cheapest:
                found, cheapest = server, costs[server]
        fits = cheapest <= 2 if surcharge else spent + cheapest <= SHARED_GAIN
        if fits:
            served, spent = served + 1, spent + cheapest
            room[found] -= 1
            shift_along(via, found, seats)
        elif found >= 0 and spent == 0 and not surcharge:  # one link alone may still have the whole panel
            surcharge = 1.0
            continue
        if surcharge or not fits:
            break
    return served


@inlined
def _seat_for_free(masks: Ints, words: Words, needs: Floats, seats: Ints, room: Ints) -> int:
    """Seat tasks on links that need nothing, which is a cheapest assignment of its size."""
    served = 0
    for task in range(len(masks)):
        seats[task] = -1
        for word in range(len(words)):
            options = masks[task, word]
            while options and seats[task] < 0:
                server = 64 * word + lowest_bit(options)
                options &= options - 1
                if needs[task, server] == 0 and room[server] > 0:
                    seats[task], room[server], served = server, room[server] - 1, served + 1
    return served


@inlined
def _price_paths(
    masks: Ints, words: Words, needs: Floats, seats: Ints, surcharge: float, costs: Floats, via: Ints
) -> None:
    """Bellman-Ford: the cheapest way to bring one more task to each server, and the task that comes last on it."""
    for server in range(len(costs)):
        costs[server] = math.inf
    for _ in range(len(costs) + 1):
        improved = displaceable = False
        for task in range(len(masks)):
            seat = seats[task]
            freed = costs[seat] - needs[task, seat] if seat >= 0 else 0.0
            displaceable |= seat >= 0
            for word in range(len(words)):
                options = masks[task, word]
                while options:
                    server = 64 * word + lowest_bit(options)
                    options &= options - 1
                    cost = freed + needs[task, server] + (surcharge if needs[task, server] else 0.0)
                    if cost < costs[server]:
                        costs[server], via[server], improved = cost, task, True
        if not (improved and displaceable):
            break
