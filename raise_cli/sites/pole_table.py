"""The columns of a pole list in CSV or GeoJSON, as text."""

import csv
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from raise_cli.buildings.formats import UNREAD
from raise_cli.buildings.geojson import projected_crs, read_features
from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content, open_content
from raise_cli.traffic.read.layouts import plain

_ROWS = 2_000_000  # five times the list of the largest cities
_LONGEST_LINE = 1 << 16
_HEADER_WITHIN = 100  # lines
_MOST_COLUMNS = 30  # that are kept of GeoJSON, where each feature could bring titles of its own
_TOTALS = ("total", "totals", "grand total", "sum", "summe")  # sums of coordinates could pass for a pole
_POLE = "(?:pole|mast|lamp|lamppost|light|streetlight|column|post|site|structure|support)"
_HEIGHT = "(?:height|hgt|ht|h(?:ö|oe|o)he|hauteur|altura|altezza|hoogte)"
_UNIT = "(?:agl|aboveground)?(?:in)?(?P<unit>m|met(?:er|re)s?|ft|feet|cm|mm)?(?:agl|aboveground)?"
_DEGREES = "(?:gps|geo|wgs84|pole|site)?(?:{})(?:deg|degrees|dd|wgs84)?"
_METRES = "(?:point|pos|coord|utm)?(?:{})(?:coord|coordinate|koordinate|pos|utm|wgs84)?(?P<unit>m)?"
#: The plain titles of each role, the preferred first. No title of an elevation is among them.
_TITLES = {
    "lon": [_DEGREES.format("lon|lng|long|longitude|longitud|längengrad|laengengrad")],
    "lat": [_DEGREES.format("lat|latitude|latitud|breitengrad")],
    "point": [
        "wkt|wktgeom|(?:the)?geom|geometry|shape|point|geopoint(?:2d)?|latlo?ng?|lo?ng?lat",
        r"(?:geo)?location\d?|coordinates|position",
    ],
    "x": [_METRES.format("x|easting|rechtswert")],
    "y": [_METRES.format("y|northing|hochwert")],
    "id": [
        f"{_POLE}(?:id|no|nr|num|number|nummer|ref|code|tag)",
        "(?:asset|facility|unit|equipment)(?:id|no|num|number|ref|tag)",
        "id|identifier|identifiant",
        "ref|reference",
        f"{_POLE}?name|{_POLE}|label",
        "featureid|osmid|globalid|code|n[or]|number|nummer",
        "objectid|o?fid|gid",
    ],
    "height": [f"{_POLE}{_HEIGHT}{_UNIT}", f"{_HEIGHT}{_UNIT}", f"(?:mount|mounting|lichtpunkt){_HEIGHT}{_UNIT}"],
    "unit": [f"{_HEIGHT}(?:units?|uom)", "units?|uom"],
}


class Title(NamedTuple):
    role: str
    rank: int
    unit: str  # that the title states, or ""
    text: str


@dataclass
class PoleTable:
    """The columns whose titles are known, and the line or the feature that each row comes from."""

    path: Path
    columns: dict[Title, list[str]] = field(default_factory=dict)
    lines: list[int] = field(default_factory=list)
    line_word: str = "line"
    delimiter: str = ""
    crs: str | None = None

    def titles(self, role: str) -> list[Title]:
        """Those of a role that have any value, the preferred first."""
        found = (title for title, cells in self.columns.items() if title.role == role and any(cells))
        return sorted(found, key=lambda title: (title.rank, not title.unit))

    def only(self, role: str) -> Title | None:
        """The preferred title, which must have no equal."""
        titles = self.titles(role)
        if len(titles) > 1 and titles[0][:3] == titles[1][:3] and self.columns[titles[0]] != self.columns[titles[1]]:
            first, second = (quoted(title.text) for title in titles[:2])
            raise InputError(f"{self.path}: {first} and {second} could both be the {role}. Rename one.")
        return titles[0] if titles else None

    def fault(self, line: int, message: str) -> InputError:
        return InputError(f"{self.path}, {self.line_word} {line}: {message}")


def read_table(path: Path) -> PoleTable:
    table = PoleTable(path)
    with open_content(path) as content:
        _refuse_other_kinds(content)
        if re.match(r"[\s\ufeff\x1e]*(\{|\[\s*[{\]])", content.head_text):
            table.line_word = "feature"
            table.crs = projected_crs(read_features(content, partial(_add_feature, table))[1], path)
            return table
        try:
            _read_csv(table, content)
        except csv.Error as error:
            raise InputError(f"{path} is not valid CSV ({error}). Check its quotes.") from None
        if content.cut:
            raise InputError(f"{path}: the gzip file is cut off. Copy or compress it again.")
    return table


