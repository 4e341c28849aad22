"""The carriageways, rails, water and street names that a plan's map shows."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from raise_cli.arrays import Floats, cross
from raise_cli.sites.land import Land
from raise_cli.sites.streets import RAILS, ROAD, WATER, Feature
from raise_cli.stored.plan import Stretch, Townscape

_DETAIL_M = 0.25  # well under the gap between a pole and the kerb
_SEAM_M = 0.4  # a network's lanes and junctions do not quite touch
_BEND_M = 4.0  # a name can lie straight along a street that strays this far
_ABREAST_M, _ACROSS_JUNCTION_M = 12.0, 45.0  # lanes within these, beside or beyond each other, are one stretch
_SHORTEST_M = 15.0  # of a stretch that is worth a name
_CYCLEWAY_M = 2.5  # its name is seldom that of the street beside it


def townscape_of(land: Land, window: shapely.Polygon) -> Townscape:
    """All the ground that sites are kept off. Rails are the map's, or else the network's, so that none is doubled."""
    of_map, of_network = (source.features if source else [] for source in (land.map, land.network))
    rails = [one for one in of_map if one.kind == RAILS] or [one for one in of_network if one.kind == RAILS]
    tracks = _joined([one.shape if one.half_width_m else one.shape.boundary for one in rails], window)
    lines = defaultdict(list)
    for street in named_streets(land):
        lines[street.name].append(street.shape)
    return Townscape(
        carriageways_m=_rings([one for one in land.features if one.kind == ROAD], window),
        water_m=_rings([one for one in land.features if one.kind == WATER], window),
        rails_m=_flat(shapely.simplify(tracks, _DETAIL_M)),
        streets=[
            Stretch(name=name, ends_m=ends_m.round(1).tolist())
            for name, shapes in lines.items()
            for ends_m in _stretches(_joined(shapes, window))
        ],
    )


def named_streets(land: Land) -> list[Feature]:
    """The lines of the map's roads that have names, or else those of the network's lanes."""
    for source in filter(None, (land.map, land.network)):
        roads = (one for one in source.features if one.kind == ROAD and 2 * one.half_width_m > _CYCLEWAY_M)
        if named := [one._replace(name=" ".join(one.name.split())) for one in roads if one.name.strip()]:
            return named
    return []


def _joined(lines: list[shapely.Geometry], window: shapely.Polygon) -> np.ndarray:
    inside = shapely.get_parts(shapely.clip_by_rect(np.array(lines, object), *window.bounds))
    return shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(inside))))


def _rings(features: list[Feature], window: shapely.Polygon) -> list[list[float]]:
    """Of all the ground that they take, with the inside on the left."""
    shapes, reach_m = np.array([one.shape for one in features], object), [one.half_width_m for one in features]
    near = shapely.intersects(shapely.envelope(shapes), window)
    widened = shapely.buffer(shapely.make_valid(shapes[near]), np.add(reach_m, _SEAM_M)[near], quad_segs=3)
    ground = shapely.union_all(widened).buffer(-_SEAM_M, join_style="mitre").simplify(_DETAIL_M) & window
    return _flat(shapely.get_rings(shapely.get_parts(shapely.orient_polygons(ground))))


def _flat(lines: np.ndarray) -> list[list[float]]:
    return [shapely.get_coordinates(line).round(1).ravel().tolist() for line in lines]


def _stretches(lines: np.ndarray) -> Iterator[Floats]:
    """The ends of each straight stretch of one street. The longest piece takes in those in line with it, and so on."""
    corners_m, line = shapely.get_coordinates(shapely.simplify(lines, _BEND_M), return_index=True)
    pieces_m = np.stack([corners_m[:-1], corners_m[1:]], axis=1)[line[:-1] == line[1:]]
    while len(pieces_m) and (lengths_m := np.hypot(*(pieces_m[:, 1] - pieces_m[:, 0]).T)).max() >= _SHORTEST_M:
        start_m, end_m = pieces_m[longest := lengths_m.argmax()]
        unit = (end_m - start_m) / lengths_m[longest]
        along_m, left_m = (pieces_m - start_m) @ unit, cross(unit, pieces_m - start_m)
        in_line, taken = abs(left_m).max(axis=1) <= _ABREAST_M, np.arange(len(pieces_m)) == longest
        while True:
            low_m, high_m = along_m[taken].min(), along_m[taken].max()
            gaps_m = np.maximum(along_m.min(axis=1) - high_m, low_m - along_m.max(axis=1))
            if not (more := in_line & ~taken & (gaps_m <= _ACROSS_JUNCTION_M)).any():
                break
            taken |= more
        middle_m = np.average(left_m[taken].mean(axis=1), weights=lengths_m[taken]) * np.array([-unit[1], unit[0]])
        yield start_m + middle_m + np.outer((low_m, high_m), unit)
        pieces_m = pieces_m[~taken]
