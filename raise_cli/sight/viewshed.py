"""The least altitude from which a site sees each point: model/blockage.py, compiled.

A look spreads from the site's own square, and each tall wall that it meets draws in the horizon of the sectors behind
it. Squares beyond the horizon are never entered, so its time depends on the view and not on the size of the town.
"""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import helper, inlined, kernel, lowest_bit
from raise_cli.sight.grid import Grid, Points, Vehicles
from raise_cli.sight.vehicles import altitude_m, over_vehicles_m

_SECTORS = 2048  # a metre wide at 300 m, which is a long view in a town
_MARGIN_M = 1e-3  # against rounding: the horizon may only err outwards


class Viewshed(NamedTuple):
    """One thread's memory for a look. The first five arrays hold what it saw. A point is a cell, or else a server."""

    tasks: Ints  # in rising order, those with a cell in sight
    servers: Ints
    clear_from_m: Floats  # of buildings, for each point; infinite if it is out of sight
    over_vehicles_from_m: Floats  # for each task in sight
    counts: Ints  # see the names below
    horizon_m2: Floats
    queue: Ints
    square_look: Ints  # the last look that came to each square
    wall_look: Ints
    squares: Ints
    walls: Ints
    points: Ints
    points_m: Floats
    least_m: Floats
    sector: Ints
    order: Ints
    first: Ints
    farthest_m2: Floats
    marks: Ints  # a bit for each task


TASKS, SERVERS, _LOOKS, _SQUARES, _WALLS, _POINTS = range(6)


