"""The one sparse table that passes from the radio to every assignment, export and simulation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from raise_cli.arrays import Bools, Floats, Ints

#: The `panel` of a link that needs none.
DIRECT = -1
#: The kinds of path, by their codes.
KINDS = ("none", "los", "statistical", "reflected", "corner", "panel")
NONE, LOS, STATISTICAL, REFLECTED, CORNER, PANEL = range(len(KINDS))


class Links(NamedTuple):
    """A row for each path, in order of task, server and panel. SNR and σ are those at the start of the upload."""

    task: Ints
    server: Ints
    panel: Ints
    kind: Ints  # that of the first cell with a signal
    snr_db: Floats  # the median, without random blockage
    sigma_db: Floats
    probability: Floats  # that the upload finishes; NaN in a table of feasible links alone, which need not know it

    def take(self, chosen: Ints | Bools | slice) -> "Links":
        return Links._make(column[chosen] for column in self)

    def of_tasks(self, start: int, end: int) -> slice:
        """Where the links of the tasks from `start` up to `end` lie."""
        return slice(*np.searchsorted(self.task, [start, end]))

    def table(self, start: int, end: int, servers: int, values: Floats | float = 0.0, none: float = np.inf) -> Floats:
        """A row for each of those tasks and a column for each server: a link's value, or `none`."""
        table, own = np.full((end - start, servers), none), self.of_tasks(start, end)
        table[self.task[own] - start, self.server[own]] = values if isinstance(values, float) else values[own]
        return table

    def best(self) -> "Links":
        """For each task and server, the path that is likeliest to finish, and then the strongest."""
        ranked = self.take(np.lexsort((-self.snr_db, -self.probability, self.server, self.task)))
        return ranked.take((np.diff(ranked.task, prepend=-1) != 0) | (np.diff(ranked.server, prepend=-1) != 0))


class Assigned(NamedTuple):
    """Feasible links, and each task's server or -1. A pair with a direct link has no other."""

    links: Links
    seats: Ints


def links_of(
    task: Ints,
    server: ArrayLike,
    panel: ArrayLike,
    kind: ArrayLike,
    snr_db: ArrayLike,
    sigma_db: ArrayLike,
    probability: ArrayLike = np.nan,
) -> Links:
    """One value may stand for a whole column."""
    columns = server, panel, kind, snr_db, sigma_db, probability
    return Links(task, *(np.broadcast_to(column, task.shape) for column in columns))


NO_LINKS = links_of(np.zeros(0, np.int64), 0, DIRECT, NONE, -np.inf, 0.0)


def joined(parts: Iterable[Links]) -> Links:
    """Tables as one. Those of one pair must come in order of panel."""
    links = Links._make(map(np.concatenate, zip(NO_LINKS, *parts, strict=True)))
    return links.take(np.argsort(links.task * (links.server.max(initial=0) + 1) + links.server, kind="stable"))
