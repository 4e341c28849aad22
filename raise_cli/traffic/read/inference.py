"""Finding the units that a file does not state: which are usual, which are possible, and which fit."""

import itertools

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.reading import UNITS
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.read.lonlat import is_lonlat
from raise_cli.traffic.read.motion import Moves, moves_of
from raise_cli.traffic.read.pace import by_pace
from raise_cli.traffic.read.recording import SIZED_RECORD, Recording, Records
from raise_cli.traffic.read.speeds import by_speeds
from raise_cli.traffic.read.units import SMALL_UNITS, Units

_FRAME_RATES_HZ = (2, 2.5, 4, 5, 6, 8, 10, 12.5, 15, 20, 24, 25, 30, 50, 60, 100)
_UNIX_S = (1e8, 1e10)  # 1973 to 2286
_GREATEST_TIME_S = 1e13  # beyond this, a float no longer holds milliseconds
_SHORTEST_GAP_S = 0.005  # half the gap at the highest frame rate
_WIDTH_FT, _NARROWEST_M = (4.5, 9.5), 0.9  # of most vehicles
_METRES_PER_DEGREE = 111_200


def units_of(recording: Recording) -> Units:
    """Say what is not the usual, and refuse a file that has no reading or several."""
    times = recording.timeline()[:, 1]
    units = Units()
    if not recording.ours:
        records, lonlat = _in_lengths(recording)
        moves = moves_of(records, records["step"])
        usual = _usual(recording, records, times, lonlat)
        options = _options(recording, usual, times, moves, lonlat)
        units = by_speeds(recording, records, moves, usual, options) or by_pace(
            recording, records, moves, usual, options
        )
        units = units._replace(speed="m/s") if np.isnan(records["speed"]).all() else units
        _announce(recording, units)
    if (abs(times) * units.time_factor > _GREATEST_TIME_S).any():
        raise InputError(f"{recording.path}: a time is out of range. Correct it, or set traffic.time_unit.")
    return units


def _in_lengths(recording: Recording) -> tuple[Records, bool]:
    """The sample, with degrees turned into metres well enough to measure moves. Also whether it had degrees."""
    records = recording.sample
    if not is_lonlat(recording, records, moves_of(records, records["step"])):
        return records, False
    records = records.copy()
    _, first, own = np.unique(records["vehicle"], return_index=True, return_inverse=True)
    records["x"] *= _METRES_PER_DEGREE * np.cos(np.radians(records["y"][first][own]))
    records["y"] *= _METRES_PER_DEGREE
    return records, True


def _usual(recording: Recording, records: Records, times: Floats, lonlat: bool) -> Units:
    """The reading that the header, the size of the times and the widths of the vehicles suggest."""
    stated, time = recording.stated, Units().time
    if "time" not in stated:
        unix = [unit for unit in SMALL_UNITS if _UNIX_S[0] < times[0] * UNITS["time"][unit][0] < _UNIX_S[1]]
        if unix or (recording.time_title == "globaltime" and recording.layout.name):
            time = unix[0] if unix else "ms"
        elif recording.layout.frame_rate_hz and recording.may_count_frames and not (times % 1).any():
            time = recording.layout.frame_rate_hz
    feet = _widths_are_feet(recording, records, _lengths_are_open(recording, lonlat))
    speed = "ft/s" if "speed" not in stated and (feet or stated.get("length") == "ft") else "m/s"
    return Units(time, "ft" if feet else "m", speed)


def _widths_are_feet(recording: Recording, records: Records, possible: bool) -> bool:
    """Refuses widths that road vehicles have in neither metres nor feet."""
    settings, layout = recording.settings, recording.layout
    if records.dtype != SIZED_RECORD or np.isnan(records["width"]).all() or settings.vehicle_sizes:
        return False
    width_m = np.nanmedian(records["width"])
    if settings.length_unit == "auto" and not recording.from_sumo:
        if layout.units.get("length") == "ft" and width_m < _NARROWEST_M:
            raise InputError(
                f"{recording.path} has the layout of {layout.name}, which is in feet, but its vehicles would be "
                f"{width_m:.1f} m wide. Set traffic.length_unit to m or ft."
            )
        if width_m > (_WIDTH_FT[1] if possible else _WIDTH_FT[0]):
            raise InputError(
                f"{recording.path}: its vehicles would be {width_m:.3g} m wide. Set traffic.length_unit, or set "
                "traffic.columns.width to '' to read it without sizes."
            )
    return possible and bool(width_m > _WIDTH_FT[0])


def _lengths_are_open(recording: Recording, lonlat: bool) -> bool:
    return "length" not in recording.stated and not recording.from_sumo and not lonlat


def _options(recording: Recording, usual: Units, times: Floats, moves: Moves, lonlat: bool) -> list[Units]:
    """Every reading that nothing stated rules out."""
    clocks: list[str | float] = [usual.time]
    if "time" not in recording.stated and not recording.from_sumo and len(moves.end):
        gap = np.median(moves.seconds)
        clocks += ["s", *(unit for unit in SMALL_UNITS if gap * UNITS["time"][unit][0] >= _SHORTEST_GAP_S)]
        if not (times % 1).any() and times[0] < _UNIX_S[0] and (gap < 10 or recording.may_count_frames):
            clocks += _FRAME_RATES_HZ
    lengths = [usual.length, "ft"] if _lengths_are_open(recording, lonlat) else [usual.length]
    speeds = ["m/s", "km/h"] if recording.from_sumo else ["m/s", "km/h", "mph", "ft/s", "knots"]
    speeds = ["m/s"] if "speed" in recording.stated or recording.mesoscopic else speeds
    options = (Units(*units) for units in itertools.product(dict.fromkeys(clocks), dict.fromkeys(lengths), speeds))
    return [units for units in options if _go_together(units) or units[1:] == usual[1:]]


def _go_together(units: Units) -> bool:
    """Frame rates lie so close that, with every mix of units, one would fit any file."""
    if isinstance(units.time, str):
        return units.length == "m" or units.speed not in ("km/h", "knots")
    return units.speed in (("m/s", "km/h", "mph") if units.length == "m" else ("ft/s", "mph"))


def _announce(recording: Recording, units: Units) -> None:
    time = f"times are in {units.time}" if isinstance(units.time, str) else f"times are frames at {units.time:g} Hz"
    texts = time, f"lengths are in {units.length}", f"speeds are in {units.speed}"
    if found := [text for text, unit, ours in zip(texts, units, Units(), strict=True) if unit != ours]:
        keys = " or ".join(setting.partition("=")[0] for setting in units.settings())
        log.info("%s: %s, and were converted. Set %s to override.", recording.path.name, ", ".join(found), keys)
