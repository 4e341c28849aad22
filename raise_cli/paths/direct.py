"""Direct links: model/direct.py, applied to what each server sees."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.model.direct import Direct
from raise_cli.model.links import DIRECT, NO_LINKS, Links
from raise_cli.paths.uploads import links_along
from raise_cli.sight.index import Sight


def direct_links(
    direct: Direct | None, sight: Sight, servers_m: Floats, threads: int | None, every: bool = False
) -> list[Links]:
    """A table for each server: of its feasible links or, with `every`, of all its paths."""
    demand, found = sight.demand, [NO_LINKS] * len(servers_m)
    if not (direct and demand.tasks):
        return found
    road_z_m = demand.trace.z_m[demand.row]
    tallest_m = (demand.antennas_m[:, 2] - road_z_m).max()
    open_m, hidden_m = (direct.reach_m(demand.upload, tallest_m, hidden) for hidden in (False, True))

    def work(_: int, server: int) -> None:
        x_m, y_m, z_m = servers_m[server].tolist()
        near = np.arange(demand.tasks) if every else sight.near(x_m, y_m, hidden_m)
        seen = sight.look(
            sight.origin_m(x_m, y_m, z_m),
            (z_m, z_m),
            near,
            others_within_m=open_m,
            vehicles=bool(direct.vehicle_loss_db),
        )
        sizes, cells_m = demand.cell_counts[seen.tasks], demand.cells_m.take(demand.cells_of(seen.tasks), axis=0)
        hidden = seen.cell_clear_from_m > z_m, np.repeat(seen.task_clear_from_m > z_m, sizes)
        signals = direct.signals(servers_m[server], cells_m, np.repeat(road_z_m[seen.tasks], sizes), *hidden)
        found[server] = links_along(demand, seen.tasks, signals, server, DIRECT, every)

    for_each(range(len(found)), work, threads or default_threads())
    return found
