"""The job of `raise phases`: what designed profiles serve, and one profile as it is exported and drawn."""

from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path

import numpy as np

from raise_cli.arrays import Floats, Ints, Texts
from raise_cli.config.area import Area
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.io.files import write_whole
from raise_cli.model.phases import ElementGrid
from raise_cli.model.view import SiteView
from raise_cli.placement.designs import Design
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.serving import Served
from raise_cli.placement.options import check_panel, check_servers, checked_placement, mount_named
from raise_cli.placement.picture import evenly_spaced
from raise_cli.placement.worth import served_directly
from raise_cli.scene.advice import warn_of_settings
from raise_cli.scene.scene import scene_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.stored.result import Designed
from raise_cli.traffic.area import from_area_frame, to_area_frame
from raise_cli.traffic.source import load_traffic

_ALONG, _ACROSS = 240, 25
_BESIDE_M = 15


@dataclass(frozen=True, eq=False)
class Profile:
    """The phases, from 0 to 2π, and one entry in the other fields for each task served through the panel."""

    phases_rad: Floats
    vehicle_id: Texts
    server: Ints
    array_gain: Floats
    needed_gain: Floats

    def save(self, path: Path) -> None:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        with write_whole(path) as file:
            np.savez_compressed(file, allow_pickle=False, **arrays | {"vehicle_id": self.vehicle_id.astype(str)})


@dataclass(frozen=True, eq=False)
class Footprint:
    """The array gain from points on the road to the best of the servers in use, in the area's frame."""

    along_m: Floats
    left_m: Floats
    gain: Floats
    served_m: Floats
    others_m: Floats


class PhaseSummary(Designed):
    altitude_m: float
    tilt_deg: float
    azimuth_deg: float
    site: str | None
    bits: int | None
    instance: list[int]
    per_instance: list[int]


class Phasing:
    """Designs profiles at one placement, on the config's traffic."""

    def __init__(
        self,
        config: Config,
        altitude_m: float,
        tilt_deg: float,
        azimuth_deg: float | None,
        site: str | None,
        bits: int | None,
        threads: int | None,
    ) -> None:
        check_panel(config.radio, config.ris)
        check_servers(config.servers)
        warn_of_settings(config)
        self._mount, self._bits = mount_named(config.ris, site), bits
        self._placement = checked_placement(self._mount, altitude_m, tilt_deg, azimuth_deg)
        trace = load_traffic(config)
        scene = scene_of(config, trace, surroundings_of(config, trace).town, threads)
        self._area, self._view = config.area, scene.seen_from(self._mount)
        self._direct = served_directly(scene) if config.radio.has_direct_links else None
        self._design = Design(Evaluator(self._view, threads), self._placement, bits)
        self._served = cache(self._design.profile)  # the file, the figure and its footprint show one design

    def summary(self, instance: int | None, sample: int | None) -> PhaseSummary:
        """Over one instance, or else an evenly spaced sample, or else all."""
        count = self._view.demand.instances
        if instance is not None and instance >= count:
            raise InputError(f"--instance is {instance}, but the traffic has the instances 0 to {count - 1}.")
        chosen = evenly_spaced(count, sample or count) if instance is None else np.array([instance])
        designed, served = self._design.count(chosen, self._direct)
        return PhaseSummary(
            **dict(designed),
            **self._placement._asdict(),
            site=self._mount.name,
            bits=self._bits,
            instance=chosen.tolist(),
            per_instance=served.tolist(),
        )

    def profile(self, instance: int) -> Profile:
        served = self._served(instance)
        phases = np.angle(served.profile).reshape(self._design.surface.panel.shape)
        phases = np.where(phases < -1e-12, phases + 2 * np.pi, np.maximum(phases, 0))
        demand = self._view.demand
        return Profile(
            phases, demand.trace.vehicle_id[demand.row[served.tasks]], served.servers, served.array_gains, served.needs
        )

    def footprint(self, instance: int) -> Footprint:
        return _footprint(self._area, self._view, self._design.surface.panel, self._served(instance), instance)


def _footprint(area: Area, view: SiteView, panel: ElementGrid, served: Served, instance: int) -> Footprint:
    """Covers the road around the served vehicles. A beam is about a metre wide, so the grid includes each of them."""
    present = np.arange(*view.demand.first_task[instance : instance + 2])
    served_m, others_m = (
        np.column_stack(to_area_frame(area, *view.demand.antennas_m[chosen, :2].T))
        for chosen in (served.tasks, np.setdiff1d(present, served.tasks))
    )
    if not len(served_m):
        along_m, left_m = np.array([-0.5, 0.5]) * area.length_m, np.array([-0.5, 0.5]) * area.width_m
        return Footprint(along_m, left_m, np.zeros((2, 2)), served_m, others_m)
    low, high = served_m.min(axis=0) - _BESIDE_M, served_m.max(axis=0) + _BESIDE_M
    along_m = np.union1d(np.linspace(low[0], high[0], _ALONG), served_m[:, 0])
    left_m = np.union1d(
        np.linspace(max(low[1], -area.width_m / 2), min(high[1], area.width_m / 2), _ACROSS), served_m[:, 1]
    )
    x_m, y_m = from_area_frame(area, *np.meshgrid(along_m, left_m))
    z_m = view.demand.antennas_m[served.tasks, 2].mean()
    towards = np.array(
        [panel.hop(view.servers_m[server]) * served.profile for server in np.unique(served.servers)], np.complex64
    )
    gain = [
        abs(towards @ panel.hop(np.array([x, y, z_m]), np.float32)).max()
        for x, y in zip(x_m.flat, y_m.flat, strict=True)
    ]
    return Footprint(along_m, left_m, (np.reshape(gain, x_m.shape) / served.profile.size) ** 2, served_m, others_m)
