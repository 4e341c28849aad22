"""The result of `simulate`, in memory and as JSON. docs/simulate.md describes every field. Shares run from 0 to 1."""

# ruff: noqa: RUF012 (pydantic copies defaults)

import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.simulation import TaskClass
from raise_cli.io.files import write_text
from raise_cli.stored.base import FORMAT_VERSION, Interval, Remark, Stored, TraceSummary, read_stored, to_json
from raise_cli.stored.plan import DistrictPicture, PlannedPanel, PlannedServer
from raise_cli.stored.settings import StoredSettings
from raise_cli.traffic.trace import Georeference

_Count = Annotated[int, Field(ge=0)]


class Latency(Stored):
    """From arrival to finish, among the tasks that are in time."""

    p50_s: float
    p95_s: float
    p99_s: float


class Curves(Stored):
    """What a report draws of one policy. A list over time divides the run into equal parts."""

    done_within: list[float]  # the share of all tasks, at equal steps of latency from 0 to the longest deadline
    share_over_time: list[float | None]  # None where no task arrives
    server_loads_over_time: list[list[float]]  # a list for each server
    in_time_by_square: list[_Count] = []  # for each square of the run's picture


class PolicyResult(Stored):
    """What became of the tasks under one policy."""

    policy: Remark
    in_time: _Count
    late: _Count
    dropped: _Count
    share: float
    interval: Interval | None = None
    behind_best: float = 0.0  # the best policy's share, less this one's
    behind_best_interval: Interval | None = None  # paired: both met the same arrivals and shadowing
    below_bound: float = 0.0
    class_shares: dict[str, float] = {}  # for each class that has a task
    served_by: dict[str, _Count] = {}  # the tasks in time: "local", "direct" and "panel"
    latency: Latency | None = None
    energy_j: float = 0.0  # of the vehicle, for each task that arrives
    handovers_per_trip: float = 0.0
    outages_per_trip: float = 0.0
    trips_with_outage: float = 0.0
    server_loads: list[float] = []  # the mean share of each server's seats that tasks hold
    prices: dict[str, float] = {}  # those that `priced` was tuned to
    curves: Curves | None = None


class Run(Stored):
    """Some policies on the same arrivals. `results` is in the order in which they were given."""

    format_version: int = FORMAT_VERSION
    kind: Literal["run"]
    tasks: int = Field(ge=1)
    upper_bound: float  # the share that no policy exceeds on these arrivals
    seconds: float
    results: list[PolicyResult] = Field(min_length=1)
    reachable: float = 1.0  # the share that could be in time if no task waited
    load: float
    seed: int
    start_s: float  # the end of the warm-up, on the traffic's clock
    duration_s: float = Field(gt=0, le=limits.SIMULATED_SECONDS)
    trips: _Count = 0  # those with a task
    classes: list[TaskClass] = Field(min_length=1)
    servers: list[PlannedServer]  # with a plan, its own, whose `load` and `adds` are those of its snapshots
    panels: list[PlannedPanel] = []
    beams: int = Field(default=1, ge=1, le=1000)
    equipment: Literal["config", "plan", "new plan"] = "config"  # where the servers and panels come from
    snapshot_share: float | None = None  # what the plan served of its own snapshots
    config: StoredSettings
    trace: TraceSummary  # the steps of the traffic that the run followed
    georeference: Georeference | None = None
    warnings: list[Remark] = []
    caveats: list[Remark] = []
    versions: dict[str, str] = {}
    picture: DistrictPicture | None = None  # `served` is in time under the best policy

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(panel.server >= len(self.servers) for panel in self.panels):
            raise ValueError("a panel names a server that is not there")
        for result in self.results:
            if result.in_time + result.late + result.dropped != self.tasks:
                raise ValueError("a policy's outcomes do not sum to the tasks")
            if len(result.server_loads) not in (0, len(self.servers)):
                raise ValueError("a policy does not have one load for each server")
            shares = [self.upper_bound, result.share, *(result.interval or ())]
            if curves := result.curves:
                parts = len(curves.share_over_time)
                if not parts or list(map(len, curves.server_loads_over_time)) != [parts] * len(self.servers):
                    raise ValueError("a policy's curves lack a server, or a part of the run")
                if self.picture and len(curves.in_time_by_square) not in (0, len(self.picture.roads.tasks)):
                    raise ValueError("in_time_by_square does not match the picture")
                shares += [*curves.done_within, *filter(None, curves.share_over_time)]
            if not all(0 <= share <= 1.001 for share in shares):  # with room for rounding
                raise ValueError("a share lies outside 0 to 1")
        return self

    @property
    def best(self) -> PolicyResult:
        """The policy with the most tasks in time; of equals, the first."""
        return max(self.results, key=lambda result: result.in_time)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `raise report` and `load_run` read."""
        write_text(Path(path), to_json(self.model_dump(mode="json", context=Path(path))))


def load_run(path: str | os.PathLike[str]) -> Run:
    """Read what `raise simulate --out` or `Run.save` wrote."""
    return read_stored(Run, Path(path), "a run of `raise simulate`")
