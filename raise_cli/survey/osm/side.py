"""The side of the road on which a map's traffic keeps."""

import numpy as np
import osmium

from raise_cli.arrays import cross
from raise_cli.buildings.osmfile import OsmFile
from raise_cli.survey.osm.box import BoundingBox
from raise_cli.survey.osm.roads import Node, Roads

#: Rough boxes over the lands that keep left. They err near land borders, so the map's own evidence comes first.
_KEEP_LEFT: dict[str, list[tuple[float, float, float, float]]] = {
    "Britain and Ireland": [(-11, 49.1, -1.99, 61), (-2, 50.4, 1.5, 61), (1.5, 51.5, 2, 53)],
    "Malta and Cyprus": [(14.1, 35.7, 14.7, 36.2), (32.2, 34.5, 34.7, 35.8)],
    "Japan": [(129.5, 30, 142, 35.8), (132, 35.8, 142.5, 41.5), (139, 41.5, 146, 45.6), (122.9, 24, 131, 30)],
    "Hong Kong and Macau": [(113.83, 22.15, 114.45, 22.51), (113.53, 22.1, 113.6, 22.215)],
    "South Asia": [(66.5, 5.5, 92.3, 28.3), (66.5, 28.3, 81, 30.7), (71.2, 30.7, 78.5, 36), (92.3, 25, 95, 28)],
    "Thailand": [(98.6, 7, 102.4, 20), (102.4, 14.4, 104.9, 17.7), (98.2, 7, 98.6, 9.5)],
    "Malaysia to Papua New Guinea": [(95, -11, 119.3, 7), (119.3, -11, 163, 3)],
    "Australia, New Zealand and Fiji": [(112, -44, 154, -10), (166, -48, 179, -34), (176.8, -19.5, 180, -16)],
    "Southern and eastern Africa": [(11.5, -35, 41, -17.4), (24, -17.4, 41, -12), (31, -12, 41, 3.5)],
    "Mauritius": [(57.2, -20.6, 57.9, -19.9)],
    "Jamaica and the Bahamas": [(-78.5, 17.6, -76, 18.6), (-79, 23.5, -74, 27.3)],
    "Barbados to Suriname": [(-62, 10, -59.3, 14.2), (-59.5, 3, -54.1, 8)],
}


def driving_side(source: OsmFile, roads: Roads) -> tuple[str, str]:
    """The side, "left" or "right", and what tells it."""
    if turning := sum(_turning(road.nodes) for road in roads.pieces if _is_roundabout(road.tags)):
        return "right" if turning > 0 else "left", "its roundabouts"
    borders = source.objects(osmium.osm.RELATION, osmium.filter.KeyFilter("driving_side"))
    sides = {border.tags["driving_side"] for border in borders if "boundary" in border.tags}
    if sides in ({"left"}, {"right"}):
        return sides.pop(), "its driving_side tag"
    left = any(BoundingBox(*box).holds(roads.extent.centre) for boxes in _KEEP_LEFT.values() for box in boxes)
    return "left" if left else "right", "its place on Earth"


def _is_roundabout(tags: dict[str, str]) -> bool:
    return tags.get("junction") == "roundabout" and tags.get("oneway") not in ("-1", "no")


def _turning(nodes: list[Node]) -> int:
    """How many more of a line's bends are to the left than to the right."""
    steps = np.diff([node.at for node in nodes], axis=0)
    return int(np.sign(cross(steps[:-1], steps[1:])).sum())
