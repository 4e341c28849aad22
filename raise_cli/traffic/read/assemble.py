"""From a recording to a Trace."""

from collections.abc import Callable

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, direction
from raise_cli.config import limits
from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.area import contains, widened
from raise_cli.traffic.read.clocks import Clock, interpolated
from raise_cli.traffic.read.conventions import Conventions
from raise_cli.traffic.read.formats import TraceFile
from raise_cli.traffic.read.motion import USUAL_GAPS, derived
from raise_cli.traffic.read.recording import SIZE_FIELDS, SIZED_RECORD, Recording, Records
from raise_cli.traffic.read.timeline import timeline_of
from raise_cli.traffic.trace import Trace

_FASTEST_MPS = 70  # for how far outside the area a vehicle's neighbouring record may lie
_BEHIND_BUMPER = {"front": 0.0, "centre": 0.5, "corner": 0.5, "rear": 1.0}  # in lengths; reading centres a corner


def assemble(file: TraceFile, conventions: Conventions, traffic: Traffic, area: Area) -> Trace:
    """A file in our own format is kept whole. Any other is sampled in time and cut to the area."""
    recording, clock = file.read(traffic)
    steps, times_s = _numbered(recording) if recording.numbered else _sampled(recording, clock, conventions, traffic)
    if recording.laneless:
        log.info("%s: no record has a lane, so persons and containers are told by their type.", recording.path.name)
    behind = _BEHIND_BUMPER[recording.position] if recording.dtype == SIZED_RECORD else 0.0
    wide = widened(area, behind * recording.longest_m)
    if clock:
        records = _between_steps(recording, clock, conventions, steps, wide)
    else:
        records = _at_steps(recording, conventions, steps, wide)
    if behind:
        for name, along in zip("xy", direction(records["angle"]), strict=True):
            records[name] += behind * np.nan_to_num(records["length"]) * along
        records = records[recording.numbered | contains(area, records["x"], records["y"])]
    if not len(records) and not recording.numbered and recording.rows:
        raise InputError(
            f"No vehicle lies in the area at the sampled times. {describe(recording, conventions)} "
            "Move the area or lower traffic.warmup_s, or let `raise init --trace` find a busy road."
        )

    records = records[np.argsort(records["step"], kind="stable")]
    sized = recording.dtype == SIZED_RECORD
    length_m, width_m, height_m = (records[name].copy() if sized else None for name in SIZE_FIELDS)
    return Trace(
        times_s,
        np.searchsorted(steps, records["step"]),
        np.array(recording.names, dtype=object)[records["vehicle"]],
        x_m=records["x"].copy(),
        y_m=records["y"].copy(),
        z_m=np.nan_to_num(records["z"]),
        speed_mps=records["speed"].copy(),
        heading_deg=records["angle"].copy(),
        georeference=conventions.frame,
        length_m=length_m,
        width_m=width_m,
        height_m=height_m,
    )


def describe(recording: Recording, conventions: Conventions) -> str:
    """A sentence on a file's time span and extent."""
    times_s = recording.timeline()[:, 1]
    text = f"{recording.path} runs from {times_s[0]:.10g} s to {times_s[-1]:.10g} s"
    if not recording.rows:
        return f"{text} and has no vehicles."
    (west, south), (east, north) = recording.low, recording.high
    if conventions.frame:
        return f"{text} and covers longitude {west:.5f} to {east:.5f}, latitude {south:.5f} to {north:.5f}."
    return f"{text} and covers x {west:.1f} to {east:.1f} m, y {south:.1f} to {north:.1f} m."


def _numbered(recording: Recording) -> tuple[Floats, Floats]:
    present, times_s = recording.timeline().T
    steps = np.arange(present[-1] + 1)
    if len(steps) > len(present):
        log.warning(
            "%s: %d of the instances from 0 to %d have no row, and count as empty.",
            *(recording.path.name, len(steps) - len(present), steps[-1]),
        )
    timed = ~np.isnan(times_s)
    return steps, np.interp(steps, present[timed], times_s[timed]) if timed.any() else steps


