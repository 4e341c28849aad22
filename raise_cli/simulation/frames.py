"""From the steps of the traffic to frames. A state is a vehicle at a step; it lasts until the next step."""

import numpy as np

from raise_cli.arrays import Ints, offsets, ranges, turn
from raise_cli.config import limits
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.simulation.traffic import LONGEST_STEP_S, followed_s
from raise_cli.traffic.area import within
from raise_cli.traffic.trace import SIZES, Trace, counts, select_instances

_ROUNDING_S = 1e-6  # clocks are written in decimals
_FASTEST_MPS = 70.0  # a vehicle that moves faster, and at over twice its own speed, was teleported
_LEAST_FOLLOWED = 0.2  # of the states. With fewer that are seen again, ids do not stand for vehicles.
_FEW_STATES = 20  # so many may be of vehicles that only cross a corner of the area
_REMEDY = (
    f"Give a recording with steps of {LONGEST_STEP_S:g} s or less, such as SUMO's own FCD output, or the scenario "
    "itself as traffic.sumo_config, with such a step-length."
)


class Frames:
    """The vehicles in the area over a run. A row is a vehicle in a frame; those of one trip follow each other."""

    def __init__(self, config: Config, trace: Trace) -> None:
        settings, step_s = config.simulation, _usual_step_s(trace)
        self.origin_s, self.frame_s, self.warmup_s = float(trace.time_s[0]), settings.frame_s, settings.warmup_s
        self.end_s = _end_s(config, float(trace.time_s[-1]) - self.origin_s + step_s)
        steps = int(np.searchsorted(trace.time_s - self.origin_s, followed_s(config))) + 1
        self.trace = trace = within(config.area, select_instances(trace, np.arange(min(steps, trace.instances))))

        gaps_s = np.diff(trace.time_s, append=np.inf)
        bridged = gaps_s <= LONGEST_STEP_S + _ROUNDING_S
        self._times_s, self._lasts_s = trace.time_s - self.origin_s, np.where(bridged, gaps_s, step_s)
        edges_s = np.minimum([self._times_s, self._times_s + self._lasts_s], followed_s(config))
        self._first_frame, ends = np.ceil((edges_s - _ROUNDING_S) / self.frame_s).astype(np.int64)
        ends[:-1] = np.where(bridged[:-1], self._first_frame[1:], ends[:-1])
        self._step = np.searchsorted(self._first_frame, np.arange(ends[-1]), "right") - 1  # of each frame
        self._first_state = offsets(counts(trace))
        #: The vehicles in each frame.
        self.counts = np.where(np.arange(ends[-1]) < ends[self._step], counts(trace)[self._step], 0)
        if (paths := int(self.counts.sum()) * settings.paths) > limits.FRAME_PATHS:
            raise InputError(
                f"The run would hold {paths:,} paths of vehicles in frames, and the limit is {limits.FRAME_PATHS:,}. "
                "Shorten it, raise simulation.frame_s or lower simulation.paths."
            )

        codes = {name: code for code, name in enumerate(dict.fromkeys(trace.vehicle_id))}
        self.names = np.array(list(codes), object)
        #: This and `trip` are those of each state.
        self.vehicle = np.fromiter(map(codes.__getitem__, trace.vehicle_id), np.int64, trace.vehicles)
        order = np.argsort(self.vehicle, kind="stable")
        step = trace.instance[order]
        goes_on = (np.diff(self.vehicle[order]) == 0) & (np.diff(step) == 1) & bridged[step[:-1]]
        if goes_on.sum() < _LEAST_FOLLOWED * (np.count_nonzero(bridged[step]) - _FEW_STATES):
            raise InputError(
                "Few vehicles of the traffic are seen at two steps in a row, so they cannot be followed. "
                "Give each vehicle the same id at every step, and a record at each."
            )
        self.trip, self._first_row = np.empty_like(order), np.empty_like(order)
        self.trip[order] = offsets(~goes_on)[: len(order)]
        rows = offsets((ends - self._first_frame)[step])
        self._first_row[order], self.last_row_of_trip = rows[:-1], np.append(rows[1:-1][~goes_on], rows[-1]) - 1

        now, then = order[:-1][goes_on], order[1:][goes_on]
        way_m = np.hypot(trace.x_m[then] - trace.x_m[now], trace.y_m[then] - trace.y_m[now])
        driven = way_m <= np.maximum(_FASTEST_MPS, 2 * trace.speed_mps[now]) * np.maximum(
            gaps_s[trace.instance[now]], 1
        )
        self._next = np.arange(trace.vehicles)  # the state towards which each moves
        self._next[now[driven]] = then[driven]

    def pieces(self, first: int, end: int, rows: int) -> list[tuple[int, int]]:
        """Some frames, cut into runs of about so many rows."""
        cuts = first + np.flatnonzero(np.diff(offsets(self.counts[first:end])[:-1] // rows, prepend=-1))
        return list(zip(cuts.tolist(), [*cuts[1:].tolist(), end], strict=False))

    def present(self, first: int, end: int) -> tuple[Ints, Ints, Ints]:
        """The frame, the state and the row of every vehicle in some frames, in order of frame."""
        sizes, step = self.counts[first:end], self._step[first:end]
        frame, state = np.repeat(first + np.arange(len(sizes)), sizes), ranges(self._first_state[step], sizes)
        return frame, state, self._first_row[state] + frame - np.repeat(self._first_frame[step], sizes)

    def moved(self, frame: Ints, state: Ints) -> Trace:
        """Those vehicles at the start of their frames, which become instances."""
        trace, then, step = self.trace, self._next[state], self._step[frame]
        part = np.maximum(frame * self.frame_s - self._times_s[step], 0) / self._lasts_s[step]
        moving = (trace.x_m, trace.y_m, trace.z_m, trace.speed_mps)
        x_m, y_m, z_m, speed_mps = (values[state] + part * (values[then] - values[state]) for values in moving)
        heading_deg = trace.heading_deg[state] + part * turn(trace.heading_deg[state], trace.heading_deg[then])
        sizes = {name: getattr(trace, name)[state] for name in SIZES if trace.length_m is not None}
        time_s = np.arange(frame[0], frame[-1] + 1) * self.frame_s
        return Trace(time_s, frame - frame[0], trace.vehicle_id[state], x_m, y_m, z_m, speed_mps, heading_deg, **sizes)


def _usual_step_s(trace: Trace) -> float:
    gaps_s = np.diff(trace.time_s)
    if not len(gaps_s) or gaps_s.min() <= 0:
        raise InputError(f"The traffic has no steps that follow each other in time. {_REMEDY}")
    if (step_s := float(np.median(gaps_s))) > LONGEST_STEP_S + _ROUNDING_S:
        raise InputError(f"The traffic's steps are {step_s:g} s apart, too far to follow a vehicle. {_REMEDY}")
    return step_s


def _end_s(config: Config, lasts_s: float) -> float:
    """When the last task may arrive."""
    warmup_s, duration_s = config.simulation.warmup_s, config.simulation.duration_s
    if lasts_s <= warmup_s:
        raise InputError(
            f"The traffic lasts {lasts_s:g} s, and the warm-up takes all of it. "
            "Lower simulation.warmup_s or traffic.warmup_s, or give longer traffic."
        )
    if lasts_s < warmup_s + duration_s - _ROUNDING_S:
        log.warning(
            "The traffic gives %g of the %g s that simulation.duration_s asks for.", lasts_s - warmup_s, duration_s
        )
        return lasts_s
    return warmup_s + duration_s
