"""The least altitude that sees over the vehicles of an instance: `over_vehicles` of model/blockage.py, compiled."""

import math

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import helper
from raise_cli.model.blockage import TOUCH_M
from raise_cli.sight.grid import Vehicles


@helper
def over_vehicles_m(
    vehicles: Vehicles, instance: int, own: int, x_m: float, y_m: float, dx: float, dy: float, z_m: float
) -> float:
    """From (x, y) to the point at `z_m` that is (dx, dy) away. The vehicle in the trace's row `own` is passed over."""
    first, end, least_m = vehicles.first[instance], vehicles.first[instance + 1], -math.inf
    west_m, east_m = x_m + min(dx, 0.0) - vehicles.longest_m, x_m + max(dx, 0.0) + vehicles.longest_m
    left = end - first
    while left > 1:  # a binary search without a branch, since none could be foreseen
        half = left >> 1
        first, left = first + half * (vehicles.x_m[first + half - 1] < west_m), left - half
    beside_m2 = vehicles.longest_m * math.sqrt(dx * dx + dy * dy)
    for index in range(first, end):
        box = vehicles.boxes[index]
        if box[0] > east_m:
            break
        if abs(dx * (y_m - box[1]) - dy * (x_m - box[0])) <= beside_m2 and vehicles.row[index] != own:
            least_m = max(least_m, _over_box_m(box, x_m, y_m, dx, dy, z_m))
    return least_m


@helper
def altitude_m(top_m: float, z_m: float, way: float) -> float:
    """From where a line to a point at `z_m` is as high as `top_m`, a part of the way along."""
    return z_m if top_m == z_m else z_m + (top_m - z_m) / (1 - way)


@helper
def _over_box_m(box: Floats, x_m: float, y_m: float, dx: float, dy: float, z_m: float) -> float:
    fx, fy, east, north, long_m, half_m = x_m - box[0], y_m - box[1], box[2], box[3], box[4], box[5]
    along = _ways_within(fx * east + fy * north + long_m / 2, dx * east + dy * north, long_m / 2)
    across = _ways_within(fy * east - fx * north, dy * east - dx * north, half_m)
    enter, leave = max(along[0], across[0], 0.0), min(along[1], across[1], 1.0)
    return max(altitude_m(box[6], z_m, enter), altitude_m(box[6], z_m, leave)) if enter < leave else -math.inf


@helper
def _ways_within(start_m: float, step_m: float, half_m: float) -> tuple[float, float]:
    """The range of t in which start + t·step is less than `half_m` from zero."""
    half_m -= TOUCH_M
    if step_m == 0:
        return (0.0, 1.0) if abs(start_m) < half_m else (1.0, 0.0)
    one, other = (-half_m - start_m) / step_m, (half_m - start_m) / step_m
    return min(one, other), max(one, other)
