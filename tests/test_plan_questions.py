"""Targets, smaller budgets and other sites on made-up catalogues, against trying every plan."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings

from raise_cli.config.plan import Planning
from raise_cli.planning import target as target_module
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.decision import decide
from raise_cli.planning.flows import Flows
from raise_cli.planning.options import PlanOptions
from raise_cli.planning.search import BranchAndCut, SearchStopped
from raise_cli.planning.watch import Watch
from tests.catalogues import catalogue_from, every_plan, random_allowance, random_catalogue
from tests.scenes import generators


def priced_plans(catalogue, existing, allowance):
    """The cost of each plan, and what it serves."""
    flows, plans = Flows(catalogue, 1), {}
    for items in every_plan(catalogue, existing, allowance):
        panels = int((items >= catalogue.servers).sum())
        plans[tuple(items)] = allowance.cost(len(items) - panels - existing, panels), flows.served(items)
    return plans


def checked_target(catalogue, existing, allowance, target, gap, watch=None):
    plans = priced_plans(catalogue, existing, allowance)
    decision = decide(catalogue, existing, allowance, PlanOptions(gap), watch or Watch(), 1, target)
    needed, (cost, served) = (
        math.ceil(Fraction(str(target)) * catalogue.first_task[-1]),
        plans[tuple(decision.plan.items)],
    )
    least = min(price for price, count in plans.values() if count >= min(needed, served))
    most = max(count for _, count in plans.values())
    assert served == decision.plan.served
    assert decision.least_cost <= least <= cost
    assert decision.bound >= max(count for price, count in plans.values() if price <= cost)
    assert (decision.shortfall is None) == (served >= needed)
    if decision.shortfall:
        assert min(decision.shortfall) >= 0
        assert (sum(decision.shortfall[:3]), decision.shortfall.bound >= most) == (
            catalogue.first_task[-1] - served,
            True,
        )
    if gap == 0 and not watch:
        assert (decision.least_cost, decision.stop, decision.bound) == (cost, "proved", served)
        assert served >= min(needed, most)
    return decision


@settings(max_examples=25)
@given(generators)
def test_a_target_gets_the_cheapest_plan_and_a_true_bound_on_its_cost(random):
    catalogue, existing, allowance = random_catalogue(random), int(random.integers(0, 3)), random_allowance(random)
    checked_target(
        catalogue, existing, allowance, float(random.choice([0, 0.2, 0.4, 0.6, 1])), random.choice([0, 0, 0.3])
    )


@pytest.mark.parametrize("gap", [0, 0.5])
def test_cuts_and_branches_alone_find_the_cheapest_plan_or_bound_it(monkeypatch, gap):
    monkeypatch.setattr(target_module, "refitted", lambda *_: None)
    monkeypatch.setattr(BranchAndCut, "_dive", lambda *_: None)
    allowance, short = allowance_of(Planning(servers=9, panels=9, panel_cost=0.35)), 0
    for seed in range(4):
        catalogue = random_catalogue(np.random.default_rng(seed), 5, 2, 6, 14, (2, 6), [0.25])
        decision = checked_target(catalogue, 0, allowance, 0.62, gap)
        short += 0 < decision.least_cost < Fraction(str(decision.curve[-1].cost))
    assert bool(short) == bool(gap)


def test_a_target_that_is_stopped_at_any_step_keeps_its_bounds():
    class Impatient(Watch):
        def limit(self, _):
            self.left = steps

        def poll(self):
            self.left = getattr(self, "left", math.inf) - 1
            if self.left < 0:
                raise SearchStopped("time-limit")

    catalogue = random_catalogue(np.random.default_rng(1), 5, 2, 6, 14, (2, 6), [0.25])
    for steps in (0, 10, 40, 150):  # noqa: B007
        for target in (0.62, 1):
            checked_target(catalogue, 0, allowance_of(Planning(servers=3, panels=9)), target, 0, Impatient())


def test_a_missed_target_is_told_what_stands_in_its_way():
    catalogue = catalogue_from([0, 10], [3, 9], 1, [[0, 1, 2, 3], [4, 5]], [])
    decision = decide(catalogue, 0, allowance_of(Planning(servers=1)), PlanOptions(0), Watch(), 1, 0.9)
    assert decision.shortfall._asdict() == {"unreached": 4, "crowded": 1, "limited": 2, "bound": 3}


def test_a_share_is_taken_as_it_was_written():
    catalogue = catalogue_from([0, 100], [99, 99], 1, [range(55), [55]], [])
    assert math.ceil(0.55 * 100) == 56
    assert checked_target(catalogue, 0, allowance_of(Planning(servers=2)), 0.55, 0).least_cost == 1


def test_each_smaller_budget_gets_its_best_plan():
    allowance = allowance_of(Planning(budget=3.2))
    for seed in range(3):
        catalogue = random_catalogue(np.random.default_rng(seed), 5, 3, 8, 14, (3, 9), [0.15])
        plans = priced_plans(catalogue, 0, allowance).values()
        curve = decide(catalogue, 0, allowance, PlanOptions(), Watch(), 1).curve
        for budget in (Fraction(tenths, 10) for tenths in range(33)):
            found = max(step.throughput for step in curve if step.cost <= float(budget)) * catalogue.instances
            assert found >= max(served for cost, served in plans if cost <= budget) - 1


def test_each_item_is_offered_the_best_other_site():
    for seed in range(6):
        catalogue = random_catalogue(np.random.default_rng(seed), 5, 3, 6, 14, (3, 9), [0.15])
        plans = priced_plans(catalogue, 1, allowance := allowance_of(Planning(servers=2, panels=1)))
        decision = decide(catalogue, 1, allowance, PlanOptions(0), Watch(), 1)
        assert decision.moved[0] is None
        for item, moved in zip(decision.plan.items[1:], decision.moved[1:], strict=True):
            rest = {other for other in decision.plan.items if item not in (other, catalogue.server[other])}
            is_server, served = item < catalogue.servers, [plans[tuple(sorted(rest))][1]]
            for items, (_, count) in plans.items():
                new = sorted({*items} - rest)
                if rest < {*items} and len(items) <= len(decision.plan.items) and item not in items:
                    own = set(catalogue.server[new]) == {new[0]}
                    served += (
                        [count]
                        if (own if is_server else catalogue.site[new[0]] not in (-1, catalogue.site[item]))
                        else []
                    )
            assert (moved.served if moved else served[0]) == max(served)
