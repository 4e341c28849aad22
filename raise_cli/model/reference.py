"""The whole model, one link and one instance at a time. Slow, and the standard that the engine is held to."""

from collections.abc import Callable
from itertools import pairwise, product

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.config.schema import Config
from raise_cli.model.assignment import assign_by_lp, assign_greedily, assign_within_budget
from raise_cli.model.channel import cell_hops, link_budget, rate_bps, server_hops
from raise_cli.model.placement import Placement
from raise_cli.model.scene import Scene
from raise_cli.model.upload import completion_probability, least_array_gain


def completion_probabilities(scene: Scene, placement: Placement) -> Floats:
    """For each vehicle and server."""
    return _for_each_link(completion_probability, scene, placement)


def least_array_gains(scene: Scene, placement: Placement) -> Floats:
    """For each vehicle and server."""
    return _for_each_link(least_array_gain, scene, placement)


def served(scene: Scene, placement: Placement, greedy: bool = False, shared: bool = False) -> Ints:
    """The number of tasks served in each instance: on an ideal surface, or as predicted for a shared one."""
    if shared:
        needs = least_array_gains(scene, placement)
    else:
        needs = np.where(
            completion_probabilities(scene, placement) >= scene.config.task.min_completion_probability, 0, np.inf
        )
    result = []
    for start, end in pairwise(scene.first_vehicle):
        if greedy:
            seats = assign_greedily(needs[start:end], scene.capacities, scene.antennas_m[start:end], scene.servers_m)
        elif shared:
            seats = assign_within_budget(needs[start:end], scene.capacities)
        else:
            seats = assign_by_lp(needs[start:end] == 0, scene.capacities)
        result.append(np.count_nonzero(seats >= 0))
    return np.array(result)


class Channels:
    """Every link at one placement."""

    def __init__(self, scene: Scene, placement: Placement) -> None:
        self._scene, self._cells, self._servers = scene, cell_hops(scene, placement), server_hops(scene, placement)

    def link(self, vehicle: int, server: int, array_gain: float = 1.0) -> tuple[Config, Floats, Floats, Floats, float]:
        """The arguments of the functions in upload.py."""
        scene, own = self._scene, slice(*self._scene.first_cell[vehicle : vehicle + 2])
        snr = array_gain * link_budget(scene.config) * self._servers.gain[server] * self._cells.gain[own]
        return (
            scene.config,
            snr,
            scene.cell_share[own],
            self._cells.los_probability[own],
            self._servers.los_probability[server],
        )


def _for_each_link(function: Callable[..., float], scene: Scene, placement: Placement) -> Floats:
    channels, shape = Channels(scene, placement), (scene.trace.vehicles, len(scene.servers_m))
    return np.reshape([function(*channels.link(*link)) for link in np.ndindex(shape)], shape)


def sum_rate_bps(scene: Scene, placement: Placement) -> float:
    """The expected rates of all links at the vehicles' first positions, summed, per instance."""
    radio, first = scene.config.radio, scene.first_cell[:-1]
    cells, servers = cell_hops(scene, placement), server_hops(scene, placement)
    snr = link_budget(scene.config) * np.outer(cells.gain[first], servers.gain)
    vehicle_los, server_los = cells.los_probability[first], servers.los_probability
    total = 0.0
    for (vehicle_chance, vehicle_factor), (server_chance, server_factor) in product(
        [(vehicle_los, 1), (1 - vehicle_los, radio.nlos_factor)], [(server_los, 1), (1 - server_los, radio.nlos_factor)]
    ):
        total += vehicle_chance @ rate_bps(snr * vehicle_factor * server_factor, radio.bandwidth_hz) @ server_chance
    return float(total / scene.trace.instances)
