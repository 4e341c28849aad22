"""Which tasks one real phase profile serves in an instance."""

from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.model.assignment import SHARED_GAIN, assign_cheapest, assign_most, assign_on_shared_surface, total_need
from raise_cli.model.phases import ElementGrid, Phasors, array_gains, rounding_factor
from raise_cli.model.placement import Placement
from raise_cli.model.reference import Paths
from raise_cli.model.upload import completion_probability
from raise_cli.model.view import SiteView
from raise_cli.placement.methods.profile import design_profile


class Designer(Protocol):
    def __call__(self, steering: Phasors, needs: Floats, bits: int | None, /) -> Phasors: ...


@dataclass(frozen=True, eq=False)
class Served:
    """A profile and the links that it serves. Tasks are numbered as in the scene."""

    count: int  # of these links and the direct ones beside them
    profile: Phasors
    tasks: Ints
    servers: Ints
    array_gains: Floats
    needs: Floats


class SharedSurface:
    """The panel at one placement, with one profile at a time. `needs` holds every link's, and 0 for a direct one."""

    def __init__(
        self, view: SiteView, placement: Placement, needs: Floats, bits: int | None, design: Designer = design_profile
    ) -> None:
        self.panel = ElementGrid(view, placement)
        self._view, self._needs, self._bits, self._design = view, needs, bits, design
        self._paths, self._antennas_m = Paths(view, placement), view.demand.antennas_m

    def serve(self, instance: int) -> Served:
        """Design for the predictor's links, then for one more while that works, or one fewer until it does."""
        view, factor = self._view, rounding_factor(self._bits)
        first, end = view.demand.first_task[instance : instance + 2]
        needs = self._needs[first:end]
        steer = cache(lambda task, server: self.panel.steering(self._antennas_m[task], view.servers_m[server]))
        direct = int((assign_most(np.where(needs == 0, 0, np.inf), view.capacities) >= 0).sum())
        nobody = np.zeros(0, np.int64)
        best = Served(direct, np.ones(np.prod(self.panel.shape), complex), nobody, nobody, np.zeros(0), np.zeros(0))

        count = int((assign_on_shared_surface(needs, view.capacities, SHARED_GAIN * factor) >= 0).sum())
        failed_at = len(needs) + 1
        while best.count < count < failed_at and (seats := assign_cheapest(needs, view.capacities, count)) is not None:
            reflected = np.flatnonzero((seats >= 0) & (needs[np.arange(len(seats)), seats] > 0))
            tasks, servers = first + reflected, seats[reflected]
            steering = np.array([steer(*link) for link in zip(tasks.tolist(), servers.tolist(), strict=True)])
            if total_need(needs, seats) <= _greatest_total_gain(steering) + 1e-9:
                wanted = self._needs[tasks, servers]
                profile = self._design(steering, wanted, self._bits)
                gains = array_gains(steering, profile)
                passed = self._passes(tasks, servers, gains)
                if (total := count - int((~passed).sum())) > best.count:
                    best = Served(total, profile, tasks[passed], servers[passed], gains[passed], wanted[passed])
            failed_at, count = (failed_at, count + 1) if best.count == count else (count, count - 1)
        return best

    def _passes(self, tasks: Ints, servers: Ints, gains: Floats) -> Bools:
        upload, links = self._view.demand.upload, zip(tasks, servers, gains, strict=True)
        return np.array([completion_probability(upload, self._paths.of(*link)) for link in links]) >= upload.probability


def _greatest_total_gain(steering: Phasors) -> float:
    """No profile's array gains add up to more. It exceeds 1 only where beams overlap."""
    return float(np.linalg.eigvalsh(steering.conj() @ steering.T)[-1] / steering.shape[1])
