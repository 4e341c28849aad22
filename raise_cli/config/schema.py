"""The settings, with their ranges and defaults. The defaults are those of configs/urban.yaml."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import (
    ConflictError,
    Coordinate,
    Decibels,
    File,
    Heading,
    Height,
    Number,
    Section,
    Seed,
    Whole,
    any_case,
    require_order,
)
from raise_cli.config.ris import Ris

SPEED_OF_LIGHT_MPS = 299_792_458

CarFollowing = Literal["Krauss", "IDM"]
Coordinates = Literal["auto", "metres", "lonlat"]
Angles = Literal["auto", "compass", "legacy", "motion"]
LosModel = Literal["elevation", "clear"]

_Slots = Annotated[Whole, Field(ge=0, le=1_000_000)]
_Capacity = Annotated[
    Annotated[_Slots, Tag("")] | Annotated[tuple[_Slots, ...], Tag(" ")],
    Discriminator(lambda value: " " if isinstance(value, list | tuple) else ""),
]


class Traffic(Section):
    """Where the vehicles come from, and when they are sampled."""

    arrival_rate_per_s: Number = Field(default=0.7, ge=0, le=100)
    speed_min_kmh: Number = Field(default=40.0, ge=1, le=500)
    speed_max_kmh: Number = Field(default=72.0, ge=1, le=500)
    car_following: Annotated[CarFollowing, any_case(CarFollowing)] = "Krauss"
    accel_mps2: Number = Field(default=2.0, ge=0.01, le=100)
    decel_mps2: Number = Field(default=3.0, ge=0.01, le=100)
    instances: Whole = Field(default=500, ge=1, le=limits.INSTANCES)
    interval_s: Number = Field(default=5.0, ge=0, le=limits.SIMULATED_SECONDS)
    warmup_s: Number = Field(default=60.0, ge=0, le=limits.SIMULATED_SECONDS)
    seed: Seed = 1
    trace: File | None = None
    sumo_config: File | None = None
    coordinates: Annotated[Coordinates, any_case(Coordinates)] = "auto"
    angles: Annotated[Angles, any_case(Angles)] = "auto"
    allow_truncated: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_order(self, "speed_min_kmh", "speed_max_kmh")
        if self.trace and self.sumo_config:
            raise ConflictError("trace and sumo_config are both set. Keep one.", "trace", "sumo_config")
        if not self.trace and self.warmup_s + (self.instances - 1) * self.interval_s > limits.SIMULATED_SECONDS:
            raise ConflictError(
                f"instances × interval_s is over {limits.SIMULATED_SECONDS:,} s of traffic, the limit. Lower one.",
                "instances",
                "interval_s",
                "warmup_s",
            )
        return self

    @property
    def speed_range_mps(self) -> tuple[float, float]:
        return self.speed_min_kmh / 3.6, self.speed_max_kmh / 3.6


class Area(Section):
    """The rectangle whose vehicles offload."""

    x_m: Coordinate = 0.0
    y_m: Coordinate = 0.0
    heading_deg: Heading = 90.0
    length_m: Number = Field(default=200.0, gt=0, le=10 * limits.COORDINATE_M)
    width_m: Number = Field(default=16.0, gt=0, le=10 * limits.COORDINATE_M)
    lon_deg: Annotated[Number, Field(ge=-180, le=180)] | None = None
    lat_deg: Annotated[Number, Field(ge=-90, le=90)] | None = None
    projection: str | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.lon_deg is None) != (self.lat_deg is None):
            raise ConflictError("lon_deg and lat_deg go together. Set both or neither.", "lon_deg", "lat_deg")
        return self


class Servers(Section):
    """The edge servers."""

    count: Whole = Field(default=4, ge=1, le=limits.SERVERS)
    offset_m: Coordinate = 12.0
    height_m: Height = 6.0
    capacity: _Capacity = 3
    tflops_per_task: Number = Field(default=20.0, gt=0, le=1e12)
    positions_m: tuple[tuple[Coordinate, Coordinate, Height], ...] | None = Field(
        default=None, min_length=1, max_length=limits.SERVERS
    )

    @model_validator(mode="before")
    @classmethod
    def _count_positions(cls, values: Any) -> Any:
        positions = values.get("positions_m") if isinstance(values, dict) else None
        if isinstance(positions, list | tuple) and 0 < len(positions) <= limits.SERVERS:
            return {**values, "count": len(positions)}
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.capacities) != self.count:
            raise ConflictError(
                f"capacity lists {len(self.capacities)} values for {self.count} servers. "
                "Give one number, or one for each server.",
                "capacity",
                "count",
            )
        return self

    @property
    def capacities(self) -> tuple[int, ...]:
        return self.capacity if isinstance(self.capacity, tuple) else (self.capacity,) * self.count


class Radio(Section):
    """The channel."""

    frequency_ghz: Number = Field(default=5.9, ge=1e-3, le=10_000)
    bandwidth_mhz: Number = Field(default=20.0, ge=1e-6, le=1e6)
    transmit_power_dbm: Decibels = 15.0
    antenna_gain_db: Decibels = 20.0
    noise_dbm: Decibels = -100.0
    path_loss_exponent: Number = Field(default=2.7, gt=0, le=10)
    nlos_loss_db: Number = Field(default=20.0, ge=0, le=300)
    los_a: Number = Field(default=11.95, ge=0, le=100)
    los_b: Number = Field(default=0.136, ge=0, le=3)
    los_model: Annotated[LosModel, any_case(LosModel)] = "elevation"
    vehicle_antenna_height_m: Number = Field(default=1.5, ge=0, le=1000)
    cell_length_m: Number = Field(default=1.0, ge=1e-3, le=1e6)

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT_MPS / (self.frequency_ghz * 1e9)

    @property
    def bandwidth_hz(self) -> float:
        return self.bandwidth_mhz * 1e6

    @property
    def nlos_factor(self) -> float:
        """ξ, the share of its power that a blocked hop keeps."""
        return 10 ** (-self.nlos_loss_db / 10)

    @property
    def power_over_noise(self) -> float:
        """Transmit power times both antenna gains, over the noise power."""
        return 10 ** ((self.transmit_power_dbm + self.antenna_gain_db - self.noise_dbm) / 10)

    @property
    def los_curve(self) -> tuple[float, float]:
        """The a and b of the line-of-sight probability. With a = 0 it is 1 at every elevation."""
        return (self.los_a if self.los_model == "elevation" else 0.0), self.los_b


class Task(Section):
    """The task that every vehicle offloads in every instance."""

    samples: Whole = Field(default=2, ge=1, le=10**9)
    bits_per_sample: Number = Field(default=9_830_400.0, ge=1, le=1e15)
    gflop_per_sample: Number = Field(default=89.7, ge=0, le=1e15)
    deadline_s: Number = Field(default=0.1, gt=0, le=3600)
    min_completion_probability: Number = Field(default=0.75, gt=0, le=1)

    @property
    def bits(self) -> float:
        return self.samples * self.bits_per_sample


class Buildings(Section):
    """Buildings that block hops."""

    file: File | None = None
    default_height_m: Number = Field(default=12.0, gt=0, le=2000)
    level_height_m: Number = Field(default=3.0, gt=0, le=100)
    ground_m: Height = 0.0


class Search(Section):
    """The grid's steps, and the seed of the randomised methods."""

    altitude_step_m: Number = Field(default=1.0, ge=1e-6)
    tilt_step_deg: Number = Field(default=1.0, ge=1e-6)
    azimuth_step_deg: Number = Field(default=5.0, ge=1e-6)
    seed: Seed = 1


