"""What the pictures of a result and of a plan gather alike: tasks by square of road, and the buildings around."""

from typing import TYPE_CHECKING, Any

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, common_lines_deg

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town


def places_of(square: Ints, tasks_m: Floats, headings_deg: Floats, decimals: int) -> dict[str, Any]:
    """The stored position and heading of each square, given the square of each task."""
    x_m, y_m = ((np.bincount(square, axis) / np.bincount(square)).round(decimals).tolist() for axis in tasks_m.T)
    return {"x_m": x_m, "y_m": y_m, "heading_deg": common_lines_deg(square, headings_deg).tolist()}


def counts_of(square: Ints, chosen: Bools) -> list[int]:
    """How many of each square's tasks are chosen."""
    return np.bincount(square, chosen).astype(int).tolist()


def window_of(points_m: Floats, around_m: float) -> Floats:
    """The west, south, east and north of the points, widened on every side."""
    return np.append(points_m.min(axis=0) - around_m, points_m.max(axis=0) + around_m)


def buildings_near(town: "Town", points_m: Floats, around_m: float) -> Ints:
    import shapely

    return np.flatnonzero(shapely.intersects(town.footprints, shapely.box(*window_of(points_m, around_m))))
