"""How the panel is mounted, and ranges of mountings."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, direction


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
