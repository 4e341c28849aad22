"""The tasks, the cells that each crosses while it uploads, and the vehicles in their way. No site changes any of it."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, direction, offsets, ranges
from raise_cli.config import limits
from raise_cli.errors import InputError, quoted
from raise_cli.model.thresholds import thresholds_of
from raise_cli.model.upload import Upload
from raise_cli.traffic.trace import Trace, counts


class Blockers(NamedTuple):
    """The vehicles that have a size, as boxes."""

    row: Ints  # in the trace
    boxes: Floats  # x and y of the front, east and north of the heading, length, half the width, z of the roof


@dataclass(frozen=True, eq=False)
class Demand:
    """Instance i has the tasks from `first_task[i]` up to `first_task[i + 1]`; `first_cell` does the same for cells."""

    trace: Trace  # every vehicle in the area, with a task or not
    upload: Upload
    blockers: Blockers
    row: Ints  # each task's vehicle, in the trace
    first_task: Ints
    first_cell: Ints
    cells_m: Floats  # x, y, z of the antenna at the start of each cell
    cell_share: Floats  # the part of the upload time spent in each cell
    thresholds: Floats  # two rows for each cell; see thresholds.py

    @property
    def instances(self) -> int:
        return self.trace.instances

    @property
    def tasks(self) -> int:
        return len(self.row)

    @cached_property
    def instance(self) -> Ints:
        """Of each task."""
        return self.trace.instance[self.row]

    @cached_property
    def antennas_m(self) -> Floats:
        """Where each task's antenna is when the upload starts."""
        return self.cells_m[self.first_cell[:-1]]

    @cached_property
    def cell_counts(self) -> Ints:
        return np.diff(self.first_cell)

    @cached_property
    def longest_upload(self) -> int:
        """In cells."""
        return int(self.cell_counts.max(initial=1))

    @cached_property
    def travel_m(self) -> float:
        """No cell lies farther than this from its task's first."""
        return float(np.hypot(*(self.cells_m[self.first_cell[1:] - 1] - self.antennas_m)[:, :2].T).max(initial=0))

    def cells_of(self, tasks: Ints) -> Ints:
        return ranges(self.first_cell[tasks], self.cell_counts[tasks])

    def near(self, x_m: float, y_m: float, radius_m: float) -> Ints:
        """In rising order, the tasks that may have a cell within a horizontal distance of a point."""
        east, north = self.antennas_m[:, 0] - x_m, self.antennas_m[:, 1] - y_m
        return np.flatnonzero(east * east + north * north <= (radius_m + self.travel_m) ** 2)

    def take(self, tasks: Ints) -> "Demand":
        """Some of the tasks, given in rising order, among the same vehicles."""
        if len(tasks) == self.tasks:
            return self
        cells = self.cells_of(tasks)
        return replace(
            self,
            row=self.row[tasks],
            first_task=np.searchsorted(tasks, self.first_task),
            first_cell=offsets(self.cell_counts[tasks]),
            cells_m=self.cells_m.take(cells, axis=0),
            cell_share=self.cell_share[cells],
            thresholds=self.thresholds.reshape(-1, 6).take(cells, axis=0).reshape(-1, 3),
        )

    def per_instance(self, chosen: Bools) -> Ints:
        """How many of the chosen tasks each instance has."""
        return np.bincount(self.instance[chosen], minlength=self.instances)


def build_demand(trace: Trace, row: Ints, upload: Upload, cell_m: float, antennas_m: Floats, nlos: float) -> Demand:
    """Lay out the uploads of the vehicles `row`; equation 6 of docs/model.md.

    `antennas_m` is the height of each one's antenna above its z, and `nlos` the radio model's `nlos_factor`.
    """
    travel_cells = max(upload.seconds, 0) * trace.speed_mps[row] / cell_m
    _check_size(trace, row, travel_cells)
    whole = np.floor(travel_cells).astype(np.int64)
    first_cell = offsets(whole + 1)

    task = np.repeat(np.arange(len(row)), whole + 1)
    ahead_m = (np.arange(first_cell[-1]) - first_cell[task]) * cell_m
    east, north = direction(trace.heading_deg[row])
    x_m, y_m, z_m = trace.x_m[row], trace.y_m[row], trace.z_m[row] + antennas_m
    cells_m = np.column_stack([x_m[task] + ahead_m * east[task], y_m[task] + ahead_m * north[task], z_m[task]])

    whole_share = 1 / np.maximum(travel_cells, 1)
    share = whole_share[task]
    share[first_cell[1:] - 1] = 1 - whole * whole_share
    first_task = np.searchsorted(row, offsets(counts(trace)))
    thresholds = thresholds_of(first_cell, share, nlos, upload.efficiency)
    return Demand(trace, upload, blockers_of(trace), row, first_task, first_cell, cells_m, share, thresholds)


def blockers_of(trace: Trace) -> Blockers:
    if trace.length_m is None or trace.width_m is None or trace.height_m is None:
        return Blockers(np.zeros(0, np.int64), np.zeros((0, 7)))
    boxes = np.column_stack(
        [
            trace.x_m,
            trace.y_m,
            *direction(trace.heading_deg),
            trace.length_m,
            trace.width_m / 2,
            trace.z_m + trace.height_m,
        ]
    )
    row = np.flatnonzero((trace.length_m > 0) & (trace.width_m > 0) & (trace.height_m > 0))
    return Blockers(row, boxes[row])


def rows_with_tasks(trace: Trace, probability: float, seed: int) -> Ints:
    """The vehicles that have a task. Each draw depends on the seed, the vehicle's id and the instance alone."""
    if probability == 1:
        return np.arange(trace.vehicles)
    keys = {
        name: int.from_bytes(hashlib.sha256(f"{seed} {name}".encode(errors="replace")).digest()[:8])
        for name in set(trace.vehicle_id)
    }
    state = np.fromiter(map(keys.__getitem__, trace.vehicle_id), np.uint64, trace.vehicles)
    state += (trace.instance.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):  # SplitMix64, which jumps to any draw
        state = (state ^ (state >> np.uint64(shift))) * np.uint64(factor)
    return np.flatnonzero((state >> np.uint64(11)) < probability * 2.0**53)


def _check_size(trace: Trace, row: Ints, travel_cells: Floats) -> None:
    remedy = "Raise radio.cell_length_m or lower task.deadline_s"
    if travel_cells.max(initial=0) >= limits.CELLS_PER_UPLOAD:
        fastest = travel_cells.argmax()
        raise InputError(
            f"Vehicle {quoted(trace.vehicle_id[row[fastest]])} would cross {travel_cells[fastest]:,.0f} cells in one "
            f"upload, and the limit is {limits.CELLS_PER_UPLOAD:,}. {remedy}."
        )
    if (cells := int(np.floor(travel_cells + 1).sum())) > limits.CELLS:
        raise InputError(
            f"The uploads cross {cells:,} cells in all, and the limit is {limits.CELLS:,}. "
            f"{remedy}, or use fewer instances."
        )
