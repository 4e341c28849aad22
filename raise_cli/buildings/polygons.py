"""SUMO's polygon files, as polyconvert writes them."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.buildings.sizes import check_growth
from raise_cli.buildings.tags import is_building, read_tags, with_type
from raise_cli.config import limits
from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content, xml_elements
from raise_cli.traffic import geo

_TRUE = ("1", "true", "yes", "on", "x")
_ELEMENT_BYTES = 20  # less than any <poly> or <param> takes
_ROOTS = ("additional", "shapes")


def read_polygons(content: Content, zones: bool = False) -> Drawing | None:
    """None for XML of another kind."""
    drawing = Drawing(content.path, zones=zones)
    current: dict[str, str] | None = None  # the <poly> whose <param>s are being read
    tags: dict[str, str] = {}
    first_line, has_shapes, foreign = 0, False, False

    for count, (element, attributes, depth, line) in enumerate(xml_elements(content)):
        if not count % 1000:
            check_growth(content.path, _ELEMENT_BYTES * count)
        if element == "param":
            tags |= read_tags({attributes.get("key", ""): attributes.get("value", "")})
            continue
        if current is not None:
            _add(drawing, current, tags, first_line)
        current, first_line = attributes if element == "poly" else None, line
        tags = read_tags(attributes) if current else {}
        tags.pop("layer", None)  # the attribute is the order of drawing, and -1 for ordinary buildings
        if element == "location":
            drawing.frame = geo.from_location(attributes)
        elif element in ("poly", "poi"):
            has_shapes = True
        elif depth or element not in _ROOTS:
            foreign = True
    if current is not None:
        _add(drawing, current, tags, first_line)
    return drawing if has_shapes or not foreign else None


def _add(drawing: Drawing, poly: dict[str, str], tags: dict[str, str], line: int) -> None:
    tags = with_type(tags, poly.get("type", ""))
    if not (drawing.zones or is_building(tags)):
        drawing.others += 1
        return
    name, corners = poly.get("id", "")[: limits.NAME_CHARACTERS], poly.get("shape", "").split()
    drawing.count(len(corners) + 1)
    shell = _shape(corners, f"{drawing.path}, line {line}: {'zone' if drawing.zones else 'building'} {quoted(name)}")
    drawing.outlines.append(Outline(name, [[shell]], poly.get("geo", "").lower() in _TRUE, tags))


def _shape(corners: list[str], where: str) -> Floats:
    try:
        shell = np.array([corner.split(",")[:2] for corner in corners], dtype=float).reshape(len(corners), 2)
        if (abs(shell) <= limits.COORDINATE_M).all():
            return shell
    except ValueError:
        pass
    raise InputError(f'{where} has the shape {quoted(" ".join(corners))}. Write it as "x,y x,y …" with finite numbers.')
