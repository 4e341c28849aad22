"""The arrays that kernels work on."""

import math

import numpy as np

from raise_cli.arrays import Floats, direction
from raise_cli.engine.jit import Record
from raise_cli.model.channel import link_budget
from raise_cli.model.scene import Scene
from raise_cli.model.upload import EXACT_CELLS, LATTICE, spectral_need


def _record(names: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64) for name in names.split()], align=True)


#: The model's constants. `need` is the mean of ln(1 + SNR) that an upload needs, and `least_snr` the SNR that gives it.
PHYSICS = _record("budget exponent los_a los_b nlos need least_snr wanted")
#: A cell or a server as the panel sees it: horizontal distance and unit vector, and the fields of Scene.
POINT = _record("reach east north z clear_from share")
#: A point from one altitude. With the panel facing it, the cube root of its gain is level·cos θ + rise·sin θ, which
#: cannot exceed `strength`. `nearness` is 1/d².
SIGHT = _record("level rise strength nearness los")
#: A box: its altitudes, the cosine and sine of its tilts, its middle azimuth as a unit vector, and half its turn.
BOX = _record("low high cos_low sin_low cos_high sin_high east north cos_half sin_half")
#: For one amount of blockage, and the same SNR in every cell: the upload fails below `short` and succeeds from
#: `enough`. `excess` is the mean of ln(1 + 1/SNR) there.
LEVEL = _record("short enough excess")

_MARGIN = 1e-9  # far above rounding error, so that no shortcut contradicts the full calculation
_GREATEST_NEED = 600.0  # e^600 is beyond any link, and still a finite number


def physics_of(scene: Scene) -> Record:
    """One PHYSICS record."""
    config, radio = scene.config, scene.config.radio
    need = min(spectral_need(config), _GREATEST_NEED)
    values = (
        link_budget(config),
        radio.path_loss_exponent,
        *radio.los_curve,
        radio.nlos_factor,
        need,
        math.expm1(need) * (1 - _MARGIN),
        config.task.min_completion_probability,
    )
    return np.array([values], PHYSICS)[0]


def points_of(scene: Scene, points_m: Floats, clear_from_m: Floats, share: Floats | float = 1.0) -> Record:
    """POINT records."""
    dx, dy = points_m[:, 0] - scene.ris_xy_m[0], points_m[:, 1] - scene.ris_xy_m[1]
    points = np.empty(len(points_m), POINT)
    points["reach"] = reach = np.hypot(dx, dy)
    points["east"], points["north"] = np.array([dx, dy]) / np.maximum(reach, 1e-300)
    points["z"], points["clear_from"], points["share"] = points_m[:, 2], clear_from_m, share
    return points


def boxes_of(low: Floats, high: Floats) -> Record:
    """BOX records, from corners whose columns are altitude, tilt and azimuth."""
    angles = [low[:, 1], high[:, 1], (low[:, 2] + high[:, 2]) / 2, np.minimum((high[:, 2] - low[:, 2]) / 2, 180)]
    sin, cos = direction(np.array(angles))
    columns = [low[:, 0], high[:, 0], cos[0], sin[0], cos[1], sin[1], sin[2], cos[2], cos[3], sin[3]]
    return np.column_stack(columns).view(BOX)[:, 0]


def levels_of(scene: Scene, physics: Record) -> Record:
    """LEVEL records, two for each cell.

    A vehicle's level 2k + b has k of its whole cells blocked, and its last cell too if b is 1. The blocked share of
    the upload time rises with the level.
    """
    sizes, first = np.diff(scene.first_cell), scene.first_cell
    whole = (np.arange(first[-1]) - np.repeat(first[:-1], sizes)) * np.repeat(scene.cell_share[first[:-1]], sizes)
    blocked = np.column_stack([whole, whole + np.repeat(scene.cell_share[first[1:] - 1], sizes)]).ravel()
    nlos, need = physics["nlos"], physics["need"]
    loss = -math.log(nlos) * blocked

    # Newton's method on ln SNR. The function is convex and the start is above the root, so it cannot overshoot.
    log_snr = np.minimum(need + loss, math.log(math.expm1(need) / nlos))
    while True:
        snr = np.exp(log_snr)
        surplus = (1 - blocked) * np.log1p(snr) + blocked * np.log1p(nlos * snr) - need
        slope = (1 - blocked) * snr / (1 + snr) + blocked * nlos * snr / (1 + nlos * snr)
        log_snr -= (step := surplus / slope)
        if not (step > 1e-6).any():  # the error is now about step²
            break

    # On the lattice, a task must have a little to spare before it is certain to count.
    rounding = np.repeat(np.where(sizes > EXACT_CELLS, sizes / (LATTICE - sizes), 0), 2 * sizes)
    levels = np.empty(len(blocked), LEVEL)
    levels["short"] = np.exp(log_snr - _MARGIN)
    levels["enough"] = np.exp(np.minimum(log_snr + _MARGIN + 1.01 * rounding * loss / slope, 700))
    levels["excess"] = np.maximum(need + loss - log_snr, 0) + _MARGIN
    return levels
