"""From an optimum to a placement that someone can mount."""

from itertools import product

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.model.placement import Box, Placement
from raise_cli.placement.engine.evaluator import Evaluator

# Metres and degrees, from the roundest.
_STEPS = ((5, 5), (1, 5), (1, 1), (0.5, 1), (0.1, 1), (0.1, 0.1), (0.01, 0.1), (0.01, 0.01))
_AROUND = np.arange(-1, 3)  # steps from the one below the optimum


def roundest(evaluator: Evaluator, box: Box, optimum: Placement, least: float, greedy: bool) -> Placement:
    """The best placement near the optimum on the coarsest lattice that has one in `box` serving at least `least`."""
    for step_m, step_deg in _STEPS:
        axes = map(_multiples, optimum, (step_m, step_deg, step_deg), *box)
        points = np.array(list(product(*axes))).reshape(-1, 3)
        if len(points) and (served := evaluator.served(points, greedy)).max() >= least:
            best = points[served == served.max()]
            return Placement(*best[np.abs(best - optimum).sum(axis=1).argmin()].tolist())
    return optimum


def _multiples(value: float, step: float, low: float, high: float) -> Floats:
    """Those near a value and within its limits. Limits that hold no multiple at all leave the user's own figures."""
    values = np.round((np.floor(value / step) + _AROUND) * step, 2) + 0.0
    inside = values[(low <= values) & (values <= high)]
    return inside if len(inside) else np.unique([low, high])
