"""Direct links: model/direct.py, applied to what each server sees and to the paths that are traced from it."""

from collections.abc import Sequence

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, union
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.model.demand import Demand
from raise_cli.model.direct import Direct, Signals
from raise_cli.model.links import DIRECT, NO_LINKS, Links
from raise_cli.model.reflections import LONGEST_M
from raise_cli.paths.tracing import Paths, Traced
from raise_cli.paths.uploads import links_along
from raise_cli.sight.index import Seen, Sight


def direct_links(
    variants: Sequence[Direct | None], sight: Sight, servers_m: Floats, threads: int | None, every: bool = False
) -> list[list[Links]]:
    """A table for each server and variant: of its feasible links or, with `every`, of all its paths.

    The variants differ only in their model of what lies behind buildings, so one look and one trace serve them all.
    """
    found = [[NO_LINKS] * len(variants)] * len(servers_m)
    if (directs := [direct for direct in variants if direct]) and sight.demand.tasks:
        linker = _Linker(directs, sight, every)

        def work(_: int, server: int) -> None:
            found[server] = linker.links_of(server, servers_m[server])

        for_each(range(len(found)), work, threads or default_threads())
    return found


class _Linker:
    def __init__(self, directs: list[Direct], sight: Sight, every: bool) -> None:
        demand, first = sight.demand, directs[0]
        self._directs, self._sight, self._demand, self._every, self._paths = directs, sight, demand, every, None
        self._road_z_m = demand.trace.z_m[demand.row]
        tallest_m = (demand.antennas_m[:, 2] - self._road_z_m).max()
        self._open_m = first.reach_m(demand.upload, tallest_m, False)
        self._hidden_m = max(direct.reach_m(demand.upload, tallest_m, True) for direct in directs)
        self._useful_db = -np.inf if every else first.useful_snr_db(demand.upload)
        if first.tracing and len(sight.walls) and any(direct.traced for direct in directs):
            self._paths, self._open_m = Paths(sight, first.tracing, first.vehicle_loss_db), max(self._open_m, LONGEST_M)

    def links_of(self, server: int, server_m: Floats) -> list[Links]:
        """Weak paths round corners are most of the work, so they are traced only where a link may hang on one."""
        sight, demand, paths, first = self._sight, self._demand, self._paths, self._directs[0]
        x_m, y_m, z_m = server_m.tolist()
        near = np.arange(demand.tasks) if self._every else sight.near(x_m, y_m, self._hidden_m)
        origin_m = np.append(sight.origin_m(x_m, y_m, z_m), z_m)
        seen = sight.look(
            origin_m[:2], (z_m, z_m), near, others_within_m=self._open_m, vehicles=first.vehicle_loss_db > 0
        )
        if paths:
            in_sight = demand.cells_of(seen.tasks)[~np.logical_or(*self._hidden(seen, z_m))]
            traced = paths.to_all(origin_m, in_sight, first.budget_db - self._useful_db)
            seen = _widened(demand, seen, sight.grid.cell_task[traced.cells])
        sizes, cells = demand.cell_counts[seen.tasks], demand.cells_of(seen.tasks)
        where = server_m, demand.cells_m.take(cells, axis=0), np.repeat(self._road_z_m[seen.tasks], sizes)
        signals = [direct.signals(*where, *self._hidden(seen, z_m)) for direct in self._directs]
        if paths:
            tracing = [(direct, own) for direct, own in zip(self._directs, signals, strict=True) if direct.traced]
            _take_better(tracing, cells, traced)
            doubtful = np.any([self._doubtful(seen.tasks, own) for _, own in tracing], axis=0)
            if len(aims := np.setdiff1d(cells[doubtful], in_sight, assume_unique=True)):
                _take_better(tracing, cells, paths.round_corners(origin_m, in_sight, aims))
        return [links_along(demand, seen.tasks, own, server, DIRECT, self._every) for own in signals]

    def _hidden(self, seen: Seen, z_m: float) -> tuple[Bools, Bools]:
        """For each cell, by a building and by a vehicle."""
        sizes = self._demand.cell_counts[seen.tasks]
        return seen.cell_clear_from_m > z_m, np.repeat(seen.task_clear_from_m > z_m, sizes)

    def _doubtful(self, tasks: Ints, signals: Signals) -> Bools:
        """The weak cells of uploads that have strong cells too, and do not finish in those alone."""
        demand, weak = self._demand, signals.snr_db < self._useful_db
        sizes = demand.cell_counts[tasks]
        of_task = np.repeat(np.arange(len(tasks)), sizes)
        weak_cells = np.bincount(of_task[weak], minlength=len(tasks))
        mixed = (weak_cells > 0) & (weak_cells < sizes)
        strong = Signals._make(
            column[mixed[of_task]] for column in signals._replace(snr_db=np.where(weak, -np.inf, signals.snr_db))
        )
        mixed[np.searchsorted(tasks, links_along(demand, tasks[mixed], strong, 0, DIRECT, False).task)] = False
        return weak & mixed[of_task]


def _take_better(tracing: list[tuple[Direct, Signals]], cells: Ints, traced: Traced) -> None:
    known = np.isin(traced.cells, cells, assume_unique=True)
    at, losses_db = np.searchsorted(cells, traced.cells[known]), traced.losses_db[known]
    for direct, signals in tracing:
        direct.take_better(signals, at, losses_db)


def _widened(demand: Demand, seen: Seen, hidden: Ints) -> Seen:
    """With more tasks, which are behind buildings unless they were seen."""
    tasks = union(seen.tasks, hidden)
    known = np.isin(tasks, seen.tasks, assume_unique=True)
    of_cells_m, of_tasks_m = np.full(demand.cell_counts[tasks].sum(), np.inf), np.full(len(tasks), -np.inf)
    of_cells_m[np.repeat(known, demand.cell_counts[tasks])] = seen.cell_clear_from_m
    of_tasks_m[known] = seen.task_clear_from_m
    return Seen(tasks, of_cells_m, of_tasks_m, seen.server_clear_from_m)
