"""A scene as kernels read it, and the scratch memory that they write."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.jit import Record
from raise_cli.engine.layout import SIGHT, levels_of, physics_of, points_of
from raise_cli.engine.matching import Words
from raise_cli.model.scene import Scene
from raise_cli.model.upload import LATTICE

_LINE_BYTES = 128


class World(NamedTuple):
    """Read by all threads, and written by none."""

    physics: Record
    servers: Record
    cells: Record
    levels: Record
    first_vehicle: Ints
    first_cell: Ints
    capacities: Ints
    words: Words


class Positions(NamedTuple):
    """What greedy assignment needs beyond a World."""

    antennas: Floats
    servers: Floats


class Scratch(NamedTuple):
    """One thread's working memory. A leading 2 is for the low and the high side of a box."""

    server_sights: Record
    server_gains: Floats
    gains: Floats
    matching: Ints
    path_costs: Floats
    sums: Floats


def world_of(scene: Scene) -> World:
    physics = physics_of(scene)
    return World(
        physics,
        points_of(scene, scene.servers_m, scene.server_clear_from_m),
        points_of(scene, scene.cells_m, scene.cell_clear_from_m, scene.cell_share),
        levels_of(scene, physics),
        scene.first_vehicle,
        scene.first_cell,
        scene.capacities,
        (0,) * -(-len(scene.servers_m) // 64),
    )


def private(shape: int | tuple[int, ...], dtype: DTypeLike = float) -> NDArray[Any]:
    """An array on cache lines of its own. Small arrays that lie side by side make their threads wait for each other."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.empty(size + 3 * _LINE_BYTES, np.uint8)
    start = _LINE_BYTES + -memory.ctypes.data % _LINE_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


def scratch_for(scene: Scene) -> Scratch:
    servers = len(scene.servers_m)
    return Scratch(
        private((2, servers), SIGHT),
        private((2, servers)),
        private((2, scene.longest_upload)),
        private((4, servers), np.int64),
        private(servers),
        private((4, LATTICE + 1)),
    )
