"""Buildings as obstacles: their walls, and what lies inside them."""

from functools import cached_property, lru_cache

import numpy as np
import shapely

from raise_cli.arrays import Floats, Ints, cross
from raise_cli.buildings.seams import SEAM_M, joined, plugs
from raise_cli.buildings.town import Town
from raise_cli.errors import InputError, quoted

#: A panel or server this little inside a wall is taken to be on it, since coordinates get rounded.
ON_WALL_M = 0.05
#: The same for a pole from a list, which was surveyed apart from the map.
_NEAR_WALL_M = 1.0
_FREE_M = 0.46  # with SEAM_M, this makes a corner of a turn by 15° or more
_PROUD_M = 1e-3  # a path bends this far outside a corner
_SHAVE_M = 1e-6  # taken off every footprint, so that touching a wall or a corner is no crossing


class Solids:
    """The buildings that can stand between any two of some points, or within a margin of them.

    `walls` has a row for each straight wall: x and y of both ends, and the z of its top. A segment passes through a
    building if it crosses a wall below its top, or ends indoors. Buildings that touch are joined by further walls,
    most of them micrometres long, so `walls` needs double precision. Only the first `faces` reflect, on their right.
    """

    def __init__(self, town: Town, around_m: Floats, margin_m: float = 0) -> None:
        self._town, self._index = town, shapely.STRtree(town.footprints)
        low, high = around_m[:, :2].min(axis=0) - SEAM_M - margin_m, around_m[:, :2].max(axis=0) + SEAM_M + margin_m
        near = np.sort(self._index.query(shapely.box(*low, *high)))
        self._tops_m = town.tops_m[near]
        found = _closed(tuple(shapely.to_wkb(town.footprints[near])), tuple(self._tops_m))
        self._footprints, self.walls, self._ring = found
        self.faces = len(self._ring)

    @cached_property
    def corners(self) -> Floats:
        """The convex corners of blocks: x, y, and the z from and up to which each stands free.

        One is free where both of its walls could go on a little without coming near a building, its own included.
        """
        faces, town = self.walls[: self.faces], self._town
        onward = faces[:, 2:4] - faces[:, 0:2]
        onward /= np.hypot(*onward.T)[:, None]
        before = np.arange(-1, self.faces - 1)
        before[np.diff(self._ring, prepend=-1) != 0] = np.flatnonzero(np.diff(self._ring, append=-1))
        own = np.flatnonzero(cross(onward[before], onward) > 0)
        at_m, ways, bases_m = faces[own, :2], (onward[before[own]], -onward[own]), np.full(len(own), -np.inf)
        for way in ways:
            corner, building = self._index.query(shapely.points(at_m + _FREE_M * way), "dwithin", SEAM_M)
            np.maximum.at(bases_m, corner, town.tops_m[building])
        outward = ways[0] + ways[1]
        at_m += _PROUD_M * outward / np.hypot(*outward.T)[:, None]
        return np.column_stack([at_m, bases_m, faces[own, 4]])[bases_m < faces[own, 4]]

    def indoors(self, points_m: Floats) -> Ints:
        """The indices of the points under a roof, or in the seam between two."""
        order = np.argsort(points_m[:, 0])
        x_m, y_m, z_m = points_m[order].T
        inside, beside = np.zeros(len(order), bool), np.zeros(len(order), np.int32)
        boxes_m = shapely.bounds(self._footprints) + SEAM_M * np.array([-1, -1, 1, 1])
        for footprint, top_m, (west, south, east, north) in zip(self._footprints, self._tops_m, boxes_m, strict=True):
            first, last = np.searchsorted(x_m, [west, east])
            some = first + np.flatnonzero((y_m[first:last] >= south) & (y_m[first:last] <= north))
            if len(some := some[z_m[some] < top_m]):
                inside[some] |= shapely.contains_xy(footprint, x_m[some], y_m[some])
                beside[some] += 1
        between = order[~inside & (beside > 1)]
        return np.concatenate([order[inside], between[self._in_seams(points_m[between])]])

    def outside(self, what: str | None, x_m: float, y_m: float, z_m: float) -> Floats:
        """The position, moved onto the wall if it is barely inside one. Given `what` it is, one indoors is refused."""
        point, town = shapely.Point(x_m, y_m), self._town
        around = self._around(point, z_m)
        if not len(around) or not (block := joined(town.footprints[around])).contains(point):
            return np.array([x_m, y_m], float)
        way_out = shapely.shortest_line(point, block.boundary)
        if what and way_out.length > ON_WALL_M:
            index = min(around, key=lambda index: (town.footprints[index].distance(point), -town.tops_m[index]))
            raise InputError(
                f"{what}, at ({x_m:.2f}, {y_m:.2f}) and {z_m:g} m up, is {way_out.length:.2f} m inside "
                f"building {quoted(town.names[index])} of {town.path}. Move it out, or above the "
                f"roof at {town.tops_m[index]:g} m."
            )
        return np.array(way_out.coords[1] if way_out.length <= _NEAR_WALL_M else (x_m, y_m))

    def _around(self, point: shapely.Point, z_m: float) -> Ints:
        """The buildings at a point, or nearly so, that rise above it."""
        near = np.sort(self._index.query(point, "dwithin", SEAM_M + ON_WALL_M))
        return near[self._town.tops_m[near] > z_m]

    def _in_seams(self, points_m: Floats) -> Ints:
        points = shapely.points(points_m[:, :2])
        close, _ = self._index.query(points, "dwithin", SEAM_M)
        found = []
        for index in np.flatnonzero(np.bincount(close) > 1):
            footprints = self._town.footprints[self._around(points[index], points_m[index, 2])]
            if len(footprints) > 1 and joined(footprints).contains(points[index].buffer(_SHAVE_M)):
                found.append(index)
        return np.array(found, np.int64)


@lru_cache(1)
def _closed(footprints_wkb: tuple[bytes, ...], tops_m: tuple[float, ...]) -> tuple[np.ndarray, Floats, Ints]:
    """The shaved footprints, their walls and plugs, and each wall's ring. The last are kept for the next job."""
    footprints = shapely.from_wkb(np.array(footprints_wkb, object))
    footprints = shapely.orient_polygons(shapely.buffer(footprints, -_SHAVE_M, join_style="mitre"))
    walls, polygon, ring = _walls(footprints, np.array(tops_m))
    return footprints, np.vstack([walls, plugs(walls, polygon)]), ring


def walls_of(footprints: np.ndarray, tops_m: Floats) -> Floats:
    """One row for each straight wall, those of courtyards too: x and y of both ends, and the top."""
    return _walls(footprints, tops_m)[0]


def _walls(footprints: np.ndarray, tops_m: Floats) -> tuple[Floats, Ints, Ints]:
    """The walls, and the numbers of the polygon and the ring that each belongs to."""
    polygons, building = shapely.get_parts(footprints, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    is_wall = (ring[1:] == ring[:-1]) & (corners[1:] != corners[:-1]).any(axis=1)
    ring = ring[1:][is_wall]
    ends_m = np.hstack([corners[:-1], corners[1:]])[is_wall]
    return np.column_stack([ends_m, tops_m[building[polygon[ring]]]]), polygon[ring], ring
