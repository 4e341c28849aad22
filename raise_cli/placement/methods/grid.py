"""The paper's three methods that visit every grid point."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Floats
from raise_cli.model.placement import Placement
from raise_cli.placement.methods.problem import Outcome, Problem


def grid(problem: Problem) -> Outcome:
    """The paper's OP: the grid point that serves the most under optimal assignment."""
    return _most_served(problem, greedy=False)


def greedy(problem: Problem) -> Outcome:
    """The paper's GOP: the same, scored and reported under greedy assignment."""
    return _most_served(problem, greedy=True)


def sumrate(problem: Problem) -> Outcome:
    """The grid point with the highest sum rate, reported under optimal assignment."""
    placement, rates = _scan(problem, problem.evaluator.sum_rates_bps)
    served = int(problem.evaluator.served(np.array([placement]))[0])
    return Outcome(placement, served, len(rates), "exhausted", [(len(rates), served)])


def _most_served(problem: Problem, greedy: bool) -> Outcome:
    placement, served = _scan(problem, partial(problem.evaluator.landscape, greedy=greedy))
    best, first = np.unique(np.maximum.accumulate(served), return_index=True)
    history = list(zip((first + 1).tolist(), best.tolist(), strict=True))
    return Outcome(placement, int(best[-1]), len(served), "exhausted", history)


def _scan(problem: Problem, score: Callable[[Floats, Floats, float], NDArray[Any]]) -> tuple[Placement, NDArray[Any]]:
    """The best point and every score. Ties go to the lowest altitude, then tilt, then azimuth."""
    altitudes, tilts, azimuths = axes = problem.axes()
    scores = np.stack([score(altitudes, tilts, azimuth) for azimuth in azimuths], axis=-1)
    best = np.unravel_index(scores.argmax(), scores.shape)
    return Placement(*(float(values[index]) for values, index in zip(axes, best, strict=True))), scores.ravel()
