"""A bound on the tasks that any policy has in time, even one that knows the future. docs/simulate.md derives it.

Time is cut into stretches, and a second of each pool in each stretch has a price. A task pays for its least use of a
seat and a beam, at the lowest prices between its arrival and its deadline. What the tasks then gain, plus the price of
all that the pools hold, is a bound whatever the prices are. Subgradient steps lower it.
"""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.feedback import progress
from raise_cli.kernels import jit
from raise_cli.kernels.jit import helper, kernel
from raise_cli.simulation.layout import NO_SERVER, Records, World
from raise_cli.simulation.service import rate_bps, uploaded_s

_STEPS = 60  # ten times as many lower the bound on district.yaml by under 0.1 points
_MOST_PRICES = 2_000_000  # a longer run has longer stretches
_ROUNDING_S = 1e-9  # an option that misses its deadline by less is kept


class Bound(NamedTuple):
    """Numbers of tasks."""

    in_time: int
    reachable: int  # those that could be in time if no task waited


def bound_of(world: World, tasks: Records, key: np.uint64) -> Bound:
    kinds, slots = world.kinds, np.diff(world.first_slot)[:, None]
    local = (kinds["local_s"] <= kinds["deadline_s"] + _ROUNDING_S)[tasks["kind"]]
    free, tasks = int(local.sum()), tasks[~local]  # a task that fits the vehicle's processor needs no pool
    uploads_s = np.empty((len(tasks), world.paths.shape[1]))
    jit.call(least_uploads, world, tasks, key, uploads_s)
    reachable = int(np.isfinite(uploads_s).any(axis=1).sum())
    if not reachable:
        return Bound(free, free)
    start_s = float(tasks["arrival_s"][0])
    span_s = float(tasks["arrival_s"][-1] + kinds["deadline_s"].max()) - start_s
    stretch_s = max(float(kinds["deadline_s"].min()), span_s * len(slots) / _MOST_PRICES)
    prices = np.zeros((len(slots), int(span_s / stretch_s) + 2))
    held_s, budget_s, least = np.zeros_like(prices), slots * stretch_s, float(reachable)
    usual_s = float(np.median(uploads_s[np.isfinite(uploads_s)]) + np.median(kinds["server_s"][tasks["kind"]]))
    with progress("Bounding", _STEPS) as advance:
        for step in range(_STEPS):
            held_s[:] = 0
            gained = jit.call(best_buys, world, tasks, uploads_s, start_s, stretch_s, prices, held_s)
            least = min(least, gained + float((prices * budget_s).sum()))
            excess = np.minimum(held_s / np.maximum(budget_s, 1e-300) - 1, 1)
            prices = np.maximum(prices + excess * 0.3 * 0.02 ** (step / _STEPS) / usual_s, 0)
            if not prices.any():
                break
            advance(1)
    return Bound(free + math.floor(least + 1e-6), free + reachable)


@kernel
def least_uploads(world: World, tasks: Records, seed: np.uint64, uploads_s: Floats) -> None:
    """For each task and path, the upload at its best rate before the deadline. Infinite if it cannot be in time."""
    for index in range(len(tasks)):
        task, kind = tasks[index], world.kinds[tasks[index].kind]
        by_s = task.arrival_s + kind.deadline_s - kind.server_s + _ROUNDING_S
        for place in range(uploads_s.shape[1]):
            path, best = world.paths[task.row, place], 0.0
            server, panel = path.server + 0, path.panel + 0  # as 64 bits, for which the helpers are compiled anyway
            if server != NO_SERVER and uploaded_s(world, seed, task, server, panel, task.arrival_s, by_s) <= by_s:
                for frame in range(task.frame, int(by_s / world.rules[0].frame_s) + 1):
                    best = max(best, rate_bps(world, seed, task, server, panel, frame))
            uploads_s[index, place] = kind.bits / best


@kernel
def best_buys(
    world: World, tasks: Records, uploads_s: Floats, start_s: float, stretch_s: float, prices: Floats, held_s: Floats
) -> float:
    """What the tasks gain if each takes its cheapest option, or none. Adds what they take to `held_s`."""
    gained, servers = 0.0, world.rules[0].servers
    for index in range(len(tasks)):
        task, kind = tasks[index], world.kinds[tasks[index].kind]
        since_s = task.arrival_s - start_s
        first, last = int(since_s / stretch_s), int((since_s + kind.deadline_s) / stretch_s)
        most, server, panel, seat_at, beam_at, least_s = 0.0, 0, 0, 0, 0, 0.0
        for place in range(uploads_s.shape[1]):
            path, upload_s = world.paths[task.row, place], uploads_s[index, place]
            if upload_s < math.inf:
                seat, beam = _cheapest(prices[path.server], first, last), 0
                gain = 1 - prices[path.server, seat] * (upload_s + kind.server_s)
                if path.panel >= 0:
                    beam = _cheapest(prices[servers + path.panel], first, last)
                    gain -= prices[servers + path.panel, beam] * upload_s
                if gain > most:
                    most, server, panel, seat_at, beam_at, least_s = gain, path.server, path.panel, seat, beam, upload_s
        if most > 0:
            gained += most
            held_s[server, seat_at] += least_s + kind.server_s
            if panel >= 0:
                held_s[servers + panel, beam_at] += least_s
    return gained


@helper
def _cheapest(prices: Floats, first: int, last: int) -> int:
    best = first
    for at in range(first + 1, last + 1):
        if prices[at] < prices[best]:
            best = at
    return best
