"""One phase profile over the panel's elements, and the array gain that it gives each link."""

import math

import numpy as np
from numpy.typing import DTypeLike, NDArray

from raise_cli.arrays import Floats, direction
from raise_cli.model.placement import Placement
from raise_cli.model.view import SiteView

Phasors = NDArray[np.complex128]


class ElementGrid:
    """The elements of the panel at one placement, row by row."""

    def __init__(self, view: SiteView, placement: Placement) -> None:
        rows, columns, side_m, self._wavelength_m = view.radio.elements
        self.shape = rows, columns
        self._centre_m = np.array([*view.ris_xy_m, placement.altitude_m])
        (east, north), (down, level) = direction(placement.azimuth_deg), direction(placement.tilt_deg)
        self._up, self._across = np.array([east * down, north * down, level]), np.array([north, -east, 0])
        self._rows_m, self._columns_m = ((np.arange(count) - (count - 1) / 2) * side_m for count in self.shape)

    def distances_m(self, point_m: Floats) -> Floats:
        """From every element to a point, exactly: the links are in the panel's near field."""
        offset = point_m - self._centre_m
        by_row = self._rows_m * (self._rows_m - 2 * offset @ self._up)
        by_column = self._columns_m * (self._columns_m - 2 * offset @ self._across)
        return np.sqrt(np.maximum(np.add.outer(by_row + offset @ offset, by_column), 0)).ravel()

    def steering(self, vehicle_m: Floats, server_m: Floats) -> Phasors:
        """The phase that a link picks up through each element."""
        return self._phasors(self.distances_m(vehicle_m) + self.distances_m(server_m), np.float64)

    def hop(self, point_m: Floats, precision: DTypeLike = np.float64) -> Phasors:
        """The same for one of its hops."""
        return self._phasors(self.distances_m(point_m), precision)

    def _phasors(self, paths_m: Floats, precision: DTypeLike) -> Phasors:
        turns = paths_m / self._wavelength_m
        angles = (2 * np.pi * (turns - np.rint(turns))).astype(precision)
        return np.cos(angles) - 1j * np.sin(angles)


def array_gains(steering: Phasors, profile: Phasors) -> Floats:
    """The part of the panel's full gain that each link gets; equation 10 of docs/model.md."""
    return np.square(abs(steering @ profile / profile.size))


def rounded(profile: Phasors, bits: int | None) -> Phasors:
    """The profile with each phase at the nearest of 2**bits evenly spaced levels, the first of them zero."""
    if bits is None:
        return profile
    step = 2 * np.pi / 2**bits
    return np.exp(1j * step * np.arange(2**bits))[np.rint(np.angle(profile) / step).astype(int) % 2**bits]


def rounding_factor(bits: int | None) -> float:
    """The part of its gain that a link keeps, on average, when the phases are rounded."""
    return 1.0 if bits is None else (2**bits / math.pi * math.sin(math.pi / 2**bits)) ** 2


def summed_profile(steering: Phasors, needs: Floats) -> Phasors:
    """The phase of the sum of the single-link profiles, each weighted by the amplitude that it needs.

    Each is first turned by a common phase, so that beams that overlap add up.
    """
    leading = np.linalg.eigh(steering.conj() @ steering.T)[1][:, -1]
    total = ((np.sqrt(needs) * np.exp(1j * np.angle(leading))) @ steering).conj()
    size = abs(total)
    return np.divide(total, size, out=np.ones_like(total), where=size > 0)
