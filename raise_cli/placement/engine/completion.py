"""The full completion probability of one link; equations 7 and 13 of docs/model.md."""

import math
from typing import NamedTuple, cast

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import Record, helper
from raise_cli.model.upload import DEEPEST_DRAW, EXACT_CELLS, LATTICE
from raise_cli.placement.engine.logarithm import log1p

#: How far a probability must be from the wanted one before rounding error cannot change the decision.
TOLERANCE = 1e-12
#: The opposite of lenient. A plain False would make the compiler build a second copy of each function that gets it.
STRICT = cast(bool, np.False_)

# The rows of `tables`. The first two hold patterns of blockage, or else a lattice before and after a cell. The next two
# hold what each cell loses if it is blocked, with the server's hop clear and blocked. The last is for each cell too.
LOST, CHANCE, LOSS_IF_CLEAR, LOSS_IF_BLOCKED, CELLWISE = range(5)
#: A lattice has as many zeros before it as it has points. The rest is for whole blocks, and staggers the rows.
TABLES_SHAPE = CELLWISE + 1, 2 * LATTICE + 200
# How many points of the model's lattice are taken as one. In steps of 4, all coarser tries cost a third of the last.
_COARSENESSES = 1024, 256, 64, 16, 4, 1
_BLOCK = 16  # a vectorised loop is quickest over a multiple of this
_HALVINGS = 50  # of the range of shadowing, which is then known about as closely as a float can hold it


class TaskHops(NamedTuple):
    """The hops to one task's cells, at one placement or on one side of a box."""

    cells: Record
    sights: Record
    gains: Floats
    weakest: float
    strongest: float


class ServerHop(NamedTuple):
    gain: float  # times the physics' snr_scale
    los: float


@helper
def completion(physics: Record, task: TaskHops, server: ServerHop, tables: Floats) -> float:
    """The probability as the model defines it."""
    if physics.shadowing_db > 0:
        return _under_shadowing(physics, task, server.gain / physics.margin, tables)
    return _chance(task.sights, server.los, _losses(physics, task, server.gain, tables), 1, False, tables)[0]


@helper
def completes(physics: Record, task: TaskHops, server: ServerHop, lenient: bool, tables: Floats) -> bool:
    """Whether the probability is high enough. If `lenient`, never False when the unrounded probability is.

    A coarse lattice brackets the model's, and usually decides.
    """
    if physics.nlos_factor == 1:
        return carried(task, server.gain, tables[CELLWISE]) >= physics.efficiency
    spares, least = _losses(physics, task, server.gain, tables), 0.0
    wanted = physics.probability - TOLERANCE if lenient else physics.probability
    for attempt in range(len(_COARSENESSES)):
        least, most = _chance(task.sights, server.los, spares, _COARSENESSES[attempt], lenient, tables)
        if least >= wanted or most < wanted:
            break
    return least >= wanted


@helper
def carried(task: TaskHops, scale: float, parts: Floats) -> float:
    """The mean of ln(1 + SNR) over an upload. Fills in each cell's part of it. `scale` turns a gain into an SNR."""
    gains, total = task.gains, 0.0
    for cell in range(len(task.cells)):  # a loop of its own, so that it is vectorised
        parts[cell] = log1p(scale * gains[cell])
    for cell in range(len(task.cells)):
        parts[cell] *= task.cells[cell].share
        total += parts[cell]
    return total


@helper
def _under_shadowing(physics: Record, task: TaskHops, server_gain: float, tables: Floats) -> float:
    draw, stride = 0.0, DEEPEST_DRAW
    for _ in range(_HALVINGS):
        scale = server_gain * math.exp(-draw * physics.shadowing_db * math.log(10) / 10)
        stride /= 2
        draw += stride if carried(task, scale, tables[CELLWISE]) >= physics.efficiency else -stride
    return math.erfc(-draw / math.sqrt(2)) / 2


@helper
def _losses(physics: Record, task: TaskHops, server_gain: float, tables: Floats) -> tuple[float, float]:
    """Fill in the losses. Returns what there is to spare with no cell blocked, in each state of the server's hop."""
    none, one, two, nlos = tables[LOSS_IF_CLEAR], tables[LOSS_IF_BLOCKED], tables[CELLWISE], physics.nlos_factor
    if_clear, if_blocked = carried(task, server_gain, none), carried(task, server_gain * nlos, one)
    carried(task, server_gain * nlos * nlos, two)
    for cell in range(len(task.cells)):
        none[cell] -= one[cell]
        one[cell] -= two[cell]
    return if_clear - physics.efficiency, if_blocked - physics.efficiency


