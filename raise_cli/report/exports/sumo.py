"""A SUMO additional file, which sumo-gui draws over the network: POIs for the items, and polygons for the rest."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.errors import printable
from raise_cli.report.exports.items import record_of
from raise_cli.report.maps import look
from raise_cli.report.maps.layout import Item, Layout

#: How every such file begins.
HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<!-- Servers and panels, written by raise report. -->\n'
_SCHEMA = {
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:noNamespaceSchemaLocation": "http://sumo.dlr.de/xsd/additional_file.xsd",
}
_COLOURS = {"server": "#56b4e9", "new_server": "#0072b2", "panel": "#e69f00"}  # seen on black roads and on white
_LAYER = 200  # over roads, buildings and vehicles
_LEAST_M_PER_PX, _MAP_PX = 0.4, 450


def additional_file(layout: Layout) -> str:
    """Ids are made of numbers, since SUMO forbids many characters in them. Names are parameters."""
    root = Element("additional", _SCHEMA)
    m_per_px = max(np.ptp(layout.bounds_m, axis=0).max() / _MAP_PX, _LEAST_M_PER_PX)
    for panel, server in layout.links:
        line = _polygon(root, f"{panel.id}-to-{server.id}", "link", np.array([panel.at_m, server.at_m]))
        line.attrib.update(color=_COLOURS["panel"], fill="false", lineWidth=f"{m_per_px / 2:.2f}", layer=str(_LAYER))
    for item in layout.equipment:
        _item(root, item, layout, m_per_px)
    indent(root, "    ")
    credit = f"<!-- {printable(layout.credit).replace('-', '–')} -->\n" if layout.credit else ""
    return f"{HEAD}{credit}{tostring(root, 'unicode')}\n"


def _item(root: Element, item: Item, layout: Layout, m_per_px: float) -> None:
    """The map's symbol as a polygon, and on it a POI that carries the item's record."""
    name, (east, north) = look.symbol_name(item), item.facing
    corners = np.array(look.SYMBOLS[name].corners) @ np.array([[north, -east], [east, north]])
    kind = "facing" if item.kind == "panel" else "symbol"
    shape = _polygon(root, f"{item.id}-{kind}", kind, item.at_m + corners * look.SYMBOLS[name].radius_px * m_per_px)
    shape.attrib |= {"color": _COLOURS[name], "fill": "true", "layer": str(_LAYER + 1)}
    poi = SubElement(root, "poi", id=f"raise.{item.id}", type=f"raise.{item.kind}", color=look.INK)
    poi.attrib |= {"x": f"{item.x_m:.2f}", "y": f"{item.y_m:.2f}", "layer": str(_LAYER + 2)}
    for key, value in record_of(item, layout).items():
        if value is not None and key not in ("id", "kind"):
            SubElement(poi, "param", key=key, value=printable(str(value).lower() if key == "new" else str(value)))


def _polygon(root: Element, name: str, kind: str, points_m: Floats) -> Element:
    shape = " ".join(f"{x_m:.2f},{y_m:.2f}" for x_m, y_m in points_m)
    return SubElement(root, "poly", id=f"raise.{name}", type=f"raise.{kind}", shape=shape)
