"""The settings of the traffic."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import ConfigSection, ConflictError, File, Number, Seed, Whole, any_case, require_order
from raise_cli.config.reading import (
    Angles,
    AngleUnit,
    Columns,
    Coordinates,
    Label,
    Labels,
    LengthUnit,
    Position,
    SpeedUnit,
    TimeUnit,
    VehicleSizes,
    YAxis,
    spelled,
)

CarFollowing = Literal["Krauss", "IDM"]

#: The settings that say how to read a trace file.
READING = frozenset(
    {"coordinates", "angles", "allow_truncated", "columns", "recording", "skip_types", "vehicle_sizes", "max_gap_s"}
    | {"time_unit", "frame_rate_hz", "length_unit", "speed_unit", "angle_unit", "position", "y_axis"}
)


class Traffic(ConfigSection):
    """Where the vehicles come from, and when they are sampled."""

    arrival_rate_per_s: Number = Field(default=0.7, ge=0, le=100)
    speed_min_kmh: Number = Field(default=40.0, ge=1, le=500)
    speed_max_kmh: Number = Field(default=72.0, ge=1, le=500)
    car_following: Annotated[CarFollowing, any_case(CarFollowing)] = "Krauss"
    accel_mps2: Number = Field(default=2.0, ge=0.01, le=100)
    decel_mps2: Number = Field(default=3.0, ge=0.01, le=100)
    truck_share: Number = Field(default=0.0, ge=0, le=1)
    instances: Whole = Field(default=500, ge=1, le=limits.INSTANCES)
    interval_s: Number = Field(default=5.0, ge=0, le=limits.SIMULATED_SECONDS)
    warmup_s: Number = Field(default=60.0, ge=0, le=limits.SIMULATED_SECONDS)
    seed: Seed = 1
    trace: File | None = None
    sumo_config: File | None = None
    coordinates: Annotated[Coordinates, any_case(Coordinates)] = "auto"
    angles: Annotated[Angles, any_case(Angles)] = "auto"
    allow_truncated: bool = False
    columns: Columns = Columns()
    recording: Label | None = None
    time_unit: Annotated[TimeUnit, spelled(TimeUnit)] = "auto"
    frame_rate_hz: Annotated[Number, Field(ge=0.001, le=100_000)] | None = None
    length_unit: Annotated[LengthUnit, spelled(LengthUnit)] = "auto"
    speed_unit: Annotated[SpeedUnit, spelled(SpeedUnit)] = "auto"
    angle_unit: Annotated[AngleUnit, spelled(AngleUnit)] = "auto"
    position: Annotated[Position, spelled(Position)] = "auto"
    y_axis: Annotated[YAxis, any_case(YAxis)] = "auto"
    max_gap_s: Annotated[Number, Field(ge=0, le=86_400)] | None = None
    skip_types: Labels | None = None
    vehicle_sizes: VehicleSizes | None = None

    @model_validator(mode="before")
    @classmethod
    def _nest(cls, values: Any) -> Any:
        """Let a key such as columns.x, as --set gives it, change one entry."""
        if not isinstance(values, dict):
            return values
        values = dict(values)
        for key in list(values):
            parent, dot, name = str(key).partition(".")
            if dot and parent in ("columns", "vehicle_sizes") and isinstance(values.get(parent) or {}, dict):
                values[parent] = (values.get(parent) or {}) | {name: values.pop(key)}
        return values

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_order(self, "speed_min_kmh", "speed_max_kmh")
        if self.trace and self.sumo_config:
            raise ConflictError("trace and sumo_config are both set. Keep one.", "trace", "sumo_config")
        if self.frame_rate_hz and self.time_unit != "auto":
            raise ConflictError("frame_rate_hz and time_unit are both set. Keep one.", "frame_rate_hz", "time_unit")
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
