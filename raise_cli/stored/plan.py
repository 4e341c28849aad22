"""The result of `plan`, in memory and as JSON. docs/plans.md describes every field.

Throughputs, and all that is added to one, are in tasks per instance.
"""

# ruff: noqa: RUF012 (pydantic copies defaults)

import os
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from raise_cli.config.fields import Coordinate, Heading, Height, Tilt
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
    TraceSummary,
    read_stored,
    to_json,
)
from raise_cli.stored.result import Holdout
from raise_cli.stored.settings import StoredSettings
from raise_cli.traffic.trace import Georeference

Stop = Literal["proved", "gap", "effort", "time-limit", "interrupted"]
_Count = Annotated[int, Field(ge=0)]
_Line = Annotated[list[float], Field(min_length=4)]


class Alternative(Stored):
    """The best other site found for an item, with the rest of the plan unchanged."""

    site: str
    x_m: Coordinate
    y_m: Coordinate
    lon_deg: float | None = Field(default=None, ge=-180, le=180)
    lat_deg: float | None = Field(default=None, ge=-90, le=90)
    loses: float


class Failure(Stored):
    """What is still served when a server is down, and its panels with it."""

    server: _Count  # an index into the plan's servers
    throughput: float


class PlannedItem(Stored):
    """Something that stands in the street. Longitude and latitude are None if the frame has no place on Earth."""

    x_m: Coordinate
    y_m: Coordinate
    lon_deg: float | None = Field(default=None, ge=-180, le=180)
    lat_deg: float | None = Field(default=None, ge=-90, le=90)
    ground_m: Height = 0.0  # the z of the ground under it
    cost: float = 0.0
    adds: float = 0.0  # what the plan would lose without it; a server takes its panels along
    load: float = 0.0  # the tasks that it carries
    street: str | None = None  # the one that its facade faces, or else the nearest
    cross_street: str | None = None  # at a corner
    mounted_on: str | None = None  # "facade", "roof", "existing pole" or "new pole"
    alternative: Alternative | None = None  # None if it exists already, or would add nothing anywhere else


class PlannedServer(PlannedItem):
    z_m: Height
    new: bool
    capacity: int = Field(ge=0, le=1_000_000)
    site: str | None = None  # None for one that exists already


class PlannedPanel(PlannedItem):
    site: str
    altitude_m: Height
    tilt_deg: Tilt
    azimuth_deg: Heading  # clockwise from +y
    server: _Count  # an index into the plan's servers
    bearing_deg: float | None = None  # the azimuth, clockwise from true north


class Step(Stored):
    """A plan in brief."""

    cost: float
    servers: _Count  # new ones
    panels: _Count
    throughput: float


class ServersAlone(Step):
    """The best plan found that spends the same money on servers: the budget, or else the plan's cost."""

    upper_bound: float


class Searched(Stored):
    """How much there was to choose from, and the work that the choice took."""

    panel_sites: _Count = 0
    server_sites: _Count = 0
    candidates: _Count = 0  # the panels that could serve a task, and that no other at their site outdoes
    cuts: _Count = 0
    links_s: float = 0.0  # the part of `seconds` spent on candidates, visibility and links


class Building(Stored):
    """One polygon of a building."""

    name: str
    ground_m: float
    top_m: float
    outline_m: list[float] = Field(min_length=6)  # x and y of each corner in turn; the first is not repeated
    holes_m: list[list[float]] = []  # courtyards, in the same form


class StreetSquares(Stored):
    """The squares of a grid in which tasks arise. Each list has an entry for each; counts are over all instances."""

    side_m: float = Field(gt=0)
    x_m: list[Coordinate]  # of the mean position of its tasks
    y_m: list[Coordinate]
    heading_deg: list[int]  # the line along which most of its traffic runs, from 0 to 179
    tasks: list[_Count]
    served: list[_Count]
    served_without_panels: list[_Count]  # by the same servers

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({len(values) for values in vars(self).values() if isinstance(values, list)}) > 1:
            raise ValueError("its lists differ in length")
        return self


class Stretch(Stored):
    """A straight part of a street, along which its name can be written."""

    name: str
    ends_m: tuple[Point, Point]


class Townscape(Stored):
    """The ground between the buildings. A ring or a line has x and y of each corner in turn."""

    carriageways_m: list[_Line] = []  # rings, with the inside on their left
    water_m: list[_Line] = []  # the same
    rails_m: list[_Line] = []
    streets: list[Stretch] = []


class DistrictPicture(Stored):
    """All that a report draws around the items."""

    area_m: tuple[Point, Point, Point, Point]
    roads: StreetSquares
    buildings: list[Building] = []
    townscape: Townscape = Townscape()
    credit: str | None = None  # for the map's data
    #: For each server, the squares of `roads` in which half of the tasks or more have a link to it, under the
    #: commonest kind of those links.
    reach: list[dict[str, list[_Count]]] = []

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(square >= len(self.roads.x_m) for kinds in self.reach for some in kinds.values() for square in some):
            raise ValueError("its reach names a square that its roads lack")
        return self


class Plan(Stored):
    """What `plan` chose: `servers`, existing ones first, and `panels`."""

    format_version: int = FORMAT_VERSION
    kind: Literal["plan"]
    throughput: float
    upper_bound: float
    without_panels: float  # what the plan's servers serve by direct links
    cost: float
    seconds: float
    stop: Stop
    scope: str  # the plans for which the bound holds, in words
    servers: list[PlannedServer]
    panels: list[PlannedPanel]
    beams: int = Field(ge=1, le=1000)
    interval: Interval | None = None
    share: float | None = None  # of all tasks; None if there is none
    share_interval: Interval | None = None
    cost_lower_bound: float | None = None  # with a target: no cheaper plan reaches it
    worst_failure: Failure | None = None  # None without servers
    gain: Gain | None = None  # of all panels together; None if there is none
    existing: float = 0.0  # what the existing servers serve with nothing bought
    servers_alone: ServersAlone | None = None  # None if the money buys no server
    over_servers: Advantage | None = None  # None without panels
    models: dict[str, ModelScore] = {}  # empty without buildings
    robust: bool = False  # whether throughputs are means over `models`; loads, fates and the picture never are
    curve: list[Step] = []  # at rising budgets, from nothing up to this plan
    fates: dict[str, int] = {}
    served_by: ServedBy = {}
    per_instance: list[int] | list[float] = []
    holdout: Holdout | None = None
    diagnosis: Remark | None = None  # why a target is missed, or why nothing or no panel is bought
    spectrum_mhz: float = 0.0
    no_interval: str | None = None  # why the intervals are withheld
    searched: Searched = Searched()
    config: StoredSettings
    trace: TraceSummary
    options: dict[str, Any] = {}
    georeference: Georeference | None = None
    warnings: list[Remark] = []
    caveats: list[Remark] = []  # assumptions that limit the answer
    versions: dict[str, str] = {}
    picture: DistrictPicture | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for panel in self.panels:
            if panel.server >= len(self.servers):
                raise ValueError(f"a panel names server {panel.server}, and there are {len(self.servers)}")
        if self.worst_failure and self.worst_failure.server >= len(self.servers):
            raise ValueError(f"the worst failure is of server {self.worst_failure.server}, which is not in the plan")
        return self

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `raise report`, `raise evaluate --plan` and `load_plan` read."""
        write_text(Path(path), to_json(self.model_dump(mode="json", context=Path(path))))


def load_plan(path: str | os.PathLike[str]) -> Plan:
    """Read what `raise plan --out` or `Plan.save` wrote."""
    return read_stored(Plan, Path(path), "a plan of `raise plan`")
