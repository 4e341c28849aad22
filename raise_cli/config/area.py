"""The settings of the area and of the buildings around it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import (
    ConfigSection,
    ConflictError,
    Coordinate,
    File,
    Heading,
    Height,
    Number,
    any_case,
    require_order,
)


class Area(ConfigSection):
    """The rectangle whose vehicles offload. The z limits hold at its centre, and rise along it by `grade_percent`."""

    x_m: Coordinate = 0.0
    y_m: Coordinate = 0.0
    heading_deg: Heading = 90.0
    length_m: Number = Field(default=200.0, gt=0, le=10 * limits.COORDINATE_M)
    width_m: Number = Field(default=16.0, gt=0, le=10 * limits.COORDINATE_M)
    lon_deg: Annotated[Number, Field(ge=-180, le=180)] | None = None
    lat_deg: Annotated[Number, Field(ge=-90, le=90)] | None = None
    projection: str | None = None
    z_min_m: Height | None = None
    z_max_m: Height | None = None
    grade_percent: Number = Field(default=0.0, ge=-100, le=100)
    map: File | None = None  # OpenStreetMap, for the roads, rails, water and lamps

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.lon_deg is None) != (self.lat_deg is None):
            raise ConflictError("lon_deg and lat_deg go together. Set both or neither.", "lon_deg", "lat_deg")
        require_order(self, "z_min_m", "z_max_m")
        return self


Material = Literal["concrete", "brick", "glass"]


class Buildings(ConfigSection):
    """Buildings, which block and reflect."""

    file: File | None = None
    default_height_m: Number = Field(default=12.0, gt=0, le=2000)
    level_height_m: Number = Field(default=3.0, gt=0, le=100)
    ground_m: Height | None = None  # None follows the road
    material: Annotated[Material, any_case(Material)] = "concrete"
