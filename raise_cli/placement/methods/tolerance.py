"""How far off a placement may be mounted before it serves too few tasks."""

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.model.placement import Box, Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.splitting import halve, importance

_PRECISION = 0.05  # the answer is within this fraction of the largest true one, which is close enough to mount by
_FINEST = 1e-3  # metres or degrees: a tenth of the last digit that is reported
_BOXES = 20_000  # bounds the time; stopping early only makes the tolerance smaller


def tolerance(evaluator: Evaluator, box: Box, placement: Placement, least: float) -> tuple[float, float]:
    """Errors in altitude and tilt such that every placement in `box` within both at once serves at least `least`.

    Each is first found with the other held fixed. The two are then shrunk together until the claim is proved.
    """
    whole = np.subtract(box.high, box.low) * np.eye(3)
    alone = np.sum([side * _clearance(evaluator, box, placement, side, least) for side in whole[:2]], axis=0)
    altitude_m, tilt_deg, _ = np.floor(100 * alone * _clearance(evaluator, box, placement, alone, least) + 1e-9) / 100
    return float(altitude_m), float(tilt_deg)


def _clearance(evaluator: Evaluator, box: Box, placement: Placement, reach: Floats, least: float) -> float:
    """A fraction r such that everything within r·reach of the placement is proved to serve at least `least`."""
    centre, scale = np.array(placement), np.where(reach > 0, reach, np.inf)
    low, high = np.maximum(centre - reach, box.low)[None], np.minimum(centre + reach, box.high)[None]
    parts, limit, spent = evaluator.bound(low, high), 1.0, 0
    while True:
        distance = (np.maximum(np.maximum(parts.low - centre, centre - parts.high), 0) / scale).max(axis=1)
        doubtful = (parts.lower < least) & (distance < limit)
        sides = parts.high - parts.low
        final = (parts.upper < least) | (sides.max(axis=1) < _FINEST) | (spent > _BOXES)
        final |= (sides / scale).max(axis=1) < _PRECISION * distance
        limit = float(distance.min(initial=limit, where=doubtful & final))
        chosen = np.flatnonzero(doubtful & (distance < limit))
        if not len(chosen):
            return limit
        low, high = parts.low[chosen], parts.high[chosen]
        low, high, parents = halve(low, high, importance(evaluator.view, low, high))
        parts, spent = evaluator.bound(low, high, parts.take(chosen[parents])), spent + len(low)
