"""Lists of poles, as cities publish them."""

import re
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.buildings.frames import move_into_scene, scene_frame
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.buildings.tags import length_m
from raise_cli.config import limits
from raise_cli.config.area import Area
from raise_cli.errors import InputError, quoted
from raise_cli.feedback import log
from raise_cli.io.spreadsheet import from_text
from raise_cli.sites.pole_table import PoleTable, read_table
from raise_cli.traffic import geo
from raise_cli.traffic.area import contains
from raise_cli.traffic.read.layouts import plain
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.trace import Georeference

_MARGIN_M = 100  # a pole just outside the area may still serve it
_COUNTRY_DEG = 10  # a list that is said to be in degrees, and is wider than this, may be in metres
_LOWEST_M, _TALLEST_M = 1, 60  # from a bollard to a high mast
_FEET_FROM = 20  # most lamps are 20 to 40 feet high, and few are 20 metres
_UNITS_M = {"ft": 0.3048, "feet": 0.3048, "cm": 0.01, "mm": 0.001}
_UNITS_M |= dict.fromkeys(("m", "meter", "metre", "meters", "metres"), 1.0)
_NONE = ("", "null", "none", "nan", "n/a", "#n/a", "na", "unknown", "-", "<null>")
_WKT = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?POINT[ ZM]*\(+ *([^\s()]+) +([^\s()]+)[^(),]*\)+", re.IGNORECASE)
_PAIR = re.compile(r"(?:^|[(\[]) *(-?\d+\.\d+)°? *[,; ] *(-?\d+\.\d+)°? *[)\]]?$")
_MARKS = str.maketrans("\u2019\u2032\u201d\u2033", "''\"\"")  # for feet and inches
_DIGIT = re.compile(r"\d")
_LONLAT, _LATLON = "longitude and latitude", "longitude and latitude, swapped"
_SCENE, _GRID = "the scene's metres", "the projection's own metres"


class Poles(NamedTuple):
    names: list[str]  # unique, never empty
    at_m: Floats  # x and y in the scene's metres
    heights_m: Floats  # above the ground; NaN where the list gives none

    def take(self, chosen: Ints) -> "Poles":
        return Poles([self.names[index] for index in chosen], self.at_m[chosen], self.heights_m[chosen])


def read_poles(path: Path, area: Area, traffic_frame: Georeference | None) -> Poles:
    """The poles of a CSV or GeoJSON file that stand in the area or near it."""
    table = read_table(path)
    given, stated = _positions(table)
    placed = np.isfinite(given).all(axis=1) & given.any(axis=1)
    if not placed.any():
        raise InputError(f'{path} has no pole with a position. Give each a point, or a "lon" and a "lat".')
    if not placed.all():
        log.info(
            "%s: skipped %d rows without a position or at 0, 0, the first at %s %d.",
            *(path.name, (~placed).sum(), table.line_word, table.lines[placed.argmin()]),
        )
    at_m = _in_scene(table, given[placed], stated, area, traffic_frame)
    near = _near(area, at_m)
    rows = np.flatnonzero(placed)[near].tolist()
    if len(rows) > limits.SITES:
        raise InputError(f"{path} has over {limits.SITES:,} poles in the area, the limit. Keep those that may be used.")
    log.info("%s: %d of %d poles are in the area or within %d m of it.", path.name, len(rows), len(near), _MARGIN_M)
    return Poles(_names(table, rows), at_m[near], _heights_m(table, rows))


def _positions(table: PoleTable) -> tuple[Floats, str]:
    """Each row's x and y as written, and what the file says that they are, if it does."""
    if (lon := table.only("lon")) and (lat := table.only("lat")):
        return _numbers(table, table.columns[lon], table.columns[lat]), _LONLAT
    for title in table.titles("point"):
        order = 1 if re.match("lo?ng?lat|coordinates", plain(title.text)) else -1
        pairs = [_pair(cell, order) for cell in table.columns[title]]
        if any(x for x, _ in pairs):
            return _numbers(table, [x for x, _ in pairs], [y for _, y in pairs]), _LONLAT
    if (x := table.only("x")) and (y := table.only("y")):
        return _numbers(table, table.columns[x], table.columns[y]), _SCENE if x.unit else ""
    return np.empty((0, 2)), ""


def _pair(cell: str, order: int) -> tuple[str, ...]:
    """Longitude and latitude, from WKT or else from two numbers in the given order."""
    if wkt := _WKT.fullmatch(cell):
        return wkt.groups()
    return pair.groups()[::order] if (pair := _PAIR.search(cell)) else ("", "")


def _numbers(table: PoleTable, *columns: list[str]) -> Floats:
    numbers = Numbers(table.fault, {}, comma_is_usual=table.delimiter == ";")
    texts = [[cell.rstrip("°") if _DIGIT.search(cell) else "" for cell in column] for column in columns]
    numbers.study(texts)
    return np.column_stack([numbers.read(column, table.lines, "coordinate") for column in texts])


