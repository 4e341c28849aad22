"""Array types, and the compass convention that all geometry shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]


def direction(heading_deg: ArrayLike) -> tuple[Floats, Floats]:
    """The x and y of the unit vector for a heading clockwise from +y. Exact at multiples of 90 degrees."""
    degrees = np.asarray(heading_deg, dtype=float) % 360
    x, y = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    on_axis = degrees % 90 == 0
    return np.where(on_axis, np.rint(x), x), np.where(on_axis, np.rint(y), y)


def heading(dx: ArrayLike, dy: ArrayLike) -> Floats:
    """The heading of a vector, in degrees clockwise from +y."""
    return np.degrees(np.arctan2(dx, dy)) % 360


def turn(from_deg: ArrayLike, to_deg: ArrayLike) -> Floats:
    """The shorter turn from one heading to another, clockwise positive."""
    return (np.subtract(to_deg, from_deg) + 180) % 360 - 180


def offsets(counts: Ints) -> Ints:
    """Where each of some consecutive runs starts, followed by the end of the last."""
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.int64)


def ranges(starts: Ints, sizes: Ints) -> Ints:
    """The ranges of these starts and sizes, one after another."""
    return np.arange(sizes.sum()) + np.repeat(starts - offsets(sizes)[:-1], sizes)


def common_lines_deg(group: Ints, headings_deg: Floats) -> Floats:
    """For each group, the line along which its headings run, in whole degrees from 0 to 179."""
    doubled = 2 * np.radians(headings_deg)  # so that opposite directions agree
    east, north = (np.bincount(group, part).astype(float) for part in (np.sin(doubled), np.cos(doubled)))
    return (np.degrees(np.arctan2(east, north)) / 2).round() % 180


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product of vectors in plan, along the last axis."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def cubes(rows: Floats) -> Ints:
    """For each row, a number that stands for the unit cube in which it lies."""
    keys = np.zeros(len(rows), np.int64)
    for column in np.floor(rows).astype(np.int64).T if len(rows) else ():
        keys = keys * (np.ptp(column) + 1) + column - column.min()
    return keys


def distinct(rows: Floats) -> Ints:
    """The first of the rows in each unit cube, in the order of the cubes."""
    return np.unique(cubes(rows), return_index=True)[1]


def union(one: Ints, other: Ints) -> Ints:
    """Of two lists of indices, in rising order. `np.union1d` hashes them, which takes ten times as long."""
    both = np.sort(np.concatenate([one, other]))
    return both[np.diff(both, prepend=-1) != 0]
