"""The settings, with their ranges and defaults. The defaults are those of configs/urban.yaml."""

import math
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from raise_cli.config import limits
from raise_cli.config.area import Area, Buildings
from raise_cli.config.fields import (
    ConfigSection,
    ConflictError,
    Coordinate,
    Height,
    Number,
    Seed,
    Whole,
)
from raise_cli.config.plan import Planning
from raise_cli.config.radio import Radio
from raise_cli.config.ris import Ris
from raise_cli.config.simulation import Simulation
from raise_cli.config.traffic import Traffic

_Slots = Annotated[Whole, Field(ge=0, le=1_000_000)]
_Capacity = Annotated[
    Annotated[_Slots, Tag("")] | Annotated[tuple[_Slots, ...], Tag(" ")],
    Discriminator(lambda value: " " if isinstance(value, list | tuple) else ""),
]


class Servers(ConfigSection):
    """The edge servers."""

    count: Whole = Field(default=4, ge=0, le=limits.SERVERS)
    offset_m: Coordinate = 12.0
    height_m: Height = 6.0
    capacity: _Capacity = 3
    tflops_per_task: Number = Field(default=20.0, gt=0, le=1e12)
    positions_m: tuple[tuple[Coordinate, Coordinate, Height], ...] | None = Field(
        default=None, max_length=limits.SERVERS
    )
    existing: bool = True  # False for those that `init` made up

    @model_validator(mode="before")
    @classmethod
    def _count_positions(cls, values: Any) -> Any:
        positions = values.get("positions_m") if isinstance(values, dict) else None
        if isinstance(positions, list | tuple) and len(positions) <= limits.SERVERS:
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


class Task(ConfigSection):
    """The task that a vehicle offloads in an instance."""

    samples: Whole = Field(default=2, ge=1, le=10**9)
    bits_per_sample: Number = Field(default=9_830_400.0, ge=1, le=1e15)
    gflop_per_sample: Number = Field(default=89.7, ge=0, le=1e15)
    deadline_s: Number = Field(default=0.1, gt=0, le=3600)
    min_completion_probability: Number = Field(default=0.75, gt=0, le=1)
    probability: Number = Field(default=1.0, ge=0, le=1)

    @property
    def bits(self) -> float:
        return self.samples * self.bits_per_sample


class Search(ConfigSection):
    """The grid's steps, and the seed of the randomised methods."""

    altitude_step_m: Number = Field(default=1.0, ge=1e-6)
    tilt_step_deg: Number = Field(default=1.0, ge=1e-6)
    azimuth_step_deg: Number = Field(default=5.0, ge=1e-6)
    seed: Seed = 1


class Config(ConfigSection):
    """All settings. Make one with `load_config`."""

    traffic: Traffic = Field(default_factory=Traffic)
    area: Area = Field(default_factory=Area)
    ris: Ris = Field(default_factory=Ris)
    servers: Servers = Field(default_factory=Servers)
    radio: Radio = Field(default_factory=Radio)
    task: Task = Field(default_factory=Task)
    buildings: Buildings = Field(default_factory=Buildings)
    search: Search = Field(default_factory=Search)
    plan: Planning = Field(default_factory=Planning)
    simulation: Simulation = Field(default_factory=Simulation)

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
        shadowed = self.radio.panel_shadowing_db or self.radio.direct_model != "none"
        if self.radio.model == "physical" and shadowed and self.task.min_completion_probability == 1:
            raise ConflictError(
                "no upload is certain to finish under shadowing. Lower min_completion_probability, say to 0.999.",
                "task.min_completion_probability",
                "radio.model",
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


def without_servers(config: Config) -> Config:
    capacity = config.servers.capacity
    return changed(
        config,
        "servers",
        count=0,
        positions_m=(),
        capacity=max(capacity, default=0) if isinstance(capacity, tuple) else capacity,
    )


def step_count(low: float, high: float, step: float) -> int:
    """How many of low, low + step, … do not pass `high`, allowing for rounding in the last."""
    return math.floor((high - low) / step + 1e-9) + 1
