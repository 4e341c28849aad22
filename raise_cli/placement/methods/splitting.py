"""Dividing boxes, and choosing a printable point in each."""

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.model.view import SiteView
from raise_cli.placement.methods.problem import DECIMALS

#: A side this short, in metres or degrees, is not divided again, or boxes on a boundary would be divided for ever.
RESOLUTION = 1e-7

# Near a good placement the pattern is flat in angle, while path loss is steep in distance. These are the changes in
# ln SNR that a box's sides stand for: per relative change in distance, and per radian of tilt and of azimuth.
_PER_DISTANCE, _PER_TILT, _PER_AZIMUTH = 6.0, 1.0, 1.0


def importance(view: SiteView, low: Floats, high: Floats) -> Floats:
    """Roughly how much each side of each box loosens its bound. Zero for a side that cannot be divided."""
    sides = np.where(high - low > RESOLUTION, high - low, 0)
    servers_m = view.servers_m if len(view.servers_m) else np.zeros((1, 3))
    offsets = servers_m[:, :2] - view.ris_xy_m
    reach_m = max(np.hypot(*offsets.T).min(), 1.0)
    distance_m = np.hypot(reach_m, (low[:, 0] + high[:, 0]) / 2 - servers_m[:, 2].mean())
    sides[:, 0] *= _PER_DISTANCE / distance_m
    sides[:, 1:] *= np.radians([_PER_TILT, _PER_AZIMUTH])
    return sides


def halve(low: Floats, high: Floats, weights: Floats) -> tuple[Floats, Floats, Ints]:
    """Halve each box's most important sides. Returns the parts, in order of altitude, and the box each came from."""
    divide = weights >= weights.max(axis=1, keepdims=True) / 2
    parents = np.arange(len(low))
    for side in range(low.shape[1]):
        chosen = np.flatnonzero(divide[parents, side])
        order = np.concatenate([np.arange(len(low)), chosen])
        count, middle = len(low), (low[chosen, side] + high[chosen, side]) / 2
        low, high, parents = low[order], high[order], parents[order]
        high[chosen, side] = low[count:, side] = middle
    order = np.lexsort((high[:, 0], low[:, 0]))  # neighbours then share what the engine remembers of an altitude
    return low[order], high[order], parents[order]


def printable_points(low: Floats, high: Floats) -> Floats:
    """For each box, its centre rounded to the fewest decimals, DECIMALS or more, that keep it inside."""
    centre = (low + high) / 2
    scales = 10.0 ** np.arange(DECIMALS, 10)[:, None, None]
    options = np.concatenate([np.rint(centre * scales) / scales, centre[None]])
    first = ((low <= options) & (options <= high)).argmax(axis=0)
    return np.take_along_axis(options, first[None], axis=0)[0] + 0.0
