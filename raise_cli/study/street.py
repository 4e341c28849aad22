"""A config and its traffic, joined with its buildings and ready to be looked at from any site."""

import copy
import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.config import limits
from raise_cli.config.fields import composed
from raise_cli.config.ris import Mount, Ris
from raise_cli.config.schema import Config
from raise_cli.engine.direct import DirectPaths
from raise_cli.engine.visibility import Sightlines
from raise_cli.errors import InputError, quoted
from raise_cli.model.demand import Demand, build_demand, rows_with_tasks
from raise_cli.model.direct import Direct
from raise_cli.model.links import NO_LINKS, Links
from raise_cli.model.placement import Placement
from raise_cli.model.radio import RadioModel, radio_model
from raise_cli.model.reach import Reaches
from raise_cli.model.scene import Scene, server_positions
from raise_cli.model.upload import Upload
from raise_cli.study.stored.base import TraceSummary
from raise_cli.traffic.area import within
from raise_cli.traffic.levels import warn_of_levels
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town


class Street:
    """All that no placement changes. `trace` is the whole traffic, and `demand` the tasks in the area."""

    def __init__(self, config: Config, trace: Trace, town: "Town | None" = None, threads: int | None = None) -> None:
        self.config, self.trace, self.threads = config, trace, threads
        warn_of_levels(config.area, trace)
        self.radio = radio_model(config.radio, config.ris)
        self.demand = _demand_of(config, trace, self.radio)
        servers_m = server_positions(config.servers, config.area)
        if (links := self.demand.tasks * len(servers_m)) > limits.LINKS:
            raise InputError(
                f"There are {links:,} vehicle-server links, and the limit is {limits.LINKS:,}. "
                "Use fewer instances or fewer servers."
            )
        self.town = town
        sites_m = np.array([(mount.x_m, mount.y_m) for mount in config.ris.mounts])
        self._equip(servers_m, np.array(config.servers.capacities, dtype=np.int64), sites_m, len(servers_m))

    def equipped(self, servers_m: Floats, capacities: Ints, sites_m: Floats, built: int = 0) -> "Street":
        """The same demand with other servers and sites. Servers after the first `built` are only server sites."""
        other = self._copy("direct", "reaches")
        other._equip(servers_m, capacities, sites_m, built)
        return other

    def with_servers(self, kept: Ints) -> "Street":
        """The same with only some of its servers."""
        other = self._copy("direct", "reaches")
        other.servers_m, other.capacities = self.servers_m[kept], self.capacities[kept]
        other._server_ends_m = self._server_ends_m[kept]
        return other

    def varied(self, radio: RadioModel | None = None, buildings: bool = True) -> "Street":
        """The same demand under other radio constants, or without the buildings."""
        radio = radio or self.radio
        other = self._copy("reaches", *["direct"] * (not buildings or radio.direct != self.radio.direct))
        other.radio = radio
        if not buildings:
            other.town, other.sightlines = None, Sightlines(self.demand, None)
        return other

    def _copy(self, *outdated: str) -> "Street":
        other = copy.copy(self)
        for name in outdated:
            vars(other).pop(name, None)
        return other

    def _equip(self, servers_m: Floats, capacities: Ints, sites_m: Floats, built: int) -> None:
        """Takes in the buildings that could hide a server or a site, and refuses a server that is inside one."""
        solids, around_m = None, [self.demand.cells_m[:, :2], servers_m[:, :2], sites_m]
        if self.town and any(map(len, around_m)):
            from raise_cli.buildings.solids import Solids

            solids = Solids(self.town, np.vstack(around_m))
        self.servers_m, self.capacities, self.sightlines = servers_m, capacities, Sightlines(self.demand, solids)
        self._server_ends_m = servers_m.copy()  # moved onto the wall, where one is barely inside it
        for index, server_m in enumerate(servers_m if solids else []):
            name = f"Server {index}" if index < built else None
            self._server_ends_m[index, :2] = self.sightlines.origin_m(name, *server_m)

    @cached_property
    def direct(self) -> Links:
        """The links that need no panel."""
        return self.direct_paths(self.radio.direct).links(self.threads) if self.radio.direct else NO_LINKS

    @cached_property
    def reaches(self) -> Reaches:
        return Reaches(self.radio, self.demand, self.servers_m)

    def direct_paths(self, direct: Direct) -> DirectPaths:
        return DirectPaths(direct, self.sightlines, self.servers_m)

    def origin_m(self, mount: Mount) -> Floats:
        """Refuses a site that is inside a building."""
        name = "The RIS" if mount.name is None else f"Site {quoted(mount.name)}"
        return self.sightlines.origin_m(name, mount.x_m, mount.y_m, mount.altitudes_m[0])

    def seen_from(self, mount: Mount) -> Scene:
        """Every task and server, for any placement at a site."""
        return self._scene(mount, np.arange(self.demand.tasks), np.arange(len(self.servers_m)))

    def within_reach(self, mount: Mount) -> Scene:
        """Only what can change a count while the panel keeps to the site's altitudes."""
        return self._scene(mount, *self.reaches.of(mount.x_m, mount.y_m, mount.altitudes_m))

    def without_panel(self) -> Scene:
        """Every task and server, with the direct links alone."""
        demand, unseen = self.demand, np.full(max(len(self.demand.cells_m), len(self.servers_m)), np.inf)
        clear = unseen[: len(demand.cells_m)], unseen[: len(self.servers_m)], unseen[: demand.tasks]
        nobody = np.zeros(demand.tasks, bool)
        return Scene(self.radio, demand, self.servers_m, self.capacities, self.direct, (0.0, 0.0), nobody, *clear)

    def _scene(self, mount: Mount, reached: Ints, servers: Ints) -> Scene:
        """Tasks with a direct link stay in the scene even if the panel cannot reach them: they compete for servers."""
        origin_m, direct, tasks = self.origin_m(mount), self.direct, reached
        if len(direct.task):
            tasks, servers = _joined(reached, direct.task), _joined(servers, direct.server)
            direct = Links(np.searchsorted(tasks, direct.task), np.searchsorted(servers, direct.server), direct.panel)
        demand, in_reach = self.demand.take(tasks), np.isin(tasks, reached, assume_unique=True)
        cell_clear_from_m, task_clear_from_m = np.full(len(demand.cells_m), np.inf), np.full(demand.tasks, -np.inf)
        cells = self.demand.cells_of(reached)
        cell_clear_from_m[np.repeat(in_reach, demand.cell_counts)] = self.sightlines.to_cells(origin_m, cells)
        if self.radio.vehicle_factor < 1:
            task_clear_from_m[in_reach] = self.sightlines.to_tasks(origin_m, reached)
        return Scene(
            self.radio,
            demand,
            self.servers_m[servers],
            self.capacities[servers],
            direct,
            (mount.x_m, mount.y_m),
            in_reach,
            cell_clear_from_m,
            self.sightlines.to_points(origin_m, self._server_ends_m[servers]),
            task_clear_from_m,
        )

    @property
    def summary(self) -> TraceSummary:
        return TraceSummary(
            instances=self.trace.instances,
            vehicles=self.demand.trace.vehicles,
            sha256=self.trace.sha256,
            tasks=self.demand.tasks,
        )


