"""All that no choice of panels changes: the demand, the servers, the radio and what stands in the way."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.arrays import Floats, Ints, union
from raise_cli.config import limits
from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.model.demand import Demand, build_demand, rows_with_tasks
from raise_cli.model.direct import MODELS
from raise_cli.model.links import NO_LINKS, Links, joined
from raise_cli.model.radio import RadioModel, radio_model
from raise_cli.model.reach import Reaches
from raise_cli.model.upload import Upload
from raise_cli.model.view import SiteView, server_positions
from raise_cli.paths.direct import direct_links
from raise_cli.sight.index import Seen, Sight
from raise_cli.stored.base import TraceSummary
from raise_cli.traffic.area import within
from raise_cli.traffic.levels import warn_of_levels
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town

_REFLECTING_M = 500  # how far beyond all traffic and sites a wall may be, and still reflect
_NOBODY = np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False)
class Scene:
    """Never changed. A variant, made with `replace`, shares the index of sight. `trace` is the whole traffic."""

    config: Config
    trace: Trace
    town: "Town | None"
    sight: Sight
    radio: RadioModel
    servers_m: Floats
    capacities: Ints
    threads: int | None

    @property
    def demand(self) -> Demand:
        return self.sight.demand

    @property
    def summary(self) -> TraceSummary:
        trace, demand = self.trace, self.demand
        return TraceSummary(
            instances=trace.instances, vehicles=demand.trace.vehicles, sha256=trace.sha256, tasks=demand.tasks
        )

    def with_servers(self, kept: Ints) -> "Scene":
        return replace(self, servers_m=self.servers_m[kept], capacities=self.capacities[kept])

    @property
    def models(self) -> tuple[str, ...]:
        """Those that an answer is scored under: none, unless there are direct paths and buildings to hide them."""
        return MODELS if self.town and self.radio.direct else ()

    def under(self, model: str, relief_db: float = 0.0) -> "Scene":
        """With one of its `models`."""
        radio = self.radio.under(model, relief_db)
        if radio != self.radio and radio not in self._variants:
            self._variants[radio] = replace(self, radio=radio)
        return self._variants.get(radio, self)

    def without_buildings(self) -> "Scene":
        return replace(self, town=None, sight=self.sight.without_walls())

    @cached_property
    def direct(self) -> Links:
        """The feasible links that need no panel."""
        return joined(self.direct_by_server())

    def direct_by_server(self, every: bool = False) -> list[Links]:
        return [
            links for (links,) in direct_links([self.radio.direct], self.sight, self.servers_m, self.threads, every)
        ]

    @cached_property
    def server_ends_m(self) -> Floats:
        """Where a hop to each server ends: on the wall, for one that is barely inside it."""
        return np.reshape([(*self.sight.origin_m(*at_m), at_m[2]) for at_m in self.servers_m.tolist()], (-1, 3))

    def origin_m(self, mount: Mount) -> Floats:
        """Refuses a site that is inside a building."""
        name = "The RIS" if mount.name is None else f"Site {quoted(mount.name)}"
        return self.sight.origin_m(mount.x_m, mount.y_m, mount.altitudes_m[0], name)

    def seen_from(self, mount: Mount) -> SiteView:
        """Every task and server, for any placement at a site."""
        return self._looking(mount, (-math.inf, math.inf), np.arange(self.demand.tasks), np.arange(len(self.servers_m)))

    def within_reach(self, mount: Mount) -> SiteView:
        """Only what can change a count while the panel keeps to the site's altitudes."""
        return self._looking(mount, mount.altitudes_m, *self._reaches.of(mount.x_m, mount.y_m, mount.altitudes_m))

    def in_sight_of(self, x_m: float, y_m: float, z_m: float, server: int) -> tuple[Ints, SiteView]:
        """The tasks that a panel sees, and the view of those and of one server."""
        own, origin_m = np.array([server]), self.sight.origin_m(x_m, y_m, z_m)
        seen = self.sight.look(origin_m, (z_m, z_m), _NOBODY, self.server_ends_m[own], math.inf, self._by_vehicles)
        return seen.tasks, self._view((x_m, y_m), seen, seen.tasks, own, NO_LINKS)

    def without_panel(self) -> SiteView:
        """Every task and server, with the direct links alone."""
        unseen = Seen(_NOBODY, np.zeros(0), np.zeros(0), np.full(len(self.servers_m), np.inf))
        return self._view((0.0, 0.0), unseen, np.arange(self.demand.tasks), np.arange(len(self.servers_m)), self.direct)

    def _looking(self, mount: Mount, altitudes_m: tuple[float, float], reached: Ints, servers: Ints) -> SiteView:
        """Tasks with a direct link stay in the view even if the panel cannot reach them: they compete for servers."""
        direct, tasks = self.direct, reached
        if len(direct.task):
            tasks, servers = (union(*both) for both in ((reached, direct.task), (servers, direct.server)))
            direct = direct._replace(
                task=np.searchsorted(tasks, direct.task), server=np.searchsorted(servers, direct.server)
            )
        seen = self.sight.look(
            self.origin_m(mount), altitudes_m, reached, self.server_ends_m[servers], None, self._by_vehicles
        )
        return self._view((mount.x_m, mount.y_m), seen, tasks, servers, direct)

    def _view(self, at_m: tuple[float, float], seen: Seen, tasks: Ints, servers: Ints, direct: Links) -> SiteView:
        demand, reached = self.demand.take(tasks), np.isin(tasks, seen.tasks, assume_unique=True)
        cell_clear_from_m, task_clear_from_m = np.full(len(demand.cells_m), np.inf), np.full(demand.tasks, -np.inf)
        cell_clear_from_m[np.repeat(reached, demand.cell_counts)] = seen.cell_clear_from_m
        task_clear_from_m[reached] = seen.task_clear_from_m
        equipment = self.servers_m[servers], self.capacities[servers], direct, at_m
        return SiteView(
            self.radio, demand, *equipment, reached, cell_clear_from_m, seen.server_clear_from_m, task_clear_from_m
        )

    @property
    def _by_vehicles(self) -> bool:
        return self.radio.vehicle_factor < 1

    @cached_property
    def _variants(self) -> dict[RadioModel, "Scene"]:
        return {}

    @cached_property
    def _reaches(self) -> Reaches:
        return Reaches(self.radio, self.demand, self.servers_m)


