"""Paths by way of walls and round corners: model/reflections.py, compiled, by beam tracing.

A beam is split where the nearest wall changes. Each part bounces off its wall, and passes over it, if any path to a
cell could do so. So no path is missed between rays. Each cell in a beam is then followed back through its windows.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined, kernel
from raise_cli.model.reflections import LONGEST_M, ON_WALL_M
from raise_cli.sight.grid import Grid, Points, Vehicles
from raise_cli.sight.spans import (
    BEAM,
    BOUNCED,
    FIRST,
    PASSED,
    SPAN,
    SQUARES,
    Depths,
    nearest_walls,
    slopes_to_top,
)
from raise_cli.sight.vehicles import over_vehicles_m

#: What a trace starts from. Gains are relative to that of 1 m in free space.
SOURCE = np.dtype(
    [
        *((name, np.float64) for name in ("x_m", "y_m", "z_m")),
        *((name, np.float64) for name in ("lowest_m", "highest_m")),  # of the cells
        *((name, np.float64) for name in ("least_corner_gain", "vehicle_factor")),
        ("permittivity", np.complex128),
        *((name, np.int64) for name in ("bounces", "faces")),
    ]
)
# Beams start as narrow wedges, so that they cross few squares that they do not reach. A corner's reach is short.
_SERVER_WEDGES, _CORNER_WEDGES = 48, 12
_THIN_M = 1e-3
_FIRST_BEARING = 0.1  # in radians; off the axes, on which made-up towns put their points
# A cell belongs to the beam that holds a point just beside it, lest its bounce fall into the joint between two walls.
_ASIDE_X_M, _ASIDE_Y_M = 3e-5, 7e-5
_FOUND, _SEEN = range(2)
_COUNTS = 32  # longer than a cache line, which threads must not share


class Tracer(NamedTuple):
    """One thread's memory. `gains[cell, k]` is the most with up to k bounces, where none means round a corner."""

    cells: Ints  # those with a gain
    gains: Floats
    counts: Ints
    depths: Depths
    beams: Record  # a stack, on which a beam stays until all its parts are done
    seen: Ints  # the corners that the server sees
    seen_slopes: Floats
    bends_m: Floats


def tracer_for(grid: Grid, corners: int, bounces: int, size: int) -> Tracer:
    """`size` is the number of beams, and of spans in one, that it can hold."""
    cells, squares, walls = len(grid.cells_m), len(grid.first_wall), len(grid.walls)
    return Tracer(
        cells=np.zeros(cells, np.int64),
        gains=np.zeros((cells, bounces + 1)),
        counts=np.zeros(_COUNTS, np.int64),
        depths=Depths(np.zeros((2, size), SPAN), *(np.zeros(count, np.int64) for count in (squares, walls, _COUNTS))),
        beams=np.zeros(size, BEAM),
        seen=np.zeros(corners, np.int64),
        seen_slopes=np.zeros(corners),
        bends_m=np.zeros((bounces + 3, 3)),
    )


@kernel
def trace(
    grid: Grid, corners: Points, tops_m: Floats, vehicles: Vehicles, tracer: Tracer, source: Record, aims: Ints
) -> int:
    """Raise `gains`, and list the cells that had none. Returns their number, or -1 if the tracer is too small.

    The z of a corner is that from which it stands free. A cell whose gains are infinite is passed over. If there are
    cells to aim at, each corner sends a thin beam to each, and otherwise it sends beams all round.
    """
    counts, beam = tracer.counts, tracer.beams[0]
    counts[_FOUND] = counts[_SEEN] = 0
    corner = -1  # which stands for the server itself
    while corner < counts[_SEEN]:
        aimed = corner >= 0 and len(aims) > 0
        wedges = _SERVER_WEDGES if corner < 0 else len(aims) if aimed else _CORNER_WEDGES
        for wedge in range(wedges):
            _begin(beam, source)
            if corner >= 0:
                at = tracer.seen[corner]
                _move_to_corner(beam, source, corners.at_m[at], tops_m[corners.number[at]], tracer.seen_slopes[corner])
            if aimed:
                dx, dy = grid.cells_m[aims[wedge], 0] - beam.x_m, grid.cells_m[aims[wedge], 1] - beam.y_m
                after_m = math.sqrt(dx * dx + dy * dy)
                if _corner_gain(beam.before_m, after_m) <= tracer.gains[aims[wedge], 0]:
                    continue
                _turn(beam, math.atan2(dy, dx), _THIN_M / after_m)
                beam.range_m = after_m + _THIN_M
            else:
                _turn(beam, _FIRST_BEARING + 2 * math.pi * wedge / wedges, math.tan(math.pi / wedges))
            if _narrowed(beam, source, 0.0) and not _follow(grid, corners, vehicles, tracer, source):
                return -1
        corner += 1
    return int(counts[_FOUND])


