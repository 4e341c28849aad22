"""How many servers and panels a plan may add, and what they cost."""

import math
from fractions import Fraction
from typing import NamedTuple

from raise_cli.config import limits
from raise_cli.config.plan import Planning


class Allowance(NamedTuple):
    """Money is held exactly as it was written, so that ten panels at 0.1 fit a budget of 1."""

    servers: int
    panels: int
    budget: Fraction | None
    server_cost: Fraction
    panel_cost: Fraction

    def cost(self, servers: int, panels: int) -> Fraction:
        return servers * self.server_cost + panels * self.panel_cost

    def allows(self, servers: int, panels: int) -> bool:
        within = servers <= self.servers and panels <= self.panels
        return within and (self.budget is None or self.cost(servers, panels) <= self.budget)

    def panels_beside(self, servers: int) -> int:
        """The most that can be had along with so many servers."""
        left = None if self.budget is None else self.budget - self.cost(servers, 0)
        return _affordable(self.panels, left, self.panel_cost)

    def servers_beside(self, panels: int) -> int:
        left = None if self.budget is None else self.budget - self.cost(0, panels)
        return _affordable(self.servers, left, self.server_cost)

    @property
    def prices(self) -> list[Fraction]:
        """Of the kinds that may be bought and are not free."""
        return [
            cost for most, cost in ((self.servers, self.server_cost), (self.panels, self.panel_cost)) if most * cost
        ]

    @property
    def unit(self) -> Fraction:
        """The largest amount of which every plan costs a whole multiple."""
        parts = math.lcm(*(cost.denominator for cost in self.prices))
        return Fraction(math.gcd(*(int(cost * parts) for cost in self.prices)), parts)

    def among(self, server_sites: int, panel_sites: int) -> "Allowance":
        return self._replace(servers=min(self.servers, server_sites), panels=min(self.panels, panel_sites))

    def within(self, budget: Fraction | None) -> "Allowance":
        """The same limits, and a budget."""
        servers = _affordable(self.servers, budget, self.server_cost)
        return self._replace(servers=servers, panels=_affordable(self.panels, budget, self.panel_cost), budget=budget)


def allowance_of(settings: Planning) -> Allowance:
    """A kind that has no limit of its own is bought only if there is a budget or a target."""
    budget = None if settings.budget is None else Fraction(repr(settings.budget))
    unlimited = 0 if budget is None and settings.target is None else limits.SITES
    servers, panels = (unlimited if most is None else most for most in (settings.servers, settings.panels))
    costs = Fraction(repr(settings.server_cost)), Fraction(repr(settings.panel_cost))
    return Allowance(servers, panels, None, *costs).within(budget)


def _affordable(most: int, money: Fraction | None, cost: Fraction) -> int:
    return most if money is None or not cost else min(most, math.floor(money / cost))
