"""Moving a placement from the edge of a plateau to its middle, where a mounting error costs least."""

import numpy as np

from raise_cli.model.placement import Placement
from raise_cli.placement.methods.problem import Problem

_STEPS = 50  # across the box: finds the middle to 2% of each side, in at most 101 evaluations an axis


def centred(problem: Problem, placement: Placement) -> tuple[Placement, int, int]:
    """A placement that serves at least as much, what it serves, and the evaluations spent."""
    evaluator, point = problem.evaluator, np.array(placement)
    low, high = np.array(problem.box)
    steps = np.diag(high - low)[high > low] / _STEPS
    around = np.clip(point + np.vstack([np.zeros(3), steps, -steps]), low, high)
    scores = evaluator.served(around)
    served, evaluations = int(scores[0]), len(around)
    level = (scores[1:] >= served) & (around[1:] != point).any(axis=1)

    for step in steps[level.reshape(2, -1).any(axis=0) & (served > 0)]:
        line = point + np.arange(-_STEPS, _STEPS + 1)[:, None] * step
        line = np.where(step > 0, problem.snapped(line), point)
        line = np.unique(np.vstack([line, point]), axis=0)
        scores = evaluator.served(line)
        runs = np.cumsum(scores < served)
        run = np.flatnonzero((runs == runs[(line == point).all(axis=1)]) & (scores >= served))
        middle = run[len(run) // 2]
        point, served, evaluations = line[middle], int(scores[middle]), evaluations + len(line)
    return Placement(*point.tolist()), served, evaluations
