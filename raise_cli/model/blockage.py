"""Blockage by buildings and vehicles: the least altitude from which a point is in sight; equation 11."""

from itertools import pairwise

import numpy as np

from raise_cli.arrays import Floats, Ints, cross
from raise_cli.model.demand import Demand

#: A segment that comes no deeper than this into a vehicle's box only touches it.
TOUCH_M = 1e-7


def over_walls(walls: Floats, origin_m: Floats, points_m: Floats) -> Floats:
    """For each point, the least altitude above `origin_m` whose line to it clears every wall.

    A wall is a row of x and y of both ends, and the z of its top.
    """
    starts, ends = walls[:, 0:2] - origin_m, walls[:, 2:4] - origin_m
    least_m = np.full(len(points_m), -np.inf)
    for index, point_m in enumerate(points_m):
        ray = point_m[:2] - origin_m
        with np.errstate(divide="ignore", invalid="ignore"):
            way = cross(starts, ends - starts) / cross(ray, ends - starts)  # the part of the way to the point
        crossed = (cross(ray, starts) * cross(ray, ends) <= 0) & (way > 0) & (way < 1)
        least_m[index] = _altitude(walls[crossed, 4], point_m[2], way[crossed]).max(initial=-np.inf)
    return least_m


def over_vehicles(demand: Demand, origin_m: Floats, tasks: Ints) -> Floats:
    """The same for each task's first cell, and the boxes of the other vehicles in its instance."""
    blockers, least_m = demand.blockers, np.full(len(tasks), -np.inf)
    for index, task in enumerate(tasks):
        present = demand.trace.instance[blockers.row] == demand.instance[task]
        for box in blockers.boxes[present & (blockers.row != demand.row[task])]:
            least_m[index] = max(least_m[index], over_box(box, origin_m, demand.antennas_m[task]))
    return least_m


def over_box(box: Floats, origin_m: Floats, point_m: Floats) -> float:
    x_m, y_m, east, north, length_m, half_width_m, top_m = box
    start, end = (np.array([[east, north], [-north, east]]) @ (at[:2] - [x_m, y_m]) for at in (origin_m, point_m))
    low, high = np.array([-length_m, -half_width_m]), np.array([0, half_width_m])
    with np.errstate(divide="ignore", invalid="ignore"):
        sides = np.concatenate([(low - start) / (end - start), (high - start) / (end - start)])
    least_m = -np.inf
    for ways in pairwise(np.unique([0, 1, *sides[(sides > 0) & (sides < 1)]])):
        middle = start + np.mean(ways) * (end - start)
        if ((low + TOUCH_M < middle) & (middle < high - TOUCH_M)).all():
            least_m = max(least_m, _altitude(top_m, point_m[2], np.array(ways)).max())
    return least_m


def _altitude(top_m: Floats, z_m: float, way: Floats) -> Floats:
    """From where a line to a point at `z_m` is as high as `top_m`, a part of the way along."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return z_m + np.where(top_m == z_m, 0, (top_m - z_m) / (1 - way))
