"""A sweep's results, averaged over its seeds."""

import math
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from raise_cli.statistics.intervals import independent_interval
from raise_cli.stored.base import Interval
from raise_cli.sweep.folder import Sweep
from raise_cli.sweep.rows import records_of


@dataclass(frozen=True)
class Cell:
    """A method or policy at one combination of the varied values, with a record (rows.py) for each finished seed."""

    values: dict[str, str]
    method: str
    records: list[dict[str, Any]]
    first_index: int

    def mean(self, field: str) -> float | None:
        known = [value for record in self.records if (value := record.get(field)) is not None]
        return fmean(known) if known else None

    @property
    def measure(self) -> str:
        """The field that it is judged by. A run's share in time stands for its throughput."""
        return "share" if "policy" in self.records[0] else "throughput"

    @property
    def throughputs(self) -> list[float]:
        return [record[self.measure] for record in self.records]

    @property
    def throughput(self) -> float:
        return fmean(self.throughputs)

    @property
    def interval(self) -> Interval | None:
        """Across the seeds, or within the trace if there is one seed."""
        across = independent_interval(self.throughputs)
        most = 1.0 if self.measure == "share" else math.inf
        return (max(across[0], 0.0), min(across[1], most)) if across else self.records[0]["interval"]


def cells_of(sweep: Sweep) -> list[Cell]:
    cells = []
    for values, indices in sweep.combinations():
        varied = dict(zip(sweep.manifest.vary, values, strict=True))
        done = [index for index in indices if index in sweep.results]
        for records in zip(*(records_of(sweep.results[index]) for index in done), strict=True):
            cells.append(Cell(varied, records[0]["method"], list(records), done[0]))
    return cells
