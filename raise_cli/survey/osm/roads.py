"""The roads of a map that are open to traffic and to the sky, cut to a box."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import osmium

from raise_cli.buildings.osmfile import OsmFile
from raise_cli.buildings.outline import WHOLE_QUERY
from raise_cli.errors import InputError
from raise_cli.survey.osm.box import WORLD, BoundingBox, Point, around, too_large
from raise_cli.survey.osm.speeds import speed_tags


class Kind(NamedTuple):
    """A class of road. Lanes and speed are for a way whose tags give none."""

    lanes: int  # in each direction
    speed_kmh: int
    priority: int
    attraction: float  # how many trips enter by one of its lanes, against a residential street's


KINDS = {
    "motorway": Kind(2, 100, 14, 5),
    "trunk": Kind(2, 70, 13, 4),
    "primary": Kind(2, 50, 12, 2.5),
    "secondary": Kind(1, 50, 11, 2),
    "tertiary": Kind(1, 50, 10, 1.5),
    "motorway_link": Kind(1, 60, 9, 2),
    "trunk_link": Kind(1, 50, 8, 2),
    "primary_link": Kind(1, 50, 7, 1.5),
    "secondary_link": Kind(1, 50, 6, 1),
    "tertiary_link": Kind(1, 50, 5, 1),
    "unclassified": Kind(1, 40, 4, 1),
    "road": Kind(1, 40, 4, 1),
    "residential": Kind(1, 30, 3, 1),
    "living_street": Kind(1, 10, 2, 0.2),
}

_LANES = "[1-9]|1[0-2]"
#: The tags that netconvert is given, and the values that it may see. Without access tags, any route suits any vehicle.
_KEPT = {
    "highway": ".+",
    "name": ".+",
    "oneway": "yes|true|1|no|-1",
    "junction": "roundabout|circular",
    "lanes": _LANES,
    "lanes:forward": _LANES,
    "lanes:backward": _LANES,
}
_ACCESS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the first that is given decides
_CLOSED = {"no", "private", "agricultural", "forestry", "emergency", "military", "psv", "bus"}
_TRUSTED_MB = 10  # a larger file is refused on the bounds that it states, unread
_MOST_NODES = 500_000  # bounds the time and memory of building the network


class Node(NamedTuple):
    id: int | None  # None where the box cuts a way
    at: Point


class RoadPiece(NamedTuple):
    id: int  # of its way, which may have several pieces
    nodes: list[Node]
    tags: dict[str, str]


class Restriction(NamedTuple):
    """A turn that is banned or compulsory: from one way, at a node, to another."""

    kind: str
    start: int
    via: int
    end: int


@dataclass
class Roads:
    pieces: list[RoadPiece] = field(default_factory=list)
    extent: BoundingBox = WORLD  # of the pieces; without any, that of all the roads of the map
    signals: set[int] = field(default_factory=set)
    restrictions: list[Restriction] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)  # ways, by the reason
    unread_limits: Counter[str] = field(default_factory=Counter)  # of speed, by their text


def stated_box(source: OsmFile) -> BoundingBox | None:
    """The bounds in the file's header. Ways often run on beyond them, without their side streets and buildings."""
    return BoundingBox(*bounds) if (bounds := source.bounds_deg) else None


def read_roads(source: OsmFile, bbox: BoundingBox | None) -> Roads:
    """The roads in `bbox`, or else in the bounds that the file states, or else all of them."""
    stated = stated_box(source)
    if not bbox and stated and stated.too_large and source.path.stat().st_size > _TRUSTED_MB * 2**20:
        raise too_large(f"{source.path} spans", stated)
    roads = _ways_in(source, bbox or stated or WORLD)
    if not roads.pieces and stated and not bbox:  # the bounds are not those of the content
        roads = _ways_in(source, WORLD)
    if not roads.pieces:
        raise _no_roads(source, roads, bbox)
    nodes = {node.id for road in roads.pieces for node in road.nodes}
    signals = source.objects(osmium.osm.NODE, osmium.filter.TagFilter(("highway", "traffic_signals")))
    roads.signals = {node.id for node in signals if node.id in nodes}
    turns = source.objects(osmium.osm.RELATION, osmium.filter.TagFilter(("type", "restriction")))
    roads.restrictions = sorted(turn for turn in map(_restriction, turns) if turn and turn.via in nodes)
    return roads