def scene_of(
    config: Config,
    trace: Trace,
    town: "Town | None" = None,
    threads: int | None = None,
    more_servers: tuple[Floats, Ints] | None = None,
    sites_m: Floats | None = None,
) -> Scene:
    """With the config's servers, followed by the positions and capacities of any others.

    `sites_m` is where panels may stand, if not at the config's sites.
    """
    warn_of_levels(config.area, trace)
    radio = radio_model(config.radio, config.ris, config.buildings.material)
    demand, own_m = _demand_of(config, trace, radio), server_positions(config.servers, config.area)
    if (links := demand.tasks * len(own_m)) > limits.LINKS:
        raise InputError(
            f"There are {links:,} vehicle-server links, and the limit is {limits.LINKS:,}. "
            "Use fewer instances or fewer servers."
        )
    more_m, more_capacities = more_servers or (np.zeros((0, 3)), _NOBODY)
    servers_m, capacities = (
        np.vstack([own_m, more_m]),
        np.array([*config.servers.capacities, *more_capacities], np.int64),
    )
    if sites_m is None:
        sites_m = np.array([(mount.x_m, mount.y_m) for mount in config.ris.mounts])
    points_m = np.vstack([demand.cells_m[:, :2], servers_m[:, :2], sites_m])
    around_m, solids = (
        np.array([points_m.min(axis=0), points_m.max(axis=0)]) if len(points_m) else np.zeros((2, 2)),
        None,
    )
    if town:
        from raise_cli.buildings.solids import Solids

        solids = Solids(town, around_m, _REFLECTING_M if radio.direct else 0)
    sight = Sight(demand, solids, around_m)
    for index, (x_m, y_m, z_m) in enumerate(own_m.tolist()):
        sight.origin_m(x_m, y_m, z_m, f"Server {index}")
    return Scene(config, trace, town, sight, radio, servers_m, capacities, threads)


def _demand_of(config: Config, trace: Trace, radio: RadioModel) -> Demand:
    trace, task = within(config.area, trace), config.task
    row = rows_with_tasks(trace, task.probability, config.traffic.seed)
    upload = Upload(task.bits, config.upload_s, config.radio.bandwidth_hz, task.min_completion_probability)
    antennas_m = np.full(len(row), config.radio.vehicle_antenna_height_m)
    if radio.roof_antennas and trace.height_m is not None:
        antennas_m = np.fmax(antennas_m, trace.height_m[row])
    return build_demand(trace, row, upload, config.radio.cell_length_m, antennas_m, radio.nlos_factor)
