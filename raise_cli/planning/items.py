"""The items of a plan as they are stored: where each stands on Earth, and what it is worth."""

from typing import Any

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.planning.addresses import EXISTING_POLE, Addresses
from raise_cli.planning.scoring import Score
from raise_cli.sites.land import Land
from raise_cli.stored.plan import PlannedPanel, PlannedServer
from raise_cli.traffic import geo
from raise_cli.traffic.ground import Ground
from raise_cli.traffic.trace import Georeference


def stored_items(
    score: Score, names: list[str | None], adds: Floats, ground: Ground, frame: Georeference | None, land: Land
) -> tuple[list[PlannedServer], list[PlannedPanel]]:
    """`names` has the site of each new server. `adds` has an entry for each server, and then for each panel."""
    scene, settings = score.scene, score.scene.config.plan
    servers, seats, through = len(scene.servers_m), score.seats, score.through
    loads = [
        *np.bincount(seats[seats >= 0], minlength=servers),
        *np.bincount(through[through >= 0], minlength=len(score.panels)),
    ]

    def common(index: int, x_m: float, y_m: float, cost: float) -> dict[str, Any]:
        worth = {"cost": cost, "adds": adds[index], "load": loads[index] / scene.demand.instances}
        return {"x_m": x_m, "y_m": y_m, "ground_m": float(ground.z_m(x_m, y_m)), **on_earth(frame, x_m, y_m), **worth}

    addresses = Addresses(land)
    server_pole = _pole(bool(settings.server_sites_m), bool(land.server_poles))
    panel_pole = _pole(bool(scene.config.ris.sites) and not land.panel_poles, bool(land.panel_poles))
    stored_servers = [
        PlannedServer(
            **common(index, x_m, y_m, settings.server_cost if names[index] else 0.0),
            **addresses.of(scene.servers_m[index], None, server_pole if names[index] else None),
            z_m=z_m,
            new=bool(names[index]),
            site=names[index],
            capacity=int(scene.capacities[index]),
        )
        for index, (x_m, y_m, z_m) in enumerate(scene.servers_m.tolist())
    ]
    stored_panels = []
    for index, (site, x_m, y_m, placement, server) in enumerate(score.panels, servers):
        fields = common(index, x_m, y_m, settings.panel_cost) | placement._asdict()
        fields |= addresses.of(np.array([x_m, y_m, placement.altitude_m]), placement.azimuth_deg, panel_pole)
        if frame and "lon_deg" in fields:
            north_deg = geo.grid_north_deg(frame.projection, fields["lon_deg"], fields["lat_deg"])
            fields["bearing_deg"] = round(placement.azimuth_deg + north_deg, 1) % 360
        stored_panels.append(PlannedPanel(**fields, site=site, server=server))
    return stored_servers, stored_panels


def _pole(in_config: bool, in_pole_list: bool) -> str | None:
    """What a site on open ground is. The config does not say that of its own sites."""
    return None if in_config else EXISTING_POLE if in_pole_list else "new pole"


def on_earth(frame: Georeference | None, x_m: float, y_m: float) -> dict[str, float]:
    """To about a centimetre."""
    lon_deg, lat_deg = map(float, geo.unproject(frame, x_m, y_m)) if frame else (np.nan, np.nan)
    return {"lon_deg": round(lon_deg, 7), "lat_deg": round(lat_deg, 7)} if np.isfinite(lon_deg + lat_deg) else {}
