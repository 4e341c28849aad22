"""Limits on the size of a buildings file. docs/buildings.md states them for users."""

from pathlib import Path

import numpy as np
import shapely

from raise_cli.config import limits
from raise_cli.errors import InputError
from raise_cli.io.textstream import Content

RINGS = 1_000_000
FEATURES = 500_000
OSM_PBF_MB, OSM_XML_MB = 200, 500
OSM_MEMBERS = 1_000_000

_OVERLAPS_EACH, _ANY_OVERLAPS = 100, 100_000  # a real building overlaps a few; a small file may have any
_PAIRS = 2_000_000  # handled at once
_FEATURE_MB, _FEATURE_GROWTH = 8, 10  # the second is a multiple of the file's size
_GROWTH = 100  # maps shrink 5 to 30 times
_ANY_GROWTH_MB = 4  # so little is cheap to read, however it was packed


def check_overlaps(path: Path, footprints: np.ndarray) -> None:
    """Refuse footprints that lie in a heap, since the work grows with the pairs whose boxes overlap."""
    if _overlap_too_much(footprints):
        raise InputError(
            f"{path}: its outlines overlap over {_OVERLAPS_EACH} others each, the limit. Merge or simplify them."
        )


def check_tangles(path: Path, tangled: np.ndarray) -> None:
    """Refuse footprints that cross themselves all over, since untangling them makes a corner of every crossing."""
    corners, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(tangled)), return_index=True)
    if _overlap_too_much(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)[ring[:-1] == ring[1:]])):
        raise InputError(
            f"{path} has outlines that cross themselves, whose walls overlap over {_OVERLAPS_EACH} others each, the "
            "limit. Put their corners in order."
        )


def check_feature(path: Path, line: int, characters: int) -> None:
    """Parsing takes up to 40 times the text. A large file may still hold a whole town as one feature."""
    if characters > (most_mb := max(_FEATURE_MB, _FEATURE_GROWTH * path.stat().st_size // 2**20)) * 2**20:
        raise InputError(
            f"{path}, line {line}: one feature takes over {most_mb} MB, the limit for this file. Unzip it, or export "
            "each building as a feature of its own."
        )


def check_geojson(content: Content, characters: int, ended: bool) -> None:
    path = content.path
    check_growth(path, characters)
    if characters > limits.GEOJSON_MB * 2**20:
        raise InputError(f"{path} holds more than {limits.GEOJSON_MB} MB, the limit for GeoJSON. Cut it to the area.")
    if ended and content.cut:
        raise InputError(f"{path}: the gzip file is cut off. Copy or compress it again.")


def check_growth(path: Path, unzipped_bytes: int) -> None:
    """Refuse a small file that would take the time and memory of a huge one."""
    if unzipped_bytes > _ANY_GROWTH_MB * 2**20 and unzipped_bytes > _GROWTH * path.stat().st_size:
        raise InputError(
            f"{path} unzips to over {_GROWTH} times its size, the limit. If it is the right file, unzip it first."
        )


def _overlap_too_much(shapes: np.ndarray) -> bool:
    tree, step = shapely.STRtree(shapes), _PAIRS // (len(shapes) + 1) + 1
    allowed = _ANY_OVERLAPS + _OVERLAPS_EACH * len(shapes)
    for first in range(0, len(shapes), step):
        if (allowed := allowed - tree.query(shapes[first : first + step]).shape[1]) < 0:
            return True
    return False
