"""Whether one link is feasible, decided by the cheapest test that can.

1. Which patterns of blockage must succeed does not depend on tilt (`deciding_level`). The weakest and the strongest
   cell then settle most links against that level's thresholds, without a logarithm.
2. The geometric mean of the cells settles nearly all the rest (`close_call`).
3. What is left gets the full completion probability, in completion.py.

docs/algorithms.md derives the first two.
"""

import math

from raise_cli.arrays import Floats
from raise_cli.engine.jit import Record, helper

#: How far a probability must be from the wanted one before rounding error cannot change the decision.
TOLERANCE = 1e-12


@helper
def dependable(physics: Record, server_gain: float, server_los: float) -> float:
    """The gain that a server's hop must get by on: that of its blocked state, unless it is clear often enough."""
    return server_gain if server_los >= physics.wanted - TOLERANCE else server_gain * physics.nlos


@helper
def farthest_m2(physics: Record, best_server: float) -> float:
    """The squared distance beyond which no cell is of use, even if the panel faced it."""
    return math.exp(math.log(best_server / physics.least_snr) * 2 / physics.exponent)


@helper
def in_range(cells: Record, start: int, end: int, low: float, high: float, limit_m2: float) -> bool:
    """Whether any of some cells comes within a squared distance of the panel, between two altitudes."""
    near = False
    for cell in range(start, end):
        point = cells[cell]
        height = max(max(low - point.z, point.z - high), 0.0)
        near |= point.reach * point.reach + height * height <= limit_m2
    return near


@helper
def blockage_odds(sights: Record, odds: Floats) -> None:
    """Fill in the chance that a vehicle's blockage is at most each level."""
    last = len(sights) - 1
    odds[0], odds[1] = sights[last].los, 1.0
    for cell in range(last):
        clear = sights[cell].los
        odds[2 * cell + 2], odds[2 * cell + 3] = 1.0, 1.0
        for level in range(2 * cell + 2, 1, -1):
            odds[level] = clear * odds[level] + (1 - clear) * odds[level - 2]
        odds[0] *= clear
        odds[1] *= clear


@helper
def deciding_level(physics: Record, odds: Floats, server_los: float) -> tuple[int, float, bool]:
    """The most blockage that an upload has to survive.

    Returns the vehicle's level, the factor of the server hop's state, and whether surviving it is surely enough.
    """
    if server_los >= physics.wanted - TOLERANCE:
        factor, base, weight = 1.0, 0.0, server_los
    else:
        factor, base, weight = physics.nlos, server_los, 1 - server_los
    level = 0
    while level < len(odds) - 1 and base + weight * odds[level] < physics.wanted - TOLERANCE:
        level += 1
    return level, factor, base + weight * odds[level] >= min(physics.wanted + TOLERANCE, 1.0)


@helper
def typical_gain(cells: Record, gains: Floats, strongest: float) -> float:
    """The geometric mean of the cells' gains, weighted by time. No gain may be below 1e-30 of the strongest."""
    last = len(cells) - 1
    product, log_product, scale = 1.0, 0.0, 1 / strongest
    for cell in range(last):
        product *= gains[cell] * scale
        if product < 1e-250:
            product, log_product = 1.0, log_product + math.log(product)
    whole = cells[0].share * (log_product + math.log(product))
    return strongest * math.exp(whole + cells[last].share * math.log(gains[last] * scale))


@helper
def close_call(cells: Record, gains: Floats, weakest: float, strongest: float, scale: float, level: Record) -> int:
    """1 if the upload survives the level, -1 if it does not, 0 if unsure. `scale` turns a gain into an SNR."""
    if weakest <= 1e-30 * strongest:
        return 0
    snr = scale * typical_gain(cells, gains, strongest)
    if snr * (1 - level.excess * max(1 - level.enough / (scale * strongest), 0.0)) >= level.enough:
        return 1
    if snr < level.short * (1 - level.excess * max(level.short / (scale * weakest) - 1, 0.0)):
        return -1
    return 0
