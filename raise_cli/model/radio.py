"""A radio model as a set of constants. Everything below this file reads them, and never asks which model it has."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import NamedTuple

from raise_cli.config.radio import Radio
from raise_cli.config.ris import Ris
from raise_cli.model.direct import DIRECT_LAWS, Direct
from raise_cli.model.reflections import Tracing

_THERMAL_NOISE_DBM_PER_HZ = -174
#: A ray trace round one corner was this much stronger than the model, give or take. See docs/trust.md.
NLOS_RELIEF_DB = 10.0


class PanelLaw(NamedTuple):
    """A hop of length d has the gain c^pattern_power / (d² + near_m2)^(exponent/2), at a cosine c from the normal.

    Equations 1 and 12 of docs/model.md. The engine takes a pattern power of 1, 2 or 3.
    """

    pattern_power: int
    exponent: float
    near_m2: float = 0.0


class Elements(NamedTuple):
    """The grid of the panel's elements."""

    rows: int
    columns: int
    side_m: float
    wavelength_m: float

    @property
    def diagonal_m(self) -> float:
        return self.side_m * math.hypot(self.rows, self.columns)


@dataclass(frozen=True)
class RadioModel:
    """Factors are the share of its power that a hop keeps. The defaults leave each effect out."""

    law: PanelLaw
    elements: Elements
    snr_scale: float  # K, the SNR through the panel when both hops have gain 1
    los_a: float = 0.0  # of equation 2; with 0, a hop in the open is always line-of-sight
    los_b: float = 0.0
    nlos_factor: float = 1.0  # ξ, when a hop is not line-of-sight
    building_factor: float = 1.0  # when it passes through a building, on top of ξ
    vehicle_factor: float = 1.0  # when it passes through another vehicle
    shadowing_db: float = 0.0  # σ of a path through the panel. A model has either this or random blockage.
    direct: Direct | None = None
    roof_antennas: bool = False  # whether a tall vehicle carries its antenna higher

    def margin(self, probability: float) -> float:
        """The factor by which shadowing lowers the SNR through the panel, in all but the worst draws."""
        return 10 ** (-self.shadowing_db * NormalDist().inv_cdf(probability) / 10) if self.shadowing_db else 1.0

    def stronger(self, extra_db: float) -> "RadioModel":
        """The same with more gain through the panel."""
        return replace(self, snr_scale=self.snr_scale * 10 ** (extra_db / 10))

    def without_vehicles(self) -> "RadioModel":
        """The same if no vehicle stood in another's way."""
        return replace(self, vehicle_factor=1.0, direct=self.direct and replace(self.direct, vehicle_loss_db=0.0))

    def under(self, model: str, relief_db: float = 0.0) -> "RadioModel":
        """The same with one of direct.MODELS."""
        return replace(self, direct=self.direct and replace(self.direct, model=model, nlos_relief_db=relief_db))


def paper_model(radio: Radio, ris: Ris) -> RadioModel:
    """Equations 1 to 4."""
    side_m = ris.element_size_wavelengths * radio.wavelength_m
    aperture = (ris.rows * ris.columns * side_m * radio.wavelength_m * ris.reflection_amplitude) ** 2
    power_over_noise = 10 ** (_budget_db(radio, radio.noise_dbm) / 10)
    return RadioModel(
        PanelLaw(3, radio.path_loss_exponent),
        Elements(ris.rows, ris.columns, side_m, radio.wavelength_m),
        snr_scale=power_over_noise * ris.element_gain * aperture / (64 * math.pi**3),
        los_a=radio.los_a if radio.los_model == "elevation" else 0.0,
        los_b=radio.los_b,
        nlos_factor=10 ** (-radio.nlos_loss_db / 10),
    )


def physical_model(radio: Radio, ris: Ris, material: str) -> RadioModel:
    """Equations 12 to 17."""
    noise_dbm = _THERMAL_NOISE_DBM_PER_HZ + 10 * math.log10(radio.bandwidth_hz) + radio.noise_figure_db
    budget_db, side_m = _budget_db(radio, noise_dbm), radio.wavelength_m / 2
    rows, columns = (max(round(length_m / side_m), 1) for length_m in (ris.height_m, ris.width_m))
    law, frequency_ghz = DIRECT_LAWS.get(radio.direct_model), radio.frequency_ghz
    behind = Tracing(frequency_ghz, material, radio.bounces, radio.corner_model != "none"), radio.bounce_loss_db
    return RadioModel(
        PanelLaw(1, 2.0, (ris.width_m**2 + ris.height_m**2) / 8),
        Elements(rows, columns, side_m, radio.wavelength_m),
        snr_scale=10 ** ((budget_db - ris.loss_db) / 10) * (ris.width_m * ris.height_m / (4 * math.pi)) ** 2,
        building_factor=0.0,
        vehicle_factor=10 ** (-radio.vehicle_loss_db / 10),
        shadowing_db=radio.panel_shadowing_db,
        direct=law and Direct(law, frequency_ghz, budget_db, radio.vehicle_loss_db, *behind, radio.nlos_model),
        roof_antennas=True,
    )


def radio_model(radio: Radio, ris: Ris, material: str = "concrete") -> RadioModel:
    """The model that `radio.model` names."""
    return physical_model(radio, ris, material) if radio.model == "physical" else paper_model(radio, ris)


def open_direct(radio: Radio) -> Direct:
    """The direct links that the paper's model takes as blocked, with its power and noise."""
    return Direct(DIRECT_LAWS["umi"], radio.frequency_ghz, _budget_db(radio, radio.noise_dbm), vehicle_loss_db=0.0)


def _budget_db(radio: Radio, noise_dbm: float) -> float:
    return radio.transmit_power_dbm + radio.antenna_gain_db - noise_dbm
