"""The two hops of a path through the panel."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.model.placement import Placement
from raise_cli.model.radio import PanelLaw
from raise_cli.model.view import SiteView


class Hops(NamedTuple):
    """Hops between the panel and some points."""

    gain: Floats
    los_probability: Floats


def los_probability(elevation_deg: Floats, a: float, b: float) -> Floats:
    """Chance that a hop is line-of-sight; equation 2 of docs/model.md."""
    return 1 / (1 + a * np.exp(-b * (elevation_deg - a)))


def hop_gain(law: PanelLaw, distance_m: Floats, cosine: Floats | float) -> Floats:
    """Equations 1 and 12. `cosine` is that of the angle from the panel's normal."""
    return np.maximum(0, cosine) ** law.pattern_power / (distance_m**2 + law.near_m2) ** (law.exponent / 2)


def hops(view: SiteView, placement: Placement, points_m: Floats, clear_from_m: Floats) -> Hops:
    """The hop to each point."""
    radio, offset = view.radio, points_m - [*view.ris_xy_m, placement.altitude_m]
    distance_m = np.linalg.norm(offset, axis=1)
    distance_m[distance_m == 0] = np.inf  # a point at the panel's centre has no link
    gain = hop_gain(radio.law, distance_m, offset @ placement.normal / distance_m)
    elevation_deg = np.degrees(np.arctan2(-offset[:, 2], np.hypot(offset[:, 0], offset[:, 1])))
    in_the_open = placement.altitude_m >= clear_from_m
    return Hops(
        gain * np.where(in_the_open, 1, radio.building_factor),
        los_probability(elevation_deg, radio.los_a, radio.los_b) * in_the_open,
    )


def cell_hops(view: SiteView, placement: Placement) -> Hops:
    """The hop to every cell of every task."""
    gain, los = hops(view, placement, view.demand.cells_m, view.cell_clear_from_m)
    kept = np.where(placement.altitude_m >= view.task_clear_from_m, 1, view.radio.vehicle_factor)
    return Hops(gain * np.repeat(kept, view.demand.cell_counts), los)


def server_hops(view: SiteView, placement: Placement) -> Hops:
    """The hop to every server."""
    return hops(view, placement, view.servers_m, view.server_clear_from_m)
