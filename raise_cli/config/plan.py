"""The settings of `raise plan`: what may be bought, and at what price."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import ConfigSection, ConflictError, Coordinate, File, Height, Number, Whole

_Count = Annotated[Whole, Field(ge=0, le=limits.SITES)]
_Money = Annotated[Number, Field(ge=0, le=1e15)]
#: In place of a pole list: the street lamps and signal poles of the map.
LAMPS = "lamps"
_Poles = Annotated[Literal["lamps"] | File, Field(union_mode="left_to_right")]


class Planning(ConfigSection):
    """The most panels and servers to add, the budget for both, and the share of tasks that would be enough."""

    panels: _Count | None = None
    servers: _Count | None = None
    budget: _Money | None = None
    target: Annotated[Number, Field(ge=0)] | None = None
    panel_cost: _Money = 0.1
    server_cost: _Money = 1.0
    beams: Whole = Field(default=2, ge=1, le=1000)
    server_sites_m: tuple[tuple[Coordinate, Coordinate, Height], ...] | None = Field(
        default=None, min_length=1, max_length=limits.SITES
    )
    server_sites: _Poles | None = None
    panel_sites: _Poles | None = None
    keep_out: File | None = None
    robust: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.target and self.target > 1:
            raise ConflictError(f"target is a share from 0 to 1, not {self.target:g}. Write 0.95 for 95%.", "target")
        if self.server_sites and self.server_sites_m:
            raise ConflictError(
                "server_sites and server_sites_m are both set. Keep one.", "server_sites", "server_sites_m"
            )
        return self