@helper
def _begin(beam: Record, source: Record) -> None:
    beam.x_m, beam.y_m, beam.before_m, beam.window_m = source.x_m, source.y_m, 0.0, 0.0
    beam.least_slope, beam.most_slope, beam.range_m = -math.inf, math.inf, LONGEST_M
    beam.parent, beam.bounces, beam.kind, beam.followed = -1, 0, FIRST, 0


@helper
def _turn(beam: Record, bearing: float, half_width: float) -> None:
    beam.forward_x, beam.forward_y, beam.low, beam.high = math.cos(bearing), math.sin(bearing), -half_width, half_width
    beam.side_x, beam.side_y, beam.normal_x, beam.normal_y = (
        -beam.forward_y,
        beam.forward_x,
        beam.forward_x,
        beam.forward_y,
    )


@helper
def _move_to_corner(beam: Record, source: Record, at_m: Floats, top_m: float, least_slope: float) -> None:
    """The range is where equation 17 reaches the least gain."""
    beam.x_m, beam.y_m, beam.before_m = at_m[0], at_m[1], math.hypot(at_m[0] - source.x_m, at_m[1] - source.y_m)
    beam.least_slope = max(least_slope, (at_m[2] - source.z_m) / beam.before_m)
    beam.most_slope, x_m = (top_m - source.z_m) / beam.before_m, max(beam.before_m, 20.0)
    spare = 1 / (source.least_corner_gain * x_m * x_m)
    range_m = spare ** (1 / 1.341) if spare < 100 else (x_m + 31) * (spare / 100) ** (1 / 6) - x_m
    beam.range_m = min(range_m, LONGEST_M - beam.before_m)


@helper
def _corner_gain(before_m: float, after_m: float) -> float:
    x_m = max(before_m, 20.0)
    bend = max(after_m, 1.0) ** 1.341 if after_m <= 31 else 100 * ((x_m + after_m) / (x_m + 31)) ** 6
    return float(1 / max(x_m * x_m * bend, 10**0.6 * (before_m + after_m) ** 2))


@helper
def _narrowed(beam: Record, source: Record, near_m: float) -> bool:
    """Keep the slopes and the range at which a ray is as high as some cell, from `near_m` on. False if none is left."""
    below_m, above_m = source.lowest_m - source.z_m, source.highest_m - source.z_m
    near_m, far_m = max(beam.before_m + near_m, 1e-9), beam.before_m + beam.range_m
    if beam.most_slope < 0:
        far_m = min(far_m, below_m / beam.most_slope)
    if beam.least_slope > 0:
        far_m = min(far_m, above_m / beam.least_slope)
    if not near_m < far_m:
        return False
    beam.least_slope = max(beam.least_slope, min(below_m / near_m, below_m / far_m))
    beam.most_slope = min(beam.most_slope, max(above_m / near_m, above_m / far_m))
    beam.range_m = far_m - beam.before_m
    return bool(beam.least_slope <= beam.most_slope)


