"""How the panel is mounted, and ranges of mountings."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, direction
from raise_cli.config.ris import Mount


class Placement(NamedTuple):
    """One mounting of the panel."""

    altitude_m: float
    tilt_deg: float
    azimuth_deg: float

    @property
    def normal(self) -> Floats:
        """The unit vector in which the panel faces."""
        (east, north), (down, level) = direction(self.azimuth_deg), direction(self.tilt_deg)
        return np.array([east * level, north * level, -down])


class Box(NamedTuple):
    """Every placement between two corners, edges included."""

    low: Placement
    high: Placement


def box_of(mount: Mount, free_azimuth: bool = False) -> Box:
    """The placements that a site allows."""
    azimuths = mount.azimuths_deg if free_azimuth else (mount.azimuth_deg, mount.azimuth_deg)
    return Box(*map(Placement, mount.altitudes_m, mount.tilts_deg, azimuths))
