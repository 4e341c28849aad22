"""Everything that a placement is judged on, laid out in arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raise_cli.arrays import Floats, Ints, direction, offsets
from raise_cli.config import limits
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.traffic.area import from_area_frame, within
from raise_cli.traffic.trace import Trace, counts


@dataclass(frozen=True, eq=False)
class Scene:
    """The vehicles in the area, the cells that each crosses while it uploads, the servers, and the panel's position.

    Instance i has the vehicles `first_vehicle[i]` up to `first_vehicle[i + 1]`; `first_cell` does the same for cells.
    """

    config: Config
    trace: Trace
    first_vehicle: Ints
    first_cell: Ints
    cells_m: Floats  # x, y, z of the antenna at the start of each cell
    cell_share: Floats  # the part of the upload time spent in each cell
    servers_m: Floats
    ris_xy_m: tuple[float, float]
    cell_clear_from_m: Floats  # the least altitude at which no building blocks the hop
    server_clear_from_m: Floats

    @property
    def antennas_m(self) -> Floats:
        """Where each vehicle's antenna is when the upload starts."""
        return self.cells_m[self.first_cell[:-1]]

    @cached_property
    def longest_upload(self) -> int:
        """In cells."""
        return int(np.diff(self.first_cell).max(initial=1))

    @property
    def capacities(self) -> Ints:
        return np.array(self.config.servers.capacities, dtype=np.int64)


def server_positions(config: Config) -> Floats:
    """x, y, z of each server."""
    servers = config.servers
    if servers.positions_m:
        return np.array(servers.positions_m, dtype=float)
    along_m = config.area.length_m * ((np.arange(servers.count) + 0.5) / servers.count - 0.5)
    x_m, y_m = from_area_frame(config.area, along_m, servers.offset_m)
    return np.column_stack([x_m, y_m, np.full(servers.count, servers.height_m)])


def build_scene(config: Config, trace: Trace) -> Scene:
    """Lay out the vehicles in the area and their cells; equation 6 of docs/model.md."""
    trace = within(config.area, trace)
    cell_m = config.radio.cell_length_m
    travel_cells = max(config.upload_s, 0) * trace.speed_mps / cell_m
    _check_size(config, trace, travel_cells)
    whole = np.floor(travel_cells).astype(np.int64)
    first_cell = offsets(whole + 1)

    vehicle = np.repeat(np.arange(trace.vehicles), whole + 1)
    ahead_m = (np.arange(first_cell[-1]) - first_cell[vehicle]) * cell_m
    east, north = direction(trace.heading_deg)
    cells_m = np.column_stack(
        [
            trace.x_m[vehicle] + ahead_m * east[vehicle],
            trace.y_m[vehicle] + ahead_m * north[vehicle],
            trace.z_m[vehicle] + config.radio.vehicle_antenna_height_m,
        ]
    )
    whole_share = 1 / np.maximum(travel_cells, 1)
    share = whole_share[vehicle]
    share[first_cell[1:] - 1] = 1 - whole * whole_share

    servers_m = server_positions(config)
    return Scene(
        config,
        trace,
        offsets(counts(trace)),
        first_cell,
        cells_m,
        share,
        servers_m,
        (config.ris.mounts[0].x_m, config.ris.mounts[0].y_m),
        cell_clear_from_m=np.full(len(cells_m), -np.inf),
        server_clear_from_m=np.full(len(servers_m), -np.inf),
    )


def _check_size(config: Config, trace: Trace, travel_cells: Floats) -> None:
    remedy = "Raise radio.cell_length_m or lower task.deadline_s"
    if travel_cells.max(initial=0) >= limits.CELLS_PER_UPLOAD:
        fastest = travel_cells.argmax()
        raise InputError(
            f"Vehicle {quoted(trace.vehicle_id[fastest])} would cross {travel_cells[fastest]:,.0f} cells in one "
            f"upload, and the limit is {limits.CELLS_PER_UPLOAD:,}. {remedy}."
        )
    if (cells := int(np.floor(travel_cells + 1).sum())) > limits.CELLS:
        raise InputError(
            f"The uploads cross {cells:,} cells in all, and the limit is {limits.CELLS:,}. "
            f"{remedy}, or use fewer instances."
        )
    if (links := trace.vehicles * config.servers.count) > limits.LINKS:
        raise InputError(
            f"There are {links:,} vehicle-server links, and the limit is {limits.LINKS:,}. "
            "Use fewer instances or fewer servers."
        )
