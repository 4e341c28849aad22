"""The sites along one straight street, which `init` writes for `place` to rank."""

import numpy as np
from scipy.spatial import KDTree

from raise_cli.arrays import Floats
from raise_cli.config.ris import Site
from raise_cli.errors import InputError
from raise_cli.sites.proposals import BRACKET_DEG, Proposals, Spots, away_from
from raise_cli.traffic.area import from_area_frame, to_area_frame

LOWEST_MOUNT_M = 3.0  # above people's heads
# `place` proves an optimum at every site, so they are fewer than a plan's. A tower that is set back may still win.
_SPACING_M, _MOST_FACADES, _MOST_POLES, _FARTHEST_WALL_M = 25.0, 40, 41, 60.0
_FROM_SERVERS_M = 4.0
_BEYOND_KERB_M = 15  # room for parked cars, a tram line and a service road


def on_free_ground(proposals: Proposals, points_m: Floats, what: str) -> Floats:
    """Points beside the road, each moved if need be, to the other kerb as a last resort."""
    area, moved_m = proposals.area, points_m.copy()
    shifts_m = np.array(sorted(np.arange(-area.length_m, area.length_m, 2.0), key=abs))
    for index, (along_m, left_m) in enumerate(zip(*to_area_frame(area, *points_m.T), strict=True)):
        spots_m = (_free_spot(proposals, along_m + shifts_m, side * left_m) for side in (1, -1))
        if (spot_m := next((spot_m for spot_m in spots_m if spot_m is not None), None)) is None:
            raise InputError(f"There is no free ground beside the road for {what}. Choose another road with --at.")
        moved_m[index] = spot_m
    return moved_m


def street_sites(proposals: Proposals, servers_m: Floats, pole_height_m: float) -> list[Site]:
    """Facades that face the road and see it, then poles on both kerbs. None is right next to a server."""
    sites = []
    for kind, spots in (("facade", _facades(proposals)), ("pole", _poles(proposals, pole_height_m))):
        spots = spots.take(away_from(servers_m, spots.at_m, _FROM_SERVERS_M))
        lowest_m = np.minimum(proposals.ground.z_m(*spots.at_m.T) + LOWEST_MOUNT_M, spots.tops_m)
        rows = np.column_stack([spots.at_m, spots.azimuths_deg.round(1) % 360, lowest_m, spots.tops_m]).round(2)
        for number, (x_m, y_m, azimuth_deg, low_m, top_m) in enumerate(rows.tolist(), 1):
            least, most = (round(azimuth_deg + side * BRACKET_DEG, 1) if kind == "facade" else None for side in (-1, 1))
            limits = {
                "altitude_min_m": low_m,
                "altitude_max_m": top_m,
                "azimuth_min_deg": least,
                "azimuth_max_deg": most,
            }
            sites.append(Site(name=f"{kind}-{number}", x_m=x_m, y_m=y_m, azimuth_deg=azimuth_deg, **limits))
    return sites


def _facades(proposals: Proposals) -> Spots:
    area = proposals.area
    axis = KDTree(np.column_stack(from_area_frame(area, np.linspace(-0.5, 0.5, 2001) * area.length_m, 0)))
    spots, distance_m = proposals.facades(axis, _SPACING_M, _FARTHEST_WALL_M, np.inf)
    tall = np.flatnonzero(spots.tops_m >= proposals.ground.z_m(*spots.at_m.T) + LOWEST_MOUNT_M)
    spots = spots.take(tall[np.argsort(distance_m[tall], kind="stable")[:_MOST_FACADES]])
    return spots.take(np.argsort(to_area_frame(area, *spots.at_m.T)[0], kind="stable"))


def _poles(proposals: Proposals, height_m: float) -> Spots:
    area, rows = proposals.area, []
    reach = min(int((area.length_m / 2 - 1) // _SPACING_M), _MOST_POLES // 2)
    for side in (-1, 1):
        for along_m in _SPACING_M * np.arange(-reach, reach + 1):
            spot_m = _free_spot(proposals, along_m + np.array([0, 4, -4, 8, -8]), side * (area.width_m / 2 + 1))
            if spot_m is not None:
                rows.append((*spot_m, area.heading_deg + 90 * side, proposals.ground.z_m(*spot_m) + height_m))
    table = np.array(rows, float).reshape(-1, 4)
    return Spots(table[:, :2], table[:, 2], table[:, 3])


def _free_spot(proposals: Proposals, along_m: Floats, left_m: float) -> Floats | None:
    """The first that is free of some places along the road, or closer to it; or else of those further out."""
    inward_m = np.linspace(abs(left_m), min(proposals.area.width_m / 2, abs(left_m)), 9)
    for offsets_m in (inward_m, abs(left_m) + np.arange(1, _BEYOND_KERB_M + 1)):
        x_m, y_m = from_area_frame(proposals.area, along_m[:, None], np.copysign(offsets_m, left_m))
        tried_m = np.column_stack([x_m.ravel(), y_m.ravel()]).round(2)
        if (free := proposals.is_free(tried_m)).any():
            return tried_m[free.argmax()]
    return None
