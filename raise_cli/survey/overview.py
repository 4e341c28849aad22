"""A look at all of a file's or a scenario's traffic, and sampling that fits its length."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

from raise_cli.config import limits
from raise_cli.config.area import Area
from raise_cli.config.schema import Config
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError
from raise_cli.traffic.read.assemble import assemble
from raise_cli.traffic.read.conventions import detect
from raise_cli.traffic.read.formats import recorded
from raise_cli.traffic.read.timeline import timeline_of
from raise_cli.traffic.sumo.sampler import sample
from raise_cli.traffic.sumo.scenario import read_scenario, running
from raise_cli.traffic.trace import Trace

_EVERYWHERE = Area(length_m=2 * limits.COORDINATE_M, width_m=2 * limits.COORDINATE_M)
_AROUND_M = 1000  # the side of the square that is watched around --at
_STATES = 300_000  # enough to find the busiest road, and quick to read
_FEW_INSTANCES = 50  # a scenario that gives fewer is run again, and sampled at every step
_DEFAULTS = Traffic()


@dataclass(frozen=True)
class Overview:
    trace: Trace
    start_s: float
    step_s: float | None  # None for a file that is used whole
    lonlat: bool = False
    network_m: tuple[float, float, float, float] | None = None  # a scenario's west, south, east and north
    end_s: float | None = None  # where a scenario says that it ends

    def sampling(self, first_s: float, last_s: float) -> dict[str, float]:
        """Settings that spread the instances over the time in which an area has traffic."""
        if self.step_s is None:
            return {}
        steps = round((last_s - first_s) / self.step_s)
        skipped = min(math.floor(_DEFAULTS.warmup_s / self.step_s), steps // 10)
        every = max((steps - skipped) // (_DEFAULTS.instances - 1), 1)
        return {
            "instances": min((steps - skipped) // every + 1, _DEFAULTS.instances),
            "interval_s": round(every * self.step_s, 6) if every > 1 else 0,
            "warmup_s": math.floor(1e6 * (first_s - self.start_s + skipped * self.step_s) + 0.01) / 1e6,
        }


def overview_of_file(path: Path, config: Config) -> Overview:
    with recorded(path, config.traffic) as recording:
        timeline = timeline_of(recording.timeline()[:, 0])
        every = max(math.ceil(recording.rows / _STATES), math.ceil(timeline.steps / limits.INSTANCES), 1)
        sampling = {
            "warmup_s": 0,
            "interval_s": every * timeline.step_s if every > 1 else 0,
            "instances": max(timeline.steps // every, 1),
        }
        traffic = config.traffic.model_copy(update=sampling)
        area = _EVERYWHERE.model_copy(update={"projection": config.area.projection})
        conventions = detect(recording, traffic, area, announce_anchor=False)
        trace = assemble(recording, conventions, traffic, area)
        step_s = None if recording.numbered else timeline.step_s
    if not trace.vehicles:
        raise InputError(f"{path} has no vehicles, so there is no road to find. Give another trace.")
    return Overview(trace, trace.time_s[0], step_s, bool(conventions.frame))


def overview_of_scenario(path: Path, config: Config, at_m: tuple[float, float] | None) -> Overview:
    """Runs as long as the config's sampling would, and a short scenario again at every step."""
    scenario, asked = read_scenario(path), config.traffic
    area = Area(x_m=at_m[0], y_m=at_m[1], length_m=_AROUND_M, width_m=_AROUND_M) if at_m else _EVERYWHERE
    early_s = asked.warmup_s if asked.warmup_s > _DEFAULTS.warmup_s else 0
    for interval_s, instances in ((_DEFAULTS.interval_s, _DEFAULTS.instances + 12), (0, limits.INSTANCES)):
        traffic = asked.model_copy(update={"warmup_s": early_s, "interval_s": interval_s, "instances": instances})
        with running(scenario, traffic.seed, traffic) as connection:
            start_s, step_s = connection.simulation.getTime(), connection.simulation.getDeltaT()
            (west, south), (east, north) = connection.simulation.getNetBoundary()
            end_s = connection.simulation.getEndTime()
            trace = sample(connection, traffic, area)
        if trace.instances >= _FEW_INSTANCES:
            break
    if not trace.vehicles:
        raise InputError(
            f"{path} has no vehicles{' near --at' if at_m else ''} up to {trace.time_s.max(initial=start_s):.10g} "
            f"s. Its network covers x {west:.1f} to {east:.1f} m, y {south:.1f} to {north:.1f} m. Choose --at on a "
            "road in use, or look later with --set traffic.warmup_s=SECONDS."
        )
    trace = replace(trace, georeference=scenario.georeference())
    return Overview(trace, start_s, step_s, network_m=(west, south, east, north), end_s=end_s if end_s >= 0 else None)
