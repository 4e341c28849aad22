"""From an extract of OpenStreetMap to the roads, rails, water and poles of a scene."""

from collections.abc import Iterator

import numpy as np
import shapely

from raise_cli.arrays import Floats
from raise_cli.buildings.tags import length_m
from raise_cli.sites.extract import STREETS, Extract, Way, is_buried, is_coast, use_of
from raise_cli.sites.poles import Poles
from raise_cli.sites.streets import UNMAPPED, WATER, CentreLine, Feature, StreetMap, dead_ends, points_along
from raise_cli.traffic import geo
from raise_cli.traffic.trace import Georeference

_SHORE_STEP_M = 4.0  # a corner of a shore is followed to within this
_OFFSHORE_M = 500.0  # water without a far bank is taken to reach this far, beyond the middle of most bridges
_EDGE_M = 3.0  # a road just outside the map's bounds, of which it says nothing, may reach this far in


def street_map_of(extract: Extract, frame: Georeference) -> StreetMap:
    features, coasts, lines, roads, others = [], [], {}, list[CentreLine](), list[CentreLine]()
    on_land: list[shapely.LineString] = []
    for way in extract.ways:
        lines[way.id] = pieces = list(_pieces(way, frame))
        if is_coast(way.tags):
            coasts += [shapely.LineString(piece.points_m) for piece in pieces]
        elif use := use_of(way.tags):
            kind, width_m = use
            drivable = way.tags.get("highway") in STREETS and width_m and not is_buried(way.tags)
            (roads if drivable else others).extend(pieces)
            if drivable and way.tags.get("bridge", "no") == "no":
                on_land += [shapely.LineString(piece.points_m) for piece in pieces]
            if width_m and not is_buried(way.tags):
                name = way.tags.get("name", way.tags.get("ref", ""))
                features += [Feature(kind, shapely.LineString(one.points_m), width_m / 2, name) for one in pieces]
    on_land_m = points_along(on_land, 5 * _SHORE_STEP_M)
    areas = [(WATER, ways) for ways in extract.waters.values()]
    areas += [
        (use[0], [way.id])
        for way in extract.ways
        if (use := use_of(way.tags)) and not use[1] and not is_buried(way.tags)
    ]
    for kind, ways in areas:
        edges = [shapely.LineString(piece.points_m) for way in ways for piece in lines.get(way, [])]
        chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(edges)))
        if shapely.is_closed(chains).all() and lines.keys() >= set(ways):
            features.append(Feature(kind, shapely.build_area(shapely.node(shapely.MultiLineString(edges)))))
        elif kind == WATER and len(chains):  # the extract has cut it
            features.append(_beside([_with_land_on_the_left(chain, on_land_m) for chain in chains], on_land_m))
    if coasts:
        features.append(_beside(coasts, on_land_m[:0]))
    ends = [_outside(extract.bounds_deg, frame)] if extract.bounds_deg else dead_ends(roads, others)
    return StreetMap([feature for feature in features if not feature.shape.is_empty], roads, ends)


def poles_of(extract: Extract, frame: Georeference, kind: str) -> Poles:
    """Those whose `highway` tag is `kind`."""
    own = [pole for pole in extract.poles if pole[3]["highway"] == kind]
    at_deg = np.reshape([pole[1:3] for pole in own], (-1, 2))
    heights_m = np.array([length_m(tags.get("height", "")) or np.nan for *_, tags in own])
    return Poles(
        [f"node/{pole[0]}" for pole in own], np.column_stack(geo.project(frame, *at_deg.T)).round(2), heights_m
    )


def _pieces(way: Way, frame: Georeference) -> Iterator[CentreLine]:
    """A way is broken where it lacks a node."""
    known = np.flatnonzero(~np.isnan(way.points_deg[:, 0]))
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        if len(run) > 1:
            yield CentreLine([way.nodes[at] for at in run], np.column_stack(geo.project(frame, *way.points_deg[run].T)))


def _with_land_on_the_left(shore: shapely.LineString, on_land_m: Floats) -> shapely.LineString:
    """The land is the side with more road."""
    sides = (shore.buffer(sign * _OFFSHORE_M / 5, single_sided=True) for sign in (1, -1))
    left, right = (shapely.contains_xy(side, *on_land_m.T).sum() for side in sides)
    return shore if left >= right else shore.reverse()


def _beside(shores: list[shapely.LineString], on_land_m: Floats) -> Feature:
    """The water: all that is to the right of the nearest shore, as with a coastline, and no nearer to known land.

    A cut outline may only part one water from the next, and then says nothing of where the bank is.
    """
    points_m, shore = shapely.get_coordinates(shapely.segmentize(shores, _SHORE_STEP_M), return_index=True)
    steps_m = np.diff(points_m, axis=0)
    real = (shore[1:] == shore[:-1]) & steps_m.any(axis=1)
    middles_m, right_m = (points_m[:-1] + steps_m / 2)[real], steps_m[real, ::-1] * [0.01, -0.01]
    reach = shapely.MultiLineString(shores).simplify(_SHORE_STEP_M).buffer(_OFFSHORE_M)
    seeds_m = np.vstack([middles_m + right_m, middles_m - right_m, on_land_m[shapely.contains_xy(reach, *on_land_m.T)]])
    seeds_m, first = np.unique(seeds_m, axis=0, return_index=True)
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.MultiPoint(seeds_m), extend_to=reach, ordered=True))
    return Feature(WATER, shapely.union_all(shapely.make_valid(cells[first < len(middles_m)]), grid_size=0.01) & reach)


def _outside(bounds_deg: tuple[float, ...], frame: Georeference) -> Feature:
    inside = shapely.transform(
        shapely.box(*bounds_deg).segmentize(0.002), lambda at: np.column_stack(geo.project(frame, *at.T))
    )
    return Feature(UNMAPPED, inside.envelope.buffer(1e5, quad_segs=1) - inside, _EDGE_M)
