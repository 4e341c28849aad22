"""The roads as the traffic alone shows them: where vehicles drive, and where their ways cross."""

import numpy as np
from scipy.spatial import KDTree

from raise_cli.arrays import Floats, cross, direction, distinct
from raise_cli.sites.streets import LEAST_SINE
from raise_cli.traffic.trace import Trace

# A vehicle is taken to drive back and ahead in a straight line: the farther, the sparser the traffic.
_SHORTEST_TRACK_M, _LONGEST_TRACK_M = 8, 60
_CROSSING_M = 16.0  # two vehicles' lines must cross this close to both, or on their tracks
_ONE_LEVEL_M = 4.0  # less than the headroom under any flyover


class Tracks:
    """Every place where a vehicle of a trace was seen. The trace may not be empty."""

    def __init__(self, trace: Trace) -> None:
        at_m, line_deg = np.column_stack([trace.x_m, trace.y_m]), trace.heading_deg % 180
        kept = distinct(np.column_stack([at_m, (line_deg + 5) // 10]))
        self.seen_m, self._z_m, self._line_deg = at_m[kept], trace.z_m[kept], line_deg[kept]
        self._ahead = np.column_stack(direction(self._line_deg))
        some_m = self.seen_m[:: len(kept) // 2000 + 1]
        gaps_m = np.minimum(KDTree(self.seen_m).query(some_m, [5])[0], _LONGEST_TRACK_M)
        self._track_m = int(np.clip(3 * np.median(gaps_m), _SHORTEST_TRACK_M, _LONGEST_TRACK_M))
        steps_m = np.arange(-self._track_m, self._track_m + 1)
        tracks_m = (self.seen_m[:, None] + steps_m[:, None] * self._ahead[:, None]).reshape(-1, 2)
        #: Points along the middle of every lane in use.
        self.lanes = KDTree(tracks_m[distinct(2 * tracks_m)], balanced_tree=False)

    @property
    def sparse(self) -> bool:
        """Whether lanes or junctions may well have been missed."""
        return self._track_m > 3 * _SHORTEST_TRACK_M

    def crossings_m(self) -> Floats:
        """Where the lines of two vehicles on one level cross."""
        some = distinct(np.column_stack([self.seen_m / 4, (self._line_deg + 15) // 30 % 6]))
        reach_m = max(_CROSSING_M, self._track_m)
        pairs = KDTree(self.seen_m[some]).query_pairs(1.5 * reach_m, output_type="ndarray")
        one, other = some[pairs[np.lexsort(pairs.T)]].T
        sine = cross(self._ahead[one], self._ahead[other])
        crossing = (abs(sine) >= LEAST_SINE) & (abs(self._z_m[one] - self._z_m[other]) < _ONE_LEVEL_M)
        one, other, sine = one[crossing], other[crossing], sine[crossing]
        step_m = self.seen_m[other] - self.seen_m[one]
        way_m, other_way_m = cross(step_m, self._ahead[other]) / sine, cross(step_m, self._ahead[one]) / sine
        close = np.maximum(abs(way_m), abs(other_way_m)) <= reach_m
        return (self.seen_m[one] + way_m[:, None] * self._ahead[one])[close]
