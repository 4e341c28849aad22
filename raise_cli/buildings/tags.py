"""What the tags of OpenStreetMap and Overture say about a structure."""

import re
from collections.abc import Mapping

Tags = Mapping[str, object]

_NUMBER = r"~?\s*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|[.,]\d+)"
_METRES = re.compile(rf"{_NUMBER}\s*(?:m\.?|met(?:er|re)s?)?")
_FEET = re.compile(rf"""{_NUMBER}\s*(?:'|ft|feet|foot)\s*(?:(\d+(?:\.\d+)?)\s*(?:"|''|in)?)?""")
_TALLEST_M = 2000  # over twice the tallest building, so more is a slip
_LONGEST_VALUE = 100

# The keys that hold each measure, the preferred one first.
_HEIGHT = ("height", "building:height", "render_height", "est_height")
_LEVELS = ("building:levels", "num_floors", "building:part:levels", "levels")
_BASE = ("min_height", "building:min_height", "render_min_height")
_BASE_LEVELS = ("building:min_level", "min_floor")
_ROOF, _ROOF_LEVELS = ("roof:height",), ("roof:levels",)
_LEVELS_BELOW = ("building:levels:underground", "num_floors_underground")
_KIND = ("building", "building:part", "class")
_MEASURES = (*_HEIGHT, *_LEVELS, *_BASE, *_BASE_LEVELS, *_ROOF, *_ROOF_LEVELS, *_LEVELS_BELOW)
_PLACE = ("location", "is_underground", "underground", "parking", "layer", "level", "wall", "man_made")
_OTHER_USES = ("leisure", "landuse", "natural", "water", "waterway", "amenity", "highway", "boundary", "place")
#: The keys that are read, by their spellings. Many exports write an underscore for the colon.
_KEYS = {
    spelling: key
    for key in (*_KIND, *_MEASURES, *_PLACE, *_OTHER_USES, "type", "name", "building_id", "has_parts")
    for spelling in (key, key.replace(":", "_"))
}

_NO = {"no", "false", "0", "0.0", "none"}
_NO_BUILDING = {"", *_NO, "demolished", "destroyed", "razed", "proposed"}
_OPEN = {"roof", "canopy", "carport", "bridge", "skybridge", "skywalk", "balcony", "awning", "pergola", "gantry"}
_ONE_STOREY = {
    *("garage", "garages", "shed", "kiosk", "hut", "cabin", "bungalow", "static_caravan", "allotment_house"),
    *("beach_hut", "boathouse", "container", "greenhouse", "guardhouse", "outbuilding", "service", "shelter"),
    *("toilets", "cowshed", "stable", "sty"),
}
_BURIED = {"underground", "underwater", "basement", "cellar"}
_OFTEN_BURIED = {"train_station", "transportation", "station", "subway", "parking", "garage", "garages", "bunker"}


def read_tags(given: Mapping[str, object]) -> dict[str, str]:
    """The tags that matter here and have a value, as short text under their usual keys."""
    known = ((_KEYS.get(key.strip().lower()), value) for key, value in given.items())
    texts = ((key, str(value).strip()) for key, value in known if key and isinstance(value, str | int | float))
    return {key: text[:_LONGEST_VALUE] for key, text in texts if text and text.lower() not in ("nan", "null")}


def with_type(tags: dict[str, str], kind: str) -> dict[str, str]:
    """The tags, with the one that a type such as "building", "building.roof" or "building_part" stands for."""
    found = re.match(r"buildings?([:_.]part(?![a-z]))?(?:$|[.:|_ ](.*))", kind.strip().lower())
    if not found or "building" in tags or "building:part" in tags:
        return tags
    return tags | {"building:part" if found[1] else "building": (found[2] or "yes")[:_LONGEST_VALUE]}


def is_building(tags: Tags) -> bool:
    """Whether it is marked as a building or as a part of one."""
    return _word(tags, "building") not in _NO_BUILDING or _word(tags, "building:part") not in _NO_BUILDING


def could_be_building(tags: Tags) -> bool:
    """Whether a shape that is not marked as one has no other use either."""
    used = any(key in tags for key in (*_OTHER_USES, "building", "building:part"))
    return not used and not re.search("park|water|land|forest|grass", _word(tags, "type"))


def has_height(tags: Tags) -> bool:
    return any(key in tags for key in (*_HEIGHT, *_LEVELS))


def is_part(tags: Tags) -> bool:
    """Overture's parts have no mark but the id of their building."""
    return _says(tags, "building:part") or ("building_id" in tags and not _says(tags, "has_parts"))


def is_underground(tags: Tags) -> bool:
    """A negative layer only orders what overlaps, so it counts for stations and car parks without a height alone."""
    kinds = _kinds(tags)
    if _word(tags, "location") in _BURIED or kinds & _BURIED or _says(tags, "is_underground", "underground"):
        return True
    if tags.keys().isdisjoint(("layer", "level", "parking", *_LEVELS_BELOW)) or height_m(tags, 1) is not None:
        return False
    only_below = any(_word(tags, key) in ("0", "0.0") for key in _LEVELS) and _measure(tags, _LEVELS_BELOW) > 0
    sunk = any(re.fullmatch(r"(-[\d.]+[; ]*)+", _word(tags, key)) for key in ("layer", "level"))
    return only_below or _word(tags, "parking") == "underground" or (sunk and bool(kinds & _OFTEN_BURIED))


def is_open(tags: Tags) -> bool:
    """Whether it lacks walls down to the ground, as a canopy or a bridge does."""
    aloft = _word(tags, "location") in ("overhead", "bridge")
    return aloft or bool((_kinds(tags) | {_word(tags, "man_made")}) & _OPEN) or _word(tags, "wall") == "no"


def is_low(tags: Tags) -> bool:
    """Whether it is of a kind that has one storey, as a garage is."""
    return bool(_kinds(tags) & _ONE_STOREY)


def height_m(tags: Tags, level_height_m: float) -> float | None:
    """From the ground to the top: the height, or else the levels and the roof. None if neither can be read."""
    if height := _measure(tags, _HEIGHT):
        return height
    if storeys_m := _measure(tags, _LEVELS, level_height_m):
        return storeys_m + (_measure(tags, _ROOF) or _measure(tags, _ROOF_LEVELS, level_height_m))
    return None


def base_m(tags: Tags, level_height_m: float) -> float:
    """How far above the ground it begins."""
    return _measure(tags, _BASE) or _measure(tags, _BASE_LEVELS, level_height_m)


def _word(tags: Tags, key: str) -> str:
    return str(tags.get(key, "")).lower()


def _says(tags: Tags, *keys: str) -> bool:
    return any(key in tags and _word(tags, key) not in _NO for key in keys)


def _kinds(tags: Tags) -> set[str]:
    return {_word(tags, key) for key in _KIND if key in tags}


def _measure(tags: Tags, keys: tuple[str, ...], unit_m: float = 1.0) -> float:
    """The first of some tags that can be read, in metres, or else 0. Of a list such as "3;5", the greatest counts."""
    for key in keys:
        if key in tags and 0 < (value_m := unit_m * max(map(length_m, _word(tags, key).split(";")))) <= _TALLEST_M:
            return value_m
    return 0.0


def length_m(text: str) -> float:
    if metres := _METRES.fullmatch(text.strip()):
        return float(metres[1].replace(",", "."))
    if feet := _FEET.fullmatch(text.strip()):
        return 0.3048 * (float(feet[1].replace(",", ".")) + float(feet[2] or 0) / 12)
    return 0.0
