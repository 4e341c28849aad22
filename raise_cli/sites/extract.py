"""The part of an OpenStreetMap file that says where nothing can stand, and where poles do."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import osmium

from raise_cli.arrays import Floats
from raise_cli.buildings.osmfile import OsmFile
from raise_cli.buildings.tags import length_m
from raise_cli.sites.streets import RAILS, ROAD, WATER

Tags = Mapping[str, str]

#: The roads that cars drive through.
STREETS = {"residential", "unclassified", "living_street", "road"} | {
    kind + link for kind in ("motorway", "trunk", "primary", "secondary", "tertiary") for link in ("", "_link")
}
# Widths of ways whose tags give none. They are assumed, and err on the wide side. A street has two lanes.
_LANE_M, _PARKING_M, _CYCLE_LANE_M = 3.5, 2.2, 1.5
_OTHER_ROADS_M = {"service": 5, "track": 4, "cycleway": 2.5, "busway": 7, "bus_guideway": 7, "raceway": 10, "escape": 5}
_RAILS = {"rail", "tram", "light_rail", "subway", "narrow_gauge", "funicular", "monorail", "preserved", "disused"}
_TRACK_M = 3.4  # a train, and its sway
_WATERWAYS_M = {"river": 15, "canal": 10, "stream": 3, "tidal_channel": 3, "drain": 2, "ditch": 2}
_WATERS = {
    "natural": {"water", "bay", "strait"},
    "waterway": {"riverbank", "dock"},
    "landuse": {"reservoir", "basin"},
    "leisure": {"swimming_pool"},
}
_SIDES = {"both": 2, "left": 1, "right": 1}
_PARKED = {"lane", "street_side", "half_on_kerb", "parallel", "diagonal", "perpendicular", "marked"}
_POLES = ("street_lamp", "traffic_signals")


class Way(NamedTuple):
    id: int
    nodes: list[int]
    points_deg: Floats  # NaN for a node that the file lacks
    tags: Tags


class Extract(NamedTuple):
    poles: list[tuple[int, float, float, Tags]]  # the id, longitude and latitude of each node
    ways: list[Way]
    waters: dict[int, list[int]]  # for each multipolygon, the ids of its ways
    bounds_deg: tuple[float, ...] | None  # within which the file says that it is whole


def extract_of(source: OsmFile, window_deg: Floats) -> Extract:
    """What reaches into a window: west, south, east and north."""

    def near(points_deg: Floats) -> bool:
        known = points_deg[~np.isnan(points_deg[:, 0])]
        return len(known) > 0 and bool(((known.min(0) <= window_deg[2:]) & (known.max(0) >= window_deg[:2])).all())

    relations = source.objects(osmium.osm.RELATION, osmium.filter.KeyFilter(*_WATERS))
    waters = {
        one.id: [member.ref for member in one.members if member.type == "w"]
        for one in relations
        if one.tags.get("type") == "multipolygon" and _is_water(one.tags)
    }
    members, ways = {way for own in waters.values() for way in own}, {}
    for way in source.objects(osmium.osm.WAY):
        if way.id in members or ("building" not in way.tags and (is_coast(way.tags) or use_of(way.tags))):
            points_deg = np.array([source.nodes.at(node) or (np.nan, np.nan) for node in way.nodes]).reshape(-1, 2)
            if way.id in members or near(points_deg):
                ways[way.id] = Way(way.id, [node.ref for node in way.nodes], points_deg, dict(way.tags))
    shores = {number: [ways[way].points_deg for way in own if way in ways] for number, own in waters.items()}
    waters = {number: waters[number] for number, lines in shores.items() if lines and near(np.vstack(lines))}
    members = {way for own in waters.values() for way in own}
    nodes = source.objects(osmium.osm.NODE, osmium.filter.TagFilter(*(("highway", kind) for kind in _POLES)))
    return Extract(
        sorted((one.id, one.lon, one.lat, dict(one.tags)) for one in nodes if near(np.array([[one.lon, one.lat]]))),
        [way for number, way in sorted(ways.items()) if number in members or near(way.points_deg)],
        waters,
        source.bounds_deg,
    )


def use_of(tags: Any) -> tuple[str, float | None] | None:
    """What a way is if nothing can stand on it, and its width. One without a width is an area."""
    if _is_water(tags):
        return WATER, None
    highway, given_m = tags.get("highway"), length_m(tags.get("width", ""))
    if tags.get("area:highway") in (*STREETS, *_OTHER_ROADS_M):
        return ROAD, None
    if highway in STREETS or highway in _OTHER_ROADS_M:
        return ROAD, None if tags.get("area") == "yes" else max(given_m or _usual_m(tags), _lanes(tags) * _LANE_M)
    if tags.get("railway") in _RAILS:
        return RAILS, _TRACK_M * max(_count(tags.get("tracks")), 1)
    return (WATER, given_m or _WATERWAYS_M[tags["waterway"]]) if tags.get("waterway") in _WATERWAYS_M else None


def is_coast(tags: Any) -> bool:
    return tags.get("natural") == "coastline"


def is_buried(tags: Tags) -> bool:
    return tags.get("tunnel", "no") not in ("no", "building_passage") or tags.get("location") == "underground"


def _is_water(tags: Any) -> bool:
    return any(tags.get(key) in values for key, values in _WATERS.items())


def _usual_m(tags: Any) -> float:
    """Of the lanes, with those for parked cars and for bicycles."""
    width_m = _lanes(tags) * _LANE_M or _OTHER_ROADS_M.get(tags["highway"], 2 * _LANE_M)
    for side, count in _SIDES.items():
        if tags.get(f"parking:{side}") in _PARKED or tags.get(f"parking:lane:{side}") in _PARKED:
            width_m += count * _PARKING_M
        if tags.get(f"cycleway:{side}", tags.get("cycleway") if side == "both" else None) in ("lane", "track"):
            width_m += count * _CYCLE_LANE_M
    return width_m


def _lanes(tags: Any) -> int:
    return max(_count(tags.get("lanes")), _count(tags.get("lanes:forward")) + _count(tags.get("lanes:backward")))


def _count(text: str | None) -> int:
    """The greatest of a list such as "2;3". No road has over 20 lanes."""
    return min(round(max(map(length_m, (text or "").split(";")))), 20)
