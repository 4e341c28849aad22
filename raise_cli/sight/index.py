"""The one index of walls and vehicles, which answers every question of sight."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints, ranges, union
from raise_cli.kernels import jit
from raise_cli.model.demand import Demand
from raise_cli.sight.grid import Grid, Points, Vehicles, grid_of, places_in, points_in, tiling_around, vehicles_above
from raise_cli.sight.viewshed import TASKS, Viewshed, look_around, look_over_vehicles, viewshed_for

if TYPE_CHECKING:
    from raise_cli.buildings.solids import Solids

_NO_POINTS_M = np.zeros((0, 3))


class Seen(NamedTuple):
    """Clear altitudes from one site. One above the highest that was asked for may be given as infinite."""

    tasks: Ints
    cell_clear_from_m: Floats  # of buildings, for each cell of those tasks
    task_clear_from_m: Floats  # of other vehicles
    server_clear_from_m: Floats  # of buildings


class Sight:
    """The obstacles around one demand, for sites and servers within the box `around_m`. Threads may share it."""

    def __init__(self, demand: Demand, solids: "Solids | None", around_m: Floats) -> None:
        self.demand, self.solids, self._around_m = demand, solids, around_m
        self.walls = solids.walls if solids else np.zeros((0, 5))
        self._vehicles: dict[bool, Vehicles] = {}
        self._idle: dict[int, list[Viewshed]] = {}  # by the number of servers that they hold

    def without_walls(self) -> "Sight":
        return Sight(self.demand, None, self._around_m)

    def of_tasks(self, tasks: Ints) -> "Sight":
        return Sight(self.demand.take(tasks), self.solids, self._around_m)

    def origin_m(self, x_m: float, y_m: float, z_m: float, what: str | None = None) -> Floats:
        """The x and y that a panel or a server looks from. Given `what` it is, one inside a building is refused."""
        return self.solids.outside(what, x_m, y_m, z_m) if self.solids else np.array([x_m, y_m])

    @cached_property
    def grid(self) -> Grid:
        cells_m, outdoors = self.demand.cells_m, np.arange(len(self.demand.cells_m))
        outdoors = np.delete(outdoors, self.solids.indoors(cells_m)) if self.solids else outdoors
        tiling = tiling_around(np.vstack([self._around_m, self.walls[:, 0:2]]))
        return grid_of(tiling, self.walls, self.demand, outdoors)

    def indexed(self, points_m: Floats) -> Points:
        return points_in(self.grid.tiling, points_m) if len(points_m) else self._no_points

    def vehicles(self, lowest_m: float) -> Vehicles:
        """Those that can stand between a vehicle's antenna and a point at this z or higher."""
        low = lowest_m < self.grid.cells.lowest_m
        if low not in self._vehicles:
            self._vehicles[low] = vehicles_above(self.demand, -math.inf if low else self.grid.cells.lowest_m)
        return self._vehicles[low]

    def near(self, x_m: float, y_m: float, radius_m: float) -> Ints:
        """As `Demand.near`, in a time that does not grow with the town."""
        demand, tiling = self.demand, self.grid.tiling
        radius_m += demand.travel_m
        (west, south), (east, north) = places_in(
            tiling, np.add((x_m, y_m), [[-min(radius_m, 1e9)], [min(radius_m, 1e9)]])
        )
        rows = tiling.columns * np.arange(south, north + 1)
        starts = self._antennas.first[rows + west]
        tasks = self._antennas.number[ranges(starts, self._antennas.first[rows + east + 1] - starts)]
        east_m, north_m = demand.antennas_m[tasks, 0] - x_m, demand.antennas_m[tasks, 1] - y_m
        return np.sort(tasks[east_m * east_m + north_m * north_m <= radius_m**2])

    def look(
        self,
        origin_m: Floats,
        altitudes_m: tuple[float, float],
        tasks: Ints,
        servers_m: Floats = _NO_POINTS_M,
        others_within_m: float | None = None,
        vehicles: bool = True,
    ) -> Seen:
        """At some tasks and servers. With `others_within_m`, also at every task in sight within that distance."""
        demand, (x_m, y_m) = self.demand, map(float, origin_m)
        vehicles = vehicles and len(demand.blockers.row) > 0
        if not (len(self.walls) or vehicles):
            tasks = tasks if others_within_m is None else union(tasks, demand.near(x_m, y_m, others_within_m))
            sizes = demand.cell_counts[tasks].sum(), len(tasks), len(servers_m)
            return Seen(tasks, *(np.full(size, -np.inf) for size in sizes))
        asked_m = np.hypot(*(np.vstack([demand.antennas_m[tasks], servers_m])[:, :2] - origin_m).T)
        far_m = float(asked_m.max(initial=(others_within_m or 0) + demand.travel_m)) + demand.travel_m + 1
        idle = self._idle.setdefault(len(servers_m), [])
        try:
            view = idle.pop()
        except IndexError:
            view = viewshed_for(self.grid, len(servers_m))
        jit.call(look_around, self.grid, self.indexed(servers_m), view, x_m, y_m, float(altitudes_m[1]), far_m)
        if others_within_m is not None:
            tasks = union(tasks, view.tasks[: view.counts[TASKS]])
        view.over_vehicles_from_m[tasks] = -np.inf
        if vehicles:
            jit.call(look_over_vehicles, self.grid, self.vehicles(altitudes_m[0]), view, x_m, y_m)
        of_servers_m = view.clear_from_m[len(demand.cells_m) :].copy()
        seen = Seen(tasks, view.clear_from_m[demand.cells_of(tasks)], view.over_vehicles_from_m[tasks], of_servers_m)
        idle.append(view)
        return seen

    @cached_property
    def _antennas(self) -> Points:
        return self.indexed(self.demand.antennas_m)

    @cached_property
    def _no_points(self) -> Points:
        return points_in(self.grid.tiling, _NO_POINTS_M)
