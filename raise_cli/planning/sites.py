"""The sites for panels, each with the few altitudes, tilts and azimuths that are tried there."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.ris import Mount
from raise_cli.model.placement import Placement

_ALTITUDE_STEP_M, _MOST_ALTITUDES = 3.0, 4
_TILT_STEP_DEG, _MOST_TILTS = 20.0, 3
_AZIMUTH_STEP_DEG, _MOST_AZIMUTHS = 30.0, 8


class Sites(NamedTuple):
    """Each array has a row for each site. Rows of altitudes, tilts and azimuths end in NaN where a site has fewer.

    A pose is a number for one choice of the three. Lower altitudes come first.
    """

    names: list[str]
    at_m: Floats
    altitudes_m: Floats
    tilts_deg: Floats
    azimuths_deg: Floats

    @property
    def poses(self) -> tuple[int, int, int]:
        return self.altitudes_m.shape[1], self.tilts_deg.shape[1], self.azimuths_deg.shape[1]

    def placement(self, site: int, pose: int) -> Placement:
        tables = self.altitudes_m, self.tilts_deg, self.azimuths_deg
        chosen = np.unravel_index(pose, self.poses)
        return Placement(*(float(table[site, index]) for table, index in zip(tables, chosen, strict=True)))


def sites_of(mounts: Sequence[Mount]) -> Sites:
    """Values spread evenly over the limits of each mount."""
    return Sites(
        [mount.name or "ris" for mount in mounts],
        np.array([(mount.x_m, mount.y_m) for mount in mounts], float).reshape(-1, 2),
        _padded([_altitudes_m(*mount.altitudes_m) for mount in mounts]),
        _padded([_spread(*mount.tilts_deg, _TILT_STEP_DEG, _MOST_TILTS) for mount in mounts]),
        _padded([_azimuths_deg(mount) for mount in mounts]),
    )


def _altitudes_m(low_m: float, high_m: float) -> list[float]:
    """Over a wide range they lie closer together at the bottom, where a metre matters most."""
    even_m = _spread(low_m, high_m, _ALTITUDE_STEP_M, _MOST_ALTITUDES)
    if high_m - low_m <= _ALTITUDE_STEP_M * _MOST_ALTITUDES:
        return even_m
    middle_m = round(low_m + math.sqrt(4 * (high_m - low_m)), 2)
    return [low_m, round(low_m + 4, 2), middle_m, high_m]


def _azimuths_deg(mount: Mount) -> list[float]:
    """The site's own azimuth comes first, if its limits allow it."""
    (low, high), own = mount.azimuths_deg, mount.azimuth_deg
    if high - low >= 360:
        return [round((own + step * 360 / _MOST_AZIMUTHS) % 360, 6) for step in range(_MOST_AZIMUTHS)]
    allowed = [own] if (own - low) % 360 <= high - low else []
    spread = _spread(low, high, _AZIMUTH_STEP_DEG, _MOST_AZIMUTHS - 1)
    return list(dict.fromkeys(round(azimuth % 360, 6) for azimuth in allowed + spread))


def _spread(low: float, high: float, step: float, most: int) -> list[float]:
    """Both ends, and values between them about a step apart."""
    if low == high:
        return [low]
    gaps = min(max(round((high - low) / step), 1), most - 1)
    return [low, *(round(low + (high - low) * gap / gaps, 2) for gap in range(1, gaps)), high]


def _padded(rows: list[list[float]]) -> Floats:
    width = max(map(len, rows), default=1)
    return np.array([row + [math.nan] * (width - len(row)) for row in rows], float).reshape(-1, width)
