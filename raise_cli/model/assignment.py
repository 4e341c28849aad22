"""Which server takes which task in one instance. Each function returns a server for each vehicle, or -1."""

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints

#: One phase profile serves two or more links if their least array gains add up to about this much or less.
SHARED_BUDGET = 0.8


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


def assign_cheapest(needs: Floats, capacities: Ints, count: int) -> Ints | None:
    """`count` links whose needs, each at most 1, have the smallest sum. None if there are not that many."""
    from scipy.optimize import linear_sum_assignment

    slots = np.repeat(np.arange(len(capacities)), np.minimum(capacities, count))
    if count > min(len(needs), len(slots)):
        return None
    # Spare columns, which pay to be used, absorb the vehicles that are left out.
    costs = np.hstack([needs[:, slots], np.full((len(needs), len(needs) - count), -2.0 * count - 1)])
    try:
        vehicles, columns = linear_sum_assignment(costs)
    except ValueError:
        return None
    seats = np.full(len(needs), -1)
    seats[vehicles[columns < len(slots)]] = slots[columns[columns < len(slots)]]
    return seats


def total_need(needs: Floats, seats: Ints) -> float:
    return float(needs[seats >= 0, seats[seats >= 0]].sum())


def assign_within_budget(needs: Floats, capacities: Ints, budget: float = SHARED_BUDGET) -> Ints:
    """The predictor of a shared surface: the most links within the budget. One link alone has the whole panel."""
    seats = np.full(len(needs), -1)
    for count in range(1, len(needs) + 1):
        more = assign_cheapest(needs, capacities, count)
        if more is None or (count > 1 and total_need(needs, more) > budget):
            break
        seats = more
    return seats


def assign_greedily(needs: Floats, capacities: Ints, antennas_m: Floats, servers_m: Floats) -> Ints:
    """In row order, each vehicle takes the nearest feasible server that has room, within a shared surface's budget.

    `needs` is infinite for a link that is not feasible, and zero for a feasible link on an ideal surface.
    """
    seats = np.full(len(needs), -1)
    room = capacities.copy()
    for vehicle, antenna_m in enumerate(antennas_m):
        affordable = SHARED_BUDGET - total_need(needs, seats) if (seats >= 0).any() else 1
        open_servers = np.flatnonzero((needs[vehicle] <= affordable) & (room > 0))
        if len(open_servers):
            seats[vehicle] = open_servers[((servers_m[open_servers] - antenna_m) ** 2).sum(axis=1).argmin()]
            room[seats[vehicle]] -= 1
    return seats