@helper
def _follow(grid: Grid, corners: Points, vehicles: Vehicles, tracer: Tracer, source: Record) -> bool:
    """The beam at the bottom of the stack, and all that comes of it. False if that did not fit."""
    beams, size = tracer.beams, 1
    while size:
        own = size - 1
        beam = beams[own]
        if beam.followed:
            size -= 1
            continue
        beam.followed = 1
        which, count = nearest_walls(grid, tracer.depths, beam, source.z_m)
        spans = tracer.depths.spans[which]
        if not count or size + 2 * count > len(beams):
            return False
        straight = beam.bounces == 0 and beam.before_m == 0
        points = corners if straight else grid.cells
        for square in tracer.depths.squares[: tracer.depths.counts[SQUARES]]:
            for at in range(points.first[square], points.first[square + 1]):
                dx, dy = points.at_m[at, 0] - beam.x_m, points.at_m[at, 1] - beam.y_m
                if not _holds(beam, spans, count, dx + _ASIDE_X_M, dy + _ASIDE_Y_M):
                    continue
                if straight:
                    _see_corner(tracer, source, own, at, math.hypot(dx, dy), dx, dy)
                else:
                    _reach_cell(grid, vehicles, tracer, source, own, at)
        for index in range(count):
            if spans[index].wall >= 0:
                size = _split(grid.walls, beams, size, own, source, spans[index], spans[index + 1].low)
    return True


@inlined
def _holds(beam: Record, spans: Record, count: int, dx: float, dy: float) -> bool:
    """Whether a point, given from where the rays meet, lies between a beam's window and its walls."""
    f, t = dx * beam.forward_x + dy * beam.forward_y, dx * beam.side_x + dy * beam.side_y
    if not ((t >= beam.low * f) & (t < beam.high * f) & (dx * beam.normal_x + dy * beam.normal_y > beam.window_m)):
        return False
    index = 0
    while index + 1 < count and t >= spans[index + 1].low * f:
        index += 1
    return bool(spans[index].base * f + spans[index].rate * t < 1)


@inlined
def _split(walls: Floats, beams: Record, size: int, own: int, source: Record, span: Record, high: float) -> int:
    """Push the rays of one span that pass over its wall, and those that bounce off it. Returns the stack's size."""
    beam, wall = beams[own], walls[span.wall]
    least_slope, most_slope = slopes_to_top(beam, wall[4] - source.z_m, span.low, high, span.base, span.rate)
    near_m, length_m = (
        1 / (span.base + max(span.rate * span.low, span.rate * high)),
        math.hypot(wall[2] - wall[0], wall[3] - wall[1]),
    )
    out_x, out_y = (wall[3] - wall[1]) / length_m, (wall[0] - wall[2]) / length_m
    ahead_m = (beam.x_m - wall[0]) * out_x + (beam.y_m - wall[1]) * out_y
    bounces = span.wall < source.faces and ahead_m > ON_WALL_M and beam.bounces < source.bounces and beam.before_m == 0
    for kind in range(BOUNCED if bounces else PASSED, PASSED + 1 if least_slope <= beam.most_slope else PASSED):
        beams[size] = beams[own]
        part = beams[size]
        part.low, part.high, part.parent, part.kind, part.followed = span.low, high, own, kind, 0
        part.window_m, part.top_m = abs(ahead_m), wall[4]
        if kind == PASSED:
            part.normal_x, part.normal_y = (-out_x, -out_y) if ahead_m > 0 else (out_x, out_y)
            part.least_slope = max(part.least_slope, least_slope)
        else:
            part.normal_x, part.normal_y, part.most_slope = out_x, out_y, min(part.most_slope, most_slope)
            _mirror(part)
        size += _narrowed(part, source, near_m)
    return size


@inlined
def _mirror(beam: Record) -> None:
    """In its window."""
    x, y = beam.normal_x, beam.normal_y
    forward, side = -(beam.forward_x * x + beam.forward_y * y), -(beam.side_x * x + beam.side_y * y)
    beam.x_m, beam.y_m = beam.x_m - 2 * beam.window_m * x, beam.y_m - 2 * beam.window_m * y
    beam.forward_x, beam.forward_y = beam.forward_x + 2 * forward * x, beam.forward_y + 2 * forward * y
    beam.side_x, beam.side_y, beam.bounces = beam.side_x + 2 * side * x, beam.side_y + 2 * side * y, beam.bounces + 1


@helper
def _reflectance(cosine: float, source: Record) -> float:
    root = cmath.sqrt(source.permittivity - 1 + cosine * cosine)
    return float(((cosine - root.real) ** 2 + root.imag**2) / ((cosine + root.real) ** 2 + root.imag**2))


