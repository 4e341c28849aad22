"""What a command says of a placement or of its search, beyond the config."""

import math
from typing import NamedTuple

from raise_cli.config import limits
from raise_cli.config.fields import composed
from raise_cli.config.radio import Radio
from raise_cli.config.ris import Mount, Ris
from raise_cli.config.schema import Config, Servers
from raise_cli.errors import InputError, quoted
from raise_cli.model.placement import Placement
from raise_cli.model.radio import radio_model
from raise_cli.placement.methods.registry import ON_GRID
from raise_cli.stored.base import Surface


class Options(NamedTuple):
    """The arguments of `place` that can change its answer."""

    surface: Surface | None = None  # None stands for that of the radio model
    gap: float = 0.0
    time_limit_s: float | None = None
    optimize_azimuth: bool = False
    holdout: bool = False
    design_instances: int = 100

    def surface_for(self, radio: Radio) -> Surface:
        return self.surface or ("shared" if radio.has_direct_links else "ideal")

    def check(self, config: Config, methods: list[str]) -> None:
        check_surface(self.surface or "ideal")
        check_servers(config.servers)
        check_stopping(self.gap, self.time_limit_s)
        if (self.gap or self.time_limit_s is not None) and "exact" not in methods:
            raise InputError("--gap and --time-limit apply only to the exact method. Add --method exact, or drop them.")
        if self.design_instances < 1:
            raise InputError(f"--design-instances must be at least 1, but is {self.design_instances}.")
        if set(methods) & set(ON_GRID) and (points := config.grid_points(self.optimize_azimuth)) > limits.GRID_POINTS:
            raise InputError(
                f"With azimuths the grid would have {points:,} points, and the limit is {limits.GRID_POINTS:,}. "
                "Raise search.azimuth_step_deg, or use --method exact."
            )
        if self.surface_for(config.radio) == "shared":
            check_panel(config.radio, config.ris)


def check_stopping(gap: float | None, time_limit_s: float | None) -> None:
    if gap is not None and not 0 <= gap <= 1:
        raise InputError(f"--gap is a fraction from 0 to 1, but is {gap:g}. For 1%, give 0.01.")
    if time_limit_s is not None and not 0 <= time_limit_s < math.inf:
        raise InputError(f"--time-limit is a number of seconds, but is {time_limit_s:g}. Give 0 or more.")


def check_surface(surface: str) -> None:
    if surface not in ("ideal", "shared"):
        raise InputError(f"Unknown surface {quoted(surface)}. Choose ideal or shared.")


def check_servers(servers: Servers) -> None:
    if not servers.count:
        raise InputError("The config has no servers. List them in servers.positions_m, or let `raise plan` add some.")


def check_panel(radio: Radio, ris: Ris) -> None:
    """Refuse a panel that is too large to design profiles for."""
    rows, columns, *_ = radio_model(radio, ris).elements
    if rows * columns > limits.PROFILE_ELEMENTS:
        keys = "ris.width_m or ris.height_m" if radio.model == "physical" else "ris.rows or ris.columns"
        raise InputError(
            f"The panel has {rows * columns:,} elements, and profiles are designed for up to "
            f"{limits.PROFILE_ELEMENTS:,}. Lower {keys}, or place it with --surface ideal."
        )


def mount_named(ris: Ris, name: str | None) -> Mount:
    """The site of that name. Without a name, the only one."""
    mounts = ris.mounts
    for mount in mounts:
        if mount.name == (name and composed(name)) or (name is None and len(mounts) == 1):
            return mount
    if not ris.sites:
        raise InputError("The config has no ris.sites. Leave out --site.")
    listed = ", ".join(quoted(mount.name) for mount in mounts[:8]) + (", …" if len(mounts) > 8 else "")
    problem = f"There is no site {quoted(name)}" if name else f"The config has {len(mounts)} sites"
    raise InputError(f"{problem}. Choose one with --site: {listed}.")


def checked_placement(mount: Mount, altitude_m: float, tilt_deg: float, azimuth_deg: float | None) -> Placement:
    """A placement that the user gave. It need not lie within the limits of the search."""
    placement = Placement(altitude_m, tilt_deg, mount.azimuth_deg if azimuth_deg is None else azimuth_deg)
    ranges = {"altitude": (-10_000, 100_000), "tilt": (-90, 90), "azimuth": (-1080, 1080)}
    for (name, (low, high)), value in zip(ranges.items(), placement, strict=True):
        if math.isnan(value) or not low <= value <= high:
            raise InputError(f"The {name} must be from {low:,} to {high:,}, but is {value:g}. Change --{name}.")
    return Placement(*map(float, placement))
