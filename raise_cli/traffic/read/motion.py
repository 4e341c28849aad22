"""What vehicles' movement from one record to the next tells."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, heading, turn
from raise_cli.traffic.read.recording import Records

TELEPORT_MPS = 150  # a faster move is a teleport
USUAL_GAPS = 3.5  # a longer wait between two records is a break in the track
FEWEST_MOVES = 4  # from which anything is concluded
SLOWEST_MPS = 0.5  # the positions of a slower vehicle are mostly noise
_LONGEST_STRIDE = 25  # moves
JITTER_DEG = 75  # a greater turn from one move to the next shows that their length is mostly noise
STEADY_DEG = 30  # with smaller turns, a move is as long as the way driven, to about 1%
_FAR_MOVES = 8  # a random walk of a stride's 25 moves gets about 5 far
_JUMP = 5  # a move is a teleport too if it is this many times as fast as those on both sides,
_JUMP_MPS = 50  # and faster than this
_AT_REST_M = 0.02  # less than this may be rounding


@dataclass(frozen=True, eq=False)
class Moves:
    """Pairs of consecutive records of one vehicle: their indices, and what lies between them."""

    start: Ints
    end: Ints
    seconds: Floats
    distance: Floats
    heading_deg: Floats


def moves_of(records: Records, times_s: Floats, longest_s: float | None = None) -> Moves:
    """All such pairs, except those further apart than `longest_s`, or without it than is usual."""
    order = _by_vehicle(records, times_s)
    start, end = order[:-1], order[1:]
    seconds = times_s[end] - times_s[start]
    paired = (records["vehicle"][start] == records["vehicle"][end]) & (seconds > 0)
    if longest_s is not None:
        paired &= seconds <= longest_s + 1e-6
    elif paired.any():
        paired &= seconds < USUAL_GAPS * np.median(seconds[paired])
    return _between(records, start[paired], end[paired], seconds[paired])


def strides(records: Records, moves: Moves, distance: float) -> tuple[Moves, Ints, Floats]:
    """Runs of moves that cover about a distance, over which noise in the positions matters less.

    Also gives the record in the middle of each, and the way that the records' speeds would have it cover.
    """
    usual = np.median(moves.distance[moves.distance > 0]) if moves.distance.any() else distance
    track = np.cumsum(moves.start != np.append(-1, moves.end)[:-1])
    noisy = usual_turn_deg(records, moves) > JITTER_DEG
    count = _LONGEST_STRIDE if noisy else int(np.clip(distance // usual, 1, _LONGEST_STRIDE))
    while True:
        first = np.arange(max(len(track) - count + 1, 0))
        first = first[track[first] == track[first + count - 1]]
        if count == 1 or len(first) >= len(track) / 2:
            break
        count //= 2

    def summed(values: Floats) -> Floats:
        return sum((values[first + offset] for offset in range(1, count)), values[first])

    joined = _between(records, moves.start[first], moves.end[first + count - 1], summed(moves.seconds))
    way = (records["speed"][moves.start] + records["speed"][moves.end]) / 2 * moves.seconds
    return joined, moves.end[first + (count - 1) // 2], summed(way)


def usual_turn_deg(records: Records, moves: Moves) -> float:
    """The median turn from one move to the next of vehicles under way, or NaN. Noise alone gives over 90."""
    moving = (moves.distance > 0) & ~(records["speed"][moves.end] < SLOWEST_MPS)
    joined = (moves.end[:-1] == moves.start[1:]) & moving[:-1] & moving[1:]
    turns_deg = abs(turn(moves.heading_deg[:-1], moves.heading_deg[1:]))[joined]
    return float(np.median(turns_deg)) if len(turns_deg) else np.nan


def go_somewhere(records: Records, moves: Moves) -> bool:
    """Whether vehicles keep their direction or get many moves far, unlike the fixes of one that is parked."""
    move = np.median(moves.distance[moves.distance > 0])
    far = np.median(strides(records, moves, _FAR_MOVES * 3 * move)[0].distance) > _FAR_MOVES * move
    return bool(far or usual_turn_deg(records, moves) < STEADY_DEG)


def _by_vehicle(records: Records, times_s: Floats) -> Ints:
    """The order of the records by vehicle and then time. A recording's sample has it already."""
    next_vehicle = np.diff(records["vehicle"])
    if ((next_vehicle > 0) | ((next_vehicle == 0) & (np.diff(times_s) >= 0))).all():
        return np.arange(len(records))
    return np.lexsort((times_s, records["vehicle"]))


def _between(records: Records, start: Ints, end: Ints, seconds: Floats) -> Moves:
    dx, dy = records["x"][end] - records["x"][start], records["y"][end] - records["y"][start]
    return Moves(start, end, seconds, np.hypot(dx, dy), heading(dx, dy))


def driven(moves: Moves) -> Bools:
    """Which moves are no teleport."""
    speed = moves.distance / moves.seconds
    joined = moves.end[:-1] == moves.start[1:]
    beside = np.full((2, len(speed)), np.nan)
    beside[0, 1:], beside[1, :-1] = np.where(joined, speed[:-1], np.nan), np.where(joined, speed[1:], np.nan)
    return (speed < TELEPORT_MPS) & ~((speed > _JUMP_MPS) & (speed > _JUMP * np.fmax(*beside)))


def derived(records: Records, times_s: Floats, longest_s: float | None = None) -> tuple[Floats, Floats]:
    """Each record's speed and heading, from the move that led to it or else the one that follows. NaN with neither."""
    moves = moves_of(records, times_s, longest_s)
    real = driven(moves)
    moving = real & (moves.distance > _AT_REST_M)
    speed, angle = np.full((2, len(records)), np.nan)
    for side in (moves.start, moves.end):
        speed[side[real]] = (moves.distance / moves.seconds)[real]
        angle[side[moving]] = moves.heading_deg[moving]

    # A vehicle at rest points the way it last went, or else the way it goes next.
    order = _by_vehicle(records, times_s)
    for sequence in (order, order[::-1]):
        latest = sequence[np.maximum.accumulate(np.where(np.isnan(angle[sequence]), 0, np.arange(len(sequence))))]
        same = records["vehicle"][latest] == records["vehicle"][sequence]
        angle[sequence[same]] = angle[latest[same]]
    return speed, angle
