"""All that a placement is judged on: the demand and the servers, as one site sees them."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.config.area import Area
from raise_cli.config.schema import Servers
from raise_cli.model.demand import Demand
from raise_cli.model.links import Links
from raise_cli.model.radio import RadioModel
from raise_cli.traffic.area import from_area_frame


@dataclass(frozen=True, eq=False)
class SiteView:
    """A clear altitude is the least from which the hop to the panel passes through no obstacle of some kind."""

    radio: RadioModel
    demand: Demand
    servers_m: Floats
    capacities: Ints
    fixed: Links  # those that exist whatever the placement
    ris_xy_m: tuple[float, float]
    reached: Bools  # for each task: False if the panel is known to be of no use to it
    cell_clear_from_m: Floats  # of buildings
    server_clear_from_m: Floats  # of buildings
    task_clear_from_m: Floats  # of other vehicles


def server_positions(servers: Servers, area: Area) -> Floats:
    """x, y, z of each server."""
    if servers.positions_m:
        return np.array(servers.positions_m, dtype=float)
    along_m = area.length_m * ((np.arange(servers.count) + 0.5) / servers.count - 0.5)
    x_m, y_m = from_area_frame(area, along_m, servers.offset_m)
    return np.column_stack([x_m, y_m, np.full(servers.count, servers.height_m)])
