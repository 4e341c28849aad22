"""The result of `place`, in memory and as JSON."""

# ruff: noqa: RUF012 (pydantic copies defaults)

import os
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from raise_cli.io.files import write_text
from raise_cli.stored.base import (
    FORMAT_VERSION,
    Advantage,
    Gain,
    Interval,
    ModelScore,
    Point,
    Remark,
    ServedBy,
    Stored,
    Surface,
    TraceSummary,
    read_stored,
    to_json,
)
from raise_cli.stored.mounted import Mounted
from raise_cli.stored.settings import StoredSettings
from raise_cli.traffic.trace import Georeference


class Rounded(Stored):
    """The roundest placement that keeps nearly all that the panel serves at the optimum."""

    altitude_m: float
    tilt_deg: float
    azimuth_deg: float
    throughput: float
    interval: Interval | None
    gain: Gain | None


class Tolerance(Stored):
    keeps: float
    altitude_m: float
    tilt_deg: float


class Holdout(Stored):
    source: str
    instances: int
    throughput: float
    interval: Interval | None
    gain: Gain | None = None
    share: float | None = None  # these three are for a plan
    share_interval: Interval | None = None
    over_servers: Advantage | None = None


class Designed(Stored):
    """A placement checked with real phase profiles, on some or all instances."""

    instances: int
    ideal_throughput: float
    predicted_throughput: float
    shared_throughput: float
    without_panel: float | None = None  # on the same instances, in a model with direct links


class SiteResult(Stored):
    name: str
    x_m: float
    y_m: float
    altitude_m: float | None
    tilt_deg: float | None
    azimuth_deg: float | None
    throughput: float
    upper_bound: float | None
    stop: str


class MethodResult(Stored):
    """What one method found. The placement is None when no method finds a use for the panel."""

    method: str
    altitude_m: float | None
    tilt_deg: float | None
    throughput: float
    upper_bound: float | None = None
    evaluations: int
    seconds: float
    azimuth_deg: float | None = None
    site: str | None = None
    interval: Interval | None = None
    proved: bool = False
    stop: str = "exhausted"
    tolerance: Tolerance | None = None
    holdout: Holdout | None = None
    designed: Designed | None = None
    sites: list[SiteResult] = []  # the best first
    history: list[tuple[int, float]] = []
    bound_history: list[tuple[int, float]] = []
    without_panel: float | None = None
    gain: Gain | None = None
    rounded: Rounded | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.altitude_m is not None and self.tilt_deg is None:
            raise ValueError("tilt_deg is missing beside altitude_m")
        return self


class Landscape(Stored):
    altitudes_m: list[float] = Field(min_length=1)
    tilts_deg: list[float] = Field(min_length=1)
    served: list[list[int]]  # over all instances, by altitude and then tilt

    @model_validator(mode="after")
    def _check(self) -> Self:
        if [len(row) for row in self.served] != [len(self.tilts_deg)] * len(self.altitudes_m):
            raise ValueError("served does not match the altitudes and tilts")
        return self


class Picture(Stored):
    """All that the report draws, at the recommended site. Fates are those at the best placement found."""

    landscape: Landscape
    ris_m: Point
    area_m: tuple[Point, Point, Point, Point]
    servers_m: list[tuple[float, float, float]] = Field(min_length=1)
    tasks: list[tuple[float, float, float, int]]  # a sample: x, y, z and the index of its fate
    fates: dict[str, int]
    served_by: ServedBy = {}  # "direct" and "panel", in a model that has both
    stretches: list[tuple[int, int]]  # tasks and those served, in equal lengths along the area
    buildings: list[tuple[float, list[Point]]] = []  # top and outline
    building_details: list[tuple[str, float, list[list[Point]]]] = []  # the name, ground and courtyards of each
    mounted: Mounted | None = None  # at the rounded placement
    georeference: Georeference | None = None
    credit: str | None = None  # for the map's data

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.building_details) not in (0, len(self.buildings)):
            raise ValueError("building_details does not match the buildings")
        if (at := self.mounted) and not len(at.by_server) == len(at.grounds_m) - 1 == len(self.servers_m):
            raise ValueError("mounted does not match the servers")
        return self


class Result(Stored):
    """What `place` found: one entry in `results` for each method."""

    format_version: int = FORMAT_VERSION
    config: StoredSettings
    trace: TraceSummary
    results: list[MethodResult] = Field(min_length=1)
    surface: Surface = "ideal"
    options: dict[str, Any] = {}
    diagnosis: Remark | None = None
    warnings: list[Remark] = []
    caveats: list[Remark] = []  # assumptions that limit the answer
    versions: dict[str, str] = {}
    picture: Picture | None = None
    without_panel: float | None = None
    models: dict[str, ModelScore] = {}  # empty without buildings
    spectrum_mhz: float | None = None
    no_interval: str | None = None  # why the intervals are withheld

    @property
    def physical(self) -> bool:
        """Whether the throughput counts direct links."""
        return self.config.get("radio", {}).get("model", "paper") != "paper"

    @property
    def best(self) -> MethodResult | None:
        """The recommended entry, or None when a panel serves nothing."""
        entry = max(self.results, key=lambda entry: (entry.throughput, entry.proved, entry.method != "greedy"))
        return None if entry.altitude_m is None else entry

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `raise report` and `load_result` read."""
        write_text(Path(path), to_json(self.model_dump(mode="json", context=Path(path))))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read what `raise place --out` or `Result.save` wrote."""
    return read_stored(Result, Path(path), "a result of `raise place`")
