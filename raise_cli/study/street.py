"""A config and its traffic, joined with its buildings and ready to be looked at from any site."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from raise_cli.config.fields import composed
from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.model.placement import Placement
from raise_cli.model.scene import Scene, build_scene
from raise_cli.study.result import TraceSummary
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town


class Street:
    """`trace` is all the traffic, and `scene` the part in the area, without buildings."""

    def __init__(self, config: Config, trace: Trace, town: "Town | None" = None) -> None:
        self.config, self.trace, self.scene = config, trace, build_scene(config, trace)
        self.town, self._blockage = town or town_of(config, trace), None
        if self.town:
            from raise_cli.model.blockage import Blockage

            self._blockage = Blockage(self.town, self.scene)

    def seen_from(self, mount: Mount, buildings: bool = True) -> Scene:
        if self._blockage and buildings:
            return self._blockage.scene_at(mount)
        return replace(self.scene, ris_xy_m=(mount.x_m, mount.y_m))

    @property
    def summary(self) -> TraceSummary:
        return TraceSummary(
            instances=self.trace.instances, vehicles=self.scene.trace.vehicles, sha256=self.trace.sha256
        )


def town_of(config: Config, trace: Trace) -> "Town | None":
    """The config's buildings, in the frame of the trace."""
    if not config.buildings.file:
        return None
    from raise_cli.buildings.town import load_town

    return load_town(config.buildings.file, config.buildings, config.area, trace.georeference)


def mount_named(config: Config, name: str | None) -> Mount:
    """The site of that name. Without a name, the only one."""
    mounts = config.ris.mounts
    for mount in mounts:
        if mount.name == (name and composed(name)) or (name is None and len(mounts) == 1):
            return mount
    if not config.ris.sites:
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
