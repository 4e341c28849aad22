"""What vehicles' movement from one record to the next tells."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Floats, Ints, heading
from raise_cli.traffic.read.recording import Records

_FASTEST_MPS = 150  # a faster move is a teleport
_AT_REST_M = 0.02  # less than this may be rounding


@dataclass(frozen=True, eq=False)
class Moves:
    """Pairs of consecutive records of one vehicle: their indices, and what lies between them."""

    start: Ints
    end: Ints
    seconds: Floats
    distance: Floats
    heading_deg: Floats


def moves_of(records: Records, times_s: Floats) -> Moves:
    """All such pairs, except those across an unusual gap in a vehicle's records."""
    order = np.lexsort((times_s, records["vehicle"]))
    start, end = order[:-1], order[1:]
    seconds = times_s[end] - times_s[start]
    paired = (records["vehicle"][start] == records["vehicle"][end]) & (seconds > 0)
    if paired.any():
        paired &= seconds < 3.5 * np.median(seconds[paired])
    start, end = start[paired], end[paired]
    dx, dy = records["x"][end] - records["x"][start], records["y"][end] - records["y"][start]
    return Moves(start, end, seconds[paired], np.hypot(dx, dy), heading(dx, dy))


def derived(records: Records, times_s: Floats) -> tuple[Floats, Floats]:
    """Each record's speed and heading, from the move that led to it or else the one that follows. NaN with neither."""
    moves = moves_of(records, times_s)
    real = moves.distance / moves.seconds < _FASTEST_MPS
    moving = real & (moves.distance > _AT_REST_M)
    speed, angle = np.full((2, len(records)), np.nan)
    for side in (moves.start, moves.end):
        speed[side[real]] = (moves.distance / moves.seconds)[real]
        angle[side[moving]] = moves.heading_deg[moving]

    # A vehicle at rest points the way it last went, or else the way it goes next.
    order = np.lexsort((times_s, records["vehicle"]))
    for sequence in (order, order[::-1]):
        latest = sequence[np.maximum.accumulate(np.where(np.isnan(angle[sequence]), 0, np.arange(len(sequence))))]
        same = records["vehicle"][latest] == records["vehicle"][sequence]
        angle[sequence[same]] = angle[latest[same]]
    return speed, angle
