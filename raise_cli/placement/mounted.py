"""Counting what becomes of the tasks at one placement, square by square of road."""

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.config.ris import Mount
from raise_cli.model.placement import Placement
from raise_cli.placement.gathering import counts_of, places_of
from raise_cli.placement.outcomes import assigned_without_panel
from raise_cli.scene.fates import Fates
from raise_cli.scene.scene import Scene
from raise_cli.stored.base import FATES
from raise_cli.stored.mounted import Mounted, Squares
from raise_cli.traffic.area import corners
from raise_cli.traffic.ground import ground_of

_SQUARES_ALONG = 50
_LEAST_SIDE_M = 2


def mounted_at(scene: Scene, mount: Mount, placement: Placement, fates: Fates, greedy: bool) -> Mounted:
    config, demand, servers = scene.config, scene.demand, len(scene.servers_m)
    served = fates.seats >= 0
    through_panel = fates.codes == FATES.index("reflected") if fates.physical else served
    totals, reflected = (np.bincount(fates.seats[some], minlength=servers).tolist() for some in (served, through_panel))
    feet_m = np.vstack([scene.servers_m[:, :2], [(mount.x_m, mount.y_m)]])
    return Mounted(
        **placement._asdict(),
        fates=fates.counts,
        served_by=fates.served_by,
        squares=squares_of(
            corners(config.area),
            demand.antennas_m[:, :2],
            demand.trace.heading_deg[demand.row],
            fates.codes,
            assigned_without_panel(scene, greedy).seats >= 0 if fates.physical else None,
        ),
        by_server=list(zip(totals, reflected, strict=True)),
        grounds_m=ground_of(config.area, scene.trace, config.buildings.ground_m).z_m(*feet_m.T).tolist(),
    )


def squares_of(area_m: Floats, tasks_m: Floats, headings_deg: Floats, codes: Ints, direct: Bools | None) -> Squares:
    """On a grid that follows the sides of the area, and has a corner at its centre."""
    sides_m = area_m[[1, 3]] - area_m[0]
    units = sides_m / np.maximum(np.linalg.norm(sides_m, axis=1, keepdims=True), 1e-9)
    local_m = (tasks_m - area_m.mean(axis=0)) @ units.T
    side_m = max(round(np.ptp(local_m, axis=0).max() / _SQUARES_ALONG) if len(codes) else 0, _LEAST_SIDE_M)
    square = np.unique(local_m // side_m, axis=0, return_inverse=True)[1]
    return Squares(
        side_m=side_m,
        **places_of(square, tasks_m, headings_deg, 2),
        fates={fate: counts_of(square, codes == code) for code, fate in enumerate(FATES) if code in codes},
        served_without_panel=None if direct is None else counts_of(square, direct),
    )
