"""Seeded routes that spread over a network, and the volume of traffic that they can carry."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import sumolib
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.survey.osm.roads import KINDS

_ROUTES_PER_KM, _FEWEST_ROUTES, _MOST_ROUTES = 40, 100, 6000  # enough to cover the streets; each takes a search
_TRIES = 4  # for each route
_THROUGH = 0.6  # the share of trips' ends that lie where a road leaves the network
_SHORTEST_M, _TYPICAL_M = 300.0, 1500.0  # as the crow flies
_DETOUR = 2.0  # a route longer than this many times the straight line is drawn again
_OPPOSED_TURN, _TURN_S = 1.8, 4.0  # the through cars that it counts for; the wait for each extra one
_ROOM_M = 20  # a truck that sets off on a shorter edge reaches into the junction, and collides
_JUNCTION_S, _SIGNAL_S = 3.0, 10.0  # the delay at each
_CRUISE = 0.85  # of the speed limit
_VEHICLES_PER_LANE_KM = 8.5  # a density at which streets are busy and still flow
_YIELDING_PER_HOUR, _STREET_PER_HOUR, _GREEN_PER_HOUR = 350, 700, 1500  # for a lane; all below saturation flow


@dataclass(frozen=True)
class Edges:
    """The edges of a network. Where one leads to another, `turns` has the number of vehicles that one counts for."""

    names: list[str]
    starts_m: Floats
    ends_m: Floats
    length_m: Floats
    time_s: Floats
    lanes: Floats
    attraction: Floats
    capacity_per_hour: Floats
    turns: csr_array
    bounds_m: tuple[float, float, float, float]


@dataclass(frozen=True)
class Routes:
    edges: list[list[str]]
    trips_per_hour: float  # a busy volume, with room to spare on every lane
    trip_s: float  # an estimate of the mean
    speed_mps: float  # likewise


def read_streets(path: Path, side: str) -> Edges:
    network = sumolib.net.readNet(str(path), withFoes=False, withPrograms=True)
    edges = network.getEdges()
    index = {edge: number for number, edge in enumerate(edges)}
    pairs = np.array([(index[edge], index[to]) for edge in edges for to in edge.getOutgoing()], int).reshape(-1, 2)
    equivalents = [_through_car_equivalent(edges[start].getConnections(edges[end]), side) for start, end in pairs]
    kinds = [edge.getType().removeprefix("highway.") for edge in edges]
    length_m, speed_mps, lanes = np.array([(one.getLength(), one.getSpeed(), one.getLaneNumber()) for one in edges]).T
    delay_s = np.array([_SIGNAL_S if edge.getTLS() else _JUNCTION_S for edge in edges])
    return Edges(
        names=[edge.getID() for edge in edges],
        starts_m=np.array([edge.getFromNode().getCoord() for edge in edges]),
        ends_m=np.array([edge.getToNode().getCoord() for edge in edges]),
        length_m=length_m,
        time_s=length_m / (_CRUISE * speed_mps) + delay_s,
        lanes=lanes,
        attraction=np.array([KINDS.get(kind, KINDS["road"]).attraction for kind in kinds]),
        capacity_per_hour=lanes * [_lane_per_hour(edge) for edge in edges],
        turns=csr_array((np.array(equivalents, float), pairs.T), shape=(len(edges), len(edges))),
        bounds_m=tuple(network.getBoundary()),
    )


def _through_car_equivalent(links: list[Any], side: str) -> float:
    """Turning across other traffic is slow, and has only some of an edge's lanes."""
    link, turning = links[0], len({link.getFromLane() for link in links})
    across = link.getDirection().lower() == ("l" if side == "right" else "r")
    return _OPPOSED_TURN * link.getFrom().getLaneNumber() / turning if across and link.getState() in "mo" else 1


