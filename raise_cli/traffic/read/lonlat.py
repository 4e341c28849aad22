"""Telling from the data whether positions are metres or degrees."""

import numpy as np

from raise_cli.errors import InputError
from raise_cli.traffic.read.motion import JITTER_DEG, SLOWEST_MPS, Moves, go_somewhere, usual_turn_deg
from raise_cli.traffic.read.recording import Recording, Records

_DEGREES_PER_METRE = 1e-3  # vehicles move about 1e-5 degrees, or 1 metre, for each metre of speed × time
_SURELY_DEGREES = (2e-6, 5e-5)  # outside this, times in milliseconds or less could make metres look like degrees
_LONGEST_MOVE_DEG = 0.05  # about 5 km
_ONE_SPOT = 1.5  # in metres, too little room for two vehicles; in degrees, more than a city


def is_lonlat(recording: Recording, records: Records, moves: Moves) -> bool:
    """Follow the setting, or else the column names. Otherwise they are metres, unless no traffic could be."""
    chosen = recording.settings.coordinates
    stated = recording.coordinates if chosen == "auto" else chosen
    in_range = (recording.low >= [-180, -90]).all() and (recording.high <= [180, 90]).all()
    if stated == "lonlat" and not in_range:
        raise InputError(
            f"{recording.path} has positions beyond ±180 and ±90, so they are not longitude and latitude. "
            "Check the order of the columns, or set traffic.coordinates=metres."
        )
    if stated != "auto" or not in_range or not len(records):
        return stated == "lonlat" and len(records) > 0
    given = records["speed"][moves.end]
    speed = np.nan_to_num(given, nan=1.0)
    moving = (moves.distance > 0) & (speed > SLOWEST_MPS)
    one_spot = all(np.ptp(np.quantile(records[name], [0.05, 0.95])) < _ONE_SPOT for name in "xy")
    plausible = (recording.high - recording.low).max() < 1  # as degrees
    if moving.any():
        ratio = np.median(moves.distance[moving] / (speed * moves.seconds)[moving])
        fits = not np.isnan(given).all() and _SURELY_DEGREES[0] < ratio < _SURELY_DEGREES[1]
        if not (fits or (ratio < _DEGREES_PER_METRE and np.median(moves.distance[moving]) < _LONGEST_MOVE_DEG)):
            return False
        travel = go_somewhere(records, moves)
        if fits and (one_spot or travel or not usual_turn_deg(records, moves) > JITTER_DEG):
            return True
        if one_spot and (np.ptp(records["vehicle"]) or (travel and _has_more_decimals(records, 2))):
            return True
        plausible = one_spot or travel
    if plausible and not recording.geo_in_header and _has_more_decimals(records, 4):
        raise InputError(
            f"{recording.path}: in metres its vehicles would hardly move, so its positions could be metres or degrees. "
            "Set traffic.coordinates to metres or lonlat."
        )
    return recording.geo_in_header


def _has_more_decimals(records: Records, decimals: int) -> bool:
    return any((abs(records[name] - records[name].round(decimals)) > 1e-9).any() for name in "xy")
