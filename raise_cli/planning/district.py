"""A config's scene, widened to hold every site at which a plan may put something."""

from dataclasses import dataclass

import numpy as np

from raise_cli.config import limits
from raise_cli.config.schema import Config, without_servers
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.model.view import server_positions
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.candidates import Tasks
from raise_cli.planning.catalogue import Catalogue, catalogue_of
from raise_cli.planning.sites import Sites, sites_of
from raise_cli.scene.scene import Scene, scene_of
from raise_cli.sites.district import DistrictSites
from raise_cli.sites.land import Land
from raise_cli.traffic.area import within
from raise_cli.traffic.ground import Ground, ground_of
from raise_cli.traffic.trace import Trace


@dataclass(frozen=True, eq=False)
class District:
    """The scene's servers are the `existing` ones, and then one at each server site."""

    scene: Scene
    existing: int
    server_sites: list[str | None]  # the name of each; None for one that exists
    sites: Sites
    ground: Ground

    def catalogue(self, allowance: Allowance, reached: list[Tasks] | None = None) -> Catalogue:
        scene, from_m = self.scene, self.sites.at_m
        if scene.config.ris.sites or scene.config.plan.panel_sites:  # proposed sites are all outdoors
            places = np.column_stack([from_m, self.sites.altitudes_m[:, 0]]).tolist()
            from_m = np.reshape([scene.sight.origin_m(*place) for place in places], (-1, 2))
        usable = 0 if not allowance.panels else len(scene.servers_m) if allowance.servers else self.existing
        return catalogue_of(scene, self.sites, from_m, scene.config.plan.beams, usable, reached)


def district_of(config: Config, trace: Trace, land: Land, allowance: Allowance, threads: int | None) -> District:
    """There are server sites even if the plan may add no server, to tell what its money would serve on servers."""
    ground, built = ground_of(config.area, trace, config.buildings.ground_m), _with_existing_servers(config, allowance)
    offered = DistrictSites(config, land, within(config.area, trace), ground)
    names, new_m = offered.for_servers(existing_m := server_positions(built.servers, config.area))
    servers_m = np.vstack([existing_m, new_m])
    sites = sites_of(offered.for_panels(servers_m if allowance.servers else existing_m) if allowance.panels else [])
    _check_size(len(servers_m), len(sites.names), trace.instances)
    scene = scene_of(built, trace, land.town, threads, (new_m, np.full(len(new_m), new_capacity(config))), sites.at_m)
    return District(scene, len(existing_m), [*[None] * len(existing_m), *names], sites, ground)


def new_capacity(config: Config) -> int:
    """That of a new server. Where the existing ones differ, it is the largest of theirs."""
    capacity = config.servers.capacity
    if capacity == ():
        raise InputError("servers.capacity is an empty list, so a new server has no capacity. Give one number.")
    return max(capacity) if isinstance(capacity, tuple) else capacity


def _with_existing_servers(config: Config, allowance: Allowance) -> Config:
    """Servers that nobody has built are left out, unless the plan may add none and so has to assume them."""
    servers, own_traffic = config.servers, config.traffic.trace or config.traffic.sumo_config
    if servers.count and not servers.existing and allowance.servers:
        log.info(
            "The config's %d servers are left out, since servers.existing says that they are made up.", servers.count
        )
        return without_servers(config)
    if servers.count and (not servers.existing or (own_traffic and not servers.positions_m)):
        log.warning(
            "The %d servers that this plan starts from are made up, and are taken to exist and to cost nothing. List "
            "the real ones in servers.positions_m with servers.existing: true, or write [] there and give --budget.",
            servers.count,
        )
    return config


def _check_size(servers: int, sites: int, instances: int) -> None:
    if sites > limits.SITES:
        raise InputError(
            f"The area has {sites:,} sites for panels, and the limit is {limits.SITES:,}. "
            "Use a smaller area, or list your own in ris.sites."
        )
    if servers * instances > limits.PLAN_LINKS:
        raise InputError(
            f"{servers:,} server sites in {instances:,} instances pass the limit of {limits.PLAN_LINKS:,} for their "
            "product. Lower traffic.instances, or list fewer in plan.server_sites_m."
        )
