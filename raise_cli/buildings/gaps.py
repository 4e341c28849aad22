"""Where a map lacks buildings, so that hops count as clear that may not be."""

import re

import numpy as np
import shapely

from raise_cli.buildings.credit import head_of
from raise_cli.buildings.frames import scene_frame, window_deg
from raise_cli.buildings.outline import WHOLE_QUERY, Drawing
from raise_cli.config.area import Area
from raise_cli.feedback import caveat, log
from raise_cli.traffic import geo
from raise_cli.traffic.trace import Georeference, Trace

#: The member of a GeoJSON collection in which `init` hands on `Drawing.incomplete`.
INCOMPLETE = "incomplete_buildings"

_EDGE_SHARE = 0.05  # of the buildings; the edge of an extract cuts fewer
_STRAIGHT_DEG = 0.005  # a parallel this long bends by under 2 cm
_STRETCH_M = 25  # streets are judged in stretches this long, however busy they are
_ROAD_M = 20  # the lanes of a road that runs along the bounds lie up to this far beyond them
_AROUND_M = 75  # from a street to the far side of the blocks along it
_BUILT_SHARE = 0.02  # of the ground; three small houses in the square around a stretch
_BARE_SHARE = 0.25  # of the streets; a city's parks, banks and bridges take less


def extent_of(
    drawing: Drawing, footprints: np.ndarray, area: Area, of_traffic: Georeference | None
) -> shapely.Polygon | None:
    """The bounds that a file states, near the area and in the scene's metres, unless they are not its content's."""
    if not drawing.bounds_deg or not drawing.outlines or not drawing.outlines[0].lonlat:
        return None
    window = window_deg(drawing.path, area, of_traffic)
    low, high = np.maximum(drawing.bounds_deg[:2], window[:2]), np.minimum(drawing.bounds_deg[2:], window[2:])
    if not (low < high).all():
        return None
    ring_deg = shapely.get_coordinates(shapely.segmentize(shapely.box(*low, *high), _STRAIGHT_DEG))
    ring_m = np.column_stack(geo.project(scene_frame(drawing.path, area, of_traffic, drawing.frame), *ring_deg.T))
    if not np.isfinite(ring_m).all() or not (extent := shapely.Polygon(ring_m)).is_valid:
        return None
    return extent if len(shapely.STRtree(footprints).query(extent)) else None


def remark_on_lost_nodes(drawing: Drawing) -> None:
    noted = re.search(rf'"{INCOMPLETE}"\s*:\s*(\d{{1,9}})', head_of(drawing.path))
    count = int(noted[1]) if noted else drawing.incomplete
    text = f"{drawing.path.name}: {count:,} buildings lack some of their nodes, or all. Only what remains blocks."
    if count > _EDGE_SHARE * len(drawing.outlines):
        log.warning("%s Export the map again with whole ways. %s", text, WHOLE_QUERY)
    elif count:
        caveat(text)


def warn_of_bare_streets(
    drawing: Drawing, footprints: np.ndarray, extent: shapely.Polygon | None, traffic: Trace
) -> None:
    """Of streets beyond the file's bounds, and of those within them that have hardly a building."""
    _, first = np.unique(traffic.x_m // _STRETCH_M + 1j * (traffic.y_m // _STRETCH_M), return_index=True)
    x_m, y_m = traffic.x_m[first], traffic.y_m[first]
    beyond_m = shapely.distance(extent, shapely.points(x_m, y_m)) if extent else np.zeros(len(first))
    if (beyond := beyond_m > _ROAD_M).any():
        log.warning(
            "%s: %.3g%% of the streets, with their traffic and sites, lie up to %.0f m beyond the bounds of its "
            "buildings, where nothing blocks. Use buildings that cover the area, or keep to theirs with init's "
            "--bbox=%s.",
            *(drawing.path.name, round(100 * beyond.mean(), 1), beyond_m.max()),
            ",".join(f"{degrees:.5f}" for degrees in drawing.bounds_deg or ()),
        )
    squares = shapely.box(x_m - _AROUND_M, y_m - _AROUND_M, x_m + _AROUND_M, y_m + _AROUND_M)
    stretch, building = shapely.STRtree(footprints).query(squares)
    built_m2 = np.bincount(stretch, shapely.area(footprints)[building], len(squares))
    bare = ~beyond & (built_m2 < _BUILT_SHARE * shapely.area(squares))
    if bare.mean() > _BARE_SHARE:
        log.warning(
            "%s: buildings seem to be missing. %.0f%% of the streets have hardly any within %d m, so line of sight is "
            "assumed there. Unless that is open land, use a fuller map of the buildings.",
            *(drawing.path.name, 100 * bare.mean(), _AROUND_M),
        )
