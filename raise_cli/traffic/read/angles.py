"""Telling from the direction of travel which way a file's angles run, and in what unit."""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, turn
from raise_cli.config.reading import Angles
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.read.motion import FEWEST_MOVES, JITTER_DEG, SLOWEST_MPS, Moves, strides, usual_turn_deg
from raise_cli.traffic.read.recording import Recording, Records

_AGREES_DEG = 30  # wider than a lane change, and well within the right angle between two conventions
_MOST, _ABOVE_CHANCE = 0.6, 0.35  # shares of the angles that agree; one in six does by chance
_CLEARLY_MORE, _CLEARLY_CLOSER_DEG = 0.05, 1.0  # less is within the noise of the direction of travel
_STRIDE_M = 15.0  # long beside the noise of a position, and short beside a block
_LEAST_MOVE_M = 0.5  # rounding to centimetres turns a shorter move by over a degree
_JITTER_M, _JITTER_MOVES = 5.0, 4  # the fixes of a parked vehicle stay within either
_REVERSING_MPS, _REVERSING_M = 2.5, 30.0  # nobody reverses faster, or further
_EXACT_DEG = 3  # a fit of very few angles may be chance unless it is this close
_WAYS: dict[Angles, str] = {
    "compass": "clockwise from north",
    "legacy": "anticlockwise from south",
    "east": "anticlockwise from east",
}


class AngleConvention(NamedTuple):
    """A way to read angles."""

    angles: Angles
    radians: bool = False
    mirrored: bool = False  # the file's y points down

    def headings(self, values: Floats) -> Floats:
        """Degrees clockwise from +y."""
        if self.angles == "motion":
            return np.full(len(values), np.nan)
        values = np.degrees(values) if self.radians else values
        values = 180 - values if self.angles == "legacy" else 90 - values if self.angles == "east" else values
        return (180 - values if self.mirrored else values) % 360

    def __str__(self) -> str:
        return f"radians {_WAYS[self.angles]}" if self.radians else _WAYS[self.angles]


class _Fit(NamedTuple):
    share: float
    closeness_deg: float  # the mean error, negated


def angle_convention_of(recording: Recording, records: Records, moves: Moves) -> AngleConvention:
    """Follow the settings where they decide, and otherwise the motion."""
    chosen, layout = recording.settings.angles, recording.layout
    if chosen == "motion" or recording.angle_from_velocity:
        return AngleConvention("motion" if chosen == "motion" else "compass", False, recording.y_down)
    given = records["angle"][~np.isnan(records["angle"])]
    may_be_radians = "angle" not in recording.stated and not (abs(given) > 2 * math.pi + 0.01).any()
    angles = recording.angles_in_header if chosen == "auto" else chosen
    usual = AngleConvention(angles, may_be_radians and layout.angle_unit == "rad", recording.y_down)
    if recording.ours or not len(given):
        return usual
    ways = _WAYS if chosen == "auto" else [chosen]
    options = [AngleConvention(way, radians, usual.mirrored) for radians in {False, may_be_radians} for way in ways]
    values, travel_deg = _under_way(records, moves, usual)
    if len(values):
        fits = {option: _fit(option.headings(values), travel_deg) for option in options}
        usual = _best(recording, usual, fits, enough=len(values) >= FEWEST_MOVES)
    elif may_be_radians and not (recording.from_sumo or layout.name) and (given % 1).any() and np.ptp(given) > 1:
        raise InputError(
            f"{recording.path}: all angles lie within ±2π and no motion checks them, so they could be radians. "
            "Set traffic.angle_unit to deg or rad, and traffic.angles to compass or east."
        )
    _announce(recording, usual)
    return usual


def _under_way(records: Records, moves: Moves, usual: AngleConvention) -> tuple[Floats, Floats]:
    """Angles, and the direction of travel at each.

    Left out is whatever makes right angles disagree with it: jitter, reversing, and a turn between two records.
    """
    joined, middle, _ = strides(records, moves, _STRIDE_M)
    least_m = _LEAST_MOVE_M
    if usual_turn_deg(records, moves) > JITTER_DEG:
        least_m = max(_JITTER_M, _JITTER_MOVES * float(np.median(moves.distance[moves.distance > 0])))
    before_deg, heading_deg = (usual.headings(records["angle"][at]) for at in (joined.start, middle))
    error_deg, turned_deg = abs(turn(joined.heading_deg, heading_deg)), abs(turn(before_deg, heading_deg))
    turning = (middle == joined.end) & (error_deg >= _AGREES_DEG) & (error_deg <= turned_deg)
    reversing = (error_deg > 180 - _AGREES_DEG) & (joined.distance < _REVERSING_MPS * joined.seconds)
    way_m = np.bincount(records["vehicle"][moves.end], moves.distance)
    reversing &= way_m[records["vehicle"][middle]] < _REVERSING_M
    telling = (joined.distance > least_m) & ~np.isnan(heading_deg) & ~(records["speed"][middle] < SLOWEST_MPS)
    telling &= ~turning & ~reversing
    return records["angle"][middle][telling], joined.heading_deg[telling]


def _fit(headings_deg: Floats, travel_deg: Floats) -> _Fit:
    errors_deg = abs(turn(travel_deg, headings_deg))
    return _Fit(float(np.mean(errors_deg < _AGREES_DEG)), -float(errors_deg.mean()))


def _best(
    recording: Recording, usual: AngleConvention, fits: dict[AngleConvention, _Fit], enough: bool
) -> AngleConvention:
    """Few vehicles tell SUMO's two conventions apart on an east-west road. Any other has to fit clearly better."""
    sumo = [option for option in fits if option.angles != "east" and not option.radians]
    first = max([usual, *sumo] if usual in sumo else [usual], key=lambda option: fits[option].share)
    best = max(fits, key=fits.__getitem__)
    more, closer_deg = np.subtract(fits[best], fits[first])
    if not (
        more > _CLEARLY_MORE or (best.radians and closer_deg > max(_CLEARLY_CLOSER_DEG, -fits[best].closeness_deg))
    ):
        best = first
    sure = enough or (best == first if recording.from_sumo else best == usual or -fits[best].closeness_deg < _EXACT_DEG)
    if fits[best].share >= _MOST and sure:
        return best
    if recording.settings.angles != "auto":
        return usual
    remedy = "traffic.angles=motion to derive them from the positions"
    if enough and not recording.from_sumo and (best != usual or fits[usual].share < _ABOVE_CHANCE):
        raise InputError(
            f"{recording.path}: most angles disagree with the direction of travel, in every convention that we know. "
            f"Set {remedy}, or state them with traffic.angles and traffic.angle_unit."
        )
    log.warning(
        "%s: most angles disagree with the direction of travel. They are read as %s; set %s.",
        *(recording.path.name, usual, remedy),
    )
    return usual


def _announce(recording: Recording, found: AngleConvention) -> None:
    inferred = recording.settings.angles == "auto" and found.angles != "compass"
    if inferred and found.angles == "legacy" and not found.radians:
        words = "follow the old convention of SUMO before 0.25"
    elif inferred or found.radians:
        words = f"are {found}" if found.radians else f"run {found}"
    else:
        return
    keys = "traffic.angles and traffic.angle_unit" if found.radians else "traffic.angles"
    log.info("%s: angles %s, and were converted. Set %s to override.", recording.path.name, words, keys)
