"""A bound on the tasks that any policy has in time, even one that knows the future. docs/simulate.md derives it.

Time is cut into stretches, and a second of each pool in each stretch has a price. A task pays for its least use of a
seat and a beam, at the lowest prices between its arrival and its deadline. What the tasks then gain, plus the price of
all that the pools hold, is a bound whatever the prices are. Subgradient steps lower it.
"""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.feedback import progress
from raise_cli.kernels import jit
from raise_cli.kernels.jit import helper, kernel
from raise_cli.simulation.layout import NO_SERVER, Records, World
from raise_cli.simulation.service import MOST_EFFICIENCY, rate_bps, uploaded_s

_STEPS = 80  # on district.yaml, more no longer lower the bound
# How many stretches a step is blurred over, and its size. Without the blur, tasks only flee to the next stretch.
_FIRST_STEP, _LAST_STEP = np.array([20, 0.1]), np.array([3, 0.002])
_MOMENTUM = 0.8  # a slight but lasting excess needs a high price
_MOST_PRICES = 1_000_000  # a longer run has longer stretches
_WIDEST = 100  # the most frames and stretches that are searched for a task, whatever its deadline
_ROUNDING_S = 1e-9  # an option that misses its deadline by less is kept
_NOT_LOCAL = -1


class Bound(NamedTuple):
    """Numbers of tasks."""

    in_time: int
    reachable: int  # those that could be in time if no task waited


def bound_of(world: World, tasks: Records, key: np.uint64) -> Bound:
    """Of rivals, which are too close together to share their vehicle's processor, one is in time at no price."""
    kinds, slots = world.kinds, (world.pools["end"] - world.pools["first"])[:, None]
    deadlines_s = kinds["deadline_s"]
    uploads_s, rivals = np.empty((len(tasks), world.paths.shape[1])), np.empty(len(tasks), np.int64)
    jit.call(find_options, world, tasks, key, np.zeros((len(world.keys), 2)), uploads_s, rivals)
    offloadable = np.isfinite(uploads_s)
    reachable = int((offloadable.any(axis=1) | (rivals != _NOT_LOCAL)).sum())
    usual_s = np.append(uploads_s[offloadable], _ROUNDING_S).mean() + kinds["server_s"][tasks["kind"]].mean()
    span_s = float(np.ptp(tasks["arrival_s"]) + deadlines_s.max()) + _ROUNDING_S
    stretch_s = float(max(deadlines_s.min(), deadlines_s.max() / _WIDEST, span_s * len(slots) / _MOST_PRICES))
    prices, held_s, heading = np.zeros((3, len(slots), int(span_s / stretch_s) + 1))
    budget_s, least, losses = slots * stretch_s, float(reachable), np.empty(len(tasks))
    with progress("Bounding", _STEPS) as advance:
        for step in range(_STEPS):
            held_s[:] = losses[:] = 0
            gained = jit.call(best_buys, world, tasks, uploads_s, rivals, stretch_s, prices, held_s, losses)
            least = min(least, gained + float(losses.sum() + (prices * budget_s).sum()))
            reach, size = _FIRST_STEP * (_LAST_STEP / _FIRST_STEP) ** (step / _STEPS)
            excess = np.minimum(_blurred(held_s / np.maximum(budget_s, 1e-300) - 1, int(reach)), 1)
            heading = _MOMENTUM * heading * (prices > 0) + excess
            prices = np.maximum(prices + size / usual_s * heading, 0)
            if not prices.any():
                break
            advance(1)
    return Bound(math.floor(least + 1e-6), reachable)


def _blurred(rows: Floats, reach: int) -> Floats:
    """The mean of each entry and those within reach of it, taken twice."""
    for _ in range(2):
        sums = np.cumsum(np.pad(rows, ((0, 0), (reach + 1, reach)), "symmetric"), axis=1)
        rows = (sums[:, 2 * reach + 1 :] - sums[:, : -2 * reach - 1]) / (2 * reach + 1)
    return rows


@kernel
def find_options(world: World, tasks: Records, seed: np.uint64, last: Floats, uploads_s: Floats, rivals: Ints) -> None:
    """For each task and path, the upload at its best rate before the deadline; infinite if it cannot be in time.

    For each task that fits its vehicle's processor, the first of its rivals. `last` is room for each vehicle's latest
    rivals: their first, and the soonest that any can be done.
    """
    for index in range(len(tasks)):
        task = tasks[index]
        kind, own = world.kinds[task.kind], last[task.vehicle]
        due_s, rivals[index] = task.arrival_s + kind.deadline_s + _ROUNDING_S, _NOT_LOCAL
        if task.arrival_s + kind.local_s <= due_s:
            if own[1] + kind.local_s <= due_s:
                own[0], own[1] = index, math.inf
            rivals[index], own[1] = int(own[0]), min(own[1], task.arrival_s + kind.local_s)
        for place in range(uploads_s.shape[1]):
            path, best, by_s = world.paths[task.row, place], 0.0, due_s - kind.server_s
            if path.server != NO_SERVER and uploaded_s(world, seed, task, path, task.arrival_s, by_s) <= by_s:
                frames = range(task.frame, int(by_s / world.rules[0].frame_s) + 1)
                if len(frames) > _WIDEST:
                    best = MOST_EFFICIENCY * world.rules[0].bandwidth_hz
                else:
                    for frame in frames:
                        best = max(best, rate_bps(world, seed, task, path, frame))
            uploads_s[index, place] = kind.bits / best


@kernel
def best_buys(
    world: World,
    tasks: Records,
    uploads_s: Floats,
    rivals: Ints,
    stretch_s: float,
    prices: Floats,
    held_s: Floats,
    losses: Floats,
) -> float:
    """What the tasks gain if each takes its cheapest path, or none. Adds what they take to `held_s`.

    The first of some rivals gets, in `losses`, the most that any of them would gain by running on the vehicle instead.
    """
    gained, servers = 0.0, world.rules[0].servers
    for index in range(len(tasks)):
        task = tasks[index]
        kind, since_s = world.kinds[task.kind], task.arrival_s - tasks[0].arrival_s
        first, last = int(since_s / stretch_s), int((since_s + kind.deadline_s) / stretch_s)
        most, server, panel, seat_at, beam_at, least_s = 0.0, 0, 0, 0, 0, 0.0
        for place in range(uploads_s.shape[1]):
            upload_s = uploads_s[index, place]
            if upload_s < math.inf:
                path = world.paths[task.row, place]
                seat, beam = _cheapest(prices[path.server], first, last), 0
                gain = 1 - prices[path.server, seat] * (upload_s + kind.server_s)
                if path.panel >= 0:
                    beam = _cheapest(prices[servers + path.panel], first, last)
                    gain -= prices[servers + path.panel, beam] * upload_s
                if gain > most:
                    most, server, panel, seat_at, beam_at, least_s = gain, path.server, path.panel, seat, beam, upload_s
        gained += most
        if rivals[index] != _NOT_LOCAL:
            losses[rivals[index]] = max(losses[rivals[index]], 1 - most)
        if most > 0 and rivals[index] != index:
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
