"""Draws that depend on their labels alone, so that every policy meets the same ones. See docs/simulate.md."""

import math
from typing import Any

import numpy as np

from raise_cli.kernels.jit import helper

#: The first label of each kind of draw.
ARRIVALS, SHADOWING, CHOICES = range(3)


def labelled(key: Any, label: Any) -> Any:
    """A new key: the number that SplitMix64 gives after `label` steps from `key`. For arrays too."""
    state = key + (np.uint64(label) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


def uniform(key: Any) -> Any:
    """From 0 up to 1."""
    return (key >> np.uint64(11)) * 2.0**-53


compiled_labelled, compiled_uniform = helper(labelled), helper(uniform)


@helper
def shadowing(vehicle_key: np.uint64, server: int, panel: int, periods: float) -> float:
    """A path's standard normal draw, at a time given in periods. Each path changes its draw at a phase of its own."""
    path = compiled_labelled(compiled_labelled(vehicle_key, SHADOWING), (server << 16) + panel + 1)
    key = compiled_labelled(path, int(periods + compiled_uniform(path)))
    radius = math.sqrt(-2 * math.log(1 - compiled_uniform(key)))  # Box and Muller
    return radius * math.cos(2 * math.pi * compiled_uniform(compiled_labelled(key, 0)))
