"""The settings that fit a trace, a scenario or a set of buildings."""

from typing import Any

import numpy as np

from raise_cli.config.area import Area
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.model.view import server_positions
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.sites.land import AROUND_M
from raise_cli.sites.proposals import Proposals
from raise_cli.sites.street import LOWEST_MOUNT_M, on_free_ground, street_sites
from raise_cli.survey.overview import Overview, overview_of_file, overview_of_scenario
from raise_cli.survey.stretch import busiest_stretch
from raise_cli.traffic import geo
from raise_cli.traffic.area import contains, from_area_frame, on_level, within
from raise_cli.traffic.ground import Ground, ground_of
from raise_cli.traffic.levels import on_street, one_level
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace, select_rows

Settings = dict[str, Any]  # by dotted key

_BESIDE_M = 4.0
_LEVEL_M = 0.2  # ground that varies by less is level
_FARTHEST_ROAD_M = 200
_OTHER_ROAD_M = 20
_PHYSICAL: Settings = {
    "radio.frequency_ghz": 28,
    "radio.bandwidth_mhz": 100,
    "radio.transmit_power_dbm": 23,
    "radio.antenna_gain_db": 25,
    "task.min_completion_probability": 0.9,
}


def fit_to_model(model: str | None, written: set[str], pole_height_m: float) -> Settings:
    """For the physical model, a 28 GHz radio and a panel on a pole, except in the keys that the user has written."""
    if model != "physical":
        return {}
    heights = {"ris.altitude_min_m": min(LOWEST_MOUNT_M, pole_height_m), "ris.altitude_max_m": pole_height_m}
    settings = _PHYSICAL | (heights if written.isdisjoint(heights) else {})
    return {key: value for key, value in settings.items() if key not in written}


def fit_to_traffic(config: Config, at: tuple[float, float] | None) -> tuple[Settings, Trace | None]:
    """The area along a road, the panel beside it and facing it, servers opposite, and the sampling."""
    traffic = config.traffic
    if traffic.trace:
        overview = overview_of_file(traffic.trace, config)
    elif traffic.sumo_config:
        overview = overview_of_scenario(traffic.sumo_config, config, at)
    elif at:
        raise InputError("--at picks a road in a trace or a scenario. Add --trace or --sumo-config.")
    else:
        return {}, None
    trace = overview.trace
    area = _street(trace, config.area, at and _in_metres(overview, at))
    inside = within(area, trace)
    if not inside.vehicles:
        raise InputError("No traffic passes --at. Choose a point on a road in use, or leave it out.")
    times_s = inside.time_s[inside.instance]
    ground_m = round(float(Ground(inside).z_m(area.x_m, area.y_m)), 1) + 0.0
    offset_m = area.width_m / 2 + _BESIDE_M
    x_m, y_m = np.round(from_area_frame(area, 0, -offset_m), 2).tolist()

    settings: Settings = {f"traffic.{key}": value for key, value in overview.sampling(times_s[0], times_s[-1]).items()}
    settings |= {f"area.{key}": value for key, value in area.model_dump(exclude_none=True).items()}
    settings |= {"ris.x_m": x_m, "ris.y_m": y_m, "ris.azimuth_deg": round((area.heading_deg - 90) % 360, 2)}
    settings["servers.offset_m"] = offset_m
    if ground_m:
        raised = {"ris.altitude_min_m": config.ris.altitude_min_m, "ris.altitude_max_m": config.ris.altitude_max_m}
        raised |= {"servers.height_m": config.servers.height_m}
        settings |= {key: round(value + ground_m, 2) for key, value in raised.items()}
    if overview.lonlat and trace.georeference:
        lon, lat = np.round(geo.unproject(trace.georeference, area.x_m, area.y_m), 8).tolist()
        settings |= {"area.lon_deg": lon, "area.lat_deg": lat, "area.projection": trace.georeference.projection}
    _report(area, inside, times_s[0], times_s[-1])
    return settings, trace


def fit_to_slope(config: Config, trace: Trace | None) -> Settings:
    """On a sloping road, servers that are all as high above their own ground as `height_m` is at the centre."""
    if trace is None or config.servers.positions_m or not config.servers.count:
        return {}
    ground, servers_m = Ground(within(config.area, trace)), server_positions(config.servers, config.area)
    rise_m = ground.z_m(*servers_m[:, :2].T) - round(float(ground.z_m(config.area.x_m, config.area.y_m)), 1)
    if abs(rise_m).max() < _LEVEL_M:
        return {}
    servers_m[:, 2] += rise_m
    log.info("The road slopes, so servers.positions_m gives each server its height above its own ground.")
    return {"servers.positions_m": servers_m.round(2).tolist()}