class Config(Section):
    """All settings. Make one with `load_config`."""

    traffic: Traffic = Field(default_factory=Traffic)
    area: Area = Field(default_factory=Area)
    ris: Ris = Field(default_factory=Ris)
    servers: Servers = Field(default_factory=Servers)
    radio: Radio = Field(default_factory=Radio)
    task: Task = Field(default_factory=Task)
    buildings: Buildings = Field(default_factory=Buildings)
    search: Search = Field(default_factory=Search)

    @model_validator(mode="after")
    def _check(self) -> Self:
        points = self.grid_points(with_azimuth=False)
        if points > limits.GRID_POINTS:
            raise ConflictError(
                f"the grid would have {points:,} points, and the limit is {limits.GRID_POINTS:,}. "
                "Use larger steps; the exact method needs no grid.",
                "search.altitude_step_m",
                "search.tilt_step_deg",
            )
        cells = self.upload_s * self.traffic.speed_range_mps[1] / self.radio.cell_length_m
        if cells >= limits.CELLS_PER_UPLOAD and not (self.traffic.trace or self.traffic.sumo_config):
            raise ConflictError(
                f"an upload would cross {cells:,.0f} cells, and the limit is {limits.CELLS_PER_UPLOAD:,}. "
                "Use longer cells or a shorter deadline.",
                "radio.cell_length_m",
                "task.deadline_s",
            )
        return self

    def grid_points(self, with_azimuth: bool) -> int:
        """The size of the largest site's grid."""
        return max(
            step_count(*mount.altitudes_m, self.search.altitude_step_m)
            * step_count(*mount.tilts_deg, self.search.tilt_step_deg)
            * (step_count(*mount.azimuths_deg, self.search.azimuth_step_deg) if with_azimuth else 1)
            for mount in self.ris.mounts
        )

    @property
    def computing_s(self) -> float:
        return self.task.samples * self.task.gflop_per_sample / (self.servers.tflops_per_task * 1000)

    @property
    def upload_s(self) -> float:
        """T, the part of the deadline that computing leaves. It may be negative."""
        return self.task.deadline_s - self.computing_s


def changed(config: Config, section: str, **values: Any) -> Config:
    """A copy with some values of one section replaced. They are not validated."""
    return config.model_copy(update={section: getattr(config, section).model_copy(update=values)})


def step_count(low: float, high: float, step: float) -> int:
    """How many of low, low + step, … do not pass `high`, allowing for rounding in the last."""
    return math.floor((high - low) / step + 1e-9) + 1
