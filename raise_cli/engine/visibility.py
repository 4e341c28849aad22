"""The least altitude from which a site sees each point: model/blockage.py, compiled."""

import math
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.engine import jit
from raise_cli.engine.jit import helper, kernel
from raise_cli.model.blockage import TOUCH_M
from raise_cli.model.demand import Demand

if TYPE_CHECKING:
    from raise_cli.buildings.solids import Solids

SECTORS = 2048


class Sightlines:
    """The obstacles around one demand, prepared for many sites. Any number of threads may ask at once."""

    def __init__(self, demand: Demand, solids: "Solids | None") -> None:
        self.demand, self.solids = demand, solids
        self.walls = np.ascontiguousarray(solids.walls) if solids else np.zeros((0, 5))
        self.indoors = np.zeros(len(demand.cells_m), bool)
        if solids:
            self.indoors[solids.indoors(demand.cells_m)] = True

    def origin_m(self, what: str | None, x_m: float, y_m: float, z_m: float) -> Floats:
        """The x and y that a panel or a server looks from. Refuses one that is inside a building."""
        return self.solids.outside(what, x_m, y_m, z_m) if self.solids else np.array([x_m, y_m])

    def to_points(self, origin_m: Floats, points_m: Floats) -> Floats:
        """Over buildings, for points that are not inside one."""
        least_m = np.full(len(points_m), -np.inf)
        if len(self.walls) and len(points_m):
            sorting = np.empty(len(points_m), np.int64), np.zeros(SECTORS + 2, np.int64), np.zeros(SECTORS)
            jit.call(over_walls, self.walls, *map(float, origin_m), np.ascontiguousarray(points_m), *sorting, least_m)
        return least_m

    def to_cells(self, origin_m: Floats, cells: Ints) -> Floats:
        """Over buildings."""
        if not len(self.walls):
            return np.full(len(cells), -np.inf)
        return np.where(self.indoors[cells], np.inf, self.to_points(origin_m, self.demand.cells_m.take(cells, axis=0)))

    def to_tasks(self, origin_m: Floats, tasks: Ints) -> Floats:
        """Over the other vehicles."""
        demand, blockers, least_m = self.demand, self.demand.blockers, np.full(len(tasks), -np.inf)
        if len(blockers.row) and len(tasks):
            own = demand.antennas_m.take(tasks, axis=0), demand.instance[tasks], demand.row[tasks]
            jit.call(_over_vehicles, blockers.first, blockers.row, blockers.boxes, *map(float, origin_m), *own, least_m)
        return least_m


@helper
def sector_of(dx: float, dy: float) -> int:
    """Rises with the bearing, anticlockwise from +x."""
    slope = dy / max(abs(dx) + abs(dy), 1e-300)
    quarters = 2 - slope if dx < 0 else slope if dy >= 0 else 4 + slope
    return min(int(quarters * (SECTORS / 4)), SECTORS - 1)


@helper
def _altitude_m(top_m: float, z_m: float, way: float) -> float:
    return z_m if top_m == z_m else z_m + (top_m - z_m) / (1 - way)


@kernel
def over_walls(
    walls: Floats, x_m: float, y_m: float, points_m: Floats, order: Ints, first: Ints, farthest_m2: Floats, out: Floats
) -> None:
    """The points are sorted into sectors of bearing, so each wall is tested only against those in its direction."""
    radius_m2 = _sort_into_sectors(x_m, y_m, points_m, order, first, farthest_m2)
    for wall in range(len(walls)):
        ax, ay, bx, by = walls[wall, 0] - x_m, walls[wall, 1] - y_m, walls[wall, 2] - x_m, walls[wall, 3] - y_m
        gap_x, gap_y = max(min(ax, bx), -max(ax, bx), 0.0), max(min(ay, by), -max(ay, by), 0.0)
        nearest_m2, moment = gap_x * gap_x + gap_y * gap_y, ax * (by - ay) - ay * (bx - ax)
        if nearest_m2 > radius_m2 or moment == 0:
            continue
        start, end = sector_of(ax, ay), sector_of(bx, by)
        start, end = (start, end) if moment > 0 else (end, start)
        for step in range((end - start) % SECTORS + 1):
            sector = (start + step) % SECTORS
            for at in range(first[sector], first[sector + 1] if nearest_m2 <= farthest_m2[sector] else 0):
                point = order[at]
                dx, dy = points_m[point, 0] - x_m, points_m[point, 1] - y_m
                way = moment / (dx * (by - ay) - dy * (bx - ax))
                if 0 < way < 1 and (dx * ay - dy * ax) * (dx * by - dy * bx) <= 0:
                    out[point] = max(out[point], _altitude_m(walls[wall, 4], points_m[point, 2], way))


