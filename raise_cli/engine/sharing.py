"""The predictor of a shared surface: each link's least array gain, and the most links within the budget."""

import math

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.completion import completes
from raise_cli.engine.jit import Record, helper, lowest_bit
from raise_cli.engine.link import typical_gain
from raise_cli.engine.world import Scratch, World
from raise_cli.model.assignment import SHARED_BUDGET

#: The relative precision of a least array gain at a single placement.
PRECISION = 1e-7


@helper
def need_range(
    cells: Record, gains: Floats, weakest: float, strongest: float, scale: float, level: Record, certain: bool
) -> tuple[float, float]:
    """A range that holds the least array gain of a feasible link, from the thresholds of link.py."""
    low, high = level.short / (scale * strongest), level.enough / (scale * weakest)
    if weakest > 1e-30 * strongest:
        typical, slack = scale * typical_gain(cells, gains, strongest), level.excess * (strongest / weakest - 1)
        low, high = max(low, level.short * (1 - slack) / typical), min(high, level.enough * math.exp(slack) / typical)
    return low, min(high, 1.0) if certain else 1.0


@helper
def least_need(
    physics: Record,
    cells: Record,
    sights: Record,
    gains: Floats,
    server_gain: float,
    server_los: float,
    lenient: bool,
    low: float,
    high: float,
    precision: float,
    work: Floats,
) -> float:
    """Bisect that range. The result errs low if `lenient`, and otherwise high."""
    while high > low * (1 + max(precision, PRECISION)):
        middle = math.sqrt(low) * math.sqrt(high)
        if completes(physics, cells, sights, gains, server_gain * middle, server_los, lenient, work):
            high = middle
        else:
            low = middle
    return low if lenient else high


@helper
def match_within_budget(masks: Ints, needs: Floats, world: World, seats: Ints, scratch: Scratch) -> int:
    """Add links by successive shortest augmenting paths until the budget is spent. Returns how many fit."""
    room, via, costs = scratch.matching[0], scratch.matching[1], scratch.path_costs
    for server in range(len(costs)):
        room[server] = world.capacities[server]
    for vehicle in range(len(masks)):
        seats[vehicle] = -1
    served, spent = 0, 0.0
    while True:
        for server in range(len(costs)):
            costs[server] = math.inf
        improved = True
        while improved:  # Bellman-Ford: the cheapest way to bring one more task to each server
            improved = False
            for vehicle in range(len(masks)):
                seat = seats[vehicle]
                freed = costs[seat] - needs[vehicle, seat] if seat >= 0 else 0.0
                for word in range(len(world.words)):
                    options = masks[vehicle, word]
                    while options:
                        server = 64 * word + lowest_bit(options)
                        options &= options - 1
                        if freed + needs[vehicle, server] < costs[server] - 1e-13:
                            costs[server], via[server] = freed + needs[vehicle, server], vehicle
                            improved = served > 0

        found, cheapest = -1, math.inf
        for server in range(len(costs)):
            if room[server] > 0 and costs[server] < cheapest:
                found, cheapest = server, costs[server]
        if found < 0 or (served > 0 and spent + cheapest > SHARED_BUDGET):
            return served
        served, spent = served + 1, spent + cheapest
        room[found] -= 1
        while found >= 0:
            vehicle = via[found]
            seats[vehicle], found = found, seats[vehicle]
