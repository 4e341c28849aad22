"""Running a user's own assignment policy, and holding it to the rules."""

from collections.abc import Callable
from copy import deepcopy
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Bools, Floats, Ints, Texts
from raise_cli.errors import InputError, quoted
from raise_cli.jobs.equipment import Equipment
from raise_cli.model.links import DIRECT, Links


class Instance(NamedTuple):
    """What a policy is given. Tables have a row for each task and a column for each server."""

    number: int
    time_s: float
    vehicle_id: Texts
    antennas_m: Floats  # x, y, z of each task
    servers_m: Floats  # x, y, z of each server
    capacity: Ints  # of each server
    feasible: Bools
    direct: Bools  # feasible without any panel
    completion_probability: Floats  # of the better path
    snr_db: Floats  # of the same


#: Returns a server for each task, or -1.
Policy = Callable[[Instance], ArrayLike]


def seats_by(policy: Policy, equipment: Equipment, links: Links) -> Ints:
    """The policy sees every instance that has a task, in order, and gets copies that it may change."""
    scene, best, unaided = equipment.scene, equipment.paths().best(), links.take(links.panel == DIRECT)
    demand, seats = scene.demand, np.full(scene.demand.tasks, -1)
    for number, (start, end) in enumerate(pairwise(demand.first_task)):
        if start == end:
            continue
        instance = Instance(
            number,
            float(demand.trace.time_s[number]),
            demand.trace.vehicle_id[demand.row[start:end]],
            demand.antennas_m[start:end],
            scene.servers_m,
            scene.capacities,
            np.isfinite(links.table(start, end, len(scene.servers_m))),
            np.isfinite(unaided.table(start, end, len(scene.servers_m))),
            best.table(start, end, len(scene.servers_m), best.probability, 0.0),
            best.table(start, end, len(scene.servers_m), best.snr_db, -np.inf),
        )
        try:
            answer = policy(deepcopy(instance))
        except Exception as error:
            error.add_note(f"The policy raised this in instance {number}.")
            raise
        if fault := _misshapen(answer, instance) or _broken_rule(np.asarray(answer, int), instance, equipment, start):
            raise InputError(f"In instance {number}, the policy's assignment cannot be used: {fault}.")
        seats[start:end] = answer
    return seats


def _misshapen(answer: ArrayLike, instance: Instance) -> str | None:
    tasks, servers = instance.feasible.shape
    wanted = f"Return, for each of the {tasks} tasks, a server from 0 to {servers - 1}, or -1 for none"
    try:
        seats = np.asarray(answer)
        usable = seats.shape == (tasks,) and seats.dtype.kind in "iuf" and np.isin(seats, range(-1, servers)).all()
    except ValueError:
        usable = False
    return None if usable else f"it is {quoted(answer)}. {wanted}"


def _broken_rule(seats: Ints, instance: Instance, equipment: Equipment, first_task: int) -> str | None:
    tasks = np.flatnonzero(seats >= 0)
    for task in tasks[~instance.feasible[tasks, seats[tasks]]]:
        return f"vehicle {quoted(instance.vehicle_id[task])} has no feasible link to server {seats[task]}"
    loads = np.bincount(seats[tasks], minlength=len(instance.capacity))
    for server in np.flatnonzero(loads > instance.capacity):
        return f"server {server} gets {loads[server]} tasks, and its capacity is {instance.capacity[server]}"
    reflected = tasks[~instance.direct[tasks, seats[tasks]]]
    return equipment.overload(first_task + reflected, seats[reflected])
