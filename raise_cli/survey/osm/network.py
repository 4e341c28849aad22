"""From roads to a SUMO network, by way of files from which the user can build it again."""

import itertools
from collections import defaultdict
from pathlib import Path
from xml.etree.ElementTree import Element

from raise_cli.scene.synthetic import ROADS
from raise_cli.survey.osm.roads import KINDS, Node, Roads
from raise_cli.survey.osm.speeds import warn_of_unread
from raise_cli.survey.osm.writing import add, tagged, write_lines, write_options, write_xml, xml_head
from raise_cli.traffic.sumo.process import run_tool

NETWORK = "roads.net.xml"
_TYPES, _RECIPE = "roads.typ.xml", "roads.netccfg"
_OPTIONS = {
    "osm-files": ROADS,
    "type-files": _TYPES,
    "output-file": NETWORK,
    "output.street-names": "true",
    "geometry.remove": "true",
    "junctions.join": "true",  # the short edges inside a crossing of dual carriageways would lock up
    "junctions.join-dist": 20,
    "tls.guess-signals": "true",
    "tls.discard-simple": "true",
    "tls.cycle.time": 60,
    "no-turnarounds": "true",
    "xml-validation": "never",
}


def build_network(roads: Roads, side: str, folder: Path, credit: str) -> None:
    write_lines(folder / ROADS, osm := _as_osm(roads), credit)
    write_xml(folder / _TYPES, _types(), credit)
    write_options(folder / _RECIPE, _OPTIONS | {"lefthand": str(side == "left").lower()}, credit)
    run_tool("netconvert", ["--configuration-file", _RECIPE, "--aggregate-warnings", "-1"], folder)
    output = folder / "netconvert.output"
    warn_of_unread(roads.unread_limits, osm, output.read_text(encoding="utf-8", errors="replace"))
    output.unlink()
    text = (folder / NETWORK).read_bytes()
    (folder / NETWORK).write_bytes(xml_head(credit).encode() + text[text.index(b"<net ") :])  # its header has the time


def _types() -> Element:
    root = Element("types")
    for name, kind in KINDS.items():
        values = {"numLanes": kind.lanes, "speed": f"{kind.speed_kmh / 3.6:.2f}", "priority": kind.priority}
        add(root, "type", id=f"highway.{name}", **values, oneway=str(name.startswith("motorway")).lower())
    return root


def _as_osm(roads: Roads) -> Element:
    """Ids are kept, except negative ones: netconvert marks the reverse of a way with a minus sign."""
    used = [number for road in roads.pieces for number in (road.id, *(node.id or 0 for node in road.nodes))]
    fresh = itertools.count(max(0, *used) + 1)
    root, ways = Element("osm", version="0.6"), Element("osm")
    numbers: dict[Node, int] = {}
    pieces: dict[int, list[tuple[int, set[int | None]]]] = defaultdict(list)  # for each way: numbers and nodes
    for road in roads.pieces:
        number = road.id if road.id > 0 and road.id not in pieces else next(fresh)
        pieces[road.id].append((number, {node.id for node in road.nodes}))
        way = add(ways, "way", id=number, version=1)
        for node in road.nodes:
            if node not in numbers:
                numbers[node] = node.id if node.id and node.id > 0 else next(fresh)
                point = add(root, "node", id=numbers[node], version=1, lon=f"{node.at[0]:.7f}", lat=f"{node.at[1]:.7f}")
                tagged(point, {"highway": "traffic_signals"} if node.id in roads.signals else {})
            add(way, "nd", ref=numbers[node])
        tagged(way, road.tags)
    root.extend(ways)
    vias = {node.id: number for node, number in numbers.items()}
    for turn in roads.restrictions:
        start, end = ([number for number, nodes in pieces[way] if turn.via in nodes] for way in (turn.start, turn.end))
        if start and end:
            relation = add(root, "relation", id=next(fresh), version=1)
            add(relation, "member", type="way", ref=start[0], role="from")
            add(relation, "member", type="node", ref=vias[turn.via], role="via")
            add(relation, "member", type="way", ref=end[0], role="to")
            tagged(relation, {"type": "restriction", "restriction": turn.kind})
    return root
