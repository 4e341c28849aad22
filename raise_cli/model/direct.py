"""The direct path from a vehicle to a server; equations 14 to 17 of docs/model.md.

No placement changes it, so it stands only here.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.config.radio import SPEED_OF_LIGHT_MPS
from raise_cli.model.links import CORNER, LOS, NONE, REFLECTED, STATISTICAL
from raise_cli.model.reflections import Tracing
from raise_cli.model.upload import Upload, finishes, wanted_draw

#: The models of what lies behind a building. Rough is traced, with ROUGH_DB more lost at each bounce.
MODELS = ("statistical", "traced", "rough")
ROUGH_DB = 6.0
_TRACED_SHADOWING_DB = 4.0

#: The distances at which a reach is looked for, 5% apart.
RADII_M = np.geomspace(1, 1e9, 400)


def first_radius_m(useful: Bools) -> float:
    """The first of RADII_M that is of no use."""
    return np.inf if useful.all() else float(RADII_M[useful.argmin()])


class Signals(NamedTuple):
    """For some cells: the median SNR, the σ of its shadowing, and the kind of path."""

    snr_db: Floats
    sigma_db: Floats
    kind: Ints


class _Span(NamedTuple):
    """The geometry of some direct segments. The heights are those above the vehicle's z."""

    distance_m: Floats  # at least 1
    ground_m: Floats  # the horizontal distance
    server_height_m: Floats
    vehicle_height_m: Floats


def span_to(server_m: Floats, cells_m: Floats, vehicle_z_m: Floats) -> _Span:
    ground_m = np.hypot(cells_m[:, 0] - server_m[0], cells_m[:, 1] - server_m[1])
    distance_m = np.maximum(np.hypot(ground_m, cells_m[:, 2] - server_m[2]), 1)
    return _Span(distance_m, ground_m, server_m[2] - vehicle_z_m, cells_m[:, 2] - vehicle_z_m)


class DirectLaw(NamedTuple):
    """`losses_db` gives the loss in line of sight, and that out of it, for some segments and a frequency in GHz."""

    losses_db: Callable[[_Span, float], tuple[Floats, Floats]]
    los_shadowing_db: float
    nlos_shadowing_db: float


def street_canyon(span: _Span, frequency_ghz: float) -> tuple[Floats, Floats]:
    """Urban microcell of TR 38.901."""
    log_d, log_f = np.log10(span.distance_m), np.log10(frequency_ghz)
    server_m, vehicle_m = span.server_height_m, span.vehicle_height_m
    wavelength_m = SPEED_OF_LIGHT_MPS / (frequency_ghz * 1e9)
    breakpoint_m = 4 * np.maximum(server_m - 1, 0.1) * np.maximum(vehicle_m - 1, 0.1) / wavelength_m
    beyond_db = 40 * log_d - 9.5 * np.log10(breakpoint_m**2 + (server_m - vehicle_m) ** 2)
    los_db = 32.4 + 20 * log_f + np.where(span.ground_m > breakpoint_m, beyond_db, 21 * log_d)
    return los_db, np.maximum(los_db, 22.4 + 35.3 * log_d + 21.3 * log_f - 0.3 * (vehicle_m - 1.5))


def v2x_urban(span: _Span, frequency_ghz: float) -> tuple[Floats, Floats]:
    """Urban grid of TR 37.885."""
    log_d, log_f = np.log10(span.distance_m), np.log10(frequency_ghz)
    return 38.77 + 16.7 * log_d + 18.2 * log_f, 36.85 + 30 * log_d + 18.9 * log_f


def v2x_highway(span: _Span, frequency_ghz: float) -> tuple[Floats, Floats]:
    """Highway of TR 37.885. Behind a building it is the urban grid's."""
    return 32.4 + 20 * np.log10(span.distance_m * frequency_ghz), v2x_urban(span, frequency_ghz)[1]


DIRECT_LAWS = {
    "umi": DirectLaw(street_canyon, 4.0, 7.82),
    "v2x-urban": DirectLaw(v2x_urban, 3.0, 4.0),
    "v2x-highway": DirectLaw(v2x_highway, 3.0, 4.0),
}


@dataclass(frozen=True)
class Direct:
    """A law with the link budget: the SNR, in dB, of a path that loses nothing."""

    law: DirectLaw
    frequency_ghz: float
    budget_db: float
    vehicle_loss_db: float
    tracing: Tracing | None = None
    bounce_loss_db: float = 0.0
    model: str = "statistical"
    nlos_relief_db: float = 0.0  # taken off every loss out of line of sight, to test how much an answer rests on it

    @property
    def traced(self) -> bool:
        return self.model != "statistical"

    def useful_snr_db(self, upload: Upload) -> float:
        """An upload needs a cell with a median SNR above this, whatever the kind of its path."""
        margin_db = min(
            sigma_db * wanted_draw(upload) for sigma_db in (self.law.los_shadowing_db, _TRACED_SHADOWING_DB)
        )
        return 10 * math.log10(math.expm1(upload.efficiency)) + margin_db - 1e-9

    def take_better(self, signals: Signals, cells: Ints, losses_db: Floats) -> None:
        """Replace the straight paths of some cells by traced ones, where those lose less.

        Column 0 of `losses_db` is the least loss round a corner, and column k the least with up to k bounces.
        """
        bounce_db = self.bounce_loss_db + (ROUGH_DB if self.model == "rough" else 0)
        for bounces, loss_db in enumerate(losses_db.T):
            snr_db = self.budget_db - bounces * bounce_db - loss_db
            own = cells[better := snr_db > signals.snr_db[cells]]
            signals.snr_db[own], signals.sigma_db[own] = snr_db[better], _TRACED_SHADOWING_DB
            signals.kind[own] = REFLECTED if bounces else CORNER

    def signals(
        self, server_m: Floats, cells_m: Floats, road_z_m: Floats, behind_building: Bools, behind_vehicle: Bools
    ) -> Signals:
        """Of the straight path from each cell to a server."""
        return self._signals(span_to(server_m, cells_m, road_z_m), behind_building, behind_vehicle)

    def reach_m(self, upload: Upload, tallest_m: float, behind_building: bool) -> float:
        """From this distance, no cell of an antenna up to `tallest_m` above its road is strong enough for an upload."""
        best = _Span(RADII_M, np.zeros(1), np.zeros(1), np.array([tallest_m]))  # a breakpoint only adds loss
        snr_db, sigma_db, _ = self._signals(best, np.array([behind_building]), np.zeros(1, bool))
        useful = finishes(upload, snr_db - sigma_db * wanted_draw(upload), np.ones(1), np.arange(len(RADII_M)))
        return first_radius_m(useful)

    def _signals(self, span: _Span, behind_building: Bools, behind_vehicle: Bools) -> Signals:
        los_db, nlos_db = self.law.losses_db(span, self.frequency_ghz)
        los_db = los_db + self.vehicle_loss_db * behind_vehicle
        nlos_db = nlos_db + (np.inf if self.traced else -self.nlos_relief_db)
        return Signals(
            self.budget_db - np.where(behind_building, nlos_db, los_db),
            np.where(behind_building, self.law.nlos_shadowing_db, self.law.los_shadowing_db),
            np.where(behind_building, NONE if self.traced else STATISTICAL, LOS),
        )
