"""The whole model, one link and one instance at a time. Slow, and the standard that the engine is held to."""

from itertools import pairwise, product

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.model.assignment import assign_by_lp, assign_greedily, assign_on_shared_surface
from raise_cli.model.hops import cell_hops, server_hops
from raise_cli.model.placement import Placement
from raise_cli.model.upload import Path, completion_probability, least_array_gain, rate_bps
from raise_cli.model.view import SiteView


class Paths:
    """Every path through the panel at one placement."""

    def __init__(self, view: SiteView, placement: Placement) -> None:
        self._view, self._cells, self._servers = view, cell_hops(view, placement), server_hops(view, placement)

    def of(self, task: int, server: int, array_gain: float = 1.0) -> Path:
        radio, demand = self._view.radio, self._view.demand
        own = slice(*demand.first_cell[task : task + 2])
        return Path(
            snr=array_gain * radio.snr_scale * self._servers.gain[server] * self._cells.gain[own],
            share=demand.cell_share[own],
            cell_los=self._cells.los_probability[own],
            server_los=self._servers.los_probability[server],
            nlos_factor=radio.nlos_factor,
            shadowing_db=radio.shadowing_db,
        )


def completion_probabilities(view: SiteView, placement: Placement) -> Floats:
    """Through the panel, for each task and server."""
    paths, shape = Paths(view, placement), (view.demand.tasks, len(view.servers_m))
    return np.reshape([completion_probability(view.demand.upload, paths.of(*at)) for at in np.ndindex(shape)], shape)


def least_array_gains(view: SiteView, placement: Placement) -> Floats:
    """The same for each link's need."""
    paths, shape = Paths(view, placement), (view.demand.tasks, len(view.servers_m))
    return np.reshape([least_array_gain(view.demand.upload, paths.of(*at)) for at in np.ndindex(shape)], shape)


def served(view: SiteView, placement: Placement, greedy: bool = False, shared: bool = False) -> Ints:
    """The number of tasks served in each instance: on an ideal surface, or as predicted for a shared one."""
    demand = view.demand
    if shared:
        needs = least_array_gains(view, placement)
    else:
        needs = np.where(completion_probabilities(view, placement) >= demand.upload.probability, 0, np.inf)
    needs[view.fixed.task, view.fixed.server] = 0
    result = []
    for start, end in pairwise(demand.first_task):
        if greedy:
            seats = assign_greedily(needs[start:end], view.capacities, demand.antennas_m[start:end], view.servers_m)
        elif shared:
            seats = assign_on_shared_surface(needs[start:end], view.capacities)
        else:
            seats = assign_by_lp(needs[start:end] == 0, view.capacities)
        result.append(np.count_nonzero(seats >= 0))
    return np.array(result)


def sum_rate_bps(view: SiteView, placement: Placement) -> float:
    """The expected rates through the panel at the tasks' first positions, without shadowing, summed, per instance."""
    radio, demand, first = view.radio, view.demand, view.demand.first_cell[:-1]
    cells, servers = cell_hops(view, placement), server_hops(view, placement)
    snr = radio.snr_scale * np.outer(cells.gain[first], servers.gain)
    task_states, server_states = (
        [(los, 1), (1 - los, radio.nlos_factor)] for los in (cells.los_probability[first], servers.los_probability)
    )
    total = 0.0
    for (task_chance, task_factor), (server_chance, server_factor) in product(task_states, server_states):
        total += task_chance @ rate_bps(snr * task_factor * server_factor, demand.upload.bandwidth_hz) @ server_chance
    return float(total / demand.instances)
