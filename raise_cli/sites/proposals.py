"""Free ground and facades beside the roads, from which `init` and `plan` take their sites."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from raise_cli.arrays import Bools, Floats, Ints, direction, distinct, heading, ranges, turn
from raise_cli.buildings.solids import walls_of
from raise_cli.buildings.town import Town
from raise_cli.config.area import Area
from raise_cli.feedback import caveat, log
from raise_cli.sites.land import Land
from raise_cli.sites.network import LANE_WIDTH_M
from raise_cli.sites.streets import ROAD, crossings_m, junctions_m, points_along
from raise_cli.sites.tracks import Tracks
from raise_cli.traffic.area import contains
from raise_cli.traffic.ground import Ground
from raise_cli.traffic.trace import Trace

#: How far a facade's bracket can be turned to either side.
BRACKET_DEG = 30.0
_STAND_OFF_M, _SHORTEST_WALL_M = 0.3, 4.0  # room for a bracket, and for a panel between windows
_FROM_TRACKS_M = 2.6  # half a lane, and a metre for vehicles that were off its middle
_CORNER_RADII_M = np.arange(3.0, 31.0)  # out to the corners of a crossing of two ten-lane roads
_CORNER_BEARINGS_DEG = np.arange(0.0, 360.0, 10.0)
_CORNERS, _BETWEEN_CORNERS_DEG = 4, 60


class Spots(NamedTuple):
    """Places for equipment, the azimuth from each to its road, and the z of the highest mount there."""

    at_m: Floats
    azimuths_deg: Floats
    tops_m: Floats

    def take(self, chosen: Ints | Bools) -> "Spots":
        return Spots(self.at_m[chosen], self.azimuths_deg[chosen], self.tops_m[chosen])


class Proposals:
    """The roads are those of the network. Without one they are the tracks of `traffic`, which may not be empty."""

    def __init__(self, land: Land, traffic: Trace, area: Area, ground: Ground) -> None:
        self.land, self.area, self.ground = land, area, ground
        self._tracks = None if land.network else Tracks(traffic)
        if not land.features:
            caveat(
                "Sites are proposed from where vehicles drove, so one may lie on rails, in water or in a lane that "
                "none used. Set area.map to an OpenStreetMap file to rule that out."
            )
            if self._tracks and self._tracks.sparse:
                log.warning(
                    "The traffic is too sparse to show every lane and junction, so check that no proposed site is on "
                    "the road. Use more instances, or list your own sites."
                )

    def is_free(self, points_m: Floats, on_wall: bool = False) -> Bools:
        free = np.ones(len(points_m), bool)
        if self._tracks:
            reach_m = LANE_WIDTH_M / 2 if on_wall else _FROM_TRACKS_M
            free = np.isinf(self._tracks.lanes.query(points_m, distance_upper_bound=reach_m)[0])
        free[free] = self.land.is_free(points_m[free], on_wall)
        return free

    def lanes(self) -> KDTree:
        """Points along the middle of the lanes in the area."""
        if self._tracks:
            return self._tracks.lanes
        assert self.land.network
        lanes = [one.shape for one in self.land.network.features if one.kind == ROAD and one.half_width_m]
        return KDTree(self._in_area(points_along(lanes, 1.0)), balanced_tree=False)

    def junctions_m(self) -> Floats:
        """Those in the area. A place on a road without any keeps away from the road's ends."""
        source = next((one for one in (self.land.network, self.land.map) if one and one.roads), None)
        if not source:
            return junctions_m(self._tracks.crossings_m(), self._tracks.seen_m) if self._tracks else np.zeros((0, 2))
        roads_m = self._in_area(points_along([shapely.LineString(road.points_m) for road in source.roads], 5.0))
        ends = Land(None, source._replace(features=[]))
        if (inner := ends.is_free(roads_m)).any():
            roads_m = roads_m[inner]
        return junctions_m(self._in_area(crossings_m(source.roads)), roads_m)

    def corners(self) -> tuple[Spots, Ints]:
        """Free ground round each junction, and the rank of each place by its nearness to the middle."""
        middles_m = self.junctions_m()
        taken = np.zeros((len(middles_m), len(_CORNER_BEARINGS_DEG)), bool)
        beside = abs(turn(_CORNER_BEARINGS_DEG[:, None], _CORNER_BEARINGS_DEG)) <= _BETWEEN_CORNERS_DEG
        outward, ranks, found = np.column_stack(direction(_CORNER_BEARINGS_DEG)), np.zeros(len(middles_m), int), []
        for radius_m in _CORNER_RADII_M:
            junction, bearing = np.nonzero(~taken)
            at_m = (middles_m[junction] + radius_m * outward[bearing]).round(2)
            for index in np.flatnonzero(self.is_free(at_m)):
                own, way = junction[index], bearing[index]
                if not taken[own, way]:
                    found.append((own, ranks[own], *at_m[index], _CORNER_BEARINGS_DEG[way] + 180))
                    ranks[own] += 1
                    taken[own] |= beside[way] | (ranks[own] == _CORNERS)
        rows = np.array(sorted(found)).reshape(-1, 5)
        return Spots(rows[:, 2:4], rows[:, 4], np.full(len(rows), np.inf)), rows[:, 1].astype(np.int64)

    def facades(self, road: KDTree, spacing_m: float, farthest_m: float, highest_m: float) -> tuple[Spots, Floats]:
        """Places on walls that have a point of the road in front and in sight, and the distance to it.

        `highest_m` is the most that a panel may be above the ground.
        """
        if not (town := self.land.town) or not town.names or not road.n:
            return Spots(np.zeros((0, 2)), np.zeros(0), np.zeros(0)), np.zeros(0)
        at_m, outward, tops_m = _wall_points(town, spacing_m)
        apart_m = np.minimum(road.query(at_m, distance_upper_bound=farthest_m)[0], 2 * farthest_m)
        road_m = road.data[road.query(at_m + outward * apart_m[:, None] / 2)[1]]
        distance_m = np.hypot(*(road_m - at_m).T)
        kept = np.flatnonzero(((outward * (road_m - at_m)).sum(axis=1) > distance_m / 2) & (distance_m <= farthest_m))
        kept, buildings = kept[self.is_free(at_m[kept], on_wall=True)], shapely.STRtree(town.footprints)
        # Where parts share a wall, the tallest speaks for it.
        point, behind = buildings.query(shapely.points(at_m[kept] - 1.5 * _STAND_OFF_M * outward[kept]), "within")
        kept = np.delete(kept, point[town.tops_m[behind] > tops_m[kept[point]]])
        mounts_m = np.minimum(tops_m[kept], self.ground.z_m(*at_m[kept].T) + highest_m)
        sight, blocker = buildings.query(
            shapely.linestrings(np.stack([at_m[kept], road_m[kept]], axis=1)), "intersects"
        )
        kept = np.delete(kept, sight[town.tops_m[blocker] >= mounts_m[sight]])
        kept = kept[distinct(at_m[kept])]
        return Spots(at_m[kept], heading(*outward[kept].T), tops_m[kept]), distance_m[kept]

    def _in_area(self, points_m: Floats) -> Floats:
        return points_m[contains(self.area, *points_m.T)]


def away_from(servers_m: Floats, at_m: Floats, distance_m: float) -> Bools:
    """The model of a panel does not hold right beside a server."""
    return KDTree(servers_m[:, :2]).query(at_m)[0] >= distance_m


def _wall_points(town: Town, spacing_m: float) -> tuple[Floats, Floats, Floats]:
    """Points just off the walls, the unit vector in which each wall faces, and the z of its top."""
    straightened = shapely.orient_polygons(shapely.simplify(town.footprints, 0.05))  # the outside is on the right
    walls = walls_of(straightened, town.tops_m)
    along_m = walls[:, 2:4] - walls[:, 0:2]
    lengths_m = np.hypot(*along_m.T)
    counts = np.where(lengths_m < _SHORTEST_WALL_M, 0, np.maximum(np.rint(lengths_m / spacing_m), 1)).astype(np.int64)
    wall = np.repeat(np.arange(len(walls)), counts)
    way = (ranges(np.zeros(len(walls), np.int64), counts) + 0.5) / counts[wall]
    outward = along_m[wall, ::-1] * [1, -1] / lengths_m[wall, None]
    return (walls[wall, 0:2] + way[:, None] * along_m[wall] + _STAND_OFF_M * outward).round(2), outward, walls[wall, 4]
