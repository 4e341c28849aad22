"""The one loop behind `simulate` and the environment, so that the same decisions have the same outcomes in both."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.errors import InputError
from raise_cli.kernels import jit
from raise_cli.kernels.jit import Record, fmin, inlined, kernel
from raise_cli.simulation.layout import (
    CURSOR,
    DROP,
    FATE,
    FIRST_PATH,
    NO_SERVER,
    OFFER,
    TASK,
    VEHICLE,
    Queues,
    Records,
    World,
)
from raise_cli.simulation.policies import EARLIEST, PRICES, choose
from raise_cli.simulation.service import offer_paths, serve

#: In place of a policy: the action in each run's cursor, for one task.
GIVEN = -1
NO_PRICES = np.zeros(len(PRICES))
#: The entries of an observation for the task, and for each path. docs/learning.md lists them.
OF_TASK, OF_PATH = 6, 11
_LOWEST_DB, _SPAN_DB, _WIDEST_DB = -10.0, 60.0, 10.0  # the scales of an observed SNR and σ
_DEADLINES = 2.0  # the scale of an observed time, so that 0.5 is the task's deadline
_MOST_DEMAND = 4.0  # the scale of an observed demand
_MOST_BYTES = 4e9  # of all runs' queues and tasks


def queues_for(world: World, runs: int, tasks: int, fates: int) -> Queues:
    """With room for so many tasks and fates in each run."""
    paths, slots = world.paths.shape[1], int(world.pools["end"][-1])
    if runs * (tasks * TASK.itemsize + len(world.keys) * VEHICLE.itemsize + 8 * slots) > _MOST_BYTES:
        raise InputError(
            f"The queues would take over {_MOST_BYTES / 1e9:g} GB. "
            "Use fewer environments, or a smaller servers.capacity."
        )
    return Queues(
        np.zeros(runs, CURSOR),
        np.zeros((runs, tasks), TASK),
        np.zeros((runs, fates), FATE),
        np.zeros((runs, slots)),
        np.tile(world.pools, (runs, 1)),
        np.zeros((runs, len(world.keys)), VEHICLE),
        np.zeros((runs, paths), OFFER),
        np.zeros((runs, OF_TASK + OF_PATH * paths), np.float32),
        np.zeros((runs, FIRST_PATH + paths), bool),
    )


def begin(world: World, queues: Queues, run: int, tasks: Records, key: np.uint64, counted_from_s: float) -> int:
    """Start a run afresh. `earliest` plays the warm-up, so that all policies take over the same queues.

    Returns the number of the first task that counts.
    """
    queues.tasks[run, : len(tasks)], queues.cursors[run] = tasks, (0, len(tasks), DROP, 0, key)
    queues.free_s[run], queues.pools[run], queues.vehicles[run] = 0, world.pools, (0, 0, NO_SERVER)
    early = int(np.searchsorted(tasks["arrival_s"], counted_from_s))
    jit.call(play, world, queues, run, run + 1, early, EARLIEST, NO_PRICES)
    return early


@kernel
def play(world: World, queues: Queues, first: int, end: int, tasks: int, policy: int, prices: Floats) -> None:
    """In the runs from `first` up to `end`, decide and serve some tasks, and observe the next. No path is a drop."""
    for run in range(first, end):
        cursor = queues.cursors[run]
        stop = min(cursor.next + tasks, cursor.end)
        while cursor.next < cursor.end:
            task = queues.tasks[run, cursor.next]
            if policy != GIVEN or cursor.next == stop:  # an action is given for the offers that were last observed
                cursor.paths = offer_paths(world, queues, run, task)
            paths = cursor.paths
            if cursor.next == stop:
                _observe(world, queues, run, task, paths)
                break
            action = cursor.action if policy == GIVEN else choose(world, queues, run, task, paths, policy, prices)
            fate = queues.fates[run, cursor.next % queues.fates.shape[1]]
            serve(world, queues, run, task, paths, action if action < FIRST_PATH + paths else DROP, fate)
            cursor.next += 1


@inlined
def _observe(world: World, queues: Queues, run: int, task: Record, paths: int) -> None:
    rules, kind, vehicle = world.rules[0], world.kinds[task.kind], queues.vehicles[run, task.vehicle]
    seen, mask, per_s = queues.observations[run], queues.masks[run], 1 / (_DEADLINES * kind.deadline_s)
    local_wait_s = max(vehicle.processor_free_s - task.arrival_s, 0.0)
    seen[0], seen[1] = kind.bits / rules.most_bits, kind.server_s / rules.most_server_s
    seen[2], seen[3] = kind.deadline_s / rules.longest_s, (vehicle.radio_free_s - task.arrival_s) * per_s
    seen[4], seen[5] = local_wait_s * per_s, (local_wait_s + kind.local_s) * per_s
    for place in range(paths):
        offer, own = queues.offers[run, place], seen[OF_TASK + OF_PATH * place :]
        own[0], own[1], own[2] = 1, (offer.snr_db - _LOWEST_DB) / _SPAN_DB, offer.sigma_db / _WIDEST_DB
        own[3], own[4], own[5] = offer.panel >= 0, offer.handover_s * per_s, offer.free_seats / offer.seats
        own[6], own[7], own[8] = offer.seat_wait_s * per_s, offer.beam_wait_s * per_s, offer.latency_s * per_s
        own[9], own[10] = offer.backlog_s / (_DEADLINES * rules.shortest_s), offer.demand / _MOST_DEMAND
    seen[OF_TASK + OF_PATH * paths :] = 0
    for at in range(len(seen)):
        seen[at] = fmin(max(seen[at], np.float32(0)), np.float32(1))
    for action in range(len(mask)):
        mask[action] = action < FIRST_PATH + paths