@helper
def _sort_into_sectors(
    x_m: float, y_m: float, points_m: Floats, order: Ints, first: Ints, farthest_m2: Floats
) -> float:
    """A counting sort, after which sector s has `order[first[s] : first[s + 1]]`. Returns the farthest distance²."""
    radius_m2 = 0.0
    for point in range(len(points_m)):
        dx, dy = points_m[point, 0] - x_m, points_m[point, 1] - y_m
        sector = sector_of(dx, dy)
        first[sector + 2] += 1
        farthest_m2[sector] = max(farthest_m2[sector], dx * dx + dy * dy)
        radius_m2 = max(radius_m2, farthest_m2[sector])
    for sector in range(SECTORS):
        first[sector + 2] += first[sector + 1]
    for point in range(len(points_m)):
        sector = sector_of(points_m[point, 0] - x_m, points_m[point, 1] - y_m)
        order[first[sector + 1]] = point
        first[sector + 1] += 1
    return radius_m2


@kernel
def _over_vehicles(
    first: Ints,
    rows: Ints,
    boxes: Floats,
    x_m: float,
    y_m: float,
    antennas_m: Floats,
    instance: Ints,
    own: Ints,
    out: Floats,
) -> None:
    for task in range(len(out)):
        dx, dy, z_m = antennas_m[task, 0] - x_m, antennas_m[task, 1] - y_m, antennas_m[task, 2]
        length_m = math.sqrt(dx * dx + dy * dy)
        for other in range(first[instance[task]], first[instance[task] + 1]):
            if passes_near(boxes[other], x_m, y_m, dx, dy, length_m) and rows[other] != own[task]:
                out[task] = max(out[task], over_box_m(boxes[other], x_m, y_m, dx, dy, z_m))


@helper
def passes_near(box: Floats, x_m: float, y_m: float, dx: float, dy: float, length_m: float) -> bool:
    """Whether the line from (x, y) along (dx, dy) may touch a vehicle's box."""
    return abs(dx * (y_m - box[1]) - dy * (x_m - box[0])) <= (box[4] + box[5]) * length_m


@helper
def over_box_m(box: Floats, x_m: float, y_m: float, dx: float, dy: float, z_m: float) -> float:
    """The least altitude at (x, y) that sees over one box to the point at `z_m` that is (dx, dy) away."""
    fx, fy, east, north, long_m, half_m = x_m - box[0], y_m - box[1], box[2], box[3], box[4], box[5]
    along = _ways_within(fx * east + fy * north + long_m / 2, dx * east + dy * north, long_m / 2)
    across = _ways_within(fy * east - fx * north, dy * east - dx * north, half_m)
    enter, leave = max(along[0], across[0], 0.0), min(along[1], across[1], 1.0)
    return max(_altitude_m(box[6], z_m, enter), _altitude_m(box[6], z_m, leave)) if enter < leave else -math.inf


@helper
def _ways_within(start_m: float, step_m: float, half_m: float) -> tuple[float, float]:
    """The range of t in which start + t·step is less than `half_m` from zero."""
    half_m -= TOUCH_M
    if step_m == 0:
        return (0.0, 1.0) if abs(start_m) < half_m else (1.0, 0.0)
    one, other = (-half_m - start_m) / step_m, (half_m - start_m) / step_m
    return min(one, other), max(one, other)
