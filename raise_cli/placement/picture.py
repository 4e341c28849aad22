"""Gathering what a report draws, so that a saved result needs no trace."""

from typing import Any

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.ris import Mount
from raise_cli.config.schema import step_count
from raise_cli.model.placement import Placement
from raise_cli.model.upload import EXACT_CELLS
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.gathering import buildings_near
from raise_cli.placement.methods.problem import axis
from raise_cli.placement.outcomes import fates_at
from raise_cli.scene.scene import Scene
from raise_cli.stored.result import Landscape, Picture, Rounded
from raise_cli.traffic.area import corners, to_area_frame

_TASKS = 2500
_STRETCHES = 20
_FEWEST_POINTS, _MOST_POINTS, _MOST_COSTLY_POINTS = 16, 121, 31
_LOW_EFFICIENCY = 5.0
_BUILDINGS = 2000


def picture_of(
    scene: Scene,
    mount: Mount,
    evaluator: Evaluator,
    placement: Placement,
    greedy: bool,
    rounded: Rounded | None,
) -> Picture:
    from raise_cli.placement.mounted import mounted_at
    from raise_cli.traffic.frame import frame_of

    config, view, demand = scene.config, evaluator.view, scene.demand
    # Long uploads that get by on a low SNR escape the engine's shortcuts, as do the needs of a shared surface.
    costly = demand.longest_upload > EXACT_CELLS and demand.upload.efficiency < _LOW_EFFICIENCY
    most = _MOST_COSTLY_POINTS if costly or evaluator.shared else _MOST_POINTS
    altitudes_m = _axis(*mount.altitudes_m, config.search.altitude_step_m, most)
    tilts_deg = _axis(*mount.tilts_deg, config.search.tilt_step_deg, most)
    served = evaluator.landscape(altitudes_m, tilts_deg, placement.azimuth_deg)

    fates = fates_at(scene, mount, evaluator, placement, greedy)
    shown = evenly_spaced(demand.tasks, _TASKS)
    along, _ = to_area_frame(config.area, *demand.antennas_m[:, :2].T)
    stretch = np.clip((along / config.area.length_m + 0.5) * _STRETCHES, 0, _STRETCHES - 1).astype(int)
    tasks, done = (np.bincount(some, minlength=_STRETCHES).tolist() for some in (stretch, stretch[fates.seats >= 0]))
    lead = Placement(rounded.altitude_m, rounded.tilt_deg, rounded.azimuth_deg) if rounded else placement
    lead_fates = fates if lead == placement else fates_at(scene, mount, evaluator, lead, greedy)
    return Picture(
        landscape=Landscape(altitudes_m=altitudes_m.tolist(), tilts_deg=tilts_deg.tolist(), served=served.tolist()),
        ris_m=view.ris_xy_m,
        area_m=corners(config.area).round(3).tolist(),
        servers_m=view.servers_m.round(3).tolist(),
        tasks=np.column_stack([demand.antennas_m[shown].round(2), fates.codes[shown]]).tolist(),
        fates=fates.counts,
        served_by=fates.served_by,
        stretches=list(zip(tasks, done, strict=True)),
        mounted=mounted_at(scene, mount, lead, lead_fates, greedy),
        georeference=frame_of(config.area, scene.trace),
        **_buildings(scene),
    )


def evenly_spaced(total: int, most: int) -> np.ndarray:
    """Up to `most` indices spread over range(total)."""
    count = min(total, most)
    return np.arange(count) * total // max(count, 1)


def _axis(low: float, high: float, step: float, most: int) -> Floats:
    """The grid's own values, unless they are too few or too many to draw."""
    count = step_count(low, high, step)
    if low == high or _FEWEST_POINTS <= count <= most:
        return axis(low, high, step)
    return np.linspace(low, high, most if count > most else 2 * _FEWEST_POINTS - 1).round(6)


def _buildings(scene: Scene) -> dict[str, Any]:
    """The fields of a picture that describe them."""
    if not (town := scene.town):
        return {}
    import shapely

    sites_m = [(mount.x_m, mount.y_m) for mount in scene.config.ris.mounts]
    points_m = np.vstack([corners(scene.config.area), scene.servers_m[:, :2], sites_m])
    around_m = 0.75 * np.ptp(points_m, axis=0).max()  # the plan view can be that much wider than what it must show
    near = buildings_near(town, points_m, around_m)[:_BUILDINGS]
    parts, building = shapely.get_parts(town.footprints[near], return_index=True)
    outlines, details = [], []
    for part, index in zip(parts, near[building], strict=True):
        shell, *holes = (shapely.get_coordinates(ring).round(2).tolist() for ring in shapely.get_rings(part))
        outlines.append((float(town.tops_m[index]), shell))
        details.append((town.names[index], float(town.grounds_m[index]), holes))
    return {"buildings": outlines, "building_details": details, "credit": town.credit}
