"""A stored run, held to what drawing it takes."""

from pathlib import Path
from typing import Self

from pydantic import model_validator

from raise_cli.config import limits
from raise_cli.stored.base import read_stored
from raise_cli.stored.run import Run

_FULL = 1.001  # a share of 1, with room for rounding


class DrawableRun(Run):
    @model_validator(mode="after")
    def _check_curves(self) -> Self:
        if self.duration_s > limits.SIMULATED_SECONDS:
            raise ValueError("duration_s is longer than any run")
        for result in self.results:
            shares = [self.upper_bound, result.share, *(result.interval or ())]
            if curves := result.curves:
                loads, squares = curves.server_loads_over_time, curves.in_time_by_square
                if not curves.share_over_time or [*map(len, loads)] != [len(curves.share_over_time)] * len(
                    self.servers
                ):
                    raise ValueError("a policy's curves lack a server, or a part of the run")
                if self.picture and len(squares) not in (0, len(self.picture.roads.tasks)):
                    raise ValueError("in_time_by_square does not match the picture")
                shares += [*curves.done_within, *filter(None, curves.share_over_time)]
            if not all(0 <= share <= _FULL for share in shares):
                raise ValueError("a share lies outside 0 to 1")
        return self


def load_drawable(path: Path) -> Run:
    return read_stored(DrawableRun, path, "a run of `raise simulate`")
