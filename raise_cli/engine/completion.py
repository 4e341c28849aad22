"""The full completion probability of one link; equation 7 of docs/model.md.

In `work`, rows 2 and 3 hold what each cell loses if it is blocked, with the server hop clear and blocked. Rows 0 and 1
are scratch.
"""

import math
from typing import cast

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.engine.jit import Record, helper
from raise_cli.engine.link import TOLERANCE
from raise_cli.engine.logarithm import log1p
from raise_cli.model.upload import EXACT_CELLS, LATTICE

#: The opposite of lenient. A plain False would make the compiler build a second copy of each function that gets it.
STRICT = cast(bool, np.False_)
_COARSEST = 64


@helper
def completion(
    physics: Record, cells: Record, sights: Record, gains: Floats, server_gain: float, server_los: float, work: Floats
) -> float:
    """The probability as the model defines it."""
    spares = _losses(physics, cells, gains, server_gain, work)
    return _chance(sights, server_los, spares, LATTICE, False, work)


@helper
def completes(
    physics: Record,
    cells: Record,
    sights: Record,
    gains: Floats,
    server_gain: float,
    server_los: float,
    lenient: bool,
    work: Floats,
) -> bool:
    """Whether the probability is high enough. If `lenient`, never False when the unrounded probability is.

    A coarse lattice, rounded down and then up, brackets every finer one, and usually decides.
    """
    wanted = physics.wanted - TOLERANCE if lenient else physics.wanted
    spares = _losses(physics, cells, gains, server_gain, work)
    lattice, from_above = _COARSEST if len(cells) > EXACT_CELLS else LATTICE, True
    while True:
        last = lattice == LATTICE
        high = _chance(sights, server_los, spares, lattice, lenient if last else from_above, work) >= wanted
        if last or high != from_above:
            return high
        lattice, from_above = lattice if from_above else 4 * lattice, not from_above


@helper
def _losses(physics: Record, cells: Record, gains: Floats, server_gain: float, work: Floats) -> tuple[float, float]:
    """Fill in the losses. Returns what there is to spare with no cell blocked, in each state of the server hop."""
    if_clear = if_blocked = -physics.need
    for cell in range(len(cells)):
        snr, share = server_gain * gains[cell], cells[cell].share
        none, one = share * log1p(snr), share * log1p(snr * physics.nlos)
        work[2, cell], work[3, cell] = none - one, one - share * log1p(snr * physics.nlos * physics.nlos)
        if_clear, if_blocked = if_clear + none, if_blocked + one
    return if_clear, if_blocked


@helper
def _chance(
    sights: Record, server_los: float, spares: tuple[float, float], lattice: int, from_above: bool, work: Floats
) -> float:
    if_clear = if_blocked = 0.0
    for state in range(2):
        if spares[state] >= 0:
            if len(sights) > EXACT_CELLS:
                chance = _on_lattice(sights, work[2 + state], spares[state], lattice, from_above, work)
            else:
                chance = _enumerated(sights, work[2 + state], spares[state], work)
            if_clear, if_blocked = (if_clear, chance) if state else (chance, 0.0)
    return if_blocked + server_los * (if_clear - if_blocked)


@helper
def _enumerated(sights: Record, losses: Floats, spare: float, work: Floats) -> float:
    """Follow every pattern of blockage until it has lost too much."""
    size, failed = 1, 0.0
    work[0, 0], work[1, 0] = 0.0, 1.0
    for cell in range(len(sights)):
        los, patterns = sights[cell].los, size
        for pattern in range(patterns):
            lost, chance = work[0, pattern] + losses[cell], work[1, pattern] * (1 - los)
            work[1, pattern] *= los
            if lost > spare:
                failed += chance
            else:
                work[0, size], work[1, size] = lost, chance
                size += 1
    passed = 0.0
    for pattern in range(size):
        passed += work[1, pattern]
    return passed / (passed + failed)


@helper
def _on_lattice(sights: Record, losses: Floats, spare: float, lattice: int, from_above: bool, work: Floats) -> float:
    """Convolve the rounded losses. Entry i of a row is the chance that the cells so far lose at most i steps."""
    spare = max(spare, 1e-300)
    for index in range(lattice + 1):
        work[0, index] = 1.0
    for cell in range(len(sights)):
        exact = min(losses[cell] / spare, 2.0) * lattice
        step = max(min(math.floor(exact) if from_above else math.ceil(exact), lattice + 1), 0)
        old, new, los = work[cell & 1], work[~cell & 1], sights[cell].los
        for index in range(step):
            new[index] = los * old[index]
        old_later, new_later = old[step:], new[step:]
        for index in range(lattice + 1 - step):
            new_later[index] = los * old_later[index] + (1 - los) * old[index]
    return work[len(sights) & 1, lattice]