@inlined
def _see_corner(tracer: Tracer, source: Record, own: int, at: int, distance_m: float, dx: float, dy: float) -> None:
    """List it, with the least slope that passes over the walls on the way."""
    beam, least_slope = tracer.beams[own], -math.inf
    while beam.kind != FIRST:
        way = beam.window_m / (dx * beam.normal_x + dy * beam.normal_y)
        least_slope, beam = max(least_slope, (beam.top_m - source.z_m) / (way * distance_m)), tracer.beams[beam.parent]
    seen = tracer.counts[_SEEN]
    if seen < len(tracer.seen):  # a corner on the edge of two beams may be met twice
        tracer.seen[seen], tracer.seen_slopes[seen], tracer.counts[_SEEN] = at, least_slope, seen + 1


@helper
def _reach_cell(grid: Grid, vehicles: Vehicles, tracer: Tracer, source: Record, own: int, at: int) -> None:
    """Follow a cell's path back to the server, and keep its gain if that is the most so far."""
    beam, cell, bends_m = tracer.beams[own], grid.cells.number[at], tracer.bends_m
    x_m, y_m, z_m = grid.cells.at_m[at, 0], grid.cells.at_m[at, 1], grid.cells.at_m[at, 2]
    bounces, before_m, after_m2 = beam.bounces, beam.before_m, (x_m - beam.x_m) ** 2 + (y_m - beam.y_m) ** 2
    to_beat, rise_m = tracer.gains[cell, bounces], z_m - source.z_m
    if to_beat * (after_m2 + before_m * before_m) >= 1:
        return
    after_m = math.sqrt(after_m2)
    slope, gain, bends = rise_m / (before_m + after_m), 1 / (after_m2 + rise_m * rise_m), 1
    level = after_m * math.sqrt(gain)  # the cosine of the path's elevation
    if before_m + after_m > LONGEST_M or not beam.least_slope - 1e-12 <= slope <= beam.most_slope + 1e-12:
        return
    if before_m:
        gain = _corner_gain(before_m, after_m)
    bends_m[0, 0], bends_m[0, 1], bends_m[0, 2] = x_m, y_m, z_m
    while beam.kind != FIRST and gain > to_beat:
        dx, dy = x_m - beam.x_m, y_m - beam.y_m
        across_m = dx * beam.normal_x + dy * beam.normal_y
        cosine, way = across_m / after_m * level, beam.window_m / across_m
        x_m, y_m, after_m = beam.x_m + way * dx, beam.y_m + way * dy, way * after_m
        z_m = source.z_m + slope * (before_m + after_m)
        if (z_m < beam.top_m) != (beam.kind == BOUNCED):
            return
        if beam.kind == BOUNCED:
            gain *= _reflectance(cosine, source)
            bends_m[bends, 0], bends_m[bends, 1], bends_m[bends, 2], bends = x_m, y_m, z_m, bends + 1
        beam = tracer.beams[beam.parent]
    if before_m:
        bends_m[bends, 0], bends_m[bends, 1], bends_m[bends, 2] = beam.x_m, beam.y_m, source.z_m + slope * before_m
        bends += 1
    bends_m[bends, 0], bends_m[bends, 1], bends_m[bends, 2] = source.x_m, source.y_m, source.z_m
    if gain > to_beat and source.vehicle_factor < 1 and _meets_vehicle(grid, vehicles, cell, bends_m, bends):
        gain *= source.vehicle_factor
    if gain > to_beat:
        if tracer.gains[cell, source.bounces] == 0:
            tracer.cells[tracer.counts[_FOUND]] = cell
            tracer.counts[_FOUND] += 1
        for more in range(bounces, source.bounces + 1):
            tracer.gains[cell, more] = max(tracer.gains[cell, more], gain)


@inlined
def _meets_vehicle(grid: Grid, vehicles: Vehicles, cell: int, bends_m: Floats, legs: int) -> bool:
    instance, own = grid.task_instance[grid.cell_task[cell]], grid.task_row[grid.cell_task[cell]]
    for leg in range(legs):
        x_m, y_m, z_m = bends_m[leg + 1, 0], bends_m[leg + 1, 1], bends_m[leg + 1, 2]
        dx, dy = bends_m[leg, 0] - x_m, bends_m[leg, 1] - y_m
        if over_vehicles_m(vehicles, instance, own, x_m, y_m, dx, dy, bends_m[leg, 2]) > z_m:
            return True
    return False