def _sampled(
    recording: Recording, clock: Clock | None, conventions: Conventions, traffic: Traffic
) -> tuple[Floats, Floats]:
    timeline, name = timeline_of(clock.times_s if clock else recording.timeline()[:, 0]), recording.path.name
    times_s = timeline.sample(traffic)
    if not len(times_s):
        raise InputError(
            f"A warm-up of {traffic.warmup_s:g} s leaves nothing. {describe(recording, conventions)} "
            "Lower traffic.warmup_s, or let `raise init --trace` choose the sampling."
        )
    if timeline.ticks is None:
        log.warning("%s: the time steps are irregular, so steps that it leaves out cannot count as empty.", name)
    elif not clock and (left_out := np.count_nonzero(~np.isin(times_s, timeline.times_s))):
        log.info("%s: %d sampled steps are left out of the file, and count as empty.", name, left_out)
    if len(times_s) < traffic.instances:
        log.warning(
            "%s ends at %.10g s, and gives %d of the %d instances asked for.",
            *(name, timeline.times_s[-1], len(times_s), traffic.instances),
        )
    return times_s, times_s


def _at_steps(recording: Recording, conventions: Conventions, steps: Floats, area: Area) -> Records:
    """The records of some of the file's own steps."""

    def wanted(records: Records) -> Bools:
        return np.isin(records["step"], steps) & (recording.numbered | contains(area, records["x"], records["y"]))

    records = _collect(recording, conventions, wanted)
    if np.isnan(records["speed"] + records["angle"]).any():
        reach_s = USUAL_GAPS * conventions.record_gap_s
        around = _collect(recording, conventions, _neighbourhood(recording, np.unique(records["step"]), reach_s, area))
        kept = np.flatnonzero(wanted(around))
        records = _completed(recording, around[kept], around, kept, area)
    return records


def _between_steps(recording: Recording, clock: Clock, conventions: Conventions, steps: Floats, area: Area) -> Records:
    """Records for times at which the vehicles did not report."""
    around = _collect(recording, conventions, _neighbourhood(recording, steps, clock.max_gap_s, area))
    records, following = interpolated(around, steps, clock.max_gap_s)
    inside = contains(area, records["x"], records["y"])
    return _completed(recording, records[inside], around, following[inside], area, clock.max_gap_s)


def _collect(recording: Recording, conventions: Conventions, wanted: Callable[[Records], Bools]) -> Records:
    parts, size = [np.empty(0, recording.dtype)], 0
    for batch in recording.batches():
        records = conventions.applied(batch)
        parts.append(records[wanted(records)])
        if (size := size + len(parts[-1])) > limits.TRACE_ROWS:
            raise InputError(
                f"{recording.path} gives over {limits.TRACE_ROWS:,} vehicle states, the limit. "
                "Use fewer instances or a smaller area."
            )
    records = np.concatenate(parts)
    parts.clear()
    return recording.each_once(records)


def _neighbourhood(recording: Recording, steps: Floats, reach_s: float, area: Area) -> Callable[[Records], Bools]:
    """Selects the records in the area at some steps, and those just before and after them."""
    reach_s += 1e-5

    def near(records: Records) -> Bools:
        times_s = records["step"]
        soon = np.searchsorted(steps, times_s - reach_s) < np.searchsorted(steps, times_s + reach_s, "right")
        close = contains(area, records["x"], records["y"], margin_m=1 + reach_s * _FASTEST_MPS)
        return recording.numbered | (soon & close)

    return near


def _completed(
    recording: Recording, records: Records, around: Records, kept: Ints, area: Area, longest_s: float | None = None
) -> Records:
    """The records, with what they lack derived from the motion at the places `kept` among those `around` them."""
    speed, angle = (values[kept] for values in derived(around, recording.times_of(around), longest_s))
    for name, values, fallback, words in (
        ("speed", speed, 0.0, "are taken to be at rest"),
        ("angle", angle, area.heading_deg % 360, "are taken to point along the area"),
    ):
        if (missing := np.isnan(records[name])).any():
            records[name][missing] = np.nan_to_num(values[missing], nan=fallback)
            unknown = np.count_nonzero(np.isnan(values[missing]))
            rest = f" {unknown} show no motion, and {words}." if unknown else ""
            log.info(
                "%s: the %s of %d records was derived from motion.%s", recording.path.name, name, missing.sum(), rest
            )
    return records
