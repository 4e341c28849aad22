"""The settings of the panel, and the sites where it could stand."""

from collections import Counter
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.fields import (
    ConfigSection,
    ConflictError,
    Coordinate,
    Heading,
    Height,
    Name,
    Number,
    Tilt,
    Whole,
    require_order,
)
from raise_cli.errors import quoted


class Site(ConfigSection):
    """A place where the panel could be mounted. Limits that it leaves out are those of the `ris` section."""

    name: Name
    x_m: Coordinate
    y_m: Coordinate
    azimuth_deg: Heading
    altitude_min_m: Height | None = None
    altitude_max_m: Height | None = None
    tilt_min_deg: Tilt | None = None
    tilt_max_deg: Tilt | None = None
    azimuth_min_deg: Heading | None = None
    azimuth_max_deg: Heading | None = None


class Mount(NamedTuple):
    """A site with every limit filled in. The one position of a config without sites has no name."""

    name: str | None
    x_m: float
    y_m: float
    azimuth_deg: float
    altitudes_m: tuple[float, float]
    tilts_deg: tuple[float, float]
    azimuths_deg: tuple[float, float]


class Ris(ConfigSection):
    """The panel, where it stands, and the range in which it may be mounted."""

    x_m: Coordinate = 0.0
    y_m: Coordinate = -12.0
    azimuth_deg: Heading = 0.0
    altitude_min_m: Height = 0.0
    altitude_max_m: Height = 90.0
    tilt_min_deg: Tilt = 0.0
    tilt_max_deg: Tilt = 90.0
    azimuth_min_deg: Heading | None = None
    azimuth_max_deg: Heading | None = None
    sites: tuple[Site, ...] | None = Field(default=None, min_length=1, max_length=limits.SITES)
    rows: Whole = Field(default=200, ge=1, le=100_000)
    columns: Whole = Field(default=200, ge=1, le=100_000)
    element_size_wavelengths: Number = Field(default=0.2, ge=1e-3, le=100)
    element_gain: Number = Field(default=8.0, ge=1e-6, le=1e6)
    reflection_amplitude: Number = Field(default=1.0, ge=1e-6, le=1)
    width_m: Number = Field(default=1.0, ge=1e-3, le=100)
    height_m: Number = Field(default=1.0, ge=1e-3, le=100)
    loss_db: Number = Field(default=4.0, ge=0, le=300)

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_order(self, "altitude_min_m", "altitude_max_m")
        require_order(self, "tilt_min_deg", "tilt_max_deg")
        mounts = self.mounts
        uses = Counter(mount.name for mount in mounts)
        for mount in mounts:
            if uses[mount.name] > 1:
                raise ConflictError(f"two sites are named {quoted(mount.name)}. Rename one.", "sites")
            for name, (low, high) in (("altitude", mount.altitudes_m), ("tilt", mount.tilts_deg)):
                if low > high:
                    raise ConflictError(
                        f"at {quoted(mount.name)} the least {name} ({low:g}) is above the greatest ({high:g}). "
                        "Give the site both limits, in order.",
                        "sites",
                    )
        return self

    @property
    def mounts(self) -> list[Mount]:
        """The sites, or else the one position."""
        return [self._mount(site, site.name) for site in self.sites] if self.sites else [self._mount(self, None)]

    def _mount(self, place: "Site | Ris", name: str | None) -> Mount:
        def limit(key: str) -> Any:
            return getattr(self, key) if getattr(place, key) is None else getattr(place, key)

        altitudes = limit("altitude_min_m"), limit("altitude_max_m")
        tilts = limit("tilt_min_deg"), limit("tilt_max_deg")
        azimuths = _arc(limit("azimuth_min_deg"), limit("azimuth_max_deg"), place.azimuth_deg)
        return Mount(name, place.x_m, place.y_m, place.azimuth_deg, altitudes, tilts, azimuths)


def _arc(least: float | None, most: float | None, azimuth_deg: float) -> tuple[float, float]:
    """The azimuths clockwise from the least to the most, through north if need be, as a rising range.

    A limit that is left out lies opposite `azimuth_deg`.
    """
    if least is None and most is None:
        return 0.0, 360.0
    start, end = azimuth_deg - 180 if least is None else least, azimuth_deg + 180 if most is None else most
    turn = (end - start) % 360
    if least is None:
        return start, start + (turn or 360)
    if most is None:
        return end - (turn or 360), end
    return (end - turn, end) if end < start else (start, min(end, start + 360))