def fit_to_land(config: Config, trace: Trace | None, pole_height_m: float, own_servers: bool) -> Settings:
    """The servers and the panel on free ground and, among buildings, the sites to choose from."""
    if not (trace or config.buildings.file):
        return {}
    trace, area = trace or load_traffic(config), config.area
    land, ground = surroundings_of(config, trace, True).land, ground_of(area, trace, config.buildings.ground_m)
    assert land
    around = within(
        area.model_copy(update={"length_m": area.length_m + AROUND_M, "width_m": area.width_m + AROUND_M}), trace
    )
    proposals, laid_m = Proposals(land, around, area, ground), server_positions(config.servers, area)
    at_m = laid_m[:, :2] if own_servers else on_free_ground(proposals, laid_m[:, :2], "a server")
    servers_m = np.column_stack([at_m, laid_m[:, 2] + ground.z_m(*at_m.T) - ground.z_m(*laid_m[:, :2].T)])
    settings: Settings = {}
    if land.town or not np.allclose(servers_m, laid_m, atol=0.02, rtol=0):
        settings["servers.positions_m"] = servers_m.round(2).tolist()
    if not land.town:
        x_m, y_m = on_free_ground(proposals, np.array([[config.ris.x_m, config.ris.y_m]]), "the panel")[0].tolist()
        return settings | {"ris.x_m": x_m, "ris.y_m": y_m}
    if not (sites := street_sites(proposals, servers_m, pole_height_m)):
        raise InputError("No facade faces this road, and there is no room for a pole. Choose another road with --at.")
    poles = sum(site.name.startswith("pole") for site in sites)
    log.info(
        "Proposed %d sites on facades, and %d on kerbside poles of %g m.", len(sites) - poles, poles, pole_height_m
    )
    return settings | {"ris.sites": [site.model_dump(exclude_none=True) for site in sites]}


def _street(trace: Trace, asked: Area, at_m: tuple[float, float] | None) -> Area:
    """The busiest stretch on one level: the one between the z limits that were asked for, or else the street's."""
    level = select_rows(trace, on_level(asked, trace))
    if not level.vehicles:
        raise InputError(
            f"No vehicle lies between area.z_min_m and area.z_max_m. The traffic's z runs from {trace.z_m.min():g} m "
            f"to {trace.z_m.max():g} m. Change them."
        )
    street = select_rows(level, on_street(level))
    if at_m and _distance_m(street, at_m) > _distance_m(level, at_m) + _OTHER_ROAD_M:
        street = level  # the point is on a bridge or in a tunnel, away from any street
    area = busiest_stretch(street, asked.length_m, at_m)
    area = one_level(area.model_copy(update={"z_min_m": asked.z_min_m, "z_max_m": asked.z_max_m}), trace)
    held = contains(area, trace.x_m, trace.y_m)
    if len(other_m := trace.z_m[held & ~on_level(area, trace)]):
        log.warning(
            "This road has traffic on more than one level. area.z_min_m and area.z_max_m leave out %.0f%% of it, "
            "around z = %.0f m. For another level, run init again with those two set around it.",
            *(100 * len(other_m) / held.sum(), np.quantile(other_m, 0.5, method="lower")),
        )
    return area


def _distance_m(trace: Trace, at_m: tuple[float, float]) -> float:
    return float(np.hypot(trace.x_m - at_m[0], trace.y_m - at_m[1]).min())


def _in_metres(overview: Overview, at: tuple[float, float]) -> tuple[float, float]:
    trace, at_m = overview.trace, np.array(at)
    if overview.lonlat and trace.georeference:
        at_m = np.array(geo.project(trace.georeference, *at))
    distance_m = np.hypot(trace.x_m - at_m[0], trace.y_m - at_m[1])
    if not distance_m.min() <= _FARTHEST_ROAD_M:
        nearest = trace.x_m[distance_m.argmin()], trace.y_m[distance_m.argmin()]
        hint = f"{nearest[0]:.1f},{nearest[1]:.1f}"
        if overview.lonlat and trace.georeference:
            hint = "{:.6f},{:.6f} (longitude first)".format(*geo.unproject(trace.georeference, *nearest))
        raise InputError(f"No vehicle comes within {_FARTHEST_ROAD_M} m of --at. The nearest passes {hint}.")
    return float(at_m[0]), float(at_m[1])


def _report(area: Area, inside: Trace, first_s: float, last_s: float) -> None:
    busy = inside.instance[-1] - inside.instance[0] + 1
    log.info(
        "Chose %g m × %g m of road at (%.2f, %.2f), heading %g°, with %.1f vehicles at a time from %.10g s to %.10g s.",
        *(area.length_m, area.width_m, area.x_m, area.y_m, area.heading_deg, inside.vehicles / busy, first_s, last_s),
    )
