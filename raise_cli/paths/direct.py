"""Direct links: model/direct.py, applied to what each server sees and to the paths that are traced from it."""

from collections.abc import Sequence

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.model.demand import Demand
from raise_cli.model.direct import Direct
from raise_cli.model.links import DIRECT, NO_LINKS, Links
from raise_cli.model.reflections import LONGEST_M
from raise_cli.paths.tracing import Paths
from raise_cli.paths.uploads import links_along
from raise_cli.sight.index import Seen, Sight

MOST_LOSS_DB = 160.0


def direct_links(
    variants: Sequence[Direct | None], sight: Sight, servers_m: Floats, threads: int | None, every: bool = False
) -> list[list[Links]]:
    """A table for each server and variant: of its feasible links or, with `every`, of all its paths.

    The variants differ only in their model of what lies behind buildings, so one look and one trace serve them all.
    """
    demand, found = sight.demand, [[NO_LINKS] * len(variants)] * len(servers_m)
    if not ((directs := [direct for direct in variants if direct]) and demand.tasks):
        return found
    road_z_m, first = demand.trace.z_m[demand.row], directs[0]
    tallest_m, paths = (demand.antennas_m[:, 2] - road_z_m).max(), None
    open_m = first.reach_m(demand.upload, tallest_m, False)
    hidden_m = max(direct.reach_m(demand.upload, tallest_m, True) for direct in directs)
    if first.tracing and len(sight.walls) and any(direct.traced for direct in directs):
        paths, open_m = Paths(sight, first.tracing, first.vehicle_loss_db, MOST_LOSS_DB), max(open_m, LONGEST_M)

    def work(_: int, server: int) -> None:
        x_m, y_m, z_m = servers_m[server].tolist()
        near, origin_m = (
            np.arange(demand.tasks) if every else sight.near(x_m, y_m, hidden_m),
            sight.origin_m(x_m, y_m, z_m),
        )
        seen = sight.look(origin_m, (z_m, z_m), near, others_within_m=open_m, vehicles=bool(first.vehicle_loss_db))
        if paths:
            clear = (
                np.maximum(seen.cell_clear_from_m, np.repeat(seen.task_clear_from_m, demand.cell_counts[seen.tasks]))
                <= z_m
            )
            traced = paths.from_server(origin_m, z_m, demand.cells_of(seen.tasks)[clear])
            seen = _widened(demand, seen, sight.grid.cell_task[traced.cells])
        sizes, cells = demand.cell_counts[seen.tasks], demand.cells_of(seen.tasks)
        where = servers_m[server], demand.cells_m.take(cells, axis=0), np.repeat(road_z_m[seen.tasks], sizes)
        hidden = seen.cell_clear_from_m > z_m, np.repeat(seen.task_clear_from_m > z_m, sizes)
        found[server] = []
        for direct in directs:
            signals = direct.signals(*where, *hidden)
            if paths and direct.traced:
                direct.take_better(signals, np.searchsorted(cells, traced.cells), traced.losses_db)
            found[server].append(links_along(demand, seen.tasks, signals, server, DIRECT, every))

    for_each(range(len(found)), work, threads or default_threads())
    return found


def _widened(demand: Demand, seen: Seen, hidden: Ints) -> Seen:
    """With more tasks, which are behind buildings unless they were seen."""
    tasks = np.union1d(seen.tasks, hidden)
    known = np.isin(tasks, seen.tasks, assume_unique=True)
    of_cells_m, of_tasks_m = np.full(demand.cell_counts[tasks].sum(), np.inf), np.full(len(tasks), -np.inf)
    of_cells_m[np.repeat(known, demand.cell_counts[tasks])], of_tasks_m[known] = (
        seen.cell_clear_from_m,
        seen.task_clear_from_m,
    )
    return Seen(tasks, of_cells_m, of_tasks_m, seen.server_clear_from_m)
