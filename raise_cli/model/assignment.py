"""Which server takes which task in one instance. Each function returns a server for each vehicle, or -1."""

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints


def assign_by_lp(feasible: Bools, capacities: Ints) -> Ints:
    """The paper's Algorithm 1: the linear relaxation of equation 8 in docs/model.md, whose vertices are whole."""
    from scipy.optimize import linprog

    vehicles, servers = feasible.shape
    seats = np.full(vehicles, -1)
    if vehicles == 0:
        return seats
    one_server_a_task = np.repeat(np.eye(vehicles), servers, axis=1)
    server_load = np.tile(np.eye(servers), vehicles)
    solution = linprog(
        c=-np.ones(feasible.size),
        A_ub=np.vstack([one_server_a_task, server_load]),
        b_ub=np.concatenate([np.ones(vehicles), capacities]),
        bounds=np.column_stack([np.zeros(feasible.size), feasible.ravel()]),
        method="highs",
    )
    vehicle, server = np.nonzero(solution.x.reshape(feasible.shape) > 0.5)
    seats[vehicle] = server
    return seats


def assign_greedily(feasible: Bools, capacities: Ints, antennas_m: Floats, servers_m: Floats) -> Ints:
    """In row order, each vehicle takes the nearest feasible server that has room."""
    seats = np.full(len(feasible), -1)
    room = capacities.copy()
    for vehicle, antenna_m in enumerate(antennas_m):
        open_servers = np.flatnonzero(feasible[vehicle] & (room > 0))
        if len(open_servers):
            seats[vehicle] = open_servers[((servers_m[open_servers] - antenna_m) ** 2).sum(axis=1).argmin()]
            room[seats[vehicle]] -= 1
    return seats
