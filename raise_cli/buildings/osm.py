"""The buildings of an OpenStreetMap file: ways, multipolygons and building relations."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import osmium
import shapely

from raise_cli.arrays import Floats
from raise_cli.buildings.frames import REACH_M
from raise_cli.buildings.osmfile import OsmFile, opened_osm
from raise_cli.buildings.outline import Drawing, Outline
from raise_cli.buildings.sizes import OSM_MEMBERS
from raise_cli.buildings.tags import has_height, is_building, is_part, read_tags
from raise_cli.errors import InputError
from raise_cli.io.textstream import Content

_Key = tuple[str, int]  # "w" for a way or "r" for a relation, and its id


@dataclass
class _Relations:
    multipolygons: dict[int, tuple[dict[str, str], dict[int, bool]]] = field(default_factory=dict)  # tags; way: is hole
    roles: dict[_Key, dict[str, str]] = field(default_factory=dict)  # the tags that a building gives its members


def read_osm(content: Content, window_deg: Floats, zones: bool = False) -> Drawing:
    """The buildings around an area, of a file that is expected to have some there."""
    with opened_osm(content) as source:
        drawing, far = buildings_in(source, window_deg, zones)
    if far and not drawing.outlines:
        raise InputError(
            f"{content.path} has {far:,} buildings, but none within {REACH_M / 1000:g} km of the area. "
            "Check area.lon_deg and area.lat_deg, or use a map that covers the area."
        )
    return drawing


def buildings_in(source: OsmFile, window_deg: Floats, zones: bool = False) -> tuple[Drawing, int]:
    """The buildings that reach into a window (west, south, east and north), and the number of the others.

    One that is cut off is closed straight.
    """
    drawing = Drawing(source.path, zones=zones, bounds_deg=source.bounds_deg)
    reader = _Reader(drawing, _relations(source, drawing), window_deg)
    reader.read_ways(source)
    reader.join_multipolygons()
    return drawing, reader.far


def _relations(source: OsmFile, drawing: Drawing) -> _Relations:
    found, members = _Relations(), 0
    for relation in source.objects(osmium.osm.RELATION, osmium.filter.TagFilter(("type", "building"))):
        tags = {"building": "yes"} | _tags(relation)
        given = {"outline": tags, "part": {"building:part": "yes"}}
        found.roles |= {(one.type, one.ref): given[one.role] for one in relation.members if one.role in given}
        _check_members(len(found.roles), drawing)
    kinds = ("type", "multipolygon"), ("type", "boundary")
    for relation in source.objects(osmium.osm.RELATION, osmium.filter.TagFilter(*kinds)):
        if is_building(tags := found.roles.get(("r", relation.id), {}) | _tags(relation)) or drawing.zones:
            ways = {one.ref: one.role == "inner" for one in relation.members if one.type == "w"}
            found.multipolygons[relation.id] = tags, ways
            _check_members(members := members + len(ways) + 1, drawing)
    return found


def _check_members(members: int, drawing: Drawing) -> None:
    if members > OSM_MEMBERS:
        raise InputError(f"{drawing.path} has over {OSM_MEMBERS:,} members of buildings, the limit. Cut it down.")


class _Reader:
    """Fills a drawing. `far` counts the buildings outside the window."""

    def __init__(self, drawing: Drawing, relations: _Relations, window_deg: Floats) -> None:
        self._drawing, self._relations, self._window_deg = drawing, relations, window_deg.tolist()
        self._lines: dict[int, Floats] = {}  # the ways of multipolygons
        self._whole: set[int] = set()
        self.far = 0

    def read_ways(self, source: OsmFile) -> None:
        nodes, roles, drawn = source.nodes, self._relations.roles, set()
        holes = {way: hole for _, ways in self._relations.multipolygons.values() for way, hole in ways.items()}
        for way in source.objects(osmium.osm.WAY):
            if way.id in drawn:  # Overpass repeats the ways of relations, without their tags
                continue
            tags = {}
            if "building" in way.tags or "building:part" in way.tags or ("w", way.id) in roles:
                tags = roles.get(("w", way.id), {}) | _tags(way)
            repeats_relation = holes.get(way.id) is False and not is_part(tags) and not has_height(tags)
            building = is_building(tags) and not repeats_relation
            if self._drawing.zones:  # a ring of a multipolygon is no zone of its own, unless it is a hole with tags
                own = way.id not in holes or (holes[way.id] and len(way.tags) > 0)
                building = own and len(way.nodes) > 3 and way.is_closed()
            self._drawing.others += not building and way.id not in holes
            if not building and way.id not in holes:
                continue
            points = list(nodes.along(way))
            if building and points and not self._near(points):
                self.far, building = self.far + 1, False
            if not building and way.id not in holes:
                continue
            self._drawing.count(len(way.nodes))
            line, whole = np.array(points).reshape(-1, 2), len(points) == len(way.nodes) > 0
            if way.id in holes and len(line) >= len(self._lines.get(way.id, ())):
                self._lines[way.id] = line
                if whole:
                    self._whole.add(way.id)
            if building:
                drawn.add(way.id)
                self._drawing.outlines.append(Outline(f"way/{way.id}", [[line.copy()]], True, tags))
                self._drawing.incomplete += not whole

    def join_multipolygons(self) -> None:
        for number, (tags, ways) in self._relations.multipolygons.items():
            lines = {way: self._lines[way] for way in ways if len(self._lines.get(way, ())) > 1}
            if lines and not self._near(np.concatenate(list(lines.values())).tolist()):
                self.far += 1
                continue
            shells, holes = (_rings([lines[way] for way in lines if ways[way] == hole]) for hole in (False, True))
            for ring in (*shells, *holes):
                self._drawing.count(len(ring))
            self._drawing.outlines.append(Outline(f"relation/{number}", _nested(shells, holes), True, tags))
            self._drawing.incomplete += not (ways and self._whole.issuperset(ways))

    def _near(self, points: list[tuple[float, float]]) -> bool:
        (west, south, east, north), (lons, lats) = self._window_deg, zip(*points, strict=True)
        return min(lons) <= east and west <= max(lons) and min(lats) <= north and south <= max(lats)


def _tags(one: Any) -> dict[str, str]:
    return read_tags(dict(one.tags))


def _rings(lines: list[Floats]) -> list[Floats]:
    """Ways joined end to end. A chain that stays open is a ring that was cut off."""
    closed = [line.copy() for line in lines if (line[0] == line[-1]).all()]
    if pieces := [shapely.LineString(line) for line in lines if (line[0] != line[-1]).any()]:
        chains = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces)))
        closed += [shapely.get_coordinates(chain) for chain in chains]
    return [ring for ring in closed if len(ring) > 2]


def _nested(shells: list[Floats], holes: list[Floats]) -> list[list[Floats]]:
    """Each shell with its holes. A hole belongs to the smallest shell around it."""
    polygons = [[shell] for shell in shells]
    areas = np.array([shapely.Polygon(shell) for shell in shells], dtype=object)
    tree = shapely.STRtree(areas)
    for hole in holes:
        courtyard = shapely.Polygon(hole)
        around = [one for one in tree.query(courtyard.point_on_surface(), "within") if areas[one].area > courtyard.area]
        if around:
            polygons[min(around, key=lambda one: areas[one].area)].append(hole)
    return polygons