@helper
def _chance(
    sights: Record, server_los: float, spares: tuple[float, float], coarseness: int, lenient: bool, tables: Floats
) -> tuple[float, float]:
    """The least and the most that the probability can be."""
    if_clear = if_blocked = 0.0, 0.0
    for state in range(2):
        losses, spare = tables[LOSS_IF_CLEAR + state], spares[state]
        if spare >= 0:
            if len(sights) > EXACT_CELLS:
                chances = _on_lattice(sights, losses, spare, coarseness, lenient, tables)
            else:
                chance = _enumerated(sights, losses, spare, tables)
                chances = chance, chance
            if_clear, if_blocked = (if_clear, chances) if state else (chances, if_blocked)
    least = if_blocked[0] + server_los * (if_clear[0] - if_blocked[0])
    return least, if_blocked[1] + server_los * (if_clear[1] - if_blocked[1])


@helper
def _enumerated(sights: Record, losses: Floats, spare: float, tables: Floats) -> float:
    """Follow every pattern of blockage until it has lost too much."""
    size, failed = 1, 0.0
    tables[LOST, 0], tables[CHANCE, 0] = 0.0, 1.0
    for cell in range(len(sights)):
        los, patterns = sights[cell].los, size
        for pattern in range(patterns):
            lost, chance = tables[LOST, pattern] + losses[cell], tables[CHANCE, pattern] * (1 - los)
            tables[CHANCE, pattern] *= los
            if lost > spare:
                failed += chance
            else:
                tables[LOST, size], tables[CHANCE, size] = lost, chance
                size += 1
    passed = 0.0
    for pattern in range(size):
        passed += tables[CHANCE, pattern]
    return passed / (passed + failed)


@helper
def _on_lattice(
    sights: Record, losses: Floats, spare: float, coarseness: int, lenient: bool, tables: Floats
) -> tuple[float, float]:
    """Round each loss to the model's lattice, and then to the nearest point of a coarser one.

    What the second rounding takes from all the losses, and what it adds, say how far it can move their sum.
    """
    points, spare, total, taken, added = tables[CELLWISE], max(spare, 1e-300), 0, 0, 0
    for cell in range(len(sights)):
        exact = min(max(losses[cell] / spare, 0.0), 2.0) * LATTICE
        fine = math.floor(exact) if lenient else math.ceil(exact)
        points[cell] = coarse = int(fine * (1 / coarseness) + 0.5)
        error = coarse * coarseness - fine
        total, taken, added = total + coarse, taken + max(-error, 0), added + max(error, 0)
    safe, possible = (LATTICE - taken) // coarseness, (LATTICE + added) // coarseness
    if total <= safe:
        return 1.0, 1.0
    return _convolved(sights, total, safe, min(possible, total), tables)


@helper
def _convolved(sights: Record, total: int, few: int, many: int, tables: Floats) -> tuple[float, float]:
    """The chances that the blocked cells lose at most `few`, and at most `many`, of their `total` points.

    Entry `zero + i` of a row is the chance that the cells so far lose at most i. Only those are worked out that can
    lead to an answer, and are not simply 1.
    """
    zero, so_far = many + 1, 0
    for index in range(2 * zero + _BLOCK):
        tables[0, index] = tables[1, index] = index >= zero
    for cell in range(len(sights)):
        los, loss = sights[cell].los, int(tables[CELLWISE, cell])
        so_far += loss
        start, end = zero + max(few - (total - so_far), 0), zero + min(so_far, many + 1)
        new, if_clear = tables[~cell & 1, start:], tables[cell & 1, start:]
        if_blocked = tables[cell & 1, start - min(loss, zero) :]
        for index in range((end - start + _BLOCK - 1) & -_BLOCK):
            new[index] = los * if_clear[index] + (1 - los) * if_blocked[index]
    return tables[len(sights) & 1, zero + max(few, -1)], tables[len(sights) & 1, zero + many]
