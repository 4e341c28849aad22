"""Traffic that is sampled finely enough to follow each vehicle."""

import logging
import math
from contextlib import suppress

from raise_cli.config.schema import Config, changed
from raise_cli.config.simulation import MIXED, TaskClass
from raise_cli.feedback import log
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace

#: Between steps this far apart, a straight line cuts a street corner by about a lane's width.
LONGEST_STEP_S = 2.0
_TAIL_S = 2.0  # the most traffic that is followed after the last arrival; a longer upload keeps its last paths


def classes_of(config: Config) -> tuple[TaskClass, ...]:
    task, classes = config.task, config.simulation.classes
    gflop = task.samples * task.gflop_per_sample
    own = TaskClass(name="task", share=1, bits=task.bits, gflop=gflop, deadline_s=task.deadline_s)
    return MIXED if classes == "mixed" else classes or (own,)


def followed_s(config: Config) -> float:
    """How much traffic a run follows."""
    tail_s = min(max(one.deadline_s for one in classes_of(config)), _TAIL_S)
    return config.simulation.warmup_s + config.simulation.duration_s + tail_s


def finely_sampled(config: Config) -> Config:
    """The config whose traffic a run follows: sampled at each frame, or at each step if those are longer."""
    interval_s = min(config.simulation.frame_s, LONGEST_STEP_S / 2)
    if config.traffic.sumo_config:
        from sumolib.miscutils import parseTime

        from raise_cli.traffic.sumo.scenario import read_scenario

        step = read_scenario(config.traffic.sumo_config).settings.get("step-length", "1")
        with suppress(ValueError, TypeError):  # SUMO will name the fault
            interval_s = max(interval_s, parseTime(step))
    instances = math.ceil(followed_s(config) / interval_s) + 1
    return changed(config, "traffic", interval_s=interval_s, instances=instances)


def fine_traffic(config: Config) -> Trace:
    """Says nothing of too few instances, which the user did not ask for. The run says how long the traffic lasts."""

    def wanted(record: logging.LogRecord) -> bool:
        return "instances asked for" not in record.getMessage()

    log.filters.insert(0, wanted)  # ahead of any that collects warnings
    try:
        return load_traffic(finely_sampled(config))
    finally:
        log.removeFilter(wanted)
