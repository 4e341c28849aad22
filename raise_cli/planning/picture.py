"""Gathering what a report draws of a plan or a run, so that a saved one needs no trace."""

import numpy as np
import shapely

from raise_cli.arrays import Bools, Floats, Ints, cubes
from raise_cli.buildings.town import Town
from raise_cli.model.demand import Demand
from raise_cli.model.links import KINDS, Links
from raise_cli.placement.gathering import buildings_near, counts_of, places_of, window_of
from raise_cli.planning.scoring import Score
from raise_cli.planning.townscape import townscape_of
from raise_cli.sites.land import Land
from raise_cli.stored.plan import Building, DistrictPicture, StreetSquares
from raise_cli.traffic.area import corners

_SIDE_M, _MOST_SQUARES = 10.0, 40_000
_AROUND_M, _MOST_CORNERS = 100.0, 600_000
_DETAIL_M = 0.2


def picture_of(score: Score, land: Land) -> DistrictPicture:
    """Of the best assignment, with what each server reaches."""
    roads, square = roads_of(score.scene.demand, slice(None), score.seats >= 0, score.seats_without_panels >= 0)
    reach = [reach_of(score.links, server, square) for server in range(len(score.scene.servers_m))]
    return picture_around(roads, score, land).model_copy(update={"reach": reach})


def picture_around(roads: StreetSquares, score: Score, land: Land) -> DistrictPicture:
    """The roads in their district, which takes in the score's servers and panels."""
    scene = score.scene
    area_m, sites_m = corners(scene.config.area), [(one.x_m, one.y_m) for one in score.panels]
    shown_m = np.vstack([area_m, scene.servers_m[:, :2], np.reshape(sites_m, (-1, 2))])
    credits = scene.town.credit if scene.town else None, land.credit
    return DistrictPicture(
        area_m=area_m.round(3).tolist(),
        roads=roads,
        buildings=_buildings(scene.town, shown_m) if scene.town else [],
        townscape=townscape_of(land, shapely.box(*window_of(shown_m, _AROUND_M))),
        credit="; ".join(dict.fromkeys(filter(None, credits))) or None,
    )


def reach_of(links: Links, server: int, square: Ints) -> dict[str, list[int]]:
    """The squares that a server reaches, by kind of path, given the square of each task."""
    own, tasks = links.take(links.server == server), np.bincount(square)
    linked, first = np.unique(own.task, return_index=True)  # several panels may offer a task the same server
    counts = np.zeros((len(tasks), len(KINDS)), np.int64)
    np.add.at(counts, (square[linked], own.kind[first]), 1)
    reached = np.flatnonzero(2 * counts.sum(axis=1) >= tasks)
    kinds = counts[reached].argmax(axis=1)
    return {KINDS[kind]: reached[kinds == kind].tolist() for kind in np.unique(kinds)}


def roads_of(demand: Demand, tasks: Ints | slice, served: Bools, without_panels: Bools) -> tuple[StreetSquares, Ints]:
    """Of some of the demand's tasks, which may repeat. With the square of each."""
    at_m, side_m = demand.antennas_m[tasks, :2], _SIDE_M
    while len((found := np.unique(cubes(at_m / side_m), return_inverse=True))[0]) > _MOST_SQUARES:
        side_m *= 2
    square = found[1]
    roads = StreetSquares(
        side_m=side_m,
        **places_of(square, at_m, demand.trace.heading_deg[demand.row[tasks]], 1),
        tasks=np.bincount(square).tolist(),
        served=counts_of(square, served),
        served_without_panels=counts_of(square, without_panels),
    )
    return roads, square


def _buildings(town: Town, shown_m: Floats) -> list[Building]:
    """Those around what is shown. Of too many, the largest."""
    near = buildings_near(town, shown_m, _AROUND_M)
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
