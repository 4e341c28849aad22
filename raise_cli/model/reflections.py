"""Direct paths by way of walls and round corners, by exact images; equations 15 to 17 of docs/model.md.

Slow, and the standard that the beam tracer is held to.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from raise_cli.arrays import Floats, cross
from raise_cli.config.radio import SPEED_OF_LIGHT_MPS
from raise_cli.model.blockage import over_box, over_walls

if TYPE_CHECKING:
    from raise_cli.buildings.solids import Solids

#: a, c and d of ITU-R P.2040: the relative permittivity, and a conductivity of c·f^d S/m at f GHz.
MATERIALS = {"concrete": (5.24, 0.0462, 0.7822), "brick": (3.91, 0.0238, 0.16), "glass": (6.31, 0.0036, 1.3394)}
#: An antenna this near to a wall's plane is on the wall, and gets no bounce from it.
ON_WALL_M = 1e-3
#: No longer path is followed.
LONGEST_M = 2000.0
_JOINT_M = 2e-6  # by which a wall reflects beyond its ends, since every footprint is shaved
_OFF_WALL_M = 1e-7  # by which a bounce is moved off its wall, so that its legs do not cross that


@dataclass(frozen=True)
class Tracing:
    """Which paths are traced, and what they lose."""

    frequency_ghz: float
    material: str
    bounces: int
    corners: bool

    @property
    def permittivity(self) -> complex:
        a, c, d = MATERIALS[self.material]
        return complex(a, -17.98 * c * self.frequency_ghz ** (d - 1))

    @property
    def one_metre_db(self) -> float:
        """The loss in free space over 1 m."""
        return 20 * math.log10(4 * math.pi * self.frequency_ghz * 1e9 / SPEED_OF_LIGHT_MPS)


def reflectance(cosine: Floats, permittivity: complex) -> Floats:
    """|Γ|², for a cosine from the wall's normal; equation 16."""
    root = np.sqrt(permittivity - 1 + cosine**2)
    return abs((cosine - root) / (cosine + root)) ** 2


def corner_loss_db(before_m: float, after_m: float, one_metre_db: float) -> float:
    """Equation 17, for the distances from the server to the corner and from there on."""
    x_m = max(before_m, 20)
    bend_db = (
        13.41 * math.log10(max(after_m, 1)) if after_m <= 31 else 20 + 60 * math.log10((x_m + after_m) / (x_m + 31))
    )
    return one_metre_db + max(20 * math.log10(x_m) + bend_db, 20 * math.log10(before_m + after_m) + 6)


def losses_db(
    tracing: Tracing, solids: "Solids", boxes: Floats, vehicle_loss_db: float, server_m: Floats, cell_m: Floats
) -> Floats:
    """The least loss round a corner, and then with each number of bounces. Infinite where there is no such path."""
    walls, faces = solids.walls, solids.walls[: solids.faces]

    def obstacles_db(bends_m: Floats) -> float:
        legs = list(pairwise([server_m, *bends_m, cell_m]))
        if any(over_walls(walls, start[:2], end[None])[0] > start[2] for start, end in legs):
            return math.inf
        hidden = any(over_box(box, start, end) > start[2] for start, end in legs for box in boxes)
        return vehicle_loss_db if hidden else 0.0

    least_db, rise_m = np.full(tracing.bounces + 1, np.inf), cell_m[2] - server_m[2]
    for x_m, y_m, base_m, top_m in solids.corners if tracing.corners else ():
        before_m, after_m = (math.hypot(x_m - end[0], y_m - end[1]) for end in (server_m, cell_m))
        z_m = server_m[2] + rise_m * before_m / (before_m + after_m)
        if base_m <= z_m < top_m and before_m + after_m <= LONGEST_M:
            loss_db = corner_loss_db(before_m, after_m, tracing.one_metre_db) + obstacles_db(
                np.array([[x_m, y_m, z_m]])
            )
            least_db[0] = min(least_db[0], loss_db)

    starts_m, spans_m, tops_m = faces[:, 0:2], faces[:, 2:4] - faces[:, 0:2], faces[:, 4]
    widths_m = np.hypot(*spans_m.T)
    normals = spans_m[:, ::-1] * [1, -1] / widths_m[:, None]
    order, images_m = np.zeros((1, 0), np.int64), server_m[None, None, :2]  # a row for each sequence of walls
    for bounces in range(1, tracing.bounces + 1):
        ahead_m = ((images_m[:, -1, None] - starts_m) * normals).sum(axis=2)
        row, wall = np.nonzero(ahead_m > ON_WALL_M)
        mirrored_m = images_m[row, -1] - 2 * ahead_m[row, wall, None] * normals[wall]
        order, images_m = np.column_stack([order[row], wall]), np.hstack([images_m[row], mirrored_m[:, None]])
        length_m = np.hypot(*(cell_m[:2] - mirrored_m).T)
        distance_m, valid = np.hypot(length_m, rise_m), length_m <= LONGEST_M
        gain, at_m, bends_m = distance_m**-2, cell_m[:2], list[Floats]()
        for own, image_m in zip(order.T[::-1], images_m.transpose(1, 0, 2)[:0:-1], strict=True):  # from the cell back
            ray_m = at_m - image_m
            with np.errstate(divide="ignore", invalid="ignore"):
                way = cross(starts_m[own] - image_m, spans_m[own]) / cross(ray_m, spans_m[own])
                along = cross(starts_m[own] - image_m, ray_m) / cross(ray_m, spans_m[own])
                at_m, z_m = image_m + way[:, None] * ray_m, server_m[2] + rise_m * way * np.hypot(*ray_m.T) / length_m
                valid &= (way > 0) & (way < 1) & (z_m < tops_m[own])
                valid &= (abs(along - 0.5) - 0.5) * widths_m[own] <= _JOINT_M
                cosine = abs((ray_m * normals[own]).sum(axis=1)) / np.hypot(*ray_m.T) * length_m / distance_m
                gain *= reflectance(cosine, tracing.permittivity)
            bends_m.insert(0, np.column_stack([at_m + _OFF_WALL_M * normals[own], z_m]))
        for path in np.flatnonzero(valid):
            loss_db = tracing.one_metre_db - 10 * math.log10(gain[path])
            least_db[bounces] = min(least_db[bounces], loss_db + obstacles_db(np.array([at[path] for at in bends_m])))
    return least_db