@lru_cache(maxsize=1000)
def _title(text: str) -> Title | None:
    name = plain(text)
    for role, patterns in _TITLES.items():
        for rank, pattern in enumerate(patterns):
            if found := re.fullmatch(pattern, name):
                return Title(role, rank, found.groupdict().get("unit") or "", text.strip())
    return None


def _refuse_other_kinds(content: Content) -> None:
    kind = next((found for mark, found in UNREAD.items() if content.head.startswith(mark)), None)
    if content.head.startswith(b"\xd0\xcf\x11\xe0") or (
        kind and re.search(rb"Content_Types|xl/|\.spreads", content.head)
    ):
        kind = "a workbook, such as Excel's", "Save its sheet as CSV"
    elif content.is_xml:
        kind = "XML", "Convert it, for example with `ogr2ogr out.geojson FILE`"
    if kind:
        raise InputError(f"{content.path} is {kind[0]}. A pole list is CSV or GeoJSON. {kind[1]}.")


def _add_feature(table: PoleTable, feature: dict[str, Any], index: int) -> None:
    given: dict[str, Any] = {"feature id": feature.get("id")} | (feature.get("properties") or {})
    given |= given["tags"] if isinstance(given.get("tags"), dict) else {}
    cells = {
        title: value
        for key, value in given.items()
        if (title := _title(key)) and title.role in ("id", "height", "unit")
    }
    match feature.get("geometry", feature):
        case {"type": "Point", "coordinates": [x, y, *_]} | {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
            cells[Title("point", 0, "", "geometry")] = f"POINT ({x} {y})"
    for title in cells:
        if title not in table.columns and len(table.columns) < _MOST_COLUMNS:
            table.columns[title] = [""] * index
    for title, column in table.columns.items():
        column.append(str(value).strip() if isinstance(value := cells.get(title), str | int | float) else "")
    table.lines.append(index)


def _read_csv(table: PoleTable, content: Content) -> None:
    lines = (
        line.replace("\0", "").strip("\x1a\ufeff") for line in iter(partial(content.text().readline, _LONGEST_LINE), "")
    )
    top = list(islice(lines, _HEADER_WITHIN))
    above, table.delimiter, header = _header(top, table.path)
    wanted = [(at, title) for at, text in enumerate(header) if (title := _title(text))]
    if len({title for _, title in wanted}) < len(wanted):
        twice = next(title for title, count in Counter(title for _, title in wanted).items() if count > 1)
        raise table.fault(above, f"two columns have the title {quoted(twice.text)}. Rename one.")
    columns = [(at, table.columns.setdefault(title, [])) for at, title in wanted]
    reader = csv.reader(chain(top[above:], lines), delimiter=table.delimiter, skipinitialspace=True)
    last, width = above, len(header)
    for row in reader:
        line, last = last + 1, above + reader.line_num
        if last > _ROWS:
            raise InputError(f"{table.path} has over {_ROWS:,} lines, the limit. Cut it to the district.")
        if last > line and any(
            "\n" in cell and cell.count(table.delimiter) >= width - 1 and cell[-1] != ")" for cell in row
        ):
            raise table.fault(line, "a quote opens here and swallows the rows below. Close or delete it.")
        if row == header or not "".join(row).strip() or row[0].strip(" :").lower() in _TOTALS:
            continue
        if "".join(row[width:]).strip():
            raise table.fault(
                line,
                f"{len(row)} fields, but the header has {width}. "
                f'Put quotes around values that contain "{table.delimiter}", such as decimal commas.',
            )
        row += [""] * (width - len(row))
        for at, column in columns:
            column.append(row[at].strip())
        table.lines.append(line)


def _header(top: list[str], path: Path) -> tuple[int, str, list[str]]:
    """The first line whose titles name a position: its number, its delimiter and its titles."""
    splits = [
        (number, delimiter, header, {title.role for text in header[:1000] if (title := _title(text))})
        for number, line in enumerate(top, 1)
        for delimiter in ",;\t|"
        if (header := next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    ]
    if not splits:
        raise InputError(f"{path} is empty. Export the list again.")
    placed = [split for split in splits if any(roles <= split[3] for roles in ({"lon", "lat"}, {"x", "y"}, {"point"}))]
    number, delimiter, header, _ = max(placed or splits, key=lambda split: len(split[3]))
    if not placed and any('"Feature' in line for line in top):
        raise InputError(f'{path} has other text before its GeoJSON. Delete all that comes before the first "{{".')
    if not placed:
        raise InputError(
            f"{path} has no columns for a position; its header reads {quoted(top[number - 1].strip(), 120)}. "
            'Title them "lon" and "lat", or "x_m" and "y_m", with commas, semicolons or tabs between them.'
        )
    return number, delimiter, header
