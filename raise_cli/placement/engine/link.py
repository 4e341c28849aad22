"""Whether one link is feasible, decided by the cheapest test that can.

1. How much blockage an upload has to survive does not depend on tilt (`critical_step`). The weakest and the strongest
   cell then settle most links against its thresholds, without a logarithm.
2. The geometric mean of the cells settles nearly all the rest (`judge_by_mean`).
3. What is left gets the full completion probability, in completion.py.

docs/algorithms.md derives the first two.
"""

import math
from typing import NamedTuple

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import Record, helper, inlined
from raise_cli.model.thresholds import SAFETY
from raise_cli.model.upload import EXACT_CELLS, LATTICE
from raise_cli.placement.engine.completion import TOLERANCE, ServerHop, TaskHops, completes

FAILS, UNSURE, PASSES = -1, 0, 1


class CriticalStep(NamedTuple):
    """The most blockage that an upload has to survive, with the thresholds of that step."""

    short_snr: float
    enough_snr: float
    excess: float
    server_factor: float  # what the server's hop keeps
    suffices: bool  # whether surviving it is surely enough, beyond rounding error


@helper
def critical_gain(physics: Record, server_gain: float, server_los: float) -> float:
    """The gain that a server's hop must get by on: that of its blocked state, unless it is clear often enough."""
    return server_gain if server_los >= physics.probability - TOLERANCE else server_gain * physics.nlos_factor


@helper
def farthest_m2(physics: Record, best_server: float) -> float:
    """The squared distance beyond which no cell is of use, even if the panel faced it."""
    return math.exp(math.log(best_server / physics.least_snr) * 2 / physics.exponent)


@helper
def in_range(cells: Record, start: int, end: int, low_m: float, high_m: float, limit_m2: float) -> bool:
    """Whether any of some cells comes within a squared distance of the panel, between two altitudes."""
    near = False
    for cell in range(start, end):
        point = cells[cell]
        height_m = max(max(low_m - point.z_m, point.z_m - high_m), 0.0)
        near |= point.reach_m * point.reach_m + height_m * height_m <= limit_m2
    return near


@helper
def blockage_cdf(sights: Record, cdf: Floats) -> None:
    """Fill in the chance that a task's blockage is at most each step."""
    last = len(sights) - 1
    cdf[0], cdf[1] = sights[last].los, 1.0
    for cell in range(last):
        clear = sights[cell].los
        cdf[2 * cell + 2], cdf[2 * cell + 3] = 1.0, 1.0
        for step in range(2 * cell + 2, 1, -1):
            cdf[step] = clear * cdf[step] + (1 - clear) * cdf[step - 2]
        cdf[0] *= clear
        cdf[1] *= clear


@helper
def critical_step(physics: Record, cdf: Floats, thresholds: Record, server_los: float) -> CriticalStep:
    """The first step of blockage at which the distribution function reaches the wanted probability."""
    wanted = physics.probability
    if server_los >= wanted - TOLERANCE:
        factor, base, weight = 1.0, 0.0, server_los
    else:
        factor, base, weight = physics.nlos_factor, server_los, 1 - server_los
    step = 0
    while step < len(cdf) - 1 and base + weight * cdf[step] < wanted - TOLERANCE:
        step += 1
    threshold, suffices = thresholds[step], base + weight * cdf[step] >= min(wanted + TOLERANCE, 1.0)
    return CriticalStep(threshold.short_snr, threshold.enough_snr, threshold.excess, factor, suffices)


@helper
def judge_by_extremes(task: TaskHops, server: ServerHop, critical: CriticalStep) -> int:
    """The verdict of the weakest and the strongest cell."""
    scale = server.gain * critical.server_factor
    if not scale * task.strongest >= critical.short_snr:
        return FAILS
    return PASSES if critical.suffices and scale * task.weakest >= critical.enough_snr else UNSURE


@inlined
def settle_unsure(
    physics: Record, task: TaskHops, server: ServerHop, critical: CriticalStep, lenient: bool, tables: Floats
) -> bool:
    """Whether a link that its weakest and strongest cell left unsure is feasible."""
    at_random = physics.nlos_factor < 1  # if blockage is not, the full calculation is the quicker
    verdict = judge_by_mean(task, server.gain * critical.server_factor, critical) if at_random else UNSURE
    if verdict == FAILS or (verdict == PASSES and critical.suffices):
        return verdict == PASSES
    return completes(physics, task, server, lenient, tables)


@helper
def rounding_margin(physics: Record, cells: int, best_snr: float) -> float:
    """A feasible link stays so, in spite of all rounding, if each SNR grows by this factor, up to `best_snr`."""
    most = math.log1p(best_snr)
    rounding = cells / LATTICE * most / physics.efficiency if cells > EXACT_CELLS and physics.nlos_factor < 1 else 0.0
    return math.exp((rounding + SAFETY) * (1 + most))


@helper
def geometric_mean(task: TaskHops) -> float:
    """The geometric mean of the cells' gains, weighted by time. No gain may be below 1e-30 of the strongest."""
    cells, gains, last = task.cells, task.gains, len(task.cells) - 1
    product, log_product, scale = 1.0, 0.0, 1 / task.strongest
    for cell in range(last):
        product *= gains[cell] * scale
        if product < 1e-250:
            product, log_product = 1.0, log_product + math.log(product)
    whole = cells[0].share * (log_product + math.log(product))
    return task.strongest * math.exp(whole + cells[last].share * math.log(gains[last] * scale))


@helper
def judge_by_mean(task: TaskHops, scale: float, critical: CriticalStep) -> int:
    """The verdict of the geometric mean. `scale` turns a gain into an SNR."""
    if task.weakest <= 1e-30 * task.strongest:
        return UNSURE
    snr, short, enough = scale * geometric_mean(task), critical.short_snr, critical.enough_snr
    if snr * (1 - critical.excess * max(1 - enough / (scale * task.strongest), 0.0)) >= enough:
        return PASSES
    if snr < short * (1 - critical.excess * max(short / (scale * task.weakest) - 1, 0.0)):
        return FAILS
    return UNSURE
