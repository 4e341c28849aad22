"""A building as a file describes it, and what OpenStreetMap's tags say about it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from raise_cli.arrays import Floats
from raise_cli.traffic.trace import Georeference

_NUMBER = r"~?\s*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)"
_METRES = re.compile(rf"{_NUMBER}\s*(?:m\.?|met(?:er|re)s?)?")
_FEET = re.compile(rf"""{_NUMBER}\s*(?:'|ft|feet|foot)\s*(?:(\d+(?:\.\d+)?)\s*(?:"|''|in)?)?""")
_TALLEST_M = 2000


@dataclass
class Outline:
    """Polygons, each a shell followed by its holes."""

    name: str
    polygons: list[list[Floats]]
    lonlat: bool
    tags: Mapping[str, object]


@dataclass
class Drawing:
    """All that a file holds."""

    outlines: list[Outline] = field(default_factory=list)
    others: int = 0  # shapes that are not buildings
    frame: Georeference | None = None


def is_building(kind: str, tags: Mapping[str, object]) -> bool:
    """By its `building` tag, or else by a type such as "building" or "building.house"."""
    tag = tags.get("building") or tags.get("building:part")
    if tag is not None and tag != "":
        return str(tag).strip().lower() not in ("no", "false")
    return bool(re.match(r"buildings?($|[.:|_ ])(?!no$)", kind.strip().lower()))


def height_m(tags: Mapping[str, object], level_height_m: float) -> float | None:
    """From `height`, or else from `building:levels`. None if neither can be read."""
    for key, unit_m in (("height", 1.0), ("building:height", 1.0), ("building:levels", level_height_m)):
        values = [_length_m(part) for part in str(tags.get(key, "")).lower().split(";")]  # "3;5" lists several
        if 0 < (tallest := max(values) * unit_m) <= _TALLEST_M:
            return tallest
    return None


def _length_m(text: str) -> float:
    if metres := _METRES.fullmatch(text.strip()):
        return float(metres[1].replace(",", "."))
    if feet := _FEET.fullmatch(text.strip()):
        return 0.3048 * (float(feet[1].replace(",", ".")) + float(feet[2] or 0) / 12)
    return 0.0
