"""Sampling the vehicles in an area from a running SUMO."""

from collections.abc import Callable
from typing import Any

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config import limits
from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError, RaiseError
from raise_cli.feedback import progress
from raise_cli.traffic.area import contains
from raise_cli.traffic.sampling import sampled_steps
from raise_cli.traffic.sumo.run import SumoRun
from raise_cli.traffic.trace import SIZES, STATE, Trace

_COLUMNS = (*STATE, *SIZES)
_LONGEST_JUMP_S = 60  # between checks of whether a scenario without an end has run out of vehicles


def sample(
    run: SumoRun, traffic: Traffic, area: Area, endless: bool = False, watch: Callable[[float], None] | None = None
) -> Trace:
    """Step SUMO through the sampled times, and finish. Unless `endless`, stop where the scenario would stop by itself.

    Times and values are those of SUMO's own FCD output: two decimals, labelled with the step that produced them.
    `watch` is called at each of those times.
    """
    simulation = run.simulation
    begin_s, step_s, end_s = simulation.getTime(), simulation.getDeltaT(), simulation.getEndTime()
    times = np.round(begin_s + sampled_steps(traffic, step_s) * step_s, 3)
    if end_s >= 0:
        times = times[times < end_s]
    run.record(area)
    now_s, reached = begin_s, 0
    with progress("Simulating traffic", len(times)) as advance:
        for time_s in times.tolist():
            if not _advance(run.connection, now_s, time_s + step_s, stop_when_empty=end_s < 0 and not endless):
                break
            now_s, reached = time_s + step_s, reached + 1
            if watch:
                watch(time_s)
            run.check_size()
            advance(1)
    if reached and simulation.getTime() < now_s - step_s / 2:
        raise RaiseError("SUMO was stopped before the run ended. Run the command again.")
    run.finish()
    return _trace(run, times[:reached], area)


def _trace(run: SumoRun, times_s: Floats, area: Area) -> Trace:
    """The vehicles in the area at some times, in the order of their ids."""
    parts: list[Any] = [(np.empty(0), np.empty(0, object), np.empty((0, len(_COLUMNS))))]
    for time_s, names, values in run.records():
        values = values.round(2)
        kept = np.isin(time_s, times_s) & contains(area, values[:, 0], values[:, 1])
        parts.append((time_s[kept], names[kept], values[kept]))
        if sum(len(part[0]) for part in parts) > limits.TRACE_ROWS:
            raise InputError(
                f"The traffic has over {limits.TRACE_ROWS:,} vehicle states, the limit. "
                "Lower traffic.instances or shrink the area."
            )
    time_s, names, values = map(np.concatenate, zip(*parts, strict=True))
    parts.clear()
    ranks = {name: rank for rank, name in enumerate(sorted(set(names)))}
    order = np.lexsort((np.fromiter(map(ranks.get, names), int), time_s))
    columns: dict[str, Any] = {name: column[order] for name, column in zip(_COLUMNS, values.T, strict=True)}
    columns |= {"speed_mps": abs(columns["speed_mps"]), "heading_deg": columns["heading_deg"] % 360}
    return Trace(times_s, np.searchsorted(times_s, time_s[order]), names[order], **columns)


def _advance(connection: Any, now_s: float, target_s: float, stop_when_empty: bool) -> bool:
    """Step to `target_s`. False if the last vehicle has left by then."""
    while now_s < target_s:
        now_s = min(now_s + _LONGEST_JUMP_S, target_s) if stop_when_empty else target_s
        connection.simulationStep(now_s)
        if stop_when_empty and connection.simulation.getMinExpectedNumber() == 0:
            return False
    return True
