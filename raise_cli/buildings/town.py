"""Buildings as prisms in the frame of the scene."""

import os
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from raise_cli.arrays import Floats
from raise_cli.buildings.credit import credit_of
from raise_cli.buildings.formats import read_drawing
from raise_cli.buildings.frames import REACH_M, move_into_scene, window_deg
from raise_cli.buildings.gaps import extent_of, remark_on_lost_nodes, warn_of_bare_streets
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.buildings.prisms import Prism, prisms_of
from raise_cli.config.area import Area, Buildings
from raise_cli.errors import quoted
from raise_cli.feedback import caveat, log
from raise_cli.traffic.area import corners, within
from raise_cli.traffic.ground import Ground, ground_of
from raise_cli.traffic.store import file_digest
from raise_cli.traffic.trace import Georeference, Trace

_SAMPLE = 10_000  # vehicles that are looked for in buildings
_DEEP_M = 0.5  # less far into a building, a lane only clips a corner that is loosely drawn
_UNEVEN_M = 4.0  # a road that rises more than this is not on one ground
_NAMED = 3  # buildings in a warning
_LEFT_OUT = {
    "underground": "underground",
    "open": "without walls, such as canopies",
    "raised": "raised over open space, wholly or in part",
    "replaced": "replaced by their parts",
    "repeated": "drawn twice",
}


@dataclass(frozen=True, eq=False)
class Town:
    """For each building: its name, its footprint (a valid shapely polygon or several), and its roof and ground z."""

    path: Path
    names: list[str]
    footprints: np.ndarray
    tops_m: Floats
    grounds_m: Floats
    credit: str | None = None  # that a picture of them owes
    extent: shapely.Polygon | None = None  # within which the file says that it has every building
    roofed: np.ndarray | None = None  # the footprints as drawn, with overhangs and what stands on stilts


def load_town(
    path: Path, settings: Buildings, area: Area, traffic_frame: Georeference | None, trace: Trace | None = None
) -> Town:
    """Read SUMO polygons, GeoJSON or OpenStreetMap, and say what was guessed or left out.

    With a trace, each building stands on the ground of the nearest road, and traffic inside one gets a warning.
    """
    content = file_digest(path) if path.is_file() and os.access(path, os.R_OK) else object()
    drawing, prisms, left_out, roofed = _read(path, settings, area, traffic_frame, content)
    footprints = np.array([prism.footprint for prism in prisms], dtype=object)
    middles_m = shapely.get_coordinates(shapely.centroid(footprints))
    grounds_m = ground_of(area, trace, settings.ground_m).z_m(*middles_m.T)
    tops_m = grounds_m + np.array([prism.height_m for prism in prisms])
    extent = extent_of(drawing, footprints, area, traffic_frame)
    town = Town(
        path, [prism.outline.name for prism in prisms], footprints, tops_m, grounds_m, credit_of(path), extent, roofed
    )

    _note_counts(path, prisms, left_out, drawing.others + left_out["flat"])
    _note_heights(path, prisms, settings)
    remark_on_lost_nodes(drawing)
    near = bool(prisms) and _is_near(town, area)
    if prisms and trace and (traffic := within(area, trace)).vehicles:
        if near and (town.credit or drawing.crs or prisms[0].outline.lonlat):  # a sketch in metres is as it is meant
            warn_of_bare_streets(drawing, footprints, extent, traffic)
        _warn_of_traffic_inside(town, traffic, [prism.outline for prism in prisms])
        _warn_if_uneven(settings.ground_m, traffic)
    return town


@lru_cache(1)
def _read(
    path: Path, settings: Buildings, area: Area, frame: Georeference | None, _content: Hashable
) -> tuple[Drawing, list[Prism], Counter[str], np.ndarray]:
    """The last is kept, since a script calls one job after another on the same file."""
    drawing = read_drawing(path, lambda: window_deg(path, area, frame))
    move_into_scene(drawing, area, frame)
    return drawing, *prisms_of(drawing, settings)


