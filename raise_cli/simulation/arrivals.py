"""The tasks of a run: Poisson for each vehicle, drawn frame by frame from the seed, the vehicle and the frame."""

import math

import numpy as np

from raise_cli.arrays import ranges
from raise_cli.config import limits
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.simulation.chance import ARRIVALS, labelled, uniform
from raise_cli.simulation.frames import Frames
from raise_cli.simulation.layout import TASK, Records, World

_ROWS = 20_000  # whose tasks are drawn at once, within the processor's cache


def tasks_per_frame(config: Config, frames: Frames) -> float:
    """The mean for one vehicle. Refuses a run with too many tasks."""
    mean = config.simulation.load * config.task.probability / config.task.deadline_s * frames.frame_s
    if (tasks := mean * frames.counts.sum()) > limits.SIMULATED_TASKS:
        raise InputError(
            f"About {tasks:,.0f} tasks would arrive, and the limit is {limits.SIMULATED_TASKS:,}. "
            "Lower simulation.load or simulation.duration_s."
        )
    if not tasks:
        raise InputError("No task arrives. Raise task.probability, or move the area to where vehicles are.")
    return mean


def seed_key(seed: int) -> np.uint64:
    return labelled(np.array([seed % 2**64], np.uint64), 0)[0]


def arrivals(world: World, frames: Frames, mean: float, seed: int, start_s: float, end_s: float) -> Records:
    """The tasks from one time up to another, in order of arrival."""
    counts = np.arange(1, mean + 10 * math.sqrt(mean) + 20)  # more are less likely than a float can tell
    at_most = np.cumsum(np.exp(np.cumsum(np.append(-mean, np.log(mean / counts)))))
    shares = np.cumsum(world.kinds["share"]) / world.kinds["share"].sum()
    first, end = max(int(start_s / frames.frame_s) - 1, 0), int(end_s / frames.frame_s) + 1
    parts = []
    with np.errstate(over="ignore"):  # keys wrap around by design
        keys = labelled(world.keys ^ seed_key(seed), ARRIVALS)
        for piece in frames.pieces(first, end, _ROWS):
            frame, state, row = frames.present(*piece)
            key = labelled(keys[frames.vehicle[state]], frame)
            sizes = np.searchsorted(at_most, uniform(key))
            own = np.repeat(np.arange(len(row)), sizes)
            key = labelled(key[own], ranges(np.zeros_like(sizes), sizes))
            time_s = (frame[own] + uniform(key)) * frames.frame_s
            order = np.argsort(time_s)
            order = order[slice(*np.searchsorted(time_s[order], [start_s, end_s]))]
            tasks, own = np.empty(len(order), TASK), own[order]
            tasks["arrival_s"], tasks["frame"], tasks["row"] = time_s[order], frame[own], row[own]
            tasks["state"] = state = state[own]
            tasks["vehicle"], tasks["last_row"] = frames.vehicle[state], frames.last_row_of_trip[frames.trip[state]]
            tasks["kind"] = np.searchsorted(shares[:-1], uniform(labelled(key[order], 0)), "right")
            parts.append(tasks)
    return parts[0] if len(parts) == 1 else np.concatenate([np.zeros(0, TASK), *parts])
