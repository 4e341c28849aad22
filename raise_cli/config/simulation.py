"""The settings of `raise simulate`: how long it runs, what arrives, and how tasks are served."""

import math
from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import ConfigSection, ConflictError, Decibels, Name, Number, Seed, Whole, any_case

_SHARE_TOLERANCE = 1.5e-3  # thirds may be written as 0.333


class TaskClass(ConfigSection):
    """A kind of task, and its share of the arrivals."""

    name: Name
    share: Number = Field(ge=0, le=1)
    bits: Number = Field(ge=1, le=1e24)
    gflop: Number = Field(ge=0, le=1e24)
    deadline_s: Number = Field(gt=0, le=3600)


MIXED = (
    TaskClass(name="camera", share=0.5, bits=19_660_800, gflop=179.4, deadline_s=0.1),
    TaskClass(name="video", share=0.35, bits=3_200_000, gflop=89.7, deadline_s=0.1),
    TaskClass(name="heavy", share=0.15, bits=12_000_000, gflop=2000, deadline_s=0.5),
)

_Classes = Annotated[
    Annotated[Literal["mixed"], any_case(Literal["mixed"]), Tag("")]
    | Annotated[tuple[TaskClass, ...], Field(min_length=1, max_length=limits.TASK_CLASSES), Tag(" ")],
    Discriminator(lambda value: "" if isinstance(value, str) else " "),
]


class Simulation(ConfigSection):
    """Tasks in time."""

    duration_s: Number = Field(default=60.0, gt=0, le=limits.SIMULATED_SECONDS)
    warmup_s: Number = Field(default=2.0, ge=0, le=limits.SIMULATED_SECONDS)
    load: Number = Field(default=1.0, gt=0, le=1e6)
    classes: _Classes | None = None
    seed: Seed | None = None  # None stands for that of the traffic
    frame_s: Number = Field(default=0.1, ge=1e-3, le=3600)
    paths: Whole = Field(default=4, ge=1, le=limits.PATHS)
    min_snr_db: Decibels = -6.0
    shadowing_s: Number = Field(default=1.0, ge=1e-3, le=limits.SIMULATED_SECONDS)
    handover_s: Number = Field(default=0.05, ge=0, le=3600)
    rate_efficiency: Number = Field(default=1.0, gt=0, le=1)
    local_tflops: Number = Field(default=1.0, ge=1e-9, le=1e12)
    local_power_w: Number = Field(default=15.0, ge=0, le=1e6)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (frames := (self.warmup_s + self.duration_s) / self.frame_s) > limits.FRAMES:
            raise ConflictError(
                f"the run would have {frames:,.0f} frames, and the limit is {limits.FRAMES:,}. "
                "Shorten it, or use longer frames.",
                *("duration_s", "warmup_s", "frame_s"),
            )
        if isinstance(self.classes, tuple):
            if abs((total := math.fsum(one.share for one in self.classes)) - 1) > _SHARE_TOLERANCE:
                raise ConflictError(f"the shares sum to {total:g}. Make them sum to 1.", "classes")
            if len({one.name for one in self.classes}) < len(self.classes):
                raise ConflictError("two classes have the same name. Give each its own.", "classes")
        return self
