"""Walls and points sorted into the squares of a grid, and each instance's vehicles in order, as kernels read them."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints, offsets, ranges
from raise_cli.model.demand import Demand

_SIDE_M = 24.0  # about a street's width and a wall's length, so that a square holds a few walls
_MOST_SQUARES_ACROSS = 1000  # larger squares keep a vast area within memory
_MARGIN_M = 1e-3  # a wall also belongs to a square that it only comes this close to, so none is lost on a grid line


class Tiling(NamedTuple):
    west_m: float
    south_m: float
    side_m: float
    columns: int
    rows: int


class Points(NamedTuple):
    """Square q has the entries from `first[q]` up to `first[q + 1]`."""

    first: Ints
    number: Ints  # of each entry, among the points that were given
    at_m: Floats  # x, y and z of each entry
    lowest_m: float
    highest_m: float


class Grid(NamedTuple):
    tiling: Tiling
    first_wall: Ints  # as for Points
    wall: Ints
    walls: Floats  # x and y of both ends, and the z of the top
    cells: Points  # those outdoors
    cells_m: Floats
    cell_task: Ints
    first_cell: Ints
    task_row: Ints
    task_instance: Ints


class Vehicles(NamedTuple):
    """Instance i has the boxes from `first[i]` up to `first[i + 1]`, from west to east."""

    first: Ints
    x_m: Floats
    row: Ints  # in the trace
    boxes: Floats  # as in model.demand.Blockers
    longest_m: float  # no box reaches further from its x


def tiling_around(points_m: Floats) -> Tiling:
    low_m, size_m = points_m.min(axis=0), np.ptp(points_m, axis=0)
    side_m = max(_SIDE_M, float(size_m.max()) / _MOST_SQUARES_ACROSS)
    columns, rows = (size_m // side_m).astype(int).tolist()
    return Tiling(float(low_m[0]), float(low_m[1]), side_m, columns + 1, rows + 1)


def points_in(tiling: Tiling, points_m: Floats, chosen: Ints | None = None) -> Points:
    chosen = np.arange(len(points_m)) if chosen is None else chosen
    own = places_in(tiling, points_m[chosen, :2]) @ [1, tiling.columns]
    index = chosen[np.argsort(own, kind="stable")]
    first = offsets(np.bincount(own, minlength=tiling.columns * tiling.rows))
    z_m = points_m[chosen, 2]
    return Points(first, index, points_m[index], float(z_m.min(initial=np.inf)), float(z_m.max(initial=-np.inf)))


def grid_of(tiling: Tiling, walls: Floats, demand: Demand, outdoors: Ints) -> Grid:
    """A wall belongs to all the squares between its ends."""
    low = places_in(tiling, np.minimum(walls[:, 0:2], walls[:, 2:4]) - _MARGIN_M)
    wide, deep = (places_in(tiling, np.maximum(walls[:, 0:2], walls[:, 2:4]) + _MARGIN_M) - low + 1).T
    wall, step = np.repeat(np.arange(len(low)), wide * deep), ranges(np.zeros(len(low), np.int64), wide * deep)
    square = (low[wall, 1] + step // wide[wall]) * tiling.columns + low[wall, 0] + step % wide[wall]
    return Grid(
        tiling,
        offsets(np.bincount(square, minlength=tiling.columns * tiling.rows)),
        wall[np.argsort(square, kind="stable")],
        np.ascontiguousarray(walls),
        points_in(tiling, demand.cells_m, outdoors),
        demand.cells_m,
        np.repeat(np.arange(demand.tasks), demand.cell_counts),
        demand.first_cell,
        demand.row,
        demand.instance,
    )


def vehicles_above(demand: Demand, z_m: float) -> Vehicles:
    """Those whose roof is higher."""
    row, boxes = demand.blockers
    tall = np.flatnonzero(boxes[:, 6] > z_m)
    instance = demand.trace.instance[row[tall]]
    tall = tall[np.lexsort((boxes[tall, 0], instance))]
    first, longest_m = offsets(np.bincount(instance, minlength=demand.instances)), boxes[tall, 4:6].sum(axis=1)
    return Vehicles(first, boxes[tall, 0], row[tall], boxes[tall], float(longest_m.max(initial=0)))


def places_in(tiling: Tiling, at_m: Floats) -> Ints:
    """The column and the row of each point, or else the nearest."""
    places = (at_m - (tiling.west_m, tiling.south_m)) // tiling.side_m
    return np.clip(places, 0, (tiling.columns - 1, tiling.rows - 1)).astype(np.int64)
