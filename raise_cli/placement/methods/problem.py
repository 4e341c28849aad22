"""What every method takes and returns."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.config.schema import Search, step_count
from raise_cli.model.placement import Box, Placement

if TYPE_CHECKING:
    from raise_cli.placement.engine.evaluator import Evaluator

#: Why a search ended. docs/algorithms.md explains each. Of several sites' reasons, the last in this order is reported.
Stop = Literal["proved", "exhausted", "converged", "dropped", "gap", "time-limit", "unresolved"]
STOPS = get_args(Stop)

#: The randomised methods try placements to this many decimals, so what they print is what they scored.
DECIMALS = 2


@dataclass(frozen=True)
class Problem:
    """Find the placement in `box` that serves the most tasks."""

    evaluator: "Evaluator"
    box: Box
    settings: Search = field(default_factory=Search)
    gap: float = 0.0  # exact may stop once its bound is within this fraction of its best
    time_limit_s: float = math.inf
    to_beat: int = -1  # exact may give up once it cannot serve more than this
    floor: int = 0  # what is served without the panel
    most_evaluations: float = math.inf  # after these, exact gives up

    def axes(self) -> tuple[Floats, Floats, Floats]:
        """The grid's altitudes, tilts and azimuths."""
        steps = self.settings.altitude_step_m, self.settings.tilt_step_deg, self.settings.azimuth_step_deg
        altitudes, tilts, azimuths = map(axis, self.box.low, self.box.high, steps)
        return altitudes, tilts, azimuths

    def snapped(self, points: Floats) -> Floats:
        """Points rounded to DECIMALS and clipped to the box."""
        return np.clip(np.round(points, DECIMALS), self.box.low, self.box.high)


@dataclass(frozen=True)
class Outcome:
    """The best placement found. `served` and `upper_bound` are totals over all instances."""

    placement: Placement
    served: int
    evaluations: int
    stop: Stop
    history: list[tuple[int, int]]  # evaluations and the best total, at each improvement
    upper_bound: int | None = None
    bound_history: list[tuple[int, int]] = field(default_factory=list)


class Incumbent:
    """Counts evaluations, and remembers the first of the best placements among them."""

    def __init__(self, box: Box) -> None:
        self.placement = box.low
        self.served = -1
        self.evaluations = 0
        self.history: list[tuple[int, int]] = []

    def offer(self, points: Floats, served: Ints) -> None:
        """Take in some placements and their scores, in the order in which they were evaluated."""
        for point, score in zip(points, served.tolist(), strict=True):
            self.evaluations += 1
            if score > self.served:
                self.placement, self.served = Placement(*point.tolist()), score
                self.history.append((self.evaluations, score))

    def outcome(self, stop: Stop) -> Outcome:
        return Outcome(self.placement, self.served, self.evaluations, stop, self.history)


def axis(low: float, high: float, step: float) -> Floats:
    """low, low + step, … up to `high`, without the dust of binary fractions."""
    return np.clip(np.round(low + step * np.arange(step_count(low, high, step)), 9), low, high)
