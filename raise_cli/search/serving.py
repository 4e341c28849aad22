"""Which tasks one real phase profile serves in an instance."""

from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.model.assignment import SHARED_BUDGET, assign_cheapest, assign_within_budget, total_need
from raise_cli.model.phases import Panel, Phasors, array_gains, rounding_factor
from raise_cli.model.placement import Placement
from raise_cli.model.reference import Channels
from raise_cli.model.scene import Scene
from raise_cli.model.upload import completion_probability
from raise_cli.search.profile import design_profile


class Designer(Protocol):
    def __call__(self, steering: Phasors, needs: Floats, bits: int | None, /) -> Phasors: ...


@dataclass(frozen=True, eq=False)
class Served:
    """A profile and the links that it serves. Vehicles are numbered as in the scene."""

    profile: Phasors
    vehicles: Ints
    servers: Ints
    array_gains: Floats
    needs: Floats


class SharedSurface:
    """The panel at one placement, with one profile at a time. `needs` holds every link's least array gain."""

    def __init__(
        self, scene: Scene, placement: Placement, needs: Floats, bits: int | None, design: Designer = design_profile
    ) -> None:
        self.panel = Panel(scene, placement)
        self._scene, self._needs, self._bits, self._design = scene, needs, bits, design
        self._channels, self._antennas_m = Channels(scene, placement), scene.antennas_m

    def serve(self, instance: int) -> Served:
        """Design for the predictor's links, then for one more while that works, or one fewer until it does."""
        scene, factor = self._scene, rounding_factor(self._bits)
        first, end = scene.first_vehicle[instance : instance + 2]
        needs = self._needs[first:end]
        steer = cache(lambda vehicle, server: self.panel.steering(self._antennas_m[vehicle], scene.servers_m[server]))
        nobody = np.zeros(0, np.int64)
        best = Served(np.ones(np.prod(self.panel.shape), complex), nobody, nobody, np.zeros(0), np.zeros(0))

        count = int((assign_within_budget(needs, scene.capacities, SHARED_BUDGET * factor) >= 0).sum())
        failed_at = len(needs) + 1
        while (
            len(best.vehicles) < count < failed_at
            and (seats := assign_cheapest(needs, scene.capacities, count)) is not None
        ):
            vehicles, servers = first + np.flatnonzero(seats >= 0), seats[seats >= 0]
            steering = np.array([steer(*link) for link in zip(vehicles.tolist(), servers.tolist(), strict=True)])
            if total_need(needs, seats) <= _greatest_total_gain(steering) + 1e-9:
                wanted = self._needs[vehicles, servers]
                profile = self._design(steering, wanted, self._bits)
                gains = array_gains(steering, profile)
                passed = self._passes(vehicles, servers, gains)
                if passed.sum() > len(best.vehicles):
                    best = Served(profile, vehicles[passed], servers[passed], gains[passed], wanted[passed])
            failed_at, count = (failed_at, count + 1) if len(best.vehicles) == count else (count, count - 1)
        return best

    def _passes(self, vehicles: Ints, servers: Ints, gains: Floats) -> Bools:
        chances = [
            completion_probability(*self._channels.link(*link)) for link in zip(vehicles, servers, gains, strict=True)
        ]
        return np.array(chances) >= self._scene.config.task.min_completion_probability


def _greatest_total_gain(steering: Phasors) -> float:
    """No profile's array gains add up to more. It exceeds 1 only where beams overlap."""
    return float(np.linalg.eigvalsh(steering.conj() @ steering.T)[-1] / steering.shape[1])
