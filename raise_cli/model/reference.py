"""The whole model, one link and one instance at a time. Slow, and the standard that the engine is held to."""

from itertools import pairwise, product

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.model.assignment import assign_by_lp, assign_greedily
from raise_cli.model.channel import cell_hops, link_budget, rate_bps, server_hops
from raise_cli.model.placement import Placement
from raise_cli.model.scene import Scene
from raise_cli.model.upload import completion_probability


def completion_probabilities(scene: Scene, placement: Placement) -> Floats:
    """For each vehicle and server."""
    cells, servers = cell_hops(scene, placement), server_hops(scene, placement)
    snr = link_budget(scene.config) * np.outer(cells.gain, servers.gain)
    result = np.empty((scene.trace.vehicles, len(scene.servers_m)))
    for vehicle, server in np.ndindex(result.shape):
        own = slice(*scene.first_cell[vehicle : vehicle + 2])
        result[vehicle, server] = completion_probability(
            scene.config,
            snr[own, server],
            scene.cell_share[own],
            cells.los_probability[own],
            servers.los_probability[server],
        )
    return result


def served(scene: Scene, placement: Placement, greedy: bool = False) -> Ints:
    """The number of tasks served in each instance."""
    feasible = completion_probabilities(scene, placement) >= scene.config.task.min_completion_probability
    result = []
    for start, end in pairwise(scene.first_vehicle):
        if greedy:
            seats = assign_greedily(feasible[start:end], scene.capacities, scene.antennas_m[start:end], scene.servers_m)
        else:
            seats = assign_by_lp(feasible[start:end], scene.capacities)
        result.append(np.count_nonzero(seats >= 0))
    return np.array(result)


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