def _in_scene(table: PoleTable, given: Floats, stated: str, area: Area, of_traffic: Georeference | None) -> Floats:
    """By the first reading that puts any pole near the area. What the file states comes first."""
    low, middle, high = np.quantile(given, [0.1, 0.5, 0.9], axis=0, method="nearest")
    like_degrees = stated != _SCENE and abs(middle).max() <= 180 and abs(middle).min() <= 90
    spread = (high - low).max()
    too_dense = like_degrees and 0 < spread < np.sqrt(len(given)) / 2  # as metres, they would be half a metre apart
    in_degrees = too_dense or (like_degrees and stated == _LONLAT and spread < _COUNTRY_DEG)
    readings = {}
    if table.crs and not too_dense:
        readings[table.crs] = at_m = given.copy()
        move_into_scene(Drawing(table.path, [Outline("", [[at_m]], False, {})], crs=table.crs), area, of_traffic)
    else:
        frame = None
        with suppress(*() if in_degrees else (InputError,)):  # the scene's metres need no place on Earth
            frame = scene_frame(table.path, area, of_traffic, None)
        if frame and like_degrees:
            readings[_LONLAT] = np.column_stack(geo.project(frame, *given.T))
            readings[_LATLON] = np.column_stack(geo.project(frame, *given.T[::-1]))
        if not in_degrees:
            readings[_SCENE] = given
        if frame and not in_degrees:
            readings[_GRID] = given + np.array([frame.offset_x_m, frame.offset_y_m])
    fitting = [name for name, at_m in readings.items() if _near(area, at_m).any()]
    if not fitting:
        centre = f"{area.x_m:.0f}, {area.y_m:.0f} in {_SCENE}"
        if _LONLAT in readings and frame:
            centre = "longitude {:.4f}, latitude {:.4f}".format(*geo.unproject(frame, area.x_m, area.y_m))
        raise InputError(
            f"{table.path}: none of its {len(given):,} poles is within {_MARGIN_M} m of the area. They lie around "
            f"{middle[0]:.7g}, {middle[1]:.7g}, and the area around {centre}. Check that the list covers this "
            f'district, and that it is in {_LONLAT} (WGS 84) or has "x_m" and "y_m" in {_SCENE}.'
        )
    if not stated and fitting[0] in (_LONLAT, _LATLON) and _SCENE in fitting:
        raise InputError(
            f'{table.path}: x and y could be degrees or {_SCENE}. Title them "lon" and "lat", or "x_m" and "y_m".'
        )
    if fitting[0] != stated:
        log.info("%s: positions were read as %s.", table.path.name, fitting[0])
    return readings[fitting[0]]


def _near(area: Area, at_m: Floats) -> np.ndarray:
    with np.errstate(invalid="ignore", over="ignore"):  # what cannot be projected is infinite
        return contains(area, at_m[:, 0], at_m[:, 1], _MARGIN_M)


def _names(table: PoleTable, rows: list[int]) -> list[str]:
    """From the preferred column that tells most poles apart, or else from the preferred one."""
    columns = [[table.columns[title][row] for row in rows] for title in table.titles("id")]
    columns = [["" if cell.lower() in _NONE else from_text(cell) for cell in column] for column in columns]
    ids = max(columns, key=lambda column: 2 * len(set(column) - {""}) >= len(rows), default=[""] * len(rows))
    names = [
        " ".join(name.split())[: limits.NAME_CHARACTERS] or f"row-{row + 1}"
        for name, row in zip(ids, rows, strict=True)
    ]
    taken, seen, repeated = set(names), Counter[str](), []
    for index, name in enumerate(names):
        seen[name] += 1
        if seen[name] > 1:
            while f"{name} ({seen[name]})" in taken:
                seen[name] += 1
            names[index] = f"{name} ({seen[name]})"
            repeated.append(names[index])
    if repeated:
        log.info(
            "%s: %d ids are repeats, and were numbered, as in %s.", table.path.name, len(repeated), quoted(repeated[0])
        )
    return names


def _heights_m(table: PoleTable, rows: list[int]) -> Floats:
    heights_m = np.full(len(rows), np.nan)
    if not (title := table.only("height")):
        log.info('%s gives no heights. They are read from a column such as "height_m" or "height_ft".', table.path.name)
        return heights_m
    units, bare, unread = [table.columns[one] for one in table.titles("unit")], [], []
    for index, row in enumerate(rows):
        text = table.columns[title][row].lower().translate(_MARKS).rstrip(".")
        if not re.search("[1-9]", text):
            continue
        number, unit = cast(re.Match[str], re.fullmatch(r"(?s)(.*?)(cm|mm)?", text[:100])).groups()
        height_m = length_m(number)
        if re.fullmatch(r"[\d.,\s]+", number):
            unit = unit or title.unit or next((one[row].lower() for one in units if one[row].lower() in _UNITS_M), "")
            height_m *= _UNITS_M.get(unit, 1)
            if not unit:
                bare.append(height_m)
        if _LOWEST_M <= height_m <= _TALLEST_M:
            heights_m[index] = height_m
        else:
            unread.append(row)
    if len(unread) > np.isfinite(heights_m).sum():  # elevations, of which a few may be low enough to pass
        heights_m[:] = np.nan
    elif bare and np.median(bare) >= _FEET_FROM:
        raise InputError(
            f"{table.path}: {quoted(title.text)} has values such as {np.median(bare):g} without a unit, which could be "
            'feet or metres. Title it "height_ft" or "height_m", or "elevation" if it is above sea level.'
        )
    if unread:
        log.warning(
            "%s, %s %d: %s in %s is not a height above the ground of %d to %d m, so %d poles have no height. "
            'Write heights as "9.1 m" or "30 ft".',
            *(table.path.name, table.line_word, table.lines[unread[0]], quoted(table.columns[title][unread[0]])),
            *(quoted(title.text), _LOWEST_M, _TALLEST_M, np.isnan(heights_m).sum()),
        )
    return heights_m
