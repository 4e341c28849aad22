"""GeoJSON: a collection, a list of features, or one feature to a line."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.buildings.jsonstream import json_values
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.buildings.sizes import FEATURES
from raise_cli.buildings.tags import could_be_building, has_height, is_building, read_tags, with_type
from raise_cli.config import limits
from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content

_LARGEST_DEG = 0.05  # no building is this wide in degrees, or this narrow in metres
_LARGEST_ZONE_DEG = 5.0  # and no zone
_Bounds = tuple[float, float, float, float]
_GEOMETRIES = {"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "GeometryCollection"}
_OTHER_TAGS = re.compile(r'"([^"]{1,50})"=>"((?:[^"\\]|\\.){0,100})"')  # as GDAL writes OpenStreetMap's rarer tags
_CODE = re.compile(r"(EPSG|ESRI)[:/](?:[\d.]*[:/])?(\d{4,6})", re.IGNORECASE)


def read_geojson(content: Content, zones: bool = False) -> Drawing:
    """In a layer that marks no building as such, every polygon that has no other use is one."""
    drawing, shapes = Drawing(content.path, zones=zones), []

    def add(feature: dict[str, Any], index: int) -> None:
        if feature.get("geometry", feature) and (shape := _outline(feature, index, drawing)).polygons:
            shapes.append(shape)

    features, crs, bounds_deg = read_features(content, add)
    if features and not shapes:
        raise InputError(f"{content.path} has no polygon among its {features:,} features. Export the outlines.")

    none_marked = not any(is_building(shape.tags) for shape in shapes)
    drawing.outlines = [
        shape
        for shape in shapes
        if zones
        or is_building(shape.tags)
        or (could_be_building(shape.tags) and (none_marked or has_height(shape.tags)))
    ]
    drawing.others = len(shapes) - len(drawing.outlines)
    if drawing.outlines and not _in_degrees(drawing):
        drawing.crs = projected_crs(crs, content.path)
        return drawing
    drawing.bounds_deg = bounds_deg
    for outline in drawing.outlines:
        outline.lonlat = True
    return drawing


def read_features(content: Content, add: Callable[[dict[str, Any], int], None]) -> tuple[int, str, _Bounds | None]:
    """Hand over each feature with its index. Returns their number, the name of the "crs", and the "bbox"."""
    features, crs, boxes = 0, "", []
    try:
        for item in _objects(content):
            crs = _crs_name(item.get("crs")) or crs
            if item.get("type") == "FeatureCollection":
                boxes.append(item.get("bbox"))
                continue
            if "geometry" not in item and item.get("type") not in {"Feature", *_GEOMETRIES}:
                raise ValueError
            if features == FEATURES:
                raise InputError(f"{content.path} has over {FEATURES:,} features, the limit. Cut it to the area.")
            add(item, features)
            features += 1
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, OverflowError, RecursionError):
        raise InputError(
            f"{content.path}, feature {features}: not valid GeoJSON. Check its type and its coordinates. "
            "Convert other JSON, such as TopoJSON or Esri's, with ogr2ogr."
        ) from None
    return features, crs, _bounds_deg(boxes[0]) if len(boxes) == 1 else None


def _objects(content: Content) -> Iterator[Any]:
    """Each feature, and after its features each collection."""
    for value in json_values(content):
        if isinstance(value, list):
            yield from value
        elif "features" in value:
            yield from value["features"]
            yield value | {"type": "FeatureCollection"}
        else:
            yield value


def _outline(feature: dict[str, Any], index: int, drawing: Drawing) -> Outline:
    given = {key.strip().lower(): value for key, value in (feature.get("properties") or {}).items()}
    given |= given["tags"] if isinstance(given.get("tags"), dict) else {}
    given |= dict(_OTHER_TAGS.findall(given["other_tags"])) if isinstance(given.get("other_tags"), str) else {}
    tags = read_tags(given)
    tags = with_type(tags, tags.get("type", ""))
    names = feature.get("id"), given.get("id"), given.get("name"), given.get("@id"), given.get("osm_id"), index
    name = next(str(name) for name in names if isinstance(name, str | int | float) and name != "")
    geometry = feature.get("geometry", feature)
    polygons = [
        [_ring(ring, drawing) for ring in rings if ring]
        for rings in _polygons(geometry, drawing.zones or is_building(tags))
        if rings and rings[0]
    ]
    return Outline(name[: limits.NAME_CHARACTERS], polygons, False, tags)


def _polygons(geometry: Any, building: bool) -> Iterator[Any]:
    """The rings of each polygon. Some exports draw a building as a closed line."""
    kind = geometry["type"]
    if kind == "Feature":  # one that lacks its geometry
        return
    if kind not in _GEOMETRIES:
        raise ValueError
    if kind == "GeometryCollection":
        for part in filter(None, geometry["geometries"]):
            yield from _polygons(part, building)
        return
    parts = geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]
    if kind.endswith("Polygon"):
        yield from parts
    elif kind.endswith("LineString") and building:
        yield from ([line] for line in parts if len(line) > 3 and line[0] == line[-1])


def _ring(positions: Any, drawing: Drawing) -> Floats:
    drawing.count(len(positions))
    ring = np.array([(x, y) for x, y, *_ in positions], float)
    if ring.ndim != 2 or not abs(ring).max() <= limits.COORDINATE_M:
        raise ValueError
    return ring


def _crs_name(crs: Any) -> str:
    if not isinstance(crs, dict):
        return crs if isinstance(crs, str) else ""
    properties = crs.get("properties") or {}
    return f"EPSG:{properties['code']}" if "code" in properties else str(properties.get("name", ""))


def _bounds_deg(bbox: Any) -> _Bounds | None:
    match bbox:
        case [west, south, east, north] | [west, south, _, east, north, _] if {*map(type, bbox)} <= {int, float}:
            if -180 <= west < east <= 180 and -90 <= south < north <= 90:
                return west, south, east, north
    return None


def _in_degrees(drawing: Drawing) -> bool:
    """The standard says degrees, but people also write the network's metres, or name another system in "crs"."""
    shells = [outline.polygons[0][0] for outline in drawing.outlines[:: len(drawing.outlines) // 1000 + 1]]
    width = np.median([np.ptp(shell, axis=0).max() for shell in shells])
    wide = drawing.zones and (abs(np.concatenate(shells)) <= (180, 90)).all()
    return bool(width < (_LARGEST_ZONE_DEG if wide else _LARGEST_DEG))


def projected_crs(crs: str, path: Path) -> str | None:
    """The code of the map projection that a "crs" names, if it names one."""
    if not (code := _CODE.search(crs[:200])):
        return None
    import pyproj

    name = f"{code[1].upper()}:{code[2]}"
    try:
        return name if pyproj.CRS(name).is_projected else None
    except pyproj.exceptions.ProjError:
        raise InputError(
            f'{path} names an unknown "crs", {quoted(crs)}. Export it in longitude and latitude.'
        ) from None
