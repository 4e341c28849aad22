"""Zones in which nothing may be placed."""

from pathlib import Path

import numpy as np
import shapely

from raise_cli.buildings.formats import read_drawing
from raise_cli.buildings.frames import EARTH_DEG, REACH_M, move_into_scene
from raise_cli.buildings.outline import footprints_of
from raise_cli.config.area import Area
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.area import corners
from raise_cli.traffic.trace import Georeference


def read_zones(path: Path, area: Area, traffic_frame: Georeference | None) -> np.ndarray:
    """Every polygon of a file, with its holes, as valid shapely polygons in the scene's metres."""
    drawing = read_drawing(path, lambda: EARTH_DEG, zones=True)  # a zone may cover the area from far outside it
    move_into_scene(drawing, area, traffic_frame)
    zones = shapely.get_parts(footprints_of(drawing))
    zones = zones[shapely.area(zones) > 0]
    if not len(zones):
        raise InputError(f"{path} has no polygon. Draw each zone as a closed outline.")
    if (distance_m := shapely.distance(zones, shapely.Polygon(corners(area))).min()) > REACH_M:
        log.warning(
            "%s: the nearest zone is %.1f km from the area, so nothing is kept out. Check that both use the same "
            "coordinates, with longitude before latitude.",
            *(path.name, distance_m / 1000),
        )
    return zones