def viewshed_for(grid: Grid, servers: int) -> Viewshed:
    tasks, points, squares = len(grid.task_row), len(grid.cells_m) + servers, len(grid.first_wall)

    def whole(size: int) -> Ints:
        return np.zeros(size, np.int64)

    return Viewshed(
        tasks=whole(tasks),
        servers=whole(servers),
        clear_from_m=np.full(points, np.inf),
        over_vehicles_from_m=np.zeros(tasks),
        counts=whole(32),  # longer than a cache line, which threads must not share
        horizon_m2=np.zeros(_SECTORS),
        points_m=np.zeros((points, 3)),
        least_m=np.zeros(points),
        first=whole(_SECTORS + 2),
        farthest_m2=np.zeros(_SECTORS),
        marks=whole(tasks // 64 + 1),
        **{name: whole(squares) for name in ("queue", "square_look", "squares")},
        **{name: whole(len(grid.walls)) for name in ("wall_look", "walls")},
        **{name: whole(points) for name in ("points", "sector", "order")},
    )


@kernel
def look_around(
    grid: Grid, servers: Points, view: Viewshed, x_m: float, y_m: float, top_m: float, far_m: float
) -> None:
    """Find the tasks and the servers within `far_m` that are in sight from some altitude up to `top_m`."""
    counts, clear_from_m, points, least_m = view.counts, view.clear_from_m, view.points, view.least_m
    for at in range(counts[_POINTS]):
        clear_from_m[points[at]] = math.inf
    _spread(grid, view, x_m, y_m, top_m, max(grid.cells.highest_m, servers.highest_m), far_m)
    cells, counts[_POINTS] = len(grid.cells_m), 0
    _gather(grid.cells, view, x_m, y_m, np.int64(0))  # a plain 0 would make the compiler build a second copy
    _gather(servers, view, x_m, y_m, cells)
    if counts[_WALLS]:
        _over_walls(grid.walls, view, x_m, y_m)
    counts[TASKS] = counts[SERVERS] = 0
    for at in range(counts[_POINTS]):
        if least_m[at] <= top_m:
            point = points[at]
            clear_from_m[point] = least_m[at]
            if point < cells:
                task = grid.cell_task[point]
                view.marks[task >> 6] |= 1 << (task & 63)
            else:
                view.servers[counts[SERVERS]] = point - cells
                counts[SERVERS] += 1
    for word in range(len(view.marks)):
        while view.marks[word]:
            view.tasks[counts[TASKS]] = 64 * word + lowest_bit(view.marks[word])
            view.marks[word] &= view.marks[word] - 1
            counts[TASKS] += 1


@kernel
def look_over_vehicles(grid: Grid, vehicles: Vehicles, view: Viewshed, x_m: float, y_m: float) -> None:
    """After `look_around`, fill in the altitudes that clear other vehicles, for the tasks in sight."""
    for task in view.tasks[: view.counts[TASKS]]:
        look_over_vehicles_at(grid, vehicles, view, x_m, y_m, task)


@inlined
def look_over_vehicles_at(grid: Grid, vehicles: Vehicles, view: Viewshed, x_m: float, y_m: float, task: int) -> None:
    at_m, instance, own = grid.cells_m[grid.first_cell[task]], grid.task_instance[task], grid.task_row[task]
    least_m = over_vehicles_m(vehicles, instance, own, x_m, y_m, at_m[0] - x_m, at_m[1] - y_m, at_m[2])
    view.over_vehicles_from_m[task] = least_m


@helper
def _sector_of(dx: float, dy: float) -> int:
    """Rises with the bearing, anticlockwise from +x."""
    slope = dy / max(abs(dx) + abs(dy), 1e-300)
    quarters = 2 - slope if dx < 0 else slope if dy >= 0 else 4 + slope
    return min(int(quarters * (_SECTORS / 4)), _SECTORS - 1)


@helper
def _spread(grid: Grid, view: Viewshed, x_m: float, y_m: float, top_m: float, highest_m: float, far_m: float) -> None:
    """Visit, nearest first, the squares that are within the horizon. Any ray in sight runs through such squares."""
    counts, queue, (west_m, south_m, side_m, columns, rows) = view.counts, view.queue, grid.tiling
    counts[_LOOKS] += 1
    look, entered, walls, head, tail = counts[_LOOKS], 0, 0, 0, 1
    for sector in range(_SECTORS):
        view.horizon_m2[sector] = far_m * far_m
    column, row = int((x_m - west_m) / side_m), int((y_m - south_m) / side_m)
    queue[0] = max(min(row, rows - 1), 0) * columns + max(min(column, columns - 1), 0)
    view.square_look[queue[0]] = look
    while head < tail:
        square, head = queue[head], head + 1
        row, column = square // columns, square % columns
        if _hidden(view.horizon_m2, west_m + column * side_m - x_m, south_m + row * side_m - y_m, side_m):
            continue
        view.squares[entered] = square
        entered += 1
        for wall in grid.wall[grid.first_wall[square] : grid.first_wall[square + 1]]:
            if view.wall_look[wall] != look:
                view.wall_look[wall], view.walls[walls] = look, wall
                walls += 1
                _draw_in(view.horizon_m2, grid.walls[wall], x_m, y_m, top_m, highest_m)
        for east, north in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            beside = square + north * columns + east
            if 0 <= column + east < columns and 0 <= row + north < rows and view.square_look[beside] != look:
                view.square_look[beside], queue[tail] = look, beside
                tail += 1
    counts[_SQUARES], counts[_WALLS] = entered, walls


@helper
def _hidden(horizon_m2: Floats, west_m: float, south_m: float, side_m: float) -> bool:
    """Whether all of a square lies beyond the horizon. Its corner is given from the site."""
    east_m, north_m = west_m + side_m, south_m + side_m
    gap_x, gap_y = max(west_m, -east_m, 0.0), max(south_m, -north_m, 0.0)
    nearest_m2 = gap_x * gap_x + gap_y * gap_y
    if nearest_m2 < 1:
        return False
    middle, least, most = _sector_of(west_m + side_m / 2, south_m + side_m / 2), 0, 0
    for dx, dy in ((west_m, south_m), (east_m, south_m), (west_m, north_m), (east_m, north_m)):
        turn = ((_sector_of(dx, dy) - middle + _SECTORS // 2) & (_SECTORS - 1)) - _SECTORS // 2
        least, most = min(least, turn), max(most, turn)
    for turn in range(least - 1, most + 2):  # noqa: SIM110 (kernels have no generators)
        if horizon_m2[(middle + turn) & (_SECTORS - 1)] >= nearest_m2 - 1:
            return False
    return True


@helper
def _draw_in(horizon_m2: Floats, wall: Floats, x_m: float, y_m: float, top_m: float, highest_m: float) -> None:
    """A wall that rises above the site hides the sectors that it spans, from where its shadow is above every point."""
    ax, ay, bx, by = wall[0] - x_m, wall[1] - y_m, wall[2] - x_m, wall[3] - y_m
    moment, above_m = ax * (by - ay) - ay * (bx - ax), wall[4] - top_m
    if above_m < _MARGIN_M or abs(moment) < _MARGIN_M:
        return
    stretch = max((highest_m - top_m) / above_m, 1.0) + _MARGIN_M
    beyond_m2 = max(ax * ax + ay * ay, bx * bx + by * by) * stretch * stretch
    start, end = _sector_of(ax, ay), _sector_of(bx, by)
    start, end = (start, end) if moment > 0 else (end, start)
    if end < start:
        for sector in range(start + 1, _SECTORS):
            horizon_m2[sector] = min(horizon_m2[sector], beyond_m2)
        start = -1
    for sector in range(start + 1, end):
        horizon_m2[sector] = min(horizon_m2[sector], beyond_m2)


@helper
def _gather(points: Points, view: Viewshed, x_m: float, y_m: float, shift: int | np.int64) -> None:
    """Add those within the horizon to the points of the look."""
    count, at_m = view.counts[_POINTS], points.at_m
    for square in view.squares[: view.counts[_SQUARES]]:
        for at in range(points.first[square], points.first[square + 1]):
            dx, dy = at_m[at, 0] - x_m, at_m[at, 1] - y_m
            sector = _sector_of(dx, dy)
            if dx * dx + dy * dy <= view.horizon_m2[sector]:
                view.points[count], view.least_m[count], view.sector[count] = (
                    shift + points.number[at],
                    -math.inf,
                    sector,
                )
                view.points_m[count, 0], view.points_m[count, 1], view.points_m[count, 2] = dx, dy, at_m[at, 2]
                count += 1
    view.counts[_POINTS] = count


@helper
def _over_walls(walls: Floats, view: Viewshed, x_m: float, y_m: float) -> None:
    """The points are sorted into sectors, so each wall is tested only against those in its direction."""
    _sort_into_sectors(view)
    first, points_m, least_m = view.first, view.points_m, view.least_m
    for wall in view.walls[: view.counts[_WALLS]]:
        ax, ay, bx, by = walls[wall, 0] - x_m, walls[wall, 1] - y_m, walls[wall, 2] - x_m, walls[wall, 3] - y_m
        gap_x, gap_y = max(min(ax, bx), -max(ax, bx), 0.0), max(min(ay, by), -max(ay, by), 0.0)
        nearest_m2, moment = gap_x * gap_x + gap_y * gap_y, ax * (by - ay) - ay * (bx - ax)
        start, end = _sector_of(ax, ay), _sector_of(bx, by)
        start, end = (start, end) if moment > 0 else (end, start)
        for step in range((end - start) % _SECTORS + 1 if moment else 0):
            sector = (start + step) % _SECTORS
            for at in range(first[sector], first[sector + 1] if nearest_m2 <= view.farthest_m2[sector] else 0):
                point = view.order[at]
                dx, dy = points_m[point, 0], points_m[point, 1]
                way = moment / (dx * (by - ay) - dy * (bx - ax))
                if 0 < way < 1 and (dx * ay - dy * ax) * (dx * by - dy * bx) <= 0:
                    least_m[point] = max(least_m[point], altitude_m(walls[wall, 4], points_m[point, 2], way))


@helper
def _sort_into_sectors(view: Viewshed) -> None:
    """A counting sort, after which sector s has `order[first[s] : first[s + 1]]`."""
    first, farthest_m2, points_m = view.first, view.farthest_m2, view.points_m
    first[1] = 0
    for sector in range(_SECTORS):
        first[sector + 2], farthest_m2[sector] = 0, 0.0
    for point in range(view.counts[_POINTS]):
        sector = view.sector[point]
        first[sector + 2] += 1
        farthest_m2[sector] = max(farthest_m2[sector], points_m[point, 0] ** 2 + points_m[point, 1] ** 2)
    for sector in range(_SECTORS):
        first[sector + 2] += first[sector + 1]
    for point in range(view.counts[_POINTS]):
        sector = view.sector[point]
        view.order[first[sector + 1]] = point
        first[sector + 1] += 1
