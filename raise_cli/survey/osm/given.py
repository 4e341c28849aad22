"""A district whose traffic the user brings, as a scenario or a trace."""

import math
from pathlib import Path

import numpy as np

from raise_cli.buildings.frames import scene_frame
from raise_cli.config.area import Area
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.survey.osm import fit
from raise_cli.survey.osm.box import BoundingBox, around, too_large
from raise_cli.survey.overview import Overview, overview_of_file, overview_of_scenario
from raise_cli.survey.propose import Settings
from raise_cli.traffic import geo
from raise_cli.traffic.area import corners, within
from raise_cli.traffic.levels import one_level
from raise_cli.traffic.trace import Georeference, Trace


def fit_to_given(config: Config, map_path: Path, bbox: BoundingBox | None) -> tuple[Settings, Trace, BoundingBox]:
    """Settings that cover the network or the trace, as far as it lies in `bbox`; its traffic; and where that is."""
    overview = _overview(config)
    trace = overview.trace
    frame = scene_frame(map_path, config.area, trace.georeference, None)
    bounds_m = overview.network_m or (trace.x_m.min(), trace.y_m.min(), trace.x_m.max(), trace.y_m.max())
    whole = _in_degrees(frame, _area(fit.covering(bounds_m), config.area))
    if bbox:
        bounds_m = _cut(bounds_m, frame, bbox)
    settings = fit.covering(bounds_m)
    area = _area(settings, config.area)
    if (bbox and not bbox.meets(whole)) or not within(area, trace).vehicles:
        raise InputError(
            f"No traffic passes through the district. It lies within {whole}. Move --bbox or leave it out."
        )
    if (box := _in_degrees(frame, area)).too_large:
        raise too_large("The traffic spans", box)
    area = one_level(area, trace)
    settings |= {f"area.{key}": getattr(area, key) for key in ("z_min_m", "z_max_m", "grade_percent")}
    if overview.lonlat or not trace.georeference:
        lon, lat = np.round(geo.unproject(frame, area.x_m, area.y_m), 8).tolist()
        settings |= {"area.lon_deg": lon, "area.lat_deg": lat, "area.projection": frame.projection}
    inside = within(area, trace)
    return settings | _sampling(overview, inside, bounds_m, config.traffic.instances), inside, box


def _overview(config: Config) -> Overview:
    if config.traffic.trace:
        return overview_of_file(config.traffic.trace, config)
    assert config.traffic.sumo_config
    return overview_of_scenario(config.traffic.sumo_config, config, None)


def _area(settings: Settings, asked: Area) -> Area:
    return asked.model_copy(update={key.removeprefix("area."): value for key, value in settings.items()})


def _in_degrees(frame: Georeference, area: Area) -> BoundingBox:
    return around(np.column_stack(geo.unproject(frame, *corners(area).T)).tolist())


def _cut(bounds_m: fit.Bounds, frame: Georeference, box: BoundingBox) -> fit.Bounds:
    x_m, y_m = geo.project(frame, [box.west, box.east] * 2, [box.south] * 2 + [box.north] * 2)
    west, east = np.clip([x_m.min(), x_m.max()], bounds_m[0], bounds_m[2]).tolist()
    south, north = np.clip([y_m.min(), y_m.max()], bounds_m[1], bounds_m[3]).tolist()
    return west, south, east, north


def _sampling(overview: Overview, inside: Trace, bounds_m: fit.Bounds, instances: int) -> Settings:
    """Spread over the time in which the district has traffic. A scenario that is still busy is taken to stay so."""
    if (step_s := overview.step_s) is None:
        return {}
    first_s, last_s = inside.time_s[inside.instance[[0, -1]]].tolist()
    warmup_s = overview.sampling(first_s, last_s)["warmup_s"]
    longest_s = math.inf
    if overview.network_m:
        longest_s = fit.interval_s(bounds_m, inside.speed_mps.mean(), fit.vehicles_at_once(overview.trace), instances)
        if overview.end_s and last_s == inside.time_s[-1]:
            last_s = overview.end_s - step_s
    steps = round((last_s - overview.start_s - warmup_s) / step_s)
    every = max(int(min(steps / max(instances - 1, 1), longest_s / step_s)), 1)
    return {
        "traffic.instances": min(steps // every + 1, instances),
        "traffic.interval_s": round(every * step_s, 6) if every > 1 else 0,
        "traffic.warmup_s": warmup_s,
    }
