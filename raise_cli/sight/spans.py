"""The nearest wall along each ray of a beam, as spans of rays.

A beam's rays leave (x, y) along forward + u·sideways, for u from `low` to `high`. A point on one has the depth f, which
is its distance along `forward`. On any wall 1/f is linear in u, so the nearest wall is the one with the greatest 1/f.
"""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined
from raise_cli.sight.grid import Grid

#: A beam of rays that have met the same walls. It begins at its window: the last of those walls, or else a corner.
BEAM = np.dtype(
    [
        *((name, np.float64) for name in ("x_m", "y_m", "forward_x", "forward_y", "side_x", "side_y", "low", "high")),
        *((name, np.float64) for name in ("normal_x", "normal_y", "window_m", "top_m")),  # the window's plane and top
        ("before_m", np.float64),  # the length of the path before (x, y), which is a corner
        ("least_slope", np.float64),  # of the unfolded path, for it to pass over and to hit what it has met
        ("most_slope", np.float64),
        ("range_m", np.float64),  # beyond this from (x, y), no ray is of use
        *((name, np.int64) for name in ("parent", "bounces", "kind", "followed")),
    ]
)
#: How a beam began: at the server or a corner, by a bounce, or by passing over a wall.
FIRST, BOUNCED, PASSED = range(3)
#: From `low` up to the next span's, 1/f is base + rate·u. Rays that meet no wall have the wall -1.
SPAN = np.dtype([("low", np.float64), ("base", np.float64), ("rate", np.float64), ("wall", np.int64)])
#: Between rounding error and the micrometre that is shaved off every footprint.
_BEHIND_M = 3e-7
#: Spans are never narrower: a millimetre at a thousand kilometres.
_SLIVER = 1e-9


class Depths(NamedTuple):
    """One thread's memory for a beam."""

    spans: Record  # two lists, of which each is copied to the other in turn
    squares: Ints  # those that the beam has crossed
    wall_beam: Ints  # the last beam that met each wall
    counts: Ints


SQUARES, _BEAMS = range(2)


@inlined
def nearest_walls(grid: Grid, depths: Depths, beam: Record, z_m: float) -> tuple[int, int]:
    """Cross the grid strip by strip, until every ray has ended. Returns the list of spans in use, and their number.

    That number is 0 if they did not fit. `z_m` is that of the server.
    """
    (west_m, south_m, side_m, columns, rows), spans, counts = grid.tiling, depths.spans, depths.counts
    counts[_BEAMS] += 1
    own, count, crossed, stamp = 0, 1, 0, counts[_BEAMS]
    first = spans[0, 0]
    first.low, first.base, first.rate, first.wall, spans[0, 1].low = beam.low, 1 / beam.range_m, 0.0, -1, beam.high
    if abs(beam.forward_x) >= abs(beam.forward_y):
        at_m, ahead, ahead_rate, strips, strip_step = beam.x_m - west_m, beam.forward_x, beam.side_x, columns, 1
        by_m, aside, aside_rate, places, place_step = beam.y_m - south_m, beam.forward_y, beam.side_y, rows, columns
    else:
        at_m, ahead, ahead_rate, strips, strip_step = beam.y_m - south_m, beam.forward_y, beam.side_y, rows, columns
        by_m, aside, aside_rate, places, place_step = beam.x_m - west_m, beam.forward_x, beam.side_x, columns, 1
    step = 1 if ahead > 0 else -1
    ahead, ahead_rate = step * ahead, step * ahead_rate
    near_m = min(window_depth_m(beam, beam.low) * (ahead + beam.low * ahead_rate),
                 window_depth_m(beam, beam.high) * (ahead + beam.high * ahead_rate))  # fmt: skip
    strip = max(min(math.floor((at_m + step * near_m) / side_m), strips - 1), 0)
    while 0 <= strip < strips:
        enters_m = max(step * ((strip + (step < 0)) * side_m - at_m), 0.0)
        leaves_m, low, high = step * ((strip + (step > 0)) * side_m - at_m), math.inf, -math.inf
        for index in range(count):  # the rays that come this far
            span, end = spans[own, index], spans[own, index + 1].low
            if ahead + span.low * ahead_rate >= enters_m * (span.base + span.rate * span.low) or (
                ahead + end * ahead_rate >= enters_m * (span.base + span.rate * end)
            ):
                low, high = min(low, span.low), end
        if low > high:
            break
        one, other = (
            (aside + low * aside_rate) / (ahead + low * ahead_rate),
            (aside + high * aside_rate) / (ahead + high * ahead_rate),
        )
        one, other = min(one, other), max(one, other)
        least_m, most_m = by_m + min(one * enters_m, one * leaves_m), by_m + max(other * enters_m, other * leaves_m)
        for place in range(max(math.floor(least_m / side_m), 0), min(math.floor(most_m / side_m) + 1, places)):
            depths.squares[crossed] = square = strip * strip_step + place * place_step
            crossed += 1
            for entry in range(grid.first_wall[square], grid.first_wall[square + 1]):
                wall = grid.wall[entry]
                if depths.wall_beam[wall] == stamp:
                    continue
                depths.wall_beam[wall] = stamp
                start, end, base, rate = _projected(grid.walls, wall, beam, z_m)
                if end - start > _SLIVER and _nearer(spans[own], count, start, end, base, rate):
                    if 3 * count + 3 > spans.shape[1]:
                        return own, 0
                    count, own = _merged(spans[own], count, start, end, base, rate, wall, spans[1 - own]), 1 - own
        strip += step
    counts[SQUARES] = crossed
    return own, count


