"""Telling the kind of a buildings file from its content."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from raise_cli.arrays import Floats
from raise_cli.buildings.geojson import read_geojson
from raise_cli.buildings.outline import Drawing
from raise_cli.buildings.polygons import read_polygons
from raise_cli.errors import InputError
from raise_cli.io.textstream import Content, open_content

if TYPE_CHECKING:
    from raise_cli.buildings.osmfile import OsmFile

_BEFORE_ROOT = re.compile(r"<\?.*?\?>|<!--.*?-->", re.DOTALL)
_OSM_JSON = re.compile(r'\{[^\[]*"elements"\s*:\s*\[')
_CONVERT = "Convert it, for example with `ogr2ogr out.geojson FILE`"
#: What some other files are, by how they begin, and what to do about them.
UNREAD = {
    b"PK\3\4": ("a zip archive", "Unpack it"),
    b"BZh": ("compressed with bzip2", "Unpack it"),
    b"\0\0\x27\x0a": ("a shapefile", _CONVERT),
    b"SQLite format": ("a GeoPackage", _CONVERT),
    b"PAR1": ("a Parquet file", _CONVERT),
    b"fgb": ("a FlatGeobuf file", _CONVERT),
}


def read_drawing(path: Path, window_deg: Callable[[], Floats], zones: bool = False) -> Drawing:
    """Of an OpenStreetMap file, only what lies in the window is read: west, south, east and north.

    With `zones`, every polygon is read, and not only buildings.
    """
    with open_content(path) as content:
        head = _head(content)
        if not head:
            raise InputError(f"{path} is empty. Export it again.")
        if is_osm(content):
            from raise_cli.buildings.osm import read_osm

            return read_osm(content, window_deg(), zones)
        if head[0] in "{[":
            return read_geojson(content, zones)
        if content.is_xml and (drawing := read_polygons(content, zones)):
            return drawing
        raise _unread(content)


@contextmanager
def opened_map(path: Path) -> Iterator["OsmFile"]:
    from raise_cli.buildings.osmfile import opened_osm

    with open_content(path) as content:
        if not is_osm(content):
            raise InputError(
                f"{path} is not an OpenStreetMap file: .osm, .osm.gz or .osm.pbf. Unpack it if it is a .zip or a "
                ".bz2, or export the map again."
            )
        with opened_osm(content) as source:
            yield source


def is_osm(content: Content) -> bool:
    """Whether it is OpenStreetMap's XML or PBF. Its JSON is refused."""
    if _OSM_JSON.match(_head(content)):
        raise InputError(
            f"{content.path} is OpenStreetMap's JSON, as Overpass writes it, which is not read. Download it again "
            "as XML, with [out:xml] in place of [out:json]."
        )
    in_xml = re.match(r"\s*<osm[\s>/]", _BEFORE_ROOT.sub("", _head(content)))
    return bool(in_xml) or content.head[4:15] == b"\x0a\x09OSMHeader"


def _head(content: Content) -> str:
    return content.head_text.lstrip("\ufeff\x1e \t\r\n")


def _unread(content: Content) -> InputError:
    unknown = "XML without a <poly>" if content.is_xml else "not a kind of file that is read", _CONVERT
    kind, remedy = next((found for mark, found in UNREAD.items() if content.head.startswith(mark)), unknown)
    return InputError(
        f"{content.path} is {kind}. Buildings and zones are read from SUMO polygons, GeoJSON and OpenStreetMap files "
        f"(.osm, .osm.gz, .osm.pbf). {remedy}."
    )
