"""What a map or a network says is on the ground, and where its roads meet."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from raise_cli.arrays import Floats, Ints, cross, cubes, distinct

#: What a feature is, in the words of a warning.
ROAD, RAILS, WATER, UNMAPPED = "on a carriageway", "on rails", "in water", "where the map ends"
#: Roads that meet at a smaller sine, 37°, only merge or curve.
LEAST_SINE = 0.6
_JUNCTION_M = 35.0  # the crossings of two dual carriageways lie within this, and are one junction
_STRETCH_M = 100.0  # about a city block
# A road that ends with the data may well go on, or meet another there: further than any corner is looked for.
_BEYOND_END_M, _BESIDE_END_M = 40.0, 15.0


class Feature(NamedTuple):
    """Ground that is taken: a polygon, or a line and what lies within `half_width_m` of it."""

    kind: str
    shape: shapely.Geometry
    half_width_m: float = 0.0
    name: str = ""


class CentreLine(NamedTuple):
    """Roads meet only where they share a node, so a flyover meets nothing."""

    nodes: Sequence[Hashable]
    points_m: Floats


class StreetMap(NamedTuple):
    features: list[Feature]
    roads: list[CentreLine]  # those that cars use
    ends: list[Feature]  # where the data ends


def crossings_m(roads: list[CentreLine]) -> Floats:
    """The nodes at which roads cross, join or bend sharply."""
    first: dict[Hashable, Floats] = {}
    found: dict[Hashable, Floats] = {}
    for nodes, points_m in roads:
        steps_m = np.diff(points_m, axis=0)
        for index, unit in enumerate(steps_m / np.maximum(np.hypot(*steps_m.T), 1e-9)[:, None]):
            for end in (index, index + 1) if unit.any() else ():
                if abs(cross(first.setdefault(nodes[end], unit), unit)) >= LEAST_SINE:
                    found[nodes[end]] = points_m[end]
    return np.reshape(list(found.values()), (-1, 2))


def dead_ends(roads: list[CentreLine], others: Sequence[CentreLine] = ()) -> list[Feature]:
    """The ground beyond each end of a road that meets nothing, not even one of the `others`."""
    uses = Counter(node for line in (*roads, *others) for node in line.nodes)
    found = []
    for nodes, points_m in roads:
        for end, before in ((0, 1), (-1, -2)):
            if uses[nodes[end]] == 1:
                step_m = points_m[end] - points_m[before]
                beyond_m = points_m[end] + _BEYOND_END_M * step_m / max(np.hypot(*step_m), 1e-9)
                found.append(Feature(UNMAPPED, shapely.LineString([points_m[end], beyond_m]), _BESIDE_END_M))
    return found


def junctions_m(crossings_m: Floats, roads_m: Floats) -> Floats:
    """The middle of each cluster of crossings, and a place about every 100 m on roads that have none."""
    squares, inverse, counts = np.unique(cubes(crossings_m / 4), return_inverse=True, return_counts=True)
    middles_m = np.column_stack([np.bincount(inverse, axis, len(squares)) / counts for axis in crossings_m.T])
    found_m, roads_m = np.zeros((0, 2)), roads_m[distinct(roads_m / 10)]
    if len(middles_m):
        around = KDTree(middles_m).query_ball_point(middles_m, _JUNCTION_M / 3, return_sorted=True)
        order = np.argsort([-counts[near].sum() for near in around], kind="stable")
        peaks = order[_apart(middles_m[order], _JUNCTION_M)]
        found_m = np.array([np.average(middles_m[around[peak]], 0, counts[around[peak]]) for peak in peaks])
        roads_m = roads_m[KDTree(found_m).query(roads_m)[0] > _STRETCH_M]
    found_m = np.vstack([found_m, roads_m[_apart(roads_m, _STRETCH_M)]]).round(2)
    return found_m[np.lexsort(found_m.T[::-1])]


def points_along(lines: Sequence[shapely.Geometry], step_m: float) -> Floats:
    """A line of no length, as SUMO makes between close junctions, has none."""
    shapes = np.array(lines, object)
    return shapely.get_coordinates(shapely.segmentize(shapes[shapely.length(shapes) > 0], step_m))


def _apart(points_m: Floats, distance_m: float) -> Ints:
    """Each point, in turn, that is not within a distance of one taken before it."""
    tree, free, taken = KDTree(points_m), np.ones(len(points_m), bool), []
    for index in range(len(points_m)):
        if free[index]:
            taken.append(index)
            free[tree.query_ball_point(points_m[index], distance_m)] = False
    return np.array(taken, np.int64)
