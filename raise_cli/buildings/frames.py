"""Bringing a drawing into the frame of the scene."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.config.area import Area
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic import geo
from raise_cli.traffic.area import contains, corners, widened
from raise_cli.traffic.frame import stated_frame
from raise_cli.traffic.trace import Georeference

#: No building further than this from the area is expected to matter.
REACH_M = 1000
EARTH_DEG = np.array([-180.0, -90, 180, 90])


def move_into_scene(drawing: Drawing, area: Area, of_traffic: Georeference | None) -> None:
    """Turn every outline's coordinates into the scene's metres."""
    if drawing.crs:
        _from_crs(drawing, drawing.crs, area, of_traffic)
    elif of_traffic and (own := drawing.frame) and of_traffic != own:
        in_metres = [outline for outline in drawing.outlines if not outline.lonlat]
        _move(in_metres, lambda x, y: geo.project(of_traffic, *geo.unproject(own, x, y)), drawing.path)
    if in_degrees := [outline for outline in drawing.outlines if outline.lonlat]:
        frame = scene_frame(drawing.path, area, of_traffic, drawing.frame)
        _move(in_degrees, lambda lon, lat: geo.project(frame, lon, lat), drawing.path)
        if not (of_traffic or drawing.frame or area.projection):
            _note_grid_north(area, drawing.path)


def window_deg(path: Path, area: Area, of_traffic: Georeference | None) -> Floats:
    """West, south, east and north of all that is within reach of the area."""
    wider = widened(area, REACH_M)
    ring_deg = np.column_stack(geo.unproject(scene_frame(path, area, of_traffic, None), *corners(wider).T))
    if max(wider.length_m, wider.width_m) > 100 * REACH_M or not np.isfinite(ring_deg).all():
        return EARTH_DEG
    (west, south), (east, north) = ring_deg.min(axis=0), ring_deg.max(axis=0)
    return np.array([west, south, east, north] if east - west < 180 else [-180, south, 180, north])


def scene_frame(path: Path, area: Area, of_traffic: Georeference | None, of_file: Georeference | None) -> Georeference:
    if frame := of_traffic or stated_frame(area, of_file):
        return frame
    raise InputError(
        f"{path} is in map coordinates, and nothing says where the traffic lies on Earth. "
        "Set area.lon_deg and area.lat_deg to the area's centre."
    )


def _from_crs(drawing: Drawing, crs: str, area: Area, of_traffic: Georeference | None) -> None:
    """A system in which the buildings already lie around the area is the scene's own."""
    import pyproj

    system = pyproj.CRS(crs)
    unit_m = system.axis_info[0].unit_conversion_factor
    shells_m = unit_m * np.concatenate([outline.polygons[0][0] for outline in drawing.outlines])
    own = Georeference(crs, 0, 0) if contains(area, shells_m[:, 0], shells_m[:, 1], 10 * REACH_M).any() else None
    frame = scene_frame(drawing.path, area, of_traffic, own)
    if frame.projection.upper() == crs:  # by way of degrees, a change of datum would move them
        offset_x_m, offset_y_m = frame.offset_x_m, frame.offset_y_m
        _move(drawing.outlines, lambda x, y: (unit_m * x + offset_x_m, unit_m * y + offset_y_m), drawing.path)
        return
    to_degrees = pyproj.Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    _move(drawing.outlines, lambda x, y: geo.project(frame, *to_degrees.transform(x, y)), drawing.path)
    if not (of_traffic or area.projection):
        _note_grid_north(area, drawing.path)


def _move(outlines: list[Outline], moved: Callable[[Floats, Floats], tuple[Floats, Floats]], path: Path) -> None:
    rings = [ring for outline in outlines for ring in outline.rings]
    if not rings:
        return
    points_m = np.column_stack(moved(*np.concatenate(rings).T))
    if not np.isfinite(points_m).all():
        raise InputError(f"{path} has corners that cannot be projected. Longitude must come before latitude.")
    for ring, end in zip(rings, np.cumsum([len(ring) for ring in rings]), strict=True):
        ring[:] = points_m[end - len(ring) : end]


def _note_grid_north(area: Area, path: Path) -> None:
    if area.lon_deg is None or area.lat_deg is None:
        return
    turn_deg = geo.grid_north_deg(geo.utm(area.lon_deg), area.lon_deg, area.lat_deg)
    if abs(turn_deg) >= 0.05:
        log.info(
            "%s is placed with +y as UTM grid north, as in SUMO's networks. Here that is %.1f° %s of true north. "
            'If the traffic\'s +y is true north, set area.projection to "%s".',
            *(path.name, abs(turn_deg), "east" if turn_deg > 0 else "west", geo.true_north(area.lon_deg, area.lat_deg)),
        )
