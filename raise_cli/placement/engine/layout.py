"""The records that kernels work on. A field without a unit in its name is a pure number."""

import math

import numpy as np

from raise_cli.arrays import Floats, direction
from raise_cli.kernels.jit import Record
from raise_cli.model.radio import RadioModel
from raise_cli.model.thresholds import SAFETY
from raise_cli.model.upload import Upload

#: The two sides of a box: what holds everywhere in it, and what may hold somewhere. Also its two altitudes.
LOW, HIGH = range(2)


def _record(*names: str) -> np.dtype[np.void]:
    return np.dtype([(name, np.float64) for name in names], align=True)


#: The constants of a RadioModel and an Upload. A root is a gain to the power 1 / pattern_power.
PHYSICS = _record(
    "snr_scale",  # K, less the margin for shadowing
    "margin",
    "shadowing_db",
    "pattern_power",
    "exponent",
    "falloff",  # the power of d² by which a root falls
    "near_m2",
    "los_a",
    "los_b",
    "nlos_factor",
    "building_root",
    "vehicle_root",
    "efficiency",  # in nat/s/Hz
    "least_snr",  # no upload finishes if all its cells are below this
    "probability",
)
#: A cell or a server, as a site sees it.
POINT = _record(
    "reach_m",  # the horizontal distance
    "east",  # and its unit vector
    "north",
    "z_m",
    "clear_from_m",  # of buildings
    "over_vehicles_from_m",
    "share",  # of the upload time
)
#: A point from one altitude. With the panel facing it at the tilt θ, the root of its gain in the open is
#: level·cos θ + rise·sin θ, which cannot exceed `strength`.
SIGHT = _record(
    "level",
    "rise",
    "strength",
    "nearness_per_m2",  # 1/d²
    "los",  # the probability of line of sight
    "kept",  # the share of the root that buildings and vehicles leave
)
#: A box: its altitudes, the cosine and sine of its tilts, its middle azimuth as a unit vector, and half its turn.
BOX = _record("low_m", "high_m", "cos_low", "sin_low", "cos_high", "sin_high", "east", "north", "cos_half", "sin_half")
#: A row of Demand.thresholds.
THRESHOLD = _record("short_snr", "enough_snr", "excess")


def physics_of(radio: RadioModel, upload: Upload) -> Record:
    """One PHYSICS record."""
    margin, root = radio.margin(upload.probability), 1 / radio.law.pattern_power
    values = {
        **radio.law._asdict(),
        **{name: getattr(radio, name) for name in ("shadowing_db", "los_a", "los_b", "nlos_factor")},
        "snr_scale": radio.snr_scale * margin,
        "margin": margin,
        "falloff": radio.law.exponent / (2 * radio.law.pattern_power),
        "building_root": radio.building_factor**root,
        "vehicle_root": radio.vehicle_factor**root,
        "efficiency": upload.efficiency,
        "least_snr": math.expm1(upload.efficiency) * (1 - SAFETY),
        "probability": upload.probability,
    }
    return np.array([tuple(values[name] for name in PHYSICS.names or ())], PHYSICS)[0]


def points_of(
    site_m: tuple[float, float],
    points_m: Floats,
    clear_from_m: Floats,
    over_vehicles_from_m: Floats | float = -math.inf,
    share: Floats | float = 1.0,
) -> Record:
    """POINT records."""
    dx, dy = points_m[:, 0] - site_m[0], points_m[:, 1] - site_m[1]
    points = np.empty(len(points_m), POINT)
    points["reach_m"] = reach_m = np.hypot(dx, dy)
    points["east"], points["north"] = np.array([dx, dy]) / np.maximum(reach_m, 1e-300)
    points["z_m"], points["share"] = points_m[:, 2], share
    points["clear_from_m"], points["over_vehicles_from_m"] = clear_from_m, over_vehicles_from_m
    return points


def boxes_of(low: Floats, high: Floats) -> Record:
    """BOX records, from corners whose columns are altitude, tilt and azimuth."""
    angles = [low[:, 1], high[:, 1], (low[:, 2] + high[:, 2]) / 2, np.minimum((high[:, 2] - low[:, 2]) / 2, 180)]
    sin, cos = direction(np.array(angles))
    columns = [low[:, 0], high[:, 0], cos[0], sin[0], cos[1], sin[1], sin[2], cos[2], cos[3], sin[3]]
    return np.column_stack(columns).view(BOX)[:, 0]
