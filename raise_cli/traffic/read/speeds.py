"""Telling a file's units from how its speeds agree with its motion.

The way that a vehicle's speeds add up to must equal the way between its positions. Each choice of units predicts the
ratio of the two numbers. Of the choices that fit, the one that departs least from what is usual is taken.
"""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.read.motion import FEWEST_MOVES, STEADY_DEG, Moves, strides, usual_turn_deg
from raise_cli.traffic.read.recording import Recording, Records
from raise_cli.traffic.read.units import FASTEST_MPS, QUEUE_MPS, Units

_RARE_RATES_HZ = (4, 6, 8)  # few cameras have them
_STRIDE_M = 40.0  # over which GPS noise of a few metres adds under 1% to a distance
_FITS, _TELLS_APART, _EXACT = 0.045, 0.015, 0.003  # relative errors; km/h and ft/s differ by 0.093
_NEAR, _ROUGHLY = 1.35, 2.0  # ratios that precise records, and noisy or sparse ones, can be off by
_STOPS = 5.0  # the factor by which stops between two records can lower the mean speed
_STOP_S = 10.0  # between records further apart, a vehicle can stop and start again
_CONSTANT = 1.05  # such stops would spread the quartiles of the ratio by more than this
_SETTINGS = "traffic.speed_unit, traffic.length_unit, and traffic.time_unit or traffic.frame_rate_hz"


class _Evidence(NamedTuple):
    """What a file's speeds and motion show, in its own numbers."""

    ratio: float  # of speed × time to distance
    speed: float  # a typical one
    enough: bool
    precise: bool
    straight: bool  # from one record to the next, so that a move is as long as the way driven
    nonstop: bool


def _evidence(records: Records, moves: Moves) -> _Evidence | None:
    """Measured on straight stretches of the faster vehicles, as a slow one's positions are mostly noise."""
    joined, middle, way = strides(records, moves, _STRIDE_M)
    bent = _distance(records, joined.start, middle) + _distance(records, middle, joined.end)
    telling = bent < 1.01 * joined.distance
    straight = not usual_turn_deg(records, moves) > 1.5 * STEADY_DEG
    if telling.sum() >= np.count_nonzero(joined.distance) / 5:
        straight |= bool((middle != joined.end).any())  # a single move is straight whatever the road
    else:
        joined, _, way = strides(records, moves, 0)
        telling = joined.distance > 0
    speed = way / joined.seconds
    if not (telling := telling & (speed > 0)).any():
        return None
    telling &= speed >= 0.9 * np.quantile(speed[telling], 0.5, weights=way[telling], method="inverted_cdf")
    rise = np.nan_to_num(records["z"][joined.end] - records["z"][joined.start])
    low, ratio, high = np.quantile(way[telling] / np.hypot(joined.distance, rise)[telling], [0.25, 0.5, 0.75])
    enough = np.count_nonzero((records["speed"][moves.end] > 0) & (moves.distance > 0)) >= FEWEST_MOVES
    nonstop = bool(np.median(moves.seconds) <= _STOP_S or high < _CONSTANT * low)
    precise = bool(enough and high < _NEAR * low)
    return _Evidence(ratio, np.median(speed[telling]), bool(enough), precise, straight, nonstop)


def _distance(records: Records, start: Ints, end: Ints) -> Floats:
    return np.hypot(*(records[name][end] - records[name][start] for name in "xy"))


def by_speeds(recording: Recording, records: Records, moves: Moves, usual: Units, options: list[Units]) -> Units | None:
    """The reading in which the speeds agree with the motion. None if the speeds do not tell."""
    seen = _evidence(records, moves)
    no_rate = recording.counts_frames and "time" not in recording.stated and usual.time == "s"
    if not seen:
        return None
    off, speed_mps = seen.ratio / usual.ratio, seen.speed * usual.speed_factor
    if 1 / _NEAR < off < _NEAR and not no_rate and isinstance(usual.time, str):
        return usual
    if speed_mps < 1 and not no_rate:
        return None
    explicable = not seen.straight or (not seen.nonstop and 1 < off < _STOPS)  # with the units as they stand
    if explicable and speed_mps < FASTEST_MPS and not no_rate:
        seen = seen._replace(precise=False)
    possible = (units for units in options if QUEUE_MPS <= seen.speed * units.speed_factor < FASTEST_MPS)
    errors = {units: error for units in possible if (error := abs(math.log(seen.ratio / units.ratio))) < _FITS}
    fitting = _simplest(errors, usual, no_rate) if seen.precise else []
    if len(fitting) > 1:
        choices = ", or ".join(" with ".join(units.settings()) or "traffic.time_unit=s" for units in fitting)
        raise InputError(f"{recording.path}: its speeds fit its motion in more than one way. Set {choices}.")
    if fitting or no_rate:
        return next(iter(fitting), None)
    _refuse_or_warn(recording, seen, off)
    return usual


def _refuse_or_warn(recording: Recording, seen: _Evidence, off: float) -> None:
    """Refuse speeds that clearly disagree with the motion, unless a setting insists on them.

    SUMO's may rightly disagree, since a lane can be given another length than its shape has.
    """
    if recording.mesoscopic and not 1 / _NEAR < off < _NEAR:
        log.warning(
            "%s seems to come from a mesoscopic run, in which a vehicle stands at the start of a segment about 100 m "
            "long. For finer positions, run SUMO with --meso-interpolate-pos.",
            recording.path.name,
        )
        return
    rough, settings = 1 / _ROUGHLY < off < _ROUGHLY, recording.settings
    if 1 / _NEAR < off < _NEAR or (recording.from_sumo and (rough or seen.speed / off < 1)):
        return
    problem = f"speeds are {off:.3g} times what the positions and times imply"
    insisted = settings.speed_unit != "auto" or settings.coordinates == "metres" or recording.from_sumo
    if seen.enough and (seen.precise or not rough) and not insisted:
        raise InputError(
            f"{recording.path}: {problem}, and no single choice of units explains it. State them with {_SETTINGS}. "
            "With traffic.speed_unit set, the speeds are taken as they are."
        )
    log.warning("%s: %s, and are taken as they are. For other units, set %s.", recording.path.name, problem, _SETTINGS)


def _simplest(errors: dict[Units, float], usual: Units, no_rate: bool) -> list[Units]:
    """Of the readings with the fewest departures from the usual one, those that fit about best.

    A frame rate that only nearly fits does not rule out a reading that fits exactly, but a usual one that fits exactly
    rules out a rare one.
    """

    def departures(units: Units) -> int:
        time, length, speed = (own != other for own, other in zip(units, usual, strict=True))
        return (time and not no_rate) + length + (speed and not (length and units.speed == "ft/s"))

    fewest = min(map(departures, errors), default=0)
    simple = {units: error for units, error in errors.items() if departures(units) == fewest}
    best = [units for units, error in simple.items() if error < min(simple.values()) + _TELLS_APART]
    if all(not isinstance(units.time, str) and units != usual and errors[units] > _TELLS_APART for units in best):
        best += [units for units, error in errors.items() if error < _EXACT]
    usual_rates = [units for units in best if units.time not in _RARE_RATES_HZ]
    return usual_rates if any(errors[units] < _EXACT for units in usual_rates) else best
