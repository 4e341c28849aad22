"""The rectangle whose vehicles offload, and its own frame."""

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Bools, Floats, direction
from raise_cli.config.area import Area
from raise_cli.traffic.trace import Trace, select_rows

_EDGE_M = 1e-8  # keeps a vehicle on the edge inside when the frame is rotated or far from the origin


def to_area_frame(area: Area, x_m: ArrayLike, y_m: ArrayLike) -> tuple[Floats, Floats]:
    """How far points lie along the area's long axis from its centre, and to the left of it."""
    ux, uy = direction(area.heading_deg)
    dx, dy = np.subtract(x_m, area.x_m), np.subtract(y_m, area.y_m)
    return dx * ux + dy * uy, dy * ux - dx * uy


def from_area_frame(area: Area, along_m: ArrayLike, left_m: ArrayLike) -> tuple[Floats, Floats]:
    """The inverse of `to_area_frame`."""
    ux, uy = direction(area.heading_deg)
    along, left = np.asarray(along_m, dtype=float), np.asarray(left_m, dtype=float)
    return area.x_m + along * ux - left * uy, area.y_m + along * uy + left * ux


def contains(area: Area, x_m: Floats, y_m: Floats, margin_m: float = _EDGE_M) -> Bools:
    """Which points lie in the area, edges included."""
    along, left = to_area_frame(area, x_m, y_m)
    return (abs(along) <= area.length_m / 2 + margin_m) & (abs(left) <= area.width_m / 2 + margin_m)


def levelled_z_m(area: Area, trace: Trace) -> Floats:
    """Each vehicle's z, less what the area's grade adds between the centre and the vehicle."""
    along, _ = to_area_frame(area, trace.x_m, trace.y_m)
    return trace.z_m - along * area.grade_percent / 100


def on_level(area: Area, trace: Trace) -> Bools:
    """Which vehicles lie between the area's z limits, limits included."""
    if area.z_min_m is None and area.z_max_m is None:
        return np.ones(trace.vehicles, bool)
    low_m = -np.inf if area.z_min_m is None else area.z_min_m
    high_m = np.inf if area.z_max_m is None else area.z_max_m
    z_m = levelled_z_m(area, trace)
    return (low_m - _EDGE_M <= z_m) & (z_m <= high_m + _EDGE_M)


def within(area: Area, trace: Trace) -> Trace:
    """The trace without the vehicles outside the area."""
    return select_rows(trace, contains(area, trace.x_m, trace.y_m) & on_level(area, trace))


def widened(area: Area, margin_m: float) -> Area:
    """The area with a margin on every side."""
    return area.model_copy(update={"length_m": area.length_m + 2 * margin_m, "width_m": area.width_m + 2 * margin_m})


def corners(area: Area) -> Floats:
    """The four corners, in order around the area."""
    along, left = area.length_m / 2 * np.array([-1, 1, 1, -1]), area.width_m / 2 * np.array([-1, -1, 1, 1])
    return np.column_stack(from_area_frame(area, along, left))
