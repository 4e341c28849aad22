"""The lanes and junctions of a SUMO network, read as a stream, since only a district of it is kept."""

from pathlib import Path

import numpy as np
import shapely

from raise_cli.arrays import Floats
from raise_cli.errors import InputError
from raise_cli.io.textstream import open_content, xml_elements
from raise_cli.sites.streets import RAILS, ROAD, WATER, CentreLine, Feature, StreetMap, dead_ends

#: SUMO's default.
LANE_WIDTH_M = 3.2
_TRAINS = {"tram", "rail", "rail_urban", "rail_electric", "rail_fast", "subway", "cable_car"}
_ON_FOOT = {"pedestrian", "wheelchair"}


def read_network(paths: list[Path], window: shapely.Geometry) -> StreetMap:
    """What reaches into a window. Pavements and footpaths are free ground."""
    features: list[Feature] = []
    nodes_m: dict[str, Floats] = {}
    streets: dict[frozenset[str], dict[str, str]] = {}  # one edge for both directions
    for path in paths:
        with open_content(path) as content:
            edge: dict[str, str] = {}
            for element, own, _, line in xml_elements(content):
                try:
                    if element == "edge":
                        edge = own
                    elif element == "lane" and (lane := _lane(own, edge)) and window.intersects(lane.shape.envelope):
                        features.append(lane)
                        if "from" in edge and lane.kind == ROAD and own.get("allow") != "bicycle":
                            streets[frozenset((edge["from"], edge["to"]))] = edge
                    elif element == "junction" and own.get("type") != "internal":
                        nodes_m[own["id"]] = _points_m(f"{own['x']},{own['y']}")
                        if len(outline_m := _points_m(own.get("shape", ""))) > 2:
                            features.append(Feature(ROAD, shapely.Polygon(outline_m)))
                except (KeyError, ValueError):
                    raise InputError(
                        f"{path}, line {line}: this {element} is not whole. Rebuild the network."
                    ) from None
    roads = [_centre_line(edge, nodes_m) for ends, edge in streets.items() if nodes_m.keys() >= ends]
    return StreetMap([one for one in features if window.intersects(one.shape.envelope)], roads, dead_ends(roads))


def _lane(lane: dict[str, str], edge: dict[str, str]) -> Feature | None:
    allowed = set(lane.get("allow", "all").split())
    if allowed <= _ON_FOOT or edge.get("function") == "connector" or len(points_m := _points_m(lane["shape"])) < 2:
        return None
    kind = RAILS if allowed <= _TRAINS else WATER if allowed == {"ship"} else ROAD
    return Feature(kind, shapely.LineString(points_m), float(lane.get("width", LANE_WIDTH_M)) / 2, edge.get("name", ""))


def _centre_line(edge: dict[str, str], nodes_m: dict[str, Floats]) -> CentreLine:
    bends_m = _points_m(edge.get("shape", ""))[1:-1]
    nodes = [edge["from"], *((edge["id"], bend) for bend in range(len(bends_m))), edge["to"]]
    return CentreLine(nodes, np.vstack([nodes_m[edge["from"]], bends_m, nodes_m[edge["to"]]]))


def _points_m(shape: str) -> Floats:
    return np.array([point.split(",")[:2] for point in shape.split()], float).reshape(-1, 2)
