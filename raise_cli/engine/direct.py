"""Direct links for a whole demand: model/direct.py, applied to what each server sees."""

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, offsets
from raise_cli.engine.threads import default_threads, for_each
from raise_cli.engine.visibility import Sightlines
from raise_cli.model.direct import Direct, span_to
from raise_cli.model.links import NO_LINKS, Links, direct_links
from raise_cli.model.upload import finishes, wanted_draw


class DirectPaths:
    """The direct paths between every task and some servers."""

    def __init__(self, direct: Direct, sightlines: Sightlines, servers_m: Floats) -> None:
        self._direct, self._sightlines, self._servers_m = direct, sightlines, servers_m
        self._demand = demand = sightlines.demand
        self._road_z_m = demand.trace.z_m[demand.row]
        tallest_m = (demand.antennas_m[:, 2] - self._road_z_m).max(initial=0)
        self._open_m, self._hidden_m = (direct.range_m(demand.upload, tallest_m, hidden) for hidden in (False, True))

    def links(self, threads: int | None = None) -> Links:
        """The feasible ones."""
        found = [NO_LINKS.task] * len(self._servers_m)

        def work(_: int, server: int) -> None:
            found[server] = self.tasks_of(server)

        for_each(range(len(found)), work, threads or default_threads())
        servers = np.repeat(np.arange(len(found)), np.array([len(tasks) for tasks in found], np.int64))
        return direct_links(np.concatenate([NO_LINKS.task, *found]), servers)

    def tasks_of(self, server: int) -> Ints:
        """The tasks that have a feasible link to one server."""
        demand, (x_m, y_m, z_m) = self._demand, self._servers_m[server]
        tasks = demand.near(x_m, y_m, max(self._open_m, self._hidden_m))
        if self._sightlines.solids and len(tasks):  # most of a town is hidden, and then too far away
            in_sight = self._sightlines.to_cells(self._origin_m(server), demand.cells_of(tasks)) <= z_m
            seen = tasks[np.logical_or.reduceat(in_sight, offsets(demand.cell_counts[tasks])[:-1])]
            tasks = np.union1d(seen, demand.near(x_m, y_m, self._hidden_m))
        return self.feasible(server, tasks, *self._obstacles(server, tasks))

    @property
    def ranges_m(self) -> tuple[float, float]:
        """No cell is of use from this far: in sight, and behind a building."""
        return self._open_m, self._hidden_m

    def feasible(self, server: int, tasks: Ints, behind_building: Bools, behind_vehicle: Bools) -> Ints:
        """Those of some tasks that have a link, given which of their cells and which of them are behind something."""
        if not len(tasks):
            return tasks
        upload = self._demand.upload
        snr_db, sigma_db, share, starts = self._signals(server, tasks, behind_building, behind_vehicle)
        return tasks[finishes(upload, snr_db - sigma_db * wanted_draw(upload), share, starts)]

    def cells(self, server: int, tasks: Ints) -> tuple[Floats, Floats, Floats, Ints]:
        """The median SNR in dB, the σ and the share of each cell of those paths, and where each path's cells start."""
        return self._signals(server, tasks, *self._obstacles(server, tasks))

    def _obstacles(self, server: int, tasks: Ints) -> tuple[Bools, Bools]:
        z_m, origin_m = self._servers_m[server, 2], self._origin_m(server)
        behind_building = self._sightlines.to_cells(origin_m, self._demand.cells_of(tasks)) > z_m
        if not self._direct.vehicle_loss_db:
            return behind_building, np.zeros(len(tasks), bool)
        return behind_building, self._sightlines.to_tasks(origin_m, tasks) > z_m

    def _signals(
        self, server: int, tasks: Ints, behind_building: Bools, behind_vehicle: Bools
    ) -> tuple[Floats, Floats, Floats, Ints]:
        demand = self._demand
        cells, sizes = demand.cells_of(tasks), demand.cell_counts[tasks]
        road_z_m = np.repeat(self._road_z_m[tasks], sizes)
        span = span_to(self._servers_m[server], demand.cells_m.take(cells, axis=0), road_z_m)
        snr_db, sigma_db = self._direct.snr_db(span, behind_building, np.repeat(behind_vehicle, sizes))
        return snr_db, sigma_db, demand.cell_share[cells], offsets(sizes)[:-1]

    def _origin_m(self, server: int) -> Floats:
        return self._sightlines.origin_m(None, *self._servers_m[server])
