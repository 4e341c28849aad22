"""The traffic that a config asks for: a file, a scenario, or the built-in road."""

import math
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

from raise_cli.config.schema import Config
from raise_cli.config.traffic import Traffic
from raise_cli.feedback import log
from raise_cli.io.files import bundled
from raise_cli.traffic.store import Entry, cached, digest_of, file_digest
from raise_cli.traffic.sumo.road import simulate_road
from raise_cli.traffic.trace import Trace

# The traffic settings that each source uses. Any that no simulation uses is taken to be about files.
_SAMPLING = {"instances", "interval_s", "warmup_s"}
_SCENARIO = _SAMPLING | {"seed"}
_ROAD = _SCENARIO | {
    "arrival_rate_per_s",
    "speed_min_kmh",
    "speed_max_kmh",
    "car_following",
    "accel_mps2",
    "decel_mps2",
    "truck_share",
}
_FILE = _SAMPLING | (set(Traffic.model_fields) - _ROAD - {"trace", "sumo_config"})
_SIMULATION = 2  # raise it when the same settings come to give other traffic, so that cached runs are not reused


def load_traffic(config: Config) -> Trace:
    """Read `traffic.trace`, or else simulate `traffic.sumo_config` or the built-in road, once, through the cache.

    Args:
        config: The settings, from `load_config`.

    Returns:
        The sampled vehicles, in metres, metres a second and degrees clockwise from +y. Simulated ones have sizes under
        the physical model, or if `traffic.truck_share` is above 0.
    """
    traffic = config.traffic
    if traffic.trace:
        from raise_cli.traffic.from_file import trace_from_file

        return trace_from_file(traffic.trace, traffic, config.area)
    trace = _scenario_traffic(traffic.sumo_config, config) if traffic.sumo_config else _road_traffic(config)
    if config.radio.has_direct_links or traffic.truck_share:
        return trace
    return replace(trace, length_m=None, width_m=None, height_m=None)  # unused, they would still change the digest


def ignored_keys(config: Config) -> set[str]:
    """The traffic settings that the config's source of traffic does not use."""
    used = _FILE if config.traffic.trace else _SCENARIO if config.traffic.sumo_config else _ROAD
    return {f"traffic.{name}" for name in (_FILE | _ROAD) - used}


def _scenario_traffic(path: Path, config: Config) -> Trace:
    from raise_cli.traffic.sumo.scenario import read_scenario, simulate_scenario

    traffic = config.traffic
    trace = cached(
        lambda: _key(config, _SCENARIO, read_scenario(path).fingerprint()),
        lambda: simulate_scenario(read_scenario(path), traffic, config.area),
    )
    if trace.instances < traffic.instances:
        log.warning(
            "%s ends after %d of the %d instances asked for. Lower traffic.instances or traffic.interval_s, or raise "
            "the end of the scenario and of its flows.",
            *(path.name, trace.instances, traffic.instances),
        )
    return trace


def _road_traffic(config: Config) -> Trace:
    network = [file_digest(file) for file in sorted(bundled("sumo_networks/road").glob("*.xml"))]
    trace = cached(lambda: _key(config, _ROAD, network), lambda: Entry(simulate_road(config.traffic, config.area)))
    asked, achieved = config.traffic.arrival_rate_per_s, trace.arrival_rate_per_s or 0.0
    if achieved < asked - max(0.05 * asked, 3 * math.sqrt(asked / (trace.time_s[-1] + 1))):  # beyond Poisson noise
        log.warning(
            "The road took %.2f of the %.2f vehicles a second asked for; the others found no gap to enter. "
            "Lower traffic.arrival_rate_per_s, or use a scenario with more lanes.",
            *(achieved, asked),
        )
    return trace


def _key(config: Config, settings: set[str], inputs: list[Any]) -> str:
    """A digest of every setting and input that a simulation depends on."""
    area = config.area.model_dump(exclude={"lon_deg", "lat_deg", "projection", "map"})
    traffic = config.traffic.model_dump(include=settings)
    return digest_of([_SIMULATION, version("eclipse-sumo"), traffic, area, inputs])
