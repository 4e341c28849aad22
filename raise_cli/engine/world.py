"""A scene as kernels read it, and the scratch memory that they write."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.jit import Record
from raise_cli.engine.layout import SIGHT, levels_of, physics_of, points_of
from raise_cli.engine.matching import Words
from raise_cli.model.scene import Scene
from raise_cli.model.upload import LATTICE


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


def most_cells(world: World) -> int:
    """The number of cells in the longest upload."""
    return int(np.diff(world.first_cell).max(initial=1))


def scratch_for(world: World) -> Scratch:
    servers = len(world.servers)
    return Scratch(
        np.empty((2, servers), SIGHT),
        np.empty((2, servers)),
        np.empty((2, most_cells(world))),
        np.empty((4, servers), np.int64),
        np.empty((4, LATTICE + 1)),
    )
