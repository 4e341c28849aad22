"""Checking the units of a file without speeds, by how fast they would have its vehicles go."""

import numpy as np

from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.traffic.read.motion import FEWEST_MOVES, Moves, go_somewhere
from raise_cli.traffic.read.recording import Recording, Records
from raise_cli.traffic.read.units import FASTEST_MPS, QUEUE_MPS, SMALL_UNITS, Units

_CRAWL_MPS = 3.5  # traffic that is never faster may have its times in another unit
_LONGEST_JAM_S = 3 * 3600  # at the few centimetres a second that milliseconds would turn into driving
_RAREST_REPORT_S = 900  # of a fleet's tracker
_CAR_LENGTH_M = 5  # SUMO's default


def by_pace(recording: Recording, records: Records, moves: Moves, usual: Units, options: list[Units]) -> Units:
    """Without speeds, only a pace that no traffic has shows that a unit is wrong."""
    path, settings = recording.path, recording.settings
    open_time = "time" not in recording.stated and isinstance(usual.time, str)
    ask = "Set traffic.frame_rate_hz to the frames in a second, or traffic.time_unit"
    if recording.counts_frames and open_time and usual.time == "s":
        raise InputError(f"{path} counts frames, and no speeds in it show how long one is. {ask}.")
    moving = moves.distance > 0
    if recording.from_sumo or moving.sum() < 3 * FEWEST_MOVES:
        return usual
    pace = (moves.distance / moves.seconds)[moving] * usual.length_factor / usual.time_factor
    typical_mps, fast_mps = np.quantile(pace, [0.5, 0.95])
    if typical_mps > FASTEST_MPS:
        problem = f"its positions and times imply {typical_mps:.3g} m/s"
        if settings.length_unit == settings.time_unit == "auto":
            raise InputError(f"{path}: {problem}. State their units with traffic.length_unit and traffic.time_unit.")
        log.warning("%s: %s. Check traffic.length_unit and traffic.time_unit.", path.name, problem)
    if not open_time or fast_mps > _CRAWL_MPS or not go_somewhere(records, moves):
        return usual
    paces_mps = {units.time: fast_mps * usual.time_factor / units.time_factor for units in options}
    clocks = [time for time, pace_mps in paces_mps.items() if _CRAWL_MPS < pace_mps < FASTEST_MPS]
    clocks = clocks or [time for time in SMALL_UNITS if QUEUE_MPS < paces_mps.get(time, 0) < FASTEST_MPS]
    if len(clocks) == 1 and isinstance(clocks[0], str):
        if _may_be_a_jam(records, moves):
            raise InputError(
                f"{path}: its vehicles creep at {fast_mps:.2g} m/s if its times are in s, and drive at "
                f"{paces_mps[clocks[0]]:.2g} m/s if they are in {clocks[0]}. Set traffic.time_unit to one of these."
            )
        return usual._replace(time=clocks[0])
    problem = f"in seconds, its times give hardly a vehicle more than {fast_mps:.2g} m/s"
    if clocks and recording.may_count_frames:
        raise InputError(f"{path}: {problem}, so they may count frames. {ask}=s.")
    if clocks:
        log.warning("%s: %s. Do they count frames? %s=s.", path.name, problem, ask)
    return usual


def _may_be_a_jam(records: Records, moves: Moves) -> bool:
    """Whether times in seconds are plausible: by the clock of a tracker, by a jam's duration, or as nobody gets far.

    A gap of 100 or more that is no number of half minutes is a clock's in milliseconds.
    """
    gap_s = np.median(moves.seconds)
    if gap_s <= _RAREST_REPORT_S and round(gap_s) % 30 == 0:
        return True
    vehicle = records["vehicle"][moves.end]
    lasts_s, way_m = (np.bincount(vehicle, values).max() for values in (moves.seconds, moves.distance))
    return bool(gap_s < 100 and (lasts_s < _LONGEST_JAM_S or way_m < 2 * _CAR_LENGTH_M))
