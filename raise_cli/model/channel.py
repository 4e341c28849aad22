"""The radio channel from a vehicle through the panel to a server."""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.config.schema import Config
from raise_cli.model.placement import Placement
from raise_cli.model.scene import Scene


class Hops(NamedTuple):
    """Hops between the panel and some points."""

    gain: Floats  # F / d^α
    los_probability: Floats


def los_probability(elevation_deg: Floats, a: float, b: float) -> Floats:
    """Chance that a hop is line-of-sight; equation 2 of docs/model.md."""
    return 1 / (1 + a * np.exp(-b * (elevation_deg - a)))


def link_budget(config: Config) -> float:
    """K, the SNR of a link whose hops both have gain 1; equation 4."""
    ris, wavelength_m = config.ris, config.radio.wavelength_m
    side_m = ris.element_size_wavelengths * wavelength_m
    aperture = (ris.rows * ris.columns * side_m * wavelength_m * ris.reflection_amplitude) ** 2
    return config.radio.power_over_noise * ris.element_gain * aperture / (64 * math.pi**3)


def rate_bps(snr: Floats, bandwidth_hz: float) -> Floats:
    """Equation 5."""
    return bandwidth_hz * np.log1p(snr) / math.log(2)


def hops(scene: Scene, placement: Placement, points_m: Floats, clear_from_m: Floats) -> Hops:
    """The gain (equation 1) and line-of-sight probability of the hop to each point."""
    radio = scene.config.radio
    offset = points_m - [*scene.ris_xy_m, placement.altitude_m]
    distance = np.linalg.norm(offset, axis=1)
    distance[distance == 0] = np.inf  # a point at the panel's centre has no link
    pattern = np.maximum(0, offset @ placement.normal / distance) ** 3
    elevation_deg = np.degrees(np.arctan2(-offset[:, 2], np.hypot(offset[:, 0], offset[:, 1])))
    in_the_open = placement.altitude_m >= clear_from_m
    return Hops(
        pattern / distance**radio.path_loss_exponent, los_probability(elevation_deg, *radio.los_curve) * in_the_open
    )


def cell_hops(scene: Scene, placement: Placement) -> Hops:
    """The hop to every cell of every vehicle."""
    return hops(scene, placement, scene.cells_m, scene.cell_clear_from_m)


def server_hops(scene: Scene, placement: Placement) -> Hops:
    """The hop to every server."""
    return hops(scene, placement, scene.servers_m, scene.server_clear_from_m)