@helper
def window_depth_m(beam: Record, u: float) -> float:
    """The depth at which a ray leaves the window."""
    if beam.kind == FIRST:
        return 0.0
    return beam.window_m / (
        beam.normal_x * (beam.forward_x + u * beam.side_x) + beam.normal_y * (beam.forward_y + u * beam.side_y)
    )


@inlined
def _projected(walls: Floats, wall: int, beam: Record, z_m: float) -> tuple[float, float, float, float]:
    """The rays that meet a wall beyond the window and may not pass over it, and the base and rate of its 1/f."""
    ax, ay, bx, by = (
        walls[wall, 0] - beam.x_m,
        walls[wall, 1] - beam.y_m,
        walls[wall, 2] - beam.x_m,
        walls[wall, 3] - beam.y_m,
    )
    fa, fb = ax * beam.forward_x + ay * beam.forward_y, bx * beam.forward_x + by * beam.forward_y
    ta, tb = ax * beam.side_x + ay * beam.side_y, bx * beam.side_x + by * beam.side_y
    if ((ta < beam.low * fa) & (tb < beam.low * fb)) | ((ta > beam.high * fa) & (tb > beam.high * fb)):
        return 0.0, 0.0, 0.0, 0.0
    # Where the parts of a building share a wall, a beam that has passed over the lower goes on to meet the taller.
    taller = beam.kind == PASSED and walls[wall, 4] > beam.top_m
    window_m = beam.window_m + (-_BEHIND_M if taller else _BEHIND_M)
    ga, gb = ax * beam.normal_x + ay * beam.normal_y - window_m, bx * beam.normal_x + by * beam.normal_y - window_m
    moment = fa * tb - fb * ta
    if (ga <= 0 and gb <= 0) or moment == 0:
        return 0.0, 0.0, 0.0, 0.0
    base, rate = (tb - ta) / moment, (fa - fb) / moment
    if ga < 0 or gb < 0:
        f, t = fa + (fb - fa) * ga / (ga - gb), ta + (tb - ta) * ga / (ga - gb)
        fa, ta, fb, tb = (f, t, fb, tb) if ga < 0 else (fa, ta, f, t)
    if moment < 0:
        fa, ta, fb, tb = fb, tb, fa, ta
    if fa <= 0 and fb <= 0:
        return 0.0, 0.0, 0.0, 0.0
    start, end = max(ta / fa, beam.low) if fa > 0 else beam.low, min(tb / fb, beam.high) if fb > 0 else beam.high
    if slopes_to_top(beam, walls[wall, 4] - z_m, start, end, base, rate)[1] <= beam.least_slope:
        return 0.0, 0.0, 0.0, 0.0
    return start, end, base, rate


@helper
def slopes_to_top(
    beam: Record, above_m: float, start: float, end: float, base: float, rate: float
) -> tuple[float, float]:
    """The least and the greatest slope at which some rays graze a wall's top, which is `above_m` the server."""
    one, other, stretch = base + rate * start, base + rate * end, 1 + max(start * start, end * end) / 2
    near, far = above_m / (beam.before_m + 1 / max(one, other)), above_m / (beam.before_m + stretch / min(one, other))
    return min(near, far), max(near, far)


@inlined
def _nearer(spans: Record, count: int, start: float, end: float, base: float, rate: float) -> bool:
    """Whether a wall comes before what is known on any of its rays."""
    for index in range(count):
        span = spans[index]
        low, high = max(span.low, start), min(spans[index + 1].low, end)
        if high - low > _SLIVER and max((rate - span.rate) * low, (rate - span.rate) * high) > span.base - base:
            return True
    return False


@helper
def _merged(
    spans: Record, count: int, start: float, end: float, base: float, rate: float, wall: int, out: Record
) -> int:
    """Copy the spans, with a wall wherever it comes before them. Returns their new number."""
    size = 0
    for index in range(count):
        span, span_end = spans[index], spans[index + 1].low
        low, high = max(span.low, start), min(span_end, end)
        lead_low, lead_high = base - span.base + (rate - span.rate) * low, base - span.base + (rate - span.rate) * high
        if lead_low <= 0 and lead_high <= 0:
            high = low
        elif lead_low < 0 or lead_high < 0:  # footprints may overlap, and then their walls cross
            crossing = low + (high - low) * lead_low / (lead_low - lead_high)
            low, high = (crossing, high) if lead_low < 0 else (low, crossing)
        wins = high - low > _SLIVER
        if not wins or low - span.low > _SLIVER:
            size = _appended(out, size, span.low, span.base, span.rate, span.wall)
        if wins:
            size = _appended(out, size, low if low - span.low > _SLIVER else span.low, base, rate, wall)
            if span_end - high > _SLIVER:
                size = _appended(out, size, high, span.base, span.rate, span.wall)
    out[size].low = spans[count].low
    return size


@inlined
def _appended(out: Record, size: int, low: float, base: float, rate: float, wall: int) -> int:
    if size and out[size - 1].wall == wall:
        return size
    span = out[size]
    span.low, span.base, span.rate, span.wall = low, base, rate, wall
    return size + 1
