"""A config's street, widened to hold every site at which a plan may put something."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config import limits
from raise_cli.config.schema import Config, changed
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue, catalogue_of
from raise_cli.planning.sites import Sites, sites_of
from raise_cli.sites.district import DistrictSites
from raise_cli.sites.land import Land
from raise_cli.study.street import Street
from raise_cli.traffic.ground import Ground, ground_of
from raise_cli.traffic.trace import Trace


@dataclass(frozen=True, eq=False)
class District:
    """The street's servers are the `existing` ones, and then one at each server site."""

    street: Street
    existing: int
    server_sites: list[str | None]  # the name of each; None for one that exists
    sites: Sites
    ground: Ground

    def catalogue(self, allowance: Allowance) -> Catalogue:
        street, sites = self.street, self.sites
        listed = street.config.ris.sites or street.config.plan.panel_sites
        from_m = origins_m(street, sites) if listed else sites.at_m  # proposals are all outdoors
        choices = np.tile([0, len(street.servers_m) if allowance.servers else self.existing], (len(from_m), 1))
        return catalogue_of(street, sites, from_m, street.config.plan.beams, choices)


def district_of(config: Config, trace: Trace, land: Land, allowance: Allowance, threads: int | None) -> District:
    """There are server sites even if the plan may add no server, to tell what its money would serve on servers."""
    ground, built = ground_of(config.area, trace, config.buildings.ground_m), _with_existing_servers(config, allowance)
    street = Street(built, trace, None, threads)  # the buildings come with the sites
    street.config, street.town = config, land.town
    offered, existing_m = DistrictSites(config, land, street.demand.trace, ground), street.servers_m
    names, new_m = offered.for_servers(existing_m)
    servers_m = np.vstack([existing_m, new_m])
    sites = sites_of(offered.for_panels(servers_m if allowance.servers else existing_m) if allowance.panels else [])
    _check_size(len(servers_m), len(sites.names), trace.instances)
    capacities = np.concatenate([street.capacities, np.full(len(new_m), new_capacity(config))])
    street = street.equipped(servers_m, capacities, sites.at_m, len(existing_m))
    return District(street, len(existing_m), [*[None] * len(existing_m), *names], sites, ground)


def new_capacity(config: Config) -> int:
    """That of a new server. Where the existing ones differ, it is the largest of theirs."""
    capacity = config.servers.capacity
    if capacity == ():
        raise InputError("servers.capacity is an empty list, so a new server has no capacity. Give one number.")
    return max(capacity) if isinstance(capacity, tuple) else capacity


def origins_m(street: Street, sites: Sites) -> Floats:
    """Where each site looks from."""
    places = zip(sites.at_m.tolist(), sites.altitudes_m[:, 0].tolist(), strict=True)
    return np.array([street.sightlines.origin_m(None, x_m, y_m, z_m) for (x_m, y_m), z_m in places]).reshape(-1, 2)


def _with_existing_servers(config: Config, allowance: Allowance) -> Config:
    """Servers that nobody has built are left out, unless the plan may add none and so has to assume them."""
    servers, own_traffic = config.servers, config.traffic.trace or config.traffic.sumo_config
    if servers.count and not servers.existing and allowance.servers:
        log.info(
            "The config's %d servers are left out, since servers.existing says that they are made up.", servers.count
        )
        return changed(config, "servers", count=0, positions_m=(), capacity=new_capacity(config))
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
