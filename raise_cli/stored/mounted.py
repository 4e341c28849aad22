"""The street with the panel as `place` says to mount it: the part of a result from which its map is drawn."""

# ruff: noqa: RUF012 (pydantic copies defaults)

from typing import Annotated, Self

from pydantic import Field, model_validator

from raise_cli.stored.base import ServedBy, Stored

_Count = Annotated[int, Field(ge=0)]


class Squares(Stored):
    """The squares of a grid in which tasks arise. Each list has an entry for each; counts are over all instances."""

    side_m: float = Field(gt=0)
    x_m: list[float]  # of the mean position of its tasks
    y_m: list[float]
    heading_deg: list[int]  # the line along which most of its traffic runs, from 0 to 179
    fates: dict[str, list[_Count]]  # by each of FATES that occurs; "served" leaves out "reflected"
    served_without_panel: list[_Count] | None = None  # in a model with direct links

    @model_validator(mode="after")
    def _check(self) -> Self:
        lists = [self.y_m, self.heading_deg, self.served_without_panel, *self.fates.values()]
        if any(values is not None and len(values) != len(self.x_m) for values in lists):
            raise ValueError("its lists differ in length")
        return self


class Mounted(Stored):
    """A placement, and what becomes of the tasks there."""

    altitude_m: float
    tilt_deg: float
    azimuth_deg: float
    fates: dict[str, int]
    served_by: ServedBy = {}
    squares: Squares
    by_server: list[tuple[_Count, _Count]]  # the tasks that each server takes, and those of them through the panel
    grounds_m: list[float]  # the z of the ground under each server, and last under the panel
