"""What one whole plan after another serves. A plan costs only as much time as it differs from the one before.

Totals and minimum cuts do not depend on which maximum flow is held, so no answer depends on the plans before.
"""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.kernels import jit
from raise_cli.planning.augmenting import NONE, Residual, change
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.flows import arrays_of

_NOTHING = np.zeros(0, np.int64)


class Scored(NamedTuple):
    items: Ints  # in rising order, with the existing servers and the server of each panel
    served: int  # over all instances


class Matching:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue, self.tasks, self._items = catalogue, int(catalogue.first_task[-1]), arrays_of(catalogue)
        self._flow = self._empty(1)

    def served(self, items: Ints) -> int:
        return self._change(items, _NOTHING, 0, 0)[0]

    def gains(self, items: Ints, options: Ints) -> Ints:
        """The most that each option could add to a plan; 0 for one that it has, or whose site is taken."""
        return self._change(items, options, 0, 0)[1]

    def extended(self, items: Ints, options: Ints, count: int, tries: int) -> Scored:
        """With up to `count` of some servers, or of some panels of the plan's servers, by greedy choice."""
        count = min(count, len(options), self.catalogue.servers + self.catalogue.sites)
        served, _ = self._change(items, options if count > 0 else _NOTHING, max(count, 0), tries)
        return Scored(np.sort(self._flow.item[self._flow.item != NONE]), served)

    def _change(self, items: Ints, options: Ints, count: int, tries: int) -> tuple[int, Ints]:
        if len(items) + count > len(self._flow.item):
            self._flow = self._empty((len(items) + count) // 64 + 1)
        gains = np.empty(len(options), np.int64)
        return self.tasks - jit.call(change, self._items, self._flow, items, options, gains, count, tries), gains

    def _empty(self, words: int) -> Residual:
        catalogue, slots, instances = self.catalogue, 64 * words, self.catalogue.instances
        return Residual(
            *(np.full(slots, NONE) for _ in range(3)),
            np.full(catalogue.items, NONE, np.int32),
            np.zeros(catalogue.sites + 1, np.uint8),
            np.zeros((self.tasks, words), np.int64),
            *(np.full(self.tasks + 1, NONE, np.int32) for _ in range(3)),
            np.full((instances, slots), NONE, np.int32),
            np.zeros((instances, slots), np.int32),
            np.diff(catalogue.first_task),
            np.zeros(instances, np.uint8),
            np.ones(self.tasks, np.uint8),
            np.zeros((instances, words), np.int64),
            np.zeros((slots + 1, 4), np.int64),
            np.zeros(self.tasks, np.int32),
        )  # type: ignore[call-arg]
