"""Gathering what a report draws of a plan, so that a saved plan needs no trace."""

import numpy as np
import shapely

from raise_cli.arrays import Bools, Floats, common_lines_deg, cubes
from raise_cli.buildings.town import Town
from raise_cli.planning.scoring import Score
from raise_cli.stored.plan import Building, DistrictPicture, StreetSquares
from raise_cli.traffic.area import corners

_SIDE_M, _MOST_SQUARES = 10.0, 40_000
_AROUND_M, _MOST_CORNERS = 100.0, 600_000
_DETAIL_M = 0.2


def picture_of(score: Score) -> DistrictPicture:
    scene = score.scene
    area_m, sites_m = corners(scene.config.area), [(one.x_m, one.y_m) for one in score.panels]
    shown_m = np.vstack([area_m, scene.servers_m[:, :2], np.reshape(sites_m, (-1, 2))])
    buildings = _buildings(scene.town, shown_m) if scene.town else []
    credit = scene.town.credit if scene.town else None
    return DistrictPicture(area_m=area_m.round(3).tolist(), roads=_roads(score), buildings=buildings, credit=credit)


def _roads(score: Score) -> StreetSquares:
    demand, side_m = score.scene.demand, _SIDE_M
    at_m = demand.antennas_m[:, :2]
    while len((found := np.unique(cubes(at_m / side_m), return_inverse=True))[0]) > _MOST_SQUARES:
        side_m *= 2

    def total(values: Floats | Bools) -> Floats:
        return np.bincount(found[1], values, len(found[0])).astype(float)

    tasks = total(np.ones(demand.tasks))
    return StreetSquares(
        side_m=side_m,
        x_m=(total(at_m[:, 0]) / tasks).round(1).tolist(),
        y_m=(total(at_m[:, 1]) / tasks).round(1).tolist(),
        heading_deg=common_lines_deg(found[1], demand.trace.heading_deg[demand.row]).tolist(),
        tasks=tasks.tolist(),
        served=total(score.seats >= 0).tolist(),
        served_without_panels=total(score.seats_without_panels >= 0).tolist(),
    )


def _buildings(town: Town, shown_m: Floats) -> list[Building]:
    """Those around what is shown. Of too many, the largest."""
    window = shapely.box(*shown_m.min(axis=0) - _AROUND_M, *shown_m.max(axis=0) + _AROUND_M)
    near = np.flatnonzero(shapely.intersects(town.footprints, window))
    parts, owner = shapely.get_parts(shapely.simplify(town.footprints[near], _DETAIL_M), return_index=True)
    order = np.argsort(-shapely.area(parts), kind="stable")
    kept = np.sort(order[np.cumsum(shapely.get_num_coordinates(parts[order])) <= _MOST_CORNERS])
    rings, part = shapely.get_rings(parts[kept], return_index=True)
    corners_m = shapely.get_coordinates(rings).round(2).ravel().tolist()
    outlines: dict[int, list[list[float]]] = {}
    start = 0
    for index, size in zip(part.tolist(), (2 * shapely.get_num_coordinates(rings)).tolist(), strict=True):
        outlines.setdefault(index, []).append(corners_m[start : start + size - 2])
        start += size
    grounds_m, tops_m, building = town.grounds_m.round(2).tolist(), town.tops_m.round(2).tolist(), near[owner[kept]]
    return [
        Building(name=town.names[at], ground_m=grounds_m[at], top_m=tops_m[at], outline_m=outline_m, holes_m=holes_m)
        for at, (outline_m, *holes_m) in zip(building[list(outlines)].tolist(), outlines.values(), strict=True)
    ]