def _lane_per_hour(edge: Any) -> float:
    """What a lane is asked to carry at most, given its signal or its right of way."""
    links = [link for links in edge.getOutgoing().values() for link in links]
    if signalled := [link.getTLLinkIndex() for link in links if link.getTLSID()]:
        phases = next(iter(edge.getTLS().getPrograms().values())).getPhases()
        green = [[phase.state[index] in "Gg" for index in signalled] for phase in phases]
        share = np.average(green, axis=0, weights=[phase.duration for phase in phases]).mean()
        return _GREEN_PER_HOUR * max(share, 0.05)
    if {link.getState() for link in links} == {"m"}:
        return _YIELDING_PER_HOUR
    return _GREEN_PER_HOUR if edge.getType() in ("highway.motorway", "highway.trunk") else _STREET_PER_HOUR


def draw_routes(streets: Edges, seed: int) -> Routes | None:
    """Each trip shuns the edges that earlier ones have filled. None if the roads are too short to drive on."""
    random, lane_km = np.random.default_rng(seed), streets.length_m * streets.lanes / 1000
    wanted = int(np.clip(_ROUTES_PER_KM * streets.length_m.sum() / 1000, _FEWEST_ROUTES, _MOST_ROUTES))
    origins, destinations = (_trip_end_shares(streets, streets.turns.sum(axis) == 0) for axis in (0, 1))
    uses, load, paths = np.zeros(len(lane_km)), np.zeros(len(lane_km)), list[Ints]()
    for _ in range(_TRIES * wanted):
        saturation = load / streets.capacity_per_hour
        usual = np.average(saturation, weights=lane_km) + 2 / _STREET_PER_HOUR
        crowding = 1 + (saturation / (1.5 * usual)) ** 2
        path = _trip(streets, _pick(origins / crowding, random), destinations, crowding, random)
        if path is not None:
            uses[path] += 1
            load[path] += [*streets.turns[path[:-1], path[1:]], 1] if len(path) > 1 else 1
            paths.append(path)
        if len(paths) == wanted:
            break
    if not paths:
        return None
    trip_s, trip_m = (float(uses @ each) / len(paths) for each in (streets.time_s, streets.length_m))
    busy = _VEHICLES_PER_LANE_KM * lane_km[uses > 0].sum() * 3600 / trip_s
    most = len(paths) / (load / streets.capacity_per_hour).max()
    return Routes([[streets.names[edge] for edge in path] for path in paths], min(busy, most), trip_s, trip_m / trip_s)


def _trip_end_shares(streets: Edges, at_edge: Bools) -> Floats:
    """How likely a trip is to begin, or to end, on each edge: where a road leaves the network, or along a street."""
    through = at_edge * streets.lanes * streets.attraction
    local = streets.length_m * np.where(streets.attraction < KINDS["trunk"].attraction, 1, 1e-6)
    return _THROUGH * through / max(through.sum(), 1e-9) + (1 - _THROUGH) * local / local.sum()


def _trip(
    streets: Edges, origin: int, destinations: Floats, crowding: Floats, random: np.random.Generator
) -> Ints | None:
    turns = streets.turns
    cost_s = streets.time_s * crowding * random.uniform(1, 1.3, len(crowding))
    waiting_s = _TURN_S * (turns.data - 1) * np.repeat(crowding, np.diff(turns.indptr))
    graph = csr_array((cost_s[turns.indices] + waiting_s, turns.indices, turns.indptr), turns.shape)
    reach_s, before = dijkstra(graph, indices=origin, return_predecessors=True)
    crow_m = np.hypot(*(streets.ends_m - streets.starts_m[origin]).T)
    west, south, east, north = streets.bounds_m
    far = crow_m >= min(_SHORTEST_M, max(east - west, north - south) / 3)
    weights = (np.isfinite(reach_s) & far) * destinations / crowding * np.exp(-crow_m / _TYPICAL_M)
    if not weights.any():
        return None
    path = [_pick(weights, random)]
    while path[-1] != origin:
        path.append(before[path[-1]])
    if streets.length_m[path].sum() > _DETOUR * crow_m[path[0]]:
        return None
    while path and streets.length_m[path[-1]] < _ROOM_M:
        path.pop()
    return np.array(path[::-1]) if path else None


def _pick(weights: Floats, random: np.random.Generator) -> int:
    return int(random.choice(len(weights), p=weights / weights.sum()))
