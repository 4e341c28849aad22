"""Closing the seams between buildings that touch, through which a hop could otherwise slip."""

import numpy as np
import shapely

from raise_cli.arrays import Floats, Ints
from raise_cli.errors import InputError

#: A gap narrower than this comes from rounding: the sixth decimal of a degree is 11 cm.
SEAM_M = 0.12
_PINCH_M = 1e-5  # a footprint this close to itself touches itself
_CORNERS = 250  # handled at once, which bounds the memory where many walls meet
_WALLS_AT_A_CORNER = 1000


def plugs(walls: Floats, polygon: Ints) -> Floats:
    """Short walls from each corner to each polygon that it nearly touches, as high as the lower of the two.

    A seam ends at a corner of one of its two sides, so this closes it at both ends. Each wall has its building on its
    left, and `polygon` says which that is.
    """
    tree = shapely.STRtree(shapely.linestrings(walls[:, :4].reshape(-1, 2, 2)))
    found = [np.zeros((0, 5))]
    for first in range(0, len(walls), _CORNERS):
        corner, wall = tree.query(shapely.points(walls[first : first + _CORNERS, :2]), "dwithin", SEAM_M)
        if len(corner) > _CORNERS * _WALLS_AT_A_CORNER:
            raise InputError(
                f"Near ({walls[first, 0]:.0f}, {walls[first, 1]:.0f}), buildings.file has over {_WALLS_AT_A_CORNER:,} "
                "walls at one spot, the limit. Simplify its outlines."
            )
        corner += first
        across, gap_m = _across(walls[corner], walls[wall])
        narrow = np.flatnonzero(gap_m <= np.where(polygon[corner] == polygon[wall], _PINCH_M, SEAM_M))
        narrow = narrow[np.argsort(gap_m[narrow], kind="stable")]
        _, shortest = np.unique((corner * len(walls) + polygon[wall])[narrow], return_index=True)
        found.append(across[narrow[shortest]])
    rows = np.vstack(found)
    backwards = (rows[:, 0] > rows[:, 2]) | ((rows[:, 0] == rows[:, 2]) & (rows[:, 1] > rows[:, 3]))
    rows[backwards] = rows[backwards][:, [2, 3, 0, 1, 4]]
    return np.unique(rows, axis=0)


def joined(footprints: np.ndarray) -> shapely.Geometry:
    """Some footprints as one shape, with the seams between them filled."""
    if len(footprints) == 1:
        return footprints[0]
    grown = shapely.union_all(shapely.buffer(footprints, SEAM_M / 2, join_style="mitre"))
    return shapely.union_all([shapely.buffer(grown, -SEAM_M / 2, join_style="mitre"), *footprints])


def _across(own: Floats, others: Floats) -> tuple[Floats, Floats]:
    """The shortest wall from the start of each wall to another, and its length: infinite if it spans no gap."""
    corners, starts, ends = own[:, 0:2], others[:, 0:2], others[:, 2:4]
    spans, offsets = ends - starts, corners - starts
    way = (offsets * spans).sum(axis=1, keepdims=True) / (spans**2).sum(axis=1, keepdims=True)
    feet = np.where(way >= 1, ends, starts + np.maximum(way, 0) * spans)
    outside = spans[:, 0] * offsets[:, 1] < spans[:, 1] * offsets[:, 0]
    gap_m = np.hypot(*(feet - corners).T)
    rows = np.column_stack([corners, feet, np.minimum(own[:, 4], others[:, 4])])
    return rows, np.where(outside & (gap_m > 0), gap_m, np.inf)