def _joined(some: Ints, others: Ints) -> Ints:
    return np.flatnonzero(np.bincount(np.concatenate([some, others])))


def _demand_of(config: Config, trace: Trace, radio: RadioModel) -> Demand:
    trace, task = within(config.area, trace), config.task
    row = rows_with_tasks(trace, task.probability, config.traffic.seed)
    upload = Upload(task.bits, config.upload_s, config.radio.bandwidth_hz, task.min_completion_probability)
    antennas_m = np.full(len(row), config.radio.vehicle_antenna_height_m)
    if radio.roof_antennas and trace.height_m is not None:
        antennas_m = np.fmax(antennas_m, trace.height_m[row])
    return build_demand(trace, row, upload, config.radio.cell_length_m, antennas_m, radio.nlos_factor)


def mount_named(ris: Ris, name: str | None) -> Mount:
    """The site of that name. Without a name, the only one."""
    mounts = ris.mounts
    for mount in mounts:
        if mount.name == (name and composed(name)) or (name is None and len(mounts) == 1):
            return mount
    if not ris.sites:
        raise InputError("The config has no ris.sites. Leave out --site.")
    listed = ", ".join(quoted(mount.name) for mount in mounts[:8]) + (", …" if len(mounts) > 8 else "")
    problem = f"There is no site {quoted(name)}" if name else f"The config has {len(mounts)} sites"
    raise InputError(f"{problem}. Choose one with --site: {listed}.")


def checked_placement(mount: Mount, altitude_m: float, tilt_deg: float, azimuth_deg: float | None) -> Placement:
    """A placement that the user gave. It need not lie within the limits of the search."""
    placement = Placement(altitude_m, tilt_deg, mount.azimuth_deg if azimuth_deg is None else azimuth_deg)
    ranges = {"altitude": (-10_000, 100_000), "tilt": (-90, 90), "azimuth": (-1080, 1080)}
    for (name, (low, high)), value in zip(ranges.items(), placement, strict=True):
        if math.isnan(value) or not low <= value <= high:
            raise InputError(f"The {name} must be from {low:,} to {high:,}, but is {value:g}. Change --{name}.")
    return Placement(*map(float, placement))
