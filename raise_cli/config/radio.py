"""The settings of the radio channel."""

from typing import Annotated, Literal

from pydantic import Field

from raise_cli.config import limits
from raise_cli.config.fields import ConfigSection, Decibels, Number, Whole, any_case

SPEED_OF_LIGHT_MPS = 299_792_458

ModelName = Literal["paper", "physical"]
DirectModel = Literal["umi", "v2x-urban", "v2x-highway", "none"]
LosModel = Literal["elevation", "clear"]
NlosModel = Literal["statistical", "traced"]
CornerModel = Literal["p1411", "none"]


class Radio(ConfigSection):
    """The channel."""

    model: Annotated[ModelName, any_case(ModelName)] = "paper"
    frequency_ghz: Number = Field(default=5.9, ge=1e-3, le=10_000)
    bandwidth_mhz: Number = Field(default=20.0, ge=1e-6, le=1e6)
    transmit_power_dbm: Decibels = 15.0
    antenna_gain_db: Decibels = 20.0
    noise_dbm: Decibels = -100.0
    path_loss_exponent: Number = Field(default=2.7, gt=0, le=10)
    nlos_loss_db: Number = Field(default=20.0, ge=0, le=300)
    los_a: Number = Field(default=11.95, ge=0, le=100)
    los_b: Number = Field(default=0.136, ge=0, le=3)
    los_model: Annotated[LosModel, any_case(LosModel)] = "elevation"
    vehicle_antenna_height_m: Number = Field(default=1.5, ge=0, le=1000)
    cell_length_m: Number = Field(default=1.0, ge=1e-3, le=1e6)
    noise_figure_db: Number = Field(default=9.0, ge=0, le=300)
    direct_model: Annotated[DirectModel, any_case(DirectModel)] = "umi"
    vehicle_loss_db: Number = Field(default=20.0, ge=0, le=300)
    panel_shadowing_db: Number = Field(default=4.0, ge=0, le=30)
    nlos_model: Annotated[NlosModel, any_case(NlosModel)] = "statistical"
    bounces: Whole = Field(default=3, ge=0, le=limits.BOUNCES)
    bounce_loss_db: Number = Field(default=0.0, ge=0, le=100)
    corner_model: Annotated[CornerModel, any_case(CornerModel)] = "p1411"

    @property
    def has_direct_links(self) -> bool:
        """Whether the model counts them, so that a panel is worth only what it adds."""
        return self.model == "physical"

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT_MPS / (self.frequency_ghz * 1e9)

    @property
    def bandwidth_hz(self) -> float:
        return self.bandwidth_mhz * 1e6
