"""The master problem: the most that the cuts so far allow, if items may be bought in part.

HiGHS holds only the panels that have looked worthwhile. The bound is worked out from its dual prices over all items,
so it is true whatever was left out, and whatever the solver's tolerances.
"""

from typing import NamedTuple

import highspy
import numpy as np

from raise_cli.arrays import Bools, Floats, Ints, offsets
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.flows import Cut

_INF = highspy.kHighsInf
_COUNTS = 3  # the first rows: new servers, panels and money
_IDLE_SOLVES = 12  # round: a panel that has been of no use for so long is dropped, and a cut after three times as long
_NEW_PANELS = 3  # for each server, in one round of pricing; with 1, a town took over a third more cuts
_PRICE_TOLERANCE = 1e-6  # above the 1e-7 that the prices of HiGHS may be off by


class Branch(NamedTuple):
    """The plans with a number of new servers in a range, that have some items and lack others."""

    fewest: int
    most: int
    having: tuple[int, ...] = ()
    lacking: tuple[int, ...] = ()


class Solution(NamedTuple):
    levels: Floats  # of every item
    bound: float  # for the whole branch
    item_bounds: Floats  # for the plans of the branch that have each item


class Master:
    """Values are totals over all instances."""

    def __init__(self, catalogue: Catalogue, existing: int, allowance: Allowance) -> None:
        self._catalogue, self._existing = catalogue, existing
        servers, self._scale = catalogue.servers, 1 / catalogue.instances
        self._lp = lp = highspy.Highs()
        for name, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
            lp.setOptionValue(name, value)
        self._site = catalogue.site[servers:]
        self._pair = catalogue.pair[servers:]
        self._first_of_pair = np.flatnonzero(np.diff(self._pair, prepend=-1))
        self._pair_server = catalogue.server[servers + self._first_of_pair]
        self._cuts: dict[int, Cut] = {}
        self._rows: list[tuple[str, int]] = [("count", row) for row in range(_COUNTS)]
        self._columns = np.arange(servers)  # after the first, which is the throughput
        self._used = np.zeros(catalogue.items, np.int64)  # the latest solve in which each item was
        self._cut_used: dict[int, int] = {}
        self._solves = self.cuts = 0
        self._low, self._high = np.zeros(catalogue.items), np.ones(catalogue.items)  # in the branch
        self._counts = np.zeros((2, _COUNTS))
        self._unit = unit = float(max(allowance.server_cost, allowance.panel_cost)) or 1.0
        self._uses = np.array([[1, 0, float(allowance.server_cost) / unit], [0, 1, float(allowance.panel_cost) / unit]])
        self.keep_to(allowance)

        self._tasks = int(catalogue.first_task[-1])
        lp.addVars(1 + servers, np.zeros(1 + servers), np.array([self._tasks * self._scale] + [1.0] * servers))
        lp.changeColCost(0, -1.0)
        new = np.arange(existing, servers) + 1
        for use in self._uses[0]:
            lp.addRow(-_INF, _INF, len(new) if use else 0, new, np.full(len(new), use))

    def keep_to(self, allowance: Allowance) -> None:
        """Take other limits, at the same prices, from the next branch on. The cuts hold under any."""
        self._allowance = allowance
        self._money = _INF if allowance.budget is None else float(allowance.budget) / self._unit
        self.fixed_out = np.zeros(self._catalogue.items, bool)  # by reduced-cost fixing: in no better plan

    def enter(self, branch: Branch) -> None:
        """Keep to the plans of a branch."""
        catalogue, allowance = self._catalogue, self._allowance
        self._low[:], self._high[:] = 0, ~self.fixed_out
        self._low[[*range(self._existing), *branch.having]], self._high[list(branch.lacking)] = 1, 0
        self._high[self._low > 0] = 1
        self._high[self._high[catalogue.server] == 0] = 0
        self.include(np.array(branch.having, np.int64))
        columns = self._columns
        self._lp.changeColsBounds(len(columns), np.arange(len(columns)) + 1, self._low[columns], self._high[columns])
        self._counts[:] = [branch.fewest, 0, 0], [branch.most, allowance.panels_beside(branch.fewest), self._money]
        for row in range(_COUNTS):
            self._lp.changeRowBounds(row, *self._counts[:, row])

    def add(self, cut: Cut) -> None:
        self._cuts[self.cuts] = cut._replace(weights=cut.weights.astype(np.int32))
        self._cut_used[self.cuts] = self._solves
        values = np.concatenate([[1], -self._scale * cut.weights[self._columns]])
        present = np.flatnonzero(values)
        self._lp.addRow(-_INF, cut.constant * self._scale, len(present), present, values[present])
        self._rows.append(("cut", self.cuts))
        self.cuts += 1

    def include(self, items: Ints) -> None:
        """Give some panels a column."""
        self._used[items] = self._solves
        items = np.setdiff1d(items, self._columns)
        if not len(items):
            return
        panels, row_of = items - self._catalogue.servers, {key: row for row, key in enumerate(self._rows)}
        sites, pairs = self._site[panels].tolist(), self._pair[panels].tolist()
        for key in [*(("site", site) for site in sites), *(("pair", pair) for pair in pairs)]:
            if key not in row_of:
                row_of[key] = len(self._rows)
                self._rows.append(key)
                if key[0] == "site":
                    self._lp.addRow(-_INF, 1, 0, [], [])
                else:
                    self._lp.addRow(-_INF, 0, 1, [self._pair_server[key[1]] + 1], [-1.0])
        shared = [1, 2, *(row_of["cut", number] for number in self._cuts)]
        own = [(row_of["site", site], row_of["pair", pair]) for site, pair in zip(sites, pairs, strict=True)]
        rows = np.column_stack([np.tile(shared, (len(items), 1)), own])
        weights = [-self._scale * cut.weights[items] for cut in self._cuts.values()]
        values = np.column_stack([np.tile(self._uses[1, 1:], (len(items), 1)), *weights, np.ones((len(items), 2))])
        present = values != 0
        matrix = int(present.sum()), offsets(present.sum(axis=1))[:-1], rows[present], values[present]
        self._lp.addCols(len(items), np.zeros(len(items)), self._low[items], self._high[items], *matrix)
        self._columns = np.concatenate([self._columns, items])

    def solve(self) -> Solution:
        """Solve once, and take in the panels that the prices speak for."""
        lp = self._lp
        lp.run()
        self._solves += 1
        solution, levels = lp.getSolution(), np.zeros(self._catalogue.items)
        values, duals = np.array(solution.col_value), -np.array(solution.row_dual)
        levels[self._columns] = values[1:]
        self._used[levels > 0] = self._solves
        bound, item_bounds, entering = self._priced(duals)
        if self._solves % _IDLE_SOLVES == 0:
            self._purge()
        self.include(entering)
        return Solution(levels, bound, item_bounds)

    def _priced(self, duals: Floats) -> tuple[float, Floats, Ints]:
        """The Lagrangian bound: with counts, money and sites paid for at these prices, each server is on its own."""
        catalogue, servers = self._catalogue, self._catalogue.servers
        worth, site_prices, bound, left = np.zeros(catalogue.items), np.zeros(catalogue.sites), 0.0, 1.0
        for (kind, number), dual in zip(self._rows, duals.tolist(), strict=True):
            if kind == "cut" and dual > 0:
                worth += dual * self._cuts[number].weights
                bound, left = bound + dual * self._cuts[number].constant, left - dual
                self._cut_used[number] = self._solves
            elif kind == "site" and dual > 0:
                site_prices[number] = dual / self._scale
        prices = np.where((duals[:_COUNTS] > 0) & np.isinf(self._counts[1]), 0, duals[:_COUNTS]) / self._scale
        counts = np.where(prices > 0, self._counts[1], self._counts[0])
        bound += max(left, 0) * self._tasks + site_prices.sum() + (prices * counts).sum()
        worth[self._existing : servers] -= (self._uses[0] * prices).sum()
        worth[servers:] -= (self._uses[1] * prices).sum() + site_prices[self._site]
        worth[self._high == 0] = -np.inf

        panels, forced = worth[servers:], np.flatnonzero(self._low[servers:])
        best = np.maximum(np.maximum.reduceat(panels, self._first_of_pair), 0) if len(panels) else panels.copy()
        best[self._pair[forced]] = panels[forced]
        whole = worth[:servers] + np.bincount(self._pair_server, best, servers)
        forced_open = self._low[:servers] > 0
        counted = np.where(forced_open, whole, np.maximum(whole, 0))
        bound += counted.sum()
        item_bounds = bound + (whole - counted)[catalogue.server]
        item_bounds[servers:] += panels - best[self._pair]
        return bound, item_bounds, self._entering(panels, best, (whole >= -_PRICE_TOLERANCE) | forced_open)

    def _entering(self, worth: Floats, best: Floats, paying: Bools) -> Ints:
        """Column generation: the panels whose reduced cost beats that of the columns at their site and server."""
        servers = self._catalogue.servers
        held = np.zeros(len(best))
        own = self._columns[servers:] - servers
        np.maximum.at(held, self._pair[own], worth[own])
        better = (best > held + _PRICE_TOLERANCE) & paying[self._pair_server]
        panels = np.flatnonzero(better[self._pair] & (worth == best[self._pair]))
        server = self._pair_server[self._pair[panels]]
        order = np.lexsort((held[self._pair[panels]] - worth[panels], server))
        rank = np.arange(len(order)) - np.searchsorted(server[order], server[order])
        return servers + panels[order[rank < _NEW_PANELS]]

    def _purge(self) -> None:
        """Drop what has long been idle, as far as the basis allows."""
        basis, since, servers = self._lp.getBasis(), self._solves - _IDLE_SOLVES, self._catalogue.servers
        basic = highspy.HighsBasisStatus.kBasic
        idle = (self._used[self._columns] < since) & (self._columns >= servers) & (self._low[self._columns] == 0)
        idle &= np.array([status != basic for status in basis.col_status[1:]])
        self._columns = self._columns[~idle]
        panels = self._columns[servers:] - servers
        needed = {
            "count": range(_COUNTS),
            "cut": {number for number, used in self._cut_used.items() if used >= since - 2 * _IDLE_SOLVES},
            "site": set(self._site[panels].tolist()),
            "pair": set(self._pair[panels].tolist()),
        }
        statuses = zip(self._rows, basis.row_status, strict=True)
        kept = np.array([number in needed[kind] or status != basic for (kind, number), status in statuses])
        for kind, number in (self._rows[row] for row in np.flatnonzero(~kept)):
            if kind == "cut":
                del self._cuts[number], self._cut_used[number]
        self._rows = [self._rows[row] for row in np.flatnonzero(kept)]
        self._lp.deleteCols(int(idle.sum()), np.flatnonzero(idle) + 1)
        self._lp.deleteRows(int((~kept).sum()), np.flatnonzero(~kept))
