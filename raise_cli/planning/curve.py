"""The best plans found for smaller budgets."""

import math
from fractions import Fraction
from itertools import pairwise

from raise_cli.planning.annealing import refitted
from raise_cli.planning.choice import Chooser
from raise_cli.planning.matching import Scored
from raise_cli.planning.search import BranchAndCut

_FEWEST_STEPS, _MOST_STEPS, _STEP_TASKS = 5, 40, 170_000  # fewer among many tasks, where each takes longer
_FEW_ITEMS = 500  # among so few, swaps take no time, and annealing gets too few moves
_EFFORT = 0.2  # of a single step, as a share of that for the plan itself. Many steps build on each other.


def smaller_plans(chooser: Chooser, plan: Scored, anneal: bool = True) -> list[Scored]:
    """One for each multiple of a round step below the plan's cost. Each starts from its neighbours."""
    if not (cost := chooser.cost(plan)):
        return []
    unit = min(chooser.allowance.prices)
    most = min(max(_STEP_TASKS // chooser.matching.tasks, _FEWEST_STEPS), _MOST_STEPS)
    power: int = 10 ** max(math.floor(math.log10(cost / unit / most)), 0)
    step = power * unit * next(factor for factor in (1, 2, 5, 10) if cost <= most * factor * power * unit)
    starts, found, steps = {chooser.counts(plan.items)[0]: plan}, [], math.ceil(cost / step)
    for budget in [step * number for number in reversed(range(steps))]:
        servers = math.ceil(chooser.counts(plan.items)[0] * min(budget / (chooser.cost(plan) or 1), Fraction(1)))
        smaller = chooser.within(chooser.allowance.within(budget))
        smaller.enough = chooser.matching.tasks
        plan = refitted(smaller, starts, servers, _EFFORT / math.sqrt(steps) if anneal else 0)
        if anneal and chooser.catalogue.items <= _FEW_ITEMS:
            plan = smaller.filled(smaller.swapped(plan))
        if anneal and most == _MOST_STEPS and not chooser.counts(plan.items)[1]:  # servers alone stand elsewhere
            BranchAndCut(smaller, 1).run(math.inf)
            plan = starts[chooser.counts(smaller.best.items)[0]] = smaller.best
        found.append(smaller)
    for lower, higher in pairwise(reversed(found)):
        higher.with_panels(lower.best.items)
    return [smaller.best for smaller in found]
