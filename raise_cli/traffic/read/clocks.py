"""Vehicles that report on clocks of their own, as in a GPS log, and where they are between two reports."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Floats, Ints, offsets, ranges, turn
from raise_cli.config import limits
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.read.motion import USUAL_GAPS, Moves, driven, moves_of
from raise_cli.traffic.read.recording import Recording, Records

_STEPS_S = (1, 0.5, 0.2, 0.1, 0.05, 0.04, 0.02, 0.01)
_LONGEST_DEFAULT_GAP_S = 60.0  # in longer gaps, a vehicle can go round a block
_CUTS_CORNERS_S = 5.0  # about the time that a turn at a junction takes
_MISSED, _MISSED_IN_SUMO = 0.05, 0.45  # shares of the steps; in SUMO, a teleporting vehicle is rightly missing


@dataclass(frozen=True, eq=False)
class Clock:
    """A regular clock for all vehicles. `times_s` are some of its steps: the first two, and those near a record."""

    times_s: Floats
    max_gap_s: float
    steps_per_record: float


def common_clock(recording: Recording) -> Clock | None:
    """None if the vehicles are in the file at each of its steps, so that those can be the instances."""
    if recording.numbered or (recording.exported and not recording.settings.max_gap_s):
        return None
    records, times_s, chosen_s = recording.sample, recording.timeline()[:, 0], recording.settings.max_gap_s
    moves, name = moves_of(records, records["step"], np.inf), recording.path.name
    if not len(moves.end):
        if len(records) > 100 and len(times_s) > len(records) / 2:
            log.warning("%s: no id appears twice. If they number the rows, set traffic.columns.id.", name)
        return None
    gap_s, usual_s = float(np.median(moves.seconds)), _usual_gap_s(records, moves)
    missed = _missed_share(records, moves, usual_s)
    if not chosen_s and missed <= (_MISSED_IN_SUMO if recording.from_sumo else _MISSED):
        return None
    if chosen_s == 0:
        log.warning(
            "%s: vehicles are missing from %.0f%% of its steps, and traffic.max_gap_s is 0.", name, 100 * missed
        )
        return None
    max_gap_s = chosen_s or min(usual_s, _LONGEST_DEFAULT_GAP_S)
    if gap_s > max_gap_s + 1e-6:
        raise InputError(
            f"{recording.path}: vehicles report about every {gap_s:.3g} s, and are interpolated over {max_gap_s:g} s "
            "at most. Raise traffic.max_gap_s if straight lines that long will do, or set it to 0 to use the records "
            "as they are."
        )
    step_s = next((step_s for step_s in _STEPS_S if step_s <= 1.1 * gap_s), _STEPS_S[-1])
    _announce(name, gap_s, max_gap_s, float(np.mean(moves.seconds > max_gap_s + 1e-6)))
    return Clock(_ticks(times_s, step_s), max_gap_s, max(gap_s / step_s, 1))


def interpolated(records: Records, times_s: Floats, max_gap_s: float) -> tuple[Records, Ints]:
    """Each vehicle at each of some times, along straight lines. Also the index of its record at or after that time."""
    moves = moves_of(records, records["step"], max_gap_s)
    start, end = (side[driven(moves)] for side in (moves.start, moves.end))
    first = np.searchsorted(times_s, records["step"][start], "right")
    counts = np.searchsorted(times_s, records["step"][end]) - first
    if counts.sum() > limits.TRACE_ROWS:
        raise InputError(
            f"Interpolating gives over {limits.TRACE_ROWS:,} vehicle states, the limit. "
            "Use fewer instances, a smaller area or a lower traffic.max_gap_s."
        )
    now_s = times_s[ranges(first, counts)]
    start, end = np.repeat(start, counts), np.repeat(end, counts)
    between = records[start]
    share = (now_s - between["step"]) / (records["step"][end] - between["step"])
    for name in ("x", "y", "z", "speed"):
        between[name] += share * (records[name][end] - between[name])
    between["angle"] = (between["angle"] + share * turn(between["angle"], records["angle"][end])) % 360
    between["step"] = now_s
    exact = np.flatnonzero(np.isin(records["step"], times_s))
    result, following = np.concatenate([records[exact], between]), np.concatenate([exact, end])
    order = np.lexsort((result["vehicle"], result["step"]))
    return result[order], following[order]


def _missed_share(records: Records, moves: Moves, usual_s: float) -> float:
    """How often a vehicle is under way but has no record at a time at which another has one."""
    step = np.unique(records["step"], return_inverse=True)[1]
    spanned = (step[moves.end] - step[moves.start])[moves.seconds <= usual_s]
    return float(1 - 1 / spanned.mean())


def _usual_gap_s(records: Records, moves: Moves) -> float:
    """The longest wait that is no break in a track. Some vehicles may report more seldom than most."""
    vehicle = records["vehicle"][moves.end]
    counts = np.unique(vehicle, return_counts=True)[1]
    own_s = moves.seconds[np.lexsort((moves.seconds, vehicle))][offsets(counts)[:-1] + (counts - 1) // 2]
    seldom_s = np.quantile(own_s[counts > 2], 0.95, method="higher") if (counts > 2).any() else 0
    return float(f"{max(USUAL_GAPS * np.median(moves.seconds), 1.5 * seldom_s):.2g}")


def _ticks(times_s: Floats, step_s: float) -> Floats:
    first = np.ceil(times_s[0] / step_s - 1e-4)
    last = max(np.floor(times_s[-1] / step_s + 1e-4), first)
    ticks = np.append([first, first + 1, last], np.rint(times_s / step_s))
    return (np.unique(ticks.clip(first, last)) * step_s).round(6)


def _announce(name: str, gap_s: float, max_gap_s: float, broken: float) -> None:
    text = (
        f"{name}: vehicles report at different times, about every {gap_s:.3g} s, and were interpolated to the "
        f"instances over gaps of up to {max_gap_s:g} s (traffic.max_gap_s)."
    )
    if broken:
        text += f" {100 * broken:.2g}% of the gaps are longer, and leave their vehicle out."
    if gap_s > _CUTS_CORNERS_S:
        log.warning("%s Straight lines that long cut corners.", text)
    else:
        log.info("%s", text)