def _ways_in(source: OsmFile, box: BoundingBox) -> Roads:
    roads, seen, count = Roads(), set(), 0
    inside = anywhere = None
    for way in source.objects(osmium.osm.WAY, osmium.filter.TagFilter(*(("highway", kind) for kind in KINDS))):
        points = [source.nodes.at(node) for node in way.nodes]
        if not any(points):
            roads.left_out["without their nodes"] += 1
            continue
        if not any(node.ref for node in way.nodes):
            raise InputError(
                f"{source.path} has roads without node ids (<nd> has no ref), so nothing says where they join. "
                f"{WHOLE_QUERY}"
            )
        anywhere = (extent := around([point for point in points if point])).joined(anywhere)
        if not box.meets(extent) or way.id in seen:
            continue
        seen.add(way.id)
        if reason := _unfit(way.tags):
            roads.left_out[reason] += 1
            continue
        tags = _kept(way.tags) | speed_tags(way.tags, roads.unread_limits)
        for nodes in _pieces([at and Node(node.ref, at) for node, at in zip(way.nodes, points, strict=True)], box):
            roads.pieces.append(RoadPiece(way.id, nodes, tags))
            inside, count = around([node.at for node in nodes]).joined(inside), count + len(nodes)
        if inside and inside.too_large:
            raise too_large(f"The roads of {source.path} span at least", inside)
        if count > _MOST_NODES:
            raise InputError(f"{source.path} has over {_MOST_NODES:,} nodes of roads, the limit. Use a smaller --bbox.")
    roads.pieces.sort(key=lambda road: road.id)
    roads.extent = inside or anywhere or WORLD
    return roads


def _unfit(tags: Any) -> str | None:
    if tags.get("tunnel", "no") != "no" or tags.get("covered", "no") != "no" or tags.get("location") == "underground":
        return "in tunnels or under cover"
    access = next((tags[key] for key in _ACCESS if key in tags), "yes")
    return "closed to cars" if access in _CLOSED or tags.get("area") == "yes" else None


def _kept(tags: Any) -> dict[str, str]:
    values = {key: tags.get(key, "").strip() for key in _KEPT}
    kept = {key: value for key, value in values.items() if re.fullmatch(_KEPT[key], value) and value.isprintable()}
    if tags.get("bridge", "no") != "no" or re.match(r"\+?[1-9]", tags.get("layer", "")):
        kept["bridge"] = "yes"  # netconvert lays it on the ground, and each job warns of that
    return kept


def _pieces(nodes: list[Node | None], box: BoundingBox) -> list[list[Node]]:
    """The stretches of a way in a box. It is broken where it lacks a node: a straight line might cross a block."""
    pieces: list[list[Node]] = []
    for start, end in itertools.pairwise(nodes):
        if not start or not end or start.id == end.id or not (crossing := box.crossing(start.at, end.at)):
            continue
        first, last = (_between(start, end, share) for share in crossing)
        if pieces and first.id is not None and pieces[-1][-1] == first:
            pieces[-1].append(last)
        else:
            pieces.append([first, last])
    return pieces


def _between(start: Node, end: Node, share: float) -> Node:
    if share in (0, 1):
        return end if share else start
    lon, lat = (first + share * (last - first) for first, last in zip(start.at, end.at, strict=True))
    return Node(None, (lon, lat))


def _restriction(relation: Any) -> Restriction | None:
    members = {(member.type, member.role): member.ref for member in relation.members}
    roles, kind = (("w", "from"), ("n", "via"), ("w", "to")), relation.tags.get("restriction", "")
    if re.fullmatch("(no|only)_[a-z_]+", kind) and members.keys() >= set(roles):
        return Restriction(kind, *(members[role] for role in roles))
    return None


def _no_roads(source: OsmFile, roads: Roads, bbox: BoundingBox | None) -> InputError:
    if bbox and roads.extent != WORLD:
        swapped = roads.extent.meets(BoundingBox(bbox.south, bbox.west, bbox.north, bbox.east))
        remedy = "Give each longitude before its latitude" if swapped else "Move or widen the box"
        return InputError(f"{source.path} has no open road in --bbox {bbox}. Its roads span {roads.extent}. {remedy}.")
    reasons = "".join(f" {count:,} of its ways are {reason}." for reason, count in roads.left_out.items())
    return InputError(
        f"{source.path} has no roads for cars: ways with a tag such as highway=residential.{reasons} Export the map "
        f"with its streets and their nodes, or give the traffic with --sumo-config. {WHOLE_QUERY}"
    )