def _note_counts(path: Path, prisms: list[Prism], left_out: Counter[str], others: int) -> None:
    reasons = [f"{left_out[reason]} {words}" for reason, words in _LEFT_OUT.items() if left_out[reason]]
    if not prisms and not reasons:
        log.warning(
            '%s has no buildings among its %d shapes, so nothing blocks. A building has the type or tag "building".',
            *(path.name, others),
        )
        return
    log.info("%s: %d buildings; %d other shapes do not block.", path.name, len(prisms), others)
    if reasons:
        log.info("%s: structures left out: %s.", path.name, "; ".join(reasons))


def _note_heights(path: Path, prisms: list[Prism], settings: Buildings) -> None:
    if not (heights_m := [prism.height_m for prism in prisms if prism.guessed]):
        return
    low_m = [height_m for height_m in heights_m if height_m < settings.default_height_m]
    assumed = f"{settings.default_height_m:g} m (buildings.default_height_m)"
    if low_m:
        storey = f"one storey, {min(low_m):g} m"
        assumed = storey if low_m == heights_m else f"{assumed} or, for {len(low_m):,} such as garages, {storey}"
    caveat(f"{path.name}: {len(heights_m):,} of the {len(prisms):,} buildings have an assumed height of {assumed}.")


def _is_near(town: Town, area: Area) -> bool:
    if (distance_m := shapely.distance(town.footprints, shapely.Polygon(corners(area))).min()) > REACH_M:
        log.warning(
            "%s: the nearest building is %.1f km from the area. Check that both use the same coordinates.",
            *(town.path.name, distance_m / 1000),
        )
    return bool(distance_m <= REACH_M)


def _warn_of_traffic_inside(town: Town, traffic: Trace, outlines: list[Outline]) -> None:
    some = slice(None, None, traffic.vehicles // _SAMPLE + 1)
    points, z_m = shapely.points(traffic.x_m[some], traffic.y_m[some]), traffic.z_m[some]
    building, point = shapely.STRtree(points).query(town.footprints, "contains")
    deep = shapely.distance(shapely.boundary(town.footprints)[building], points[point]) > _DEEP_M
    inside = deep & (z_m[point] < town.tops_m[building])
    if not inside.any():
        return
    worst = [index for index, _ in Counter(building[inside].tolist()).most_common()]
    named = ", ".join(_label(outlines[index]) for index in worst[:_NAMED])
    log.warning(
        "%s: %g%% of the area's traffic runs inside %s %s%s, where every hop is blocked. If that is a tunnel, a "
        "passage or a canopy, tag it (location=underground, min_height or building=roof) or remove it. If the "
        "road is a bridge over it, raise the road. Otherwise check that buildings and traffic use the same "
        "coordinates.",
        town.path.name,
        float(f"{100 * len(np.unique(point[inside])) / len(points):.2g}"),
        *("buildings" if len(worst) > 1 else "building", named),
        f" and {len(worst) - _NAMED} more" if len(worst) > _NAMED else "",
    )


def _label(outline: Outline) -> str:
    known_as = outline.tags.get("name", outline.name)
    return quoted(outline.name) + (f" ({quoted(known_as)})" if known_as != outline.name else "")


def _warn_if_uneven(ground_m: float | None, traffic: Trace) -> None:
    if ground_m is None:
        return
    some = slice(None, None, traffic.vehicles // _SAMPLE + 1)
    road_m = Ground(traffic).z_m(traffic.x_m[some], traffic.y_m[some])
    if np.ptp(road_m) > _UNEVEN_M:
        log.warning(
            "buildings.ground_m puts every building on z = %g m, but the road runs from %.1f m to %.1f m. "
            "Remove it, so that each stands on its own ground.",
            *(ground_m, road_m.min(), road_m.max()),
        )
