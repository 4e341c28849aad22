"""The traffic that a config asks for: a file, a scenario, or the built-in road."""

import math
from importlib.metadata import version
from pathlib import Path

from raise_cli.config.schema import Config
from raise_cli.feedback import log
from raise_cli.files import bundled, require_file
from raise_cli.traffic.read.assemble import assemble
from raise_cli.traffic.read.conventions import detect
from raise_cli.traffic.read.formats import recorded
from raise_cli.traffic.store import cached, digest_of, file_digest
from raise_cli.traffic.sumo.road import simulate_road
from raise_cli.traffic.sumo.scenario import read_scenario, simulate_scenario
from raise_cli.traffic.trace import Trace

_SAMPLING = {"instances", "interval_s", "warmup_s"}
_SIMULATION = 1  # raise it when the same settings come to give other traffic, so that cached runs are not reused


def load_traffic(config: Config) -> Trace:
    """Read `traffic.trace`, or else simulate `traffic.sumo_config` or the built-in road, once, through the cache."""
    traffic, area = config.traffic, config.area
    if traffic.trace:
        with recorded(traffic.trace, traffic.allow_truncated) as recording:
            return assemble(recording, detect(recording, traffic, area), traffic, area)
    if path := traffic.sumo_config:
        trace = cached(traffic_key(config), lambda: simulate_scenario(read_scenario(path), traffic, area))
        if trace.instances < traffic.instances:
            log.warning(
                "%s ends after %d of the %d instances asked for.", path.name, trace.instances, traffic.instances
            )
        return trace
    trace = cached(traffic_key(config), lambda: simulate_road(traffic, area))
    asked, achieved = traffic.arrival_rate_per_s, trace.arrival_rate_per_s or 0.0
    if achieved < asked - max(0.05 * asked, 3 * math.sqrt(asked / (trace.time_s[-1] + 1))):  # beyond Poisson noise
        log.warning(
            "The road took %.2f of the %.2f vehicles a second asked for; the others found no gap to enter. "
            "Lower traffic.arrival_rate_per_s, or use a scenario with more lanes.",
            *(achieved, asked),
        )
    return trace


def traffic_key(config: Config) -> str:
    """A digest of every setting and file that `load_traffic` depends on."""
    traffic, area = config.traffic, config.area.model_dump(exclude={"lon_deg", "lat_deg", "projection"})
    files: list[Path]
    if traffic.trace:
        require_file(traffic.trace)
        settings = traffic.model_dump(include=_SAMPLING | {"coordinates", "angles", "allow_truncated"})
        return digest_of([settings, config.area.model_dump(), file_digest(traffic.trace)])
    if traffic.sumo_config:
        settings, files = traffic.model_dump(include=_SAMPLING | {"seed"}), read_scenario(traffic.sumo_config).inputs()
    else:
        settings = traffic.model_dump(exclude={"trace", "sumo_config", "coordinates", "angles", "allow_truncated"})
        files = sorted(bundled("sumo_networks/road").glob("*.xml"))
    return digest_of([_SIMULATION, version("eclipse-sumo"), settings, area, [file_digest(file) for file in files]])
