"""The area, the sampling and the load that suit a district."""

import math

import numpy as np
import shapely

from raise_cli.config.schema import Config
from raise_cli.feedback import log
from raise_cli.survey.propose import Settings
from raise_cli.traffic.trace import Trace

Bounds = tuple[float, float, float, float]  # west, south, east and north, in metres

INSTANCES, CAPACITY = 200, 8
_MARGIN_M = 20  # lanes lie beside the lines that bound a network
_CROSSINGS = 12  # of the district, that the instances must span for a throughput to get a confidence interval
_SPARE = 1.25  # for an error in the speed
_VEHICLE_SECONDS = 1.6e6  # which SUMO simulates in tens of seconds
_SHORTEST_INTERVAL_S = 5  # the default of traffic.interval_s
_TASKS_PER_KM2, _FEWEST_TASKS = 68, 16
_SLOTS_PER_TASK = 1.25  # that a first budget buys


def covering(bounds_m: Bounds) -> Settings:
    west, south, east, north = bounds_m
    return {
        "area.x_m": round((west + east) / 2),
        "area.y_m": round((south + north) / 2),
        "area.heading_deg": 90,
        "area.length_m": math.ceil(east - west) + 2 * _MARGIN_M,
        "area.width_m": math.ceil(north - south) + 2 * _MARGIN_M,
    }


def interval_s(bounds_m: Bounds, speed_mps: float, vehicles: float, instances: int) -> int:
    """Instances far enough apart to give a confidence interval, unless SUMO would then take too long."""
    west, south, east, north = bounds_m
    span_s = _SPARE * _CROSSINGS * math.hypot(east - west, north - south) / max(speed_mps, 1)
    span_s = min(span_s, _VEHICLE_SECONDS / max(vehicles, 1))
    return max(math.ceil(span_s / max(instances - 1, INSTANCES - 1)), _SHORTEST_INTERVAL_S)


def task_probability(trace: Trace) -> float:
    """A load that a handful of servers can carry in each km² that the traffic covers."""
    every = trace.vehicles // 50_000 + 1  # a sample has nearly the same hull
    hull = shapely.convex_hull(shapely.multipoints(np.column_stack([trace.x_m, trace.y_m])[::every]))
    tasks = max(_TASKS_PER_KM2 * hull.area / 1e6, _FEWEST_TASKS)
    return min(float(f"{tasks / vehicles_at_once(trace):.2g}"), 1.0)


def vehicles_at_once(trace: Trace) -> float:
    return trace.vehicles / (int(trace.instance[-1] - trace.instance[0]) + 1)


def first_budget(config: Config, trace: Trace) -> float:
    """The price of enough servers for the load, with some to spare."""
    tasks, capacity = config.task.probability * vehicles_at_once(trace), config.servers.capacity
    each = max(capacity, default=CAPACITY) if isinstance(capacity, tuple) else capacity
    lacking = _SLOTS_PER_TASK * tasks - sum(config.servers.capacities)
    log.info(
        "The district is %.1f × %.1f km, with %.0f vehicles and %.0f tasks at a time. task.probability sets that load.",
        *(config.area.length_m / 1000, config.area.width_m / 1000, vehicles_at_once(trace), tasks),
    )
    return max(math.ceil(lacking / max(each, 1)), 1) * config.plan.server_cost or 1.0
