"""Finding a straight stretch of road from the vehicles on it."""

import numpy as np

from raise_cli.arrays import Bools, Floats, turn
from raise_cli.config.area import Area
from raise_cli.traffic.area import from_area_frame, to_area_frame
from raise_cli.traffic.trace import Trace

_CANDIDATES, _STATES = 1000, 40_000  # each candidate is held against each state, so both are sampled
_WIDEST_M, _SHORTEST_M = 32.0, 30.0  # an avenue of eight lanes; a few car lengths
_HALF_LANE_M = 2.0  # from a vehicle's middle to the edge of its lane
_ALIGNED_DEG = 25  # takes in a change of lane, and leaves out a cross street
_NEAR_M = 15.0  # the width of a first guess: about four lanes


def busiest_stretch(trace: Trace, length_m: float, at_m: tuple[float, float] | None) -> Area:
    """The rectangle that holds the most vehicles driving along it, anywhere or else on the road nearest a point."""
    states = np.column_stack([trace.x_m, trace.y_m, trace.heading_deg])
    candidates = states
    if at_m:
        distance_m = np.hypot(*(states[:, :2] - at_m).T)
        candidates = states[distance_m <= distance_m.min() + _HALF_LANE_M]
        states = states[distance_m <= distance_m.min() + length_m]
    candidates, states = _thinned(candidates, _CANDIDATES), _thinned(states, _STATES)
    states = np.vstack([states, candidates])

    def around(candidate: Floats) -> Area:
        x_m, y_m, heading_deg = candidate
        return Area(x_m=x_m, y_m=y_m, heading_deg=heading_deg % 180, length_m=length_m, width_m=_NEAR_M)

    area = max(map(around, candidates), key=lambda area: np.count_nonzero(_on(area, states)))
    for _ in range(3):
        area = _fitted(area, states, length_m, at_m)
    rounded = {name: round(value, 2) + 0.0 for name, value in area.model_dump(exclude_none=True).items()}
    return Area(**rounded)


def _thinned(rows: Floats, most: int) -> Floats:
    """A choice that does not depend on the order of the rows."""
    rows = rows[np.lexsort(rows.T)]
    return rows[np.random.default_rng(0).permutation(len(rows))[:most]]


def _on(area: Area, states: Floats) -> Bools:
    along, left = to_area_frame(area, states[:, 0], states[:, 1])
    aligned = abs(turn(2 * area.heading_deg, 2 * states[:, 2])) <= 2 * _ALIGNED_DEG  # doubling joins both directions
    return aligned & (abs(along) <= area.length_m / 2) & (abs(left) <= area.width_m / 2)


def _fitted(area: Area, states: Floats, length_m: float, at_m: tuple[float, float] | None) -> Area:
    """Turn the area to the traffic on and beside it, and shrink it to that traffic."""
    nearby = states[_on(area.model_copy(update={"length_m": length_m, "width_m": _WIDEST_M}), states)]
    if not len(nearby):
        return area
    places = np.unique(np.column_stack([nearby[:, :2].round(), nearby[:, 2].round(2)]), axis=0)  # a queue counts once
    heading_deg = area.heading_deg + float(np.median(turn(2 * area.heading_deg, 2 * places[:, 2]))) / 2
    area = area.model_copy(update={"heading_deg": round(heading_deg, 1) % 180})
    along, left = to_area_frame(area, nearby[:, 0], nearby[:, 1])
    right_m, left_m = np.quantile(left, [0.005, 0.995], method="nearest")
    middle_m = float(to_area_frame(area, *at_m)[0]) if at_m else (along.min() + along.max()) / 2
    x_m, y_m = from_area_frame(area, middle_m, (left_m + right_m) / 2)
    return Area(
        x_m=float(x_m),
        y_m=float(y_m),
        heading_deg=area.heading_deg,
        length_m=min(max(np.ceil(abs(along - middle_m).max() / 5 + 0.01) * 10, _SHORTEST_M), length_m),
        width_m=np.ceil(left_m - right_m + 2 * _HALF_LANE_M - 0.05),
    )
