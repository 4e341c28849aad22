"""The files of a district, each of which credits the map."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import shapely

from raise_cli.arrays import Floats
from raise_cli.buildings.gaps import INCOMPLETE
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.errors import printable
from raise_cli.sites.extract import Extract


def add(parent: Element, tag: str, /, **attributes: object) -> Element:
    return ElementTree.SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})


def xml_head(credit: str) -> str:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {credit} -->\n'


def write_xml(path: Path, root: Element, credit: str) -> None:
    ElementTree.indent(root)
    _write(path, root, credit)


def write_lines(path: Path, root: Element, credit: str) -> None:
    """XML with one line for each child of the root."""
    root.text = "\n"
    for child in root:
        child.tail = "\n"
    _write(path, root, credit)


def _write(path: Path, root: Element, credit: str) -> None:
    path.write_bytes(f"{xml_head(credit)}{ElementTree.tostring(root, 'unicode')}\n".encode())


def write_options(path: Path, options: Mapping[str, object], credit: str) -> None:
    """A configuration file for one of SUMO's programs."""
    root = Element("configuration")
    for option, value in options.items():
        add(root, option, value=value)
    write_xml(path, root, credit)


def write_extract(path: Path, extract: Extract, credit: str) -> None:
    """As OpenStreetMap XML. A node that the map lacks is still named by its ways."""
    root, nodes = Element("osm", version="0.6"), {number: (lon, lat, tags) for number, lon, lat, tags in extract.poles}
    if extract.bounds_deg:
        add(root, "bounds", **dict(zip(("minlon", "minlat", "maxlon", "maxlat"), extract.bounds_deg, strict=True)))
    for way in extract.ways:
        for number, (lon, lat) in zip(way.nodes, way.points_deg.tolist(), strict=True):
            if not math.isnan(lon):
                nodes.setdefault(number, (lon, lat, {}))
    for number, (lon, lat, tags) in sorted(nodes.items()):
        tagged(add(root, "node", id=number, version=1, lon=f"{lon:.7f}", lat=f"{lat:.7f}"), tags)
    for way in extract.ways:
        element = add(root, "way", id=way.id, version=1)
        element.extend(Element("nd", ref=str(number)) for number in way.nodes)
        tagged(element, way.tags)
    for number, ways in extract.waters.items():
        element = add(root, "relation", id=number, version=1)
        element.extend(Element("member", type="way", ref=str(way), role="") for way in ways)
        tagged(element, {"type": "multipolygon", "natural": "water"})
    write_lines(path, root, credit)


def tagged(element: Element, tags: Mapping[str, str]) -> None:
    for key, value in tags.items():
        add(element, "tag", k=printable(key), v=printable(value))


def write_buildings(path: Path, drawing: Drawing, credit: str) -> None:
    """GeoJSON with a line for each building or part, and the tags that its shape and height depend on."""
    features = filter(None, map(_feature, sorted(drawing.outlines, key=lambda outline: outline.name)))
    members = {
        "type": "FeatureCollection",
        "attribution": credit,
        "bbox": drawing.bounds_deg and [round(degrees, 7) for degrees in drawing.bounds_deg],
        INCOMPLETE: drawing.incomplete,
    }
    head = json.dumps({key: value for key, value in members.items() if value}, ensure_ascii=False)[:-1]
    path.write_bytes((head + ', "features": [\n' + ",\n".join(features) + "\n]}\n").encode())


def _feature(outline: Outline) -> str | None:
    polygons = [
        [_wound(shell, True), *(_wound(hole, False) for hole in holes)]
        for shell, *holes in outline.polygons
        if len(shell) > 2
    ]
    geometry = {"type": "MultiPolygon", "coordinates": polygons}
    feature = {"type": "Feature", "id": outline.name, "properties": outline.tags, "geometry": geometry}
    return json.dumps(feature, ensure_ascii=False, sort_keys=True, separators=(",", ":")) if polygons else None


def _wound(ring: Floats, anticlockwise: bool) -> list[list[float]]:
    """Closed, and turning as RFC 7946 asks: a shell anticlockwise, and a hole clockwise."""
    closed = shapely.linearrings(ring.round(7))
    return shapely.get_coordinates(closed if closed.is_ccw == anticlockwise else closed.reverse()).tolist()
