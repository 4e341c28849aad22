"""Signs that a scenario's traffic is not what its author meant."""

import logging
from collections import defaultdict

from raise_cli.traffic.store import Message
from raise_cli.traffic.sumo.run import SumoRun
from raise_cli.traffic.trace import Trace

# Each sign needs both a least number of vehicles and a least share.
_BACKLOG, _BACKLOG_SHARE = 10, 0.1  # of the vehicles on the road
_TELEPORTS, _TELEPORT_SHARE = 3, 0.01  # of the vehicles inserted
_PARKED_SHARE = 0.1  # of the tasks; below it, a note is enough


class Health:
    """Watches a run at each sampled time."""

    def __init__(self, run: SumoRun) -> None:
        self._run = run
        self._coarse = run.is_on("mesosim") and not run.is_on("meso-interpolate-pos")
        self._backlog = (0, 0, 0.0)  # the most that waited, how many drove then, and when

    def watch(self, time_s: float) -> None:
        waiting = self._run.statistic("vehicles.waiting")
        if waiting >= _BACKLOG and waiting > self._backlog[0]:
            driving = self._run.statistic("vehicles.running")
            if waiting >= _BACKLOG_SHARE * driving:
                self._backlog = waiting, driving, time_s

    def messages(self, trace: Trace) -> list[Message]:
        """The warnings and notes of a finished run."""
        found = []
        if self._coarse:
            text = (
                "The scenario is mesoscopic: as in its FCD output, each vehicle stands at the start of its segment of "
                "road, about 100 m long. For finer positions, turn on meso-interpolate-pos in it, or turn off mesosim."
            )
            found.append(Message(logging.WARNING, text))
        waiting, driving, time_s = self._backlog
        if waiting:
            text = (
                f"The scenario has an insertion backlog: at {time_s:.10g} s, {waiting:,} vehicles were waiting to "
                f"enter, with {driving:,} on the road. The traffic is thinner or later than its demand. Lower the "
                'demand, or let vehicles enter with departLane="best" and departSpeed="max".'
            )
            found.append(Message(logging.WARNING, text))
        teleports, inserted = self._run.statistic("teleports.total"), self._run.statistic("vehicles.inserted")
        if teleports >= max(_TELEPORTS, _TELEPORT_SHARE * inserted):
            text = (
                f"The scenario had {teleports:,} teleports among {inserted:,} vehicles: SUMO moved them out of jams "
                "or collisions, so its queues may not be real. `sumo -c` on the scenario tells where."
            )
            found.append(Message(logging.WARNING, text))
        if parked := self._parked(trace):
            states = trace.vehicles
            text = (
                f"{100 * parked / states:.3g}% of the tasks come from parked vehicles: {parked:,} of the "
                f"{states:,} vehicle states in the area. They count like any other."
            )
            found.append(Message(logging.WARNING if parked >= _PARKED_SHARE * states else logging.INFO, text))
        return found

    def _parked(self, trace: Trace) -> int:
        """How many of the vehicle states are those of parked vehicles."""
        spans = defaultdict(list)
        for name, start_s, end_s in self._run.parkings():
            spans[name].append((start_s, end_s))
        states = zip(trace.vehicle_id, trace.time_s[trace.instance], strict=True) if spans else ()
        return sum(start_s <= time_s < end_s for name, time_s in states for start_s, end_s in spans.get(name, ()))
