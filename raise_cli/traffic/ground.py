"""The height of the ground, as the traffic shows it."""

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Floats, Ints, direction
from raise_cli.config.area import Area
from raise_cli.traffic.area import within
from raise_cli.traffic.levels import HEADROOM_M, STEEPEST, is_flat, patches_of
from raise_cli.traffic.trace import Trace

_NEAREST = 12  # patches of road, to which a slope is fitted
_CLOSE_M = 10.0  # a patch this far from the nearest counts a quarter as much
_BEYOND_M = 5.0  # how far that slope is carried on past them


class Ground:
    """The ground at a point is level with the nearest street. Tunnels and bridges that cross one are passed over.

    Without traffic, it lies at `flat_m` everywhere.
    """

    def __init__(self, trace: Trace | None = None, flat_m: float = 0.0) -> None:
        self._flat_m, self._tree = float(trace.z_m[0]) if trace and trace.vehicles else flat_m, None
        if trace and not is_flat(trace):
            from scipy.spatial import KDTree

            patches = patches_of(trace)
            self._centres_m = patches.centres_m[patches.on_street]
            self._headings = np.column_stack(direction(patches.heading_deg[patches.on_street]))
            self._vehicles, self._noisy = np.bincount(patches.of_vehicle)[patches.on_street], patches.noisy
            self._tree = KDTree(self._centres_m[:, :2])

    def z_m(self, x_m: ArrayLike, y_m: ArrayLike) -> Floats:
        """The z of the ground at each point, to the centimetre where it is not flat."""
        points_m = np.stack(np.broadcast_arrays(x_m, y_m), axis=-1)
        if self._tree is None:
            return np.full(points_m.shape[:-1], self._flat_m)
        ranks = np.arange(min(_NEAREST, len(self._centres_m))) + 1
        _, nearest = self._tree.query(points_m.reshape(-1, 2), ranks)
        return self._fitted_m(points_m.reshape(-1, 2), nearest).round(2).reshape(points_m.shape[:-1]) + 0.0

    def _fitted_m(self, points_m: Floats, nearest: Ints) -> Floats:
        """A straight line through the z of the patches along the nearest road, read abreast of each point."""
        around_m, weights = self._centres_m[nearest], self._weights(nearest)
        ahead_m = np.einsum("pnk,pk->pn", around_m[..., :2] - points_m[:, None], self._headings[nearest[:, 0]])
        middle_m, z_m = (np.average(values, 1, weights) for values in (ahead_m, around_m[..., 2]))
        spread_m, rise_m = (ahead_m - middle_m[:, None]) * (weights > 0), around_m[..., 2] - z_m[:, None]
        slope = np.average(spread_m * rise_m, 1, weights) / np.maximum(np.average(spread_m**2, 1, weights), 0.1)
        return z_m + slope * np.clip(-middle_m, spread_m.min(axis=1) - _BEYOND_M, spread_m.max(axis=1) + _BEYOND_M)

    def _weights(self, nearest: Ints) -> Floats:
        """Noise is averaged over all vehicles. Otherwise close patches count most, and those of another level not."""
        if self._noisy:
            return self._vehicles[nearest].astype(float)
        steps_m = self._centres_m[nearest] - self._centres_m[nearest[:, :1]]
        apart_m = np.hypot(steps_m[..., 0], steps_m[..., 1])
        return (abs(steps_m[..., 2]) <= HEADROOM_M / 2 + STEEPEST * apart_m) / (1 + (apart_m / _CLOSE_M) ** 2) ** 2


def ground_of(area: Area, trace: Trace | None, ground_m: float | None) -> Ground:
    """The ground that a config means: flat at `buildings.ground_m` if that is set, or else that of the area's roads."""
    return Ground(trace and within(area, trace)) if ground_m is None else Ground(flat_m=ground_m)
