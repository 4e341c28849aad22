"""A scenario made from a map's roads, and tried until its traffic flows."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np

from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.survey.osm import fit
from raise_cli.survey.osm.demand import SCENARIO, write_demand, write_routes
from raise_cli.survey.osm.network import NETWORK, build_network
from raise_cli.survey.osm.roads import Roads
from raise_cli.survey.osm.routes import draw_routes, read_streets
from raise_cli.survey.propose import Settings
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace

_SHORTEST_M = 50  # a smaller map has no room for a trip
_WARMUP_TRIPS = 2  # mean trip times, after which the network has filled
_STUCK_S = 240  # four cycles of a signal; SUMO teleports a vehicle after five
_CRAWL = 0.4  # of the expected speed
_TRIES, _EASING = 4, 0.7  # the last try has about a third of the first volume


def make_scenario(
    roads: Roads,
    side: str,
    trips_per_hour: float | None,
    settled: Callable[[Settings], Config],
    folder: Path,
    credit: str,
) -> tuple[Settings, Trace, float]:
    """Fill the folder. Returns the settings, the traffic and its volume, which is eased unless it was asked for."""
    if max(roads.extent.size_km) * 1000 < _SHORTEST_M:
        raise _too_short()
    build_network(roads, side, folder, credit)
    streets, asked = read_streets(folder / NETWORK, side), settled({}).traffic
    if not (routes := draw_routes(streets, asked.seed)):
        raise _too_short()
    write_routes(folder, routes, credit)
    volume = trips_per_hour or _rounded(routes.trips_per_hour)
    vehicles = volume * routes.trip_s / 3600
    settings = fit.covering(streets.bounds_m) | {
        "traffic.sumo_config": folder / SCENARIO,
        "traffic.warmup_s": 60 * math.ceil(_WARMUP_TRIPS * routes.trip_s / 60),
        "traffic.interval_s": fit.interval_s(streets.bounds_m, routes.speed_mps, vehicles, asked.instances),
    }
    config = settled(settings)
    for left in reversed(range(1 if trips_per_hour else _TRIES)):
        write_demand(folder, volume, config.traffic, credit)
        trace = load_traffic(config)
        if longest_stop_s(trace) < _STUCK_S and trace.speed_mps.mean() > _CRAWL * routes.speed_mps:
            break
        if left:
            log.info("The traffic jams at %g trips an hour. Trying fewer.", volume)
            volume = _rounded(_EASING * volume)
        else:
            log.warning("The traffic jams at %g trips an hour. Run init again with fewer --trips-per-hour.", volume)
    return settings, trace, volume


def longest_stop_s(trace: Trace) -> float:
    """The longest time for which a vehicle is seen on one spot."""
    _, vehicle = np.unique(trace.vehicle_id, return_inverse=True)
    order = np.lexsort([trace.instance, vehicle])
    moved = np.diff([vehicle[order], trace.x_m[order], trace.y_m[order]]).any(axis=0)
    times_s = trace.time_s[trace.instance[order]]
    return float((times_s[np.append(moved, True)] - times_s[np.append(True, moved)]).max())


def _rounded(volume: float) -> float:
    return float(f"{volume:.2g}")


def _too_short() -> InputError:
    return InputError("The map's roads are too short or too scattered to drive on. Use a larger map or a wider --bbox.")
