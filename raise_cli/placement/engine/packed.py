"""A scene as kernels read it, and the scratch memory that they write."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record
from raise_cli.model.links import Links
from raise_cli.model.view import SiteView
from raise_cli.placement.engine.completion import TABLES_SHAPE
from raise_cli.placement.engine.layout import SIGHT, THRESHOLD, physics_of, points_of
from raise_cli.placement.engine.matching import Words

_LINE_BYTES = 128  # processors fetch cache lines of 64 bytes in pairs


class Packed(NamedTuple):
    """A scene packed into arrays, which all threads read and none writes."""

    physics: Record
    servers: Record
    cells: Record
    thresholds: Record
    first_task: Ints
    first_cell: Ints
    capacities: Ints
    fixed: Ints  # for each task, the mask of the links that exist whatever the placement
    words: Words


class Positions(NamedTuple):
    """What greedy assignment needs beyond a Packed."""

    antennas_m: Floats
    servers_m: Floats


class Scratch(NamedTuple):
    """One thread's working memory."""

    server_sights: Record  # LOW or HIGH, server
    server_gains: Floats  # the same
    gains: Floats  # LOW or HIGH, cell of one task
    matching: Ints  # the rows named in matching.py, server
    path_costs: Floats  # server
    tables: Floats  # the rows named in completion.py


def packed_view(view: SiteView) -> Packed:
    demand, words = view.demand, max(-(-len(view.servers_m) // 64), 1)
    over_vehicles_from_m = np.repeat(view.task_clear_from_m, demand.cell_counts)
    return Packed(
        physics_of(view.radio, demand.upload),
        points_of(view.ris_xy_m, view.servers_m, view.server_clear_from_m),
        points_of(view.ris_xy_m, demand.cells_m, view.cell_clear_from_m, over_vehicles_from_m, demand.cell_share),
        demand.thresholds.view(THRESHOLD)[:, 0],
        demand.first_task,
        demand.first_cell,
        view.capacities,
        masks_of(view.fixed, demand.tasks, words),
        (0,) * words,
    )


def masks_of(links: Links, tasks: int, words: int) -> Ints:
    """For each task, a bit for each server that it has a link to."""
    masks = np.zeros((tasks, words), np.int64)
    np.bitwise_or.at(masks, (links.task, links.server >> 6), 1 << (links.server & 63))
    return masks


def pairs_of(masks: Ints) -> tuple[Ints, Ints]:
    """The task and the server of each bit, in order."""
    task, word = np.nonzero(masks)
    octets = masks[task, word].astype("<i8").view(np.uint8).reshape(-1, 8)
    entry, bit = np.nonzero(np.unpackbits(octets, axis=1, bitorder="little"))
    return task[entry], 64 * word[entry] + bit


def private(shape: int | tuple[int, ...], dtype: DTypeLike = float) -> NDArray[Any]:
    """An array on cache lines of its own. Small arrays that lie side by side make their threads wait for each other."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.empty(size + 3 * _LINE_BYTES, np.uint8)
    start = _LINE_BYTES + -memory.ctypes.data % _LINE_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


def scratch_for(view: SiteView) -> Scratch:
    servers = len(view.servers_m)
    return Scratch(
        private((2, servers), SIGHT),
        private((2, servers)),
        private((2, view.demand.longest_upload)),
        private((4, max(servers, 1)), np.int64),
        private(servers),
        private(TABLES_SHAPE),
    )
