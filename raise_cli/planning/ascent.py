"""Supergradient ascent towards the best plan in fractions. The weights of a cut are a supergradient at its point.

All items move at once, so the steps that it takes hardly grow with the district. It only chooses where cuts are taken
and which plans are tried: the bound never rests on it.
"""

import copy
import math
from collections.abc import Callable

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue

# Round, as search.py explains:
_SERVER_STEP, _PANEL_STEP, _DECAY_STEPS = 0.3, 0.08, 70  # steps shrink as the root of their number, after the first few
_MOST_PUSH = 3  # limits the growth of a server's level in one step
_RECENCY = 3  # of the running mean of the weights; 1 would count all steps alike
_PERTURBATION = 0.5  # of a level, either way
_LEAST_LEVEL = 5e-4  # from which a server can come back; below the level that counts as none
# In tasks: from far below one to more than any item can serve. The bisection ends within 5 parts in 10,000.
_LEAST_PRICE, _MOST_PRICE, _HALVINGS = 1e-3, 1e9, 16


class SupergradientAscent:
    """A server has a level, and a panel a share of its server's level. It starts with all servers equally open."""

    def __init__(self, catalogue: Catalogue, existing: int, allowance: Allowance) -> None:
        self._catalogue, self._existing, self._allowance, self._steps = catalogue, existing, allowance, 0
        self._levels = np.full(catalogue.servers, allowance.servers / max(catalogue.servers - existing, 1))
        self._levels[:existing] = 1
        self._panels, self._shares = np.zeros(0, np.int64), np.zeros(0)  # those with a share
        self._mean_weights = np.zeros(catalogue.items)  # a running mean of the weights

    @property
    def point(self) -> Floats:
        """The level of every item."""
        point = np.zeros(self._catalogue.items)
        point[: len(self._levels)] = self._levels
        point[self._panels] = self._shares * self._levels[self._catalogue.server[self._panels]]
        return point

    @property
    def servers(self) -> float:
        """The new ones, in all."""
        return float(self._levels[self._existing :].sum())

    def with_servers(self, count: int, seed: int) -> "SupergradientAscent":
        """A copy that goes on towards so many new servers. A seed other than 0 perturbs their levels."""
        other, panels = copy.copy(self), self._allowance.panels_beside(count)
        other._allowance = self._allowance._replace(servers=count, panels=panels, budget=None)
        spread = _PERTURBATION if seed else 0
        factors = np.random.default_rng(seed).uniform(1 - spread, 1 + spread, len(self._levels))
        factors[: self._existing] = 1
        other._levels = np.minimum(self._levels * factors, 1)
        return other

    def step(self, weights: Ints | Floats, sharpening: float = 0.0) -> None:
        """Raise what is worth more than its price, and lower the rest. Sharpening drives the levels to 0 or 1."""
        allowance, existing, levels = self._allowance, self._existing, self._levels
        self._steps += 1
        self._mean_weights = self._mean_weights + (weights - self._mean_weights) * _RECENCY / (
            self._steps + _RECENCY - 1
        )
        panels = np.concatenate([self._panels, self._entering(weights)])
        shares = np.concatenate([self._shares, np.zeros(len(panels) - len(self._shares))])
        server, worth = self._catalogue.server[panels], weights[panels]
        decay = 1 / math.sqrt(1 + self._steps / _DECAY_STEPS)
        brought = weights[: len(levels)] + np.bincount(server, shares * worth, len(levels))
        held, start = np.bincount(server, shares, len(levels)), np.maximum(levels, _LEAST_LEVEL) ** (1 + sharpening)
        start[existing:] *= self.servers / max(start[existing:].sum(), _LEAST_LEVEL) if sharpening else 1

        def shares_at(price: float) -> Floats:
            return np.clip(shares + _PANEL_STEP * decay * np.clip(worth / price - 1, -1, 1), 0, 1)

        def levels_at(price: float, panel_price: float) -> Floats:
            push = np.clip((brought - panel_price * held) / price - 1, -1, _MOST_PUSH)
            moved = np.minimum(start * np.exp(_SERVER_STEP * decay * push), 1 if allowance.servers else 0)
            moved[:existing] = 1
            return moved

        least_panel = _price(lambda price: (shares_at(price) * levels[server]).sum() <= allowance.panels)
        least_server = _price(lambda price: levels_at(price, least_panel)[existing:].sum() <= allowance.servers)
        server_cost, panel_cost = float(allowance.server_cost), float(allowance.panel_cost)

        def at(price: float) -> tuple[Floats, Floats]:
            unit = price / (max(server_cost, panel_cost) or 1)
            panel_price = max(unit * panel_cost, least_panel)
            return levels_at(max(unit * server_cost, least_server), panel_price), shares_at(panel_price)

        def affordable(price: float) -> bool:
            levels, shares = at(price)
            cost = server_cost * levels[existing:].sum() + panel_cost * (shares * levels[server]).sum()
            return allowance.budget is None or bool(cost <= float(allowance.budget))

        self._levels, shares = at(_price(affordable))
        site, pair = self._catalogue.site[panels], self._catalogue.pair[panels]
        excess = np.maximum(np.bincount(pair, shares)[pair], np.bincount(site, shares * self._levels[server])[site])
        self._panels, self._shares = panels[shares > 0], (shares / np.maximum(excess, 1))[shares > 0]

    def _entering(self, weights: Ints | Floats) -> Ints:
        """For each server, the panel at a new site that is worth most, both now and as a rule."""
        catalogue = self._catalogue
        first, servers = catalogue.first_panel, catalogue.servers
        owners = np.flatnonzero(np.diff(first))
        if not (len(owners) and self._allowance.panels):
            return np.zeros(0, np.int64)
        used = np.zeros(catalogue.pair[-1] + 1, bool)
        used[catalogue.pair[self._panels]] = True
        worth = np.where(used[catalogue.pair[servers:]], 0, np.minimum(weights, self._mean_weights)[servers:])
        most = np.repeat(np.maximum.reduceat(worth, first[owners] - servers), np.diff(first)[owners])
        best = servers + np.flatnonzero((worth == most) & (worth > 0))
        return best[np.unique(catalogue.server[best], return_index=True)[1]]


def _price(fits: Callable[[float], bool | np.bool_]) -> float:
    """The least at which the demand fits."""
    low, high = _LEAST_PRICE, _MOST_PRICE
    if fits(low):
        return low
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high
