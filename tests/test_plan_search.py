"""The search and its bound on made-up catalogues, against trying every plan."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given

from raise_cli.config.plan import Planning
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.choice import Chooser
from raise_cli.planning.decision import decide
from raise_cli.planning.flows import Flows
from raise_cli.planning.master import Branch, Master, Solution
from raise_cli.planning.network import WHOLE
from raise_cli.planning.options import PlanOptions
from raise_cli.planning.search import BranchAndCut
from raise_cli.planning.watch import Watch
from tests.catalogues import catalogue_from, every_plan, is_allowed, random_allowance, random_catalogue
from tests.scenes import generators


def search_for(catalogue, existing, allowance):
    return BranchAndCut(Chooser(catalogue, existing, allowance), 1)


def checked_search(catalogue, existing, allowance, gap, without=(), start=None):
    """A whole search, `without` some heuristics. Each plan that it meets must be allowed, and each bound true.

    No item of the best plan may be fixed out. `start` picks the first plan from all, in order of what they serve.
    """
    flows, search = Flows(catalogue, 1), search_for(catalogue, existing, allowance)
    ranked = sorted((flows.served(items), items.tolist()) for items in every_plan(catalogue, existing, allowance))
    (most, best_items), chooser, recorded = ranked[-1], search.chooser, search.chooser.recorded

    def check():
        assert search.bound >= most
        assert not search.master.fixed_out[best_items].any()

    def recorded_if_allowed(plan):
        assert is_allowed(catalogue, existing, allowance, plan.items)
        return recorded(plan)

    chooser.poll, chooser.recorded = check, recorded_if_allowed
    for heuristic in without:
        assert hasattr(search, heuristic)
        setattr(search, heuristic, lambda *_: None)
    if start:
        chooser.scored(np.array(start(ranked), np.int64))
    search.run(gap)
    check()
    assert (search.best.served, search.best.items.tolist()) in ranked
    assert search.bound - search.best.served <= gap * (search.best.served - chooser.nothing.served)
    return search


def runner_up(ranked):
    return max((plan for plan in ranked if plan[0] < ranked[-1][0]), default=ranked[0])[1]


GREEDY = "_dive", "_polish"
HEURISTICS = *GREEDY, "_round"


@pytest.mark.parametrize("without", [(), HEURISTICS])
@given(generators)
def test_a_gap_of_zero_equals_trying_every_plan(without, random):
    catalogue, existing, allowance = random_catalogue(random), int(random.integers(0, 3)), random_allowance(random)
    search = checked_search(catalogue, existing, allowance, 0.0, without)
    assert search.bound == search.best.served


def test_a_search_that_ends_short_of_the_best_plan_keeps_it_under_its_bound():
    short = 0
    for seed in range(25):
        catalogue = random_catalogue(np.random.default_rng(seed), 8, 0, 4, 40, (40, 41), [0.4])
        search = checked_search(catalogue, 0, allowance_of(Planning(servers=3)), 0.02, HEURISTICS, runner_up)
        short += search.best.served < search.bound
    assert short


def test_a_plan_that_is_better_by_a_thousandth_is_still_found():
    for seed in range(10):
        catalogue = random_catalogue(np.random.default_rng(seed), 5, 2, capacities=(2, 6), base=1000)
        search = checked_search(catalogue, 1, allowance_of(Planning(servers=2, panels=2)), 0.0, HEURISTICS, runner_up)
        assert search.bound == search.best.served


@pytest.mark.parametrize("without", [(), GREEDY, HEURISTICS])
@pytest.mark.parametrize("existing", [0, 4])
def test_servers_that_want_the_same_site_do_not_share_it(existing, without):
    for seed in range(5):
        catalogue = random_catalogue(np.random.default_rng(seed), 4, 2, capacities=(2, 6), sight=[0.05])
        search = checked_search(catalogue, existing, allowance_of(Planning(budget=3.4)), 0.0, without)
        assert len(set(sites := catalogue.site[search.best.items]) - {-1}) == (sites >= 0).sum() > 0


def test_the_masters_fractions_of_a_site_are_not_taken_for_a_plan():
    """Twice over, halves of four panels reach four tasks, where whole ones at their two sites reach three."""
    halves = [(0, [0, 1]), (0, [2, 3]), (1, [0, 2]), (1, [1, 3])]
    panels = [(0, 2 * copy + site, 4 * copy + np.array(tasks)) for copy in (0, 1) for site, tasks in halves]
    catalogue = catalogue_from([0, 8], [8], 2, [[]], [*panels, (0, 9, [])])
    assert checked_search(catalogue, 1, allowance_of(Planning(panels=9)), 0.0, HEURISTICS).bound == 6


def test_splitting_to_the_end_meets_every_plan_and_nothing_else():
    allowance = allowance_of(Planning(budget=2.2))
    for random in map(np.random.default_rng, range(5)):
        catalogue, met = random_catalogue(random, 3, 2), set()
        search, branches = search_for(catalogue, 0, allowance), [Branch(0, 2)]
        search.chooser.scored = lambda items, met=met: met.add(tuple(items))
        for branch in branches:
            levels, items = random.random(catalogue.items), np.arange(catalogue.items)
            levels[:3] *= random.uniform(branch.fewest, branch.most) / levels[:3].sum()
            lacking = np.isin(items, branch.lacking) | np.isin(catalogue.server, branch.lacking)
            search._split(branch, Solution(levels, 0, np.where(lacking, -np.inf, 0)), levels)
            branches += [search._open.pop().branch for _ in range(len(search._open))]
        assert met == {tuple(items) for items in every_plan(catalogue, 0, allowance)}


def test_any_fractions_are_rounded_to_a_plan_that_is_allowed():
    for random in map(np.random.default_rng, range(20)):
        catalogue, allowance = random_catalogue(random), random_allowance(random)
        plan = search_for(catalogue, 1, allowance)._rounded(random.random(catalogue.items), int(random.integers(4)))
        assert is_allowed(catalogue, 1, allowance, plan.items)


def test_the_master_bounds_each_plan_of_a_branch_and_each_item_and_meets_the_best_fractions():
    allowance = allowance_of(Planning(budget=2.5, panel_cost=0.25))
    for seed in range(10):
        catalogue = random_catalogue(random := np.random.default_rng(seed), 4, 3, capacities=(1, 6))
        flows, master = Flows(catalogue, 1), Master(catalogue, 1, allowance)
        having, lacking = ((int(random.integers(1, 4)),), (catalogue.items - 1,)) if seed % 2 else ((), ())
        master.enter(Branch(0, 2, having, lacking))
        plans = {tuple(items): flows.served(items) for items in every_plan(catalogue, 1, allowance)}
        inside = [items for items in plans if {*having} <= {*items} and not {*lacking} & {*items}]
        most = [
            max((plans[items] for items in inside if item in items), default=-np.inf) for item in range(catalogue.items)
        ]
        for _ in range(200):
            solution = master.solve()
            assert (np.minimum(solution.bound, solution.item_bounds) + 1e-6 >= most).all()
            levels = np.rint(solution.levels * WHOLE).astype(np.int64)
            reached, cut = flows.cut_at(np.minimum(levels, levels[catalogue.server]))
            master.add(cut)
            if solution.bound < reached + 0.1:
                break
        assert np.bincount(catalogue.site[4:], solution.levels[4:]).max() <= 1 + 1e-6
        assert solution.levels[[*having, *lacking]] == pytest.approx([1, 0][: 2 * len(having)])
        assert solution.bound == pytest.approx(reached, abs=0.1)


@given(generators)
def test_a_decision_keeps_its_gap_and_buys_nothing_that_adds_nothing(random):
    catalogue, existing, allowance = random_catalogue(random), int(random.integers(0, 3)), random_allowance(random)
    flows, gap = Flows(catalogue, 1), random.choice([0, 0.1, 0.5])
    served = {tuple(items): flows.served(items) for items in every_plan(catalogue, existing, allowance)}
    decision = decide(catalogue, existing, allowance, PlanOptions(gap), Watch(), 1)
    plan = decision.plan
    assert served[tuple(plan.items)] == plan.served <= max(served.values()) <= decision.bound
    assert decision.bound - plan.served <= gap * (plan.served - decision.existing) + 1e-9
    assert (decision.adds[existing:] > 0).all()
    assert (decision.stop == "proved") == (decision.bound == plan.served)
    for smaller, larger in pairwise(decision.curve):
        assert smaller.cost < larger.cost
        assert smaller.throughput < larger.throughput
    assert decision.curve[-1].throughput == plan.served / catalogue.instances


def test_servers_alone_get_the_whole_budget_and_each_item_is_told_what_it_adds():
    catalogue = catalogue_from([0, 9], [9] * 3, 4, [[0, 1, 2], [3, 4], [5]], [(0, 0, [3, 4, 5, 6]), (0, 1, [7, 8])])
    decision = decide(catalogue, 0, allowance_of(Planning(budget=2, servers=1)), PlanOptions(0), Watch(), 1)
    assert (decision.plan.items.tolist(), decision.adds.tolist(), decision.stop) == ([0, 3, 4], [9, 4, 2], "proved")
    assert (decision.servers_alone.servers, decision.servers_alone.throughput) == (2, 5)
    assert [(step.cost, step.throughput) for step in decision.curve] == [(0, 0), (1, 3), (1.1, 7), (1.2, 9)]


def test_the_search_stops_at_its_effort_with_a_true_bound():
    catalogue = random_catalogue(np.random.default_rng(3), servers=12, sites=20, instances=20, crowd=30)
    search = search_for(catalogue, 0, allowance_of(Planning(budget=3.5)))
    assert (search.run(0, 3), search.master.cuts) == ("effort", 3)
    assert search.bound > search.best.served > 0


def test_a_smaller_gap_passes_through_the_same_plans(monkeypatch):
    catalogue = random_catalogue(np.random.default_rng(3), 9, 6, 8, 30, (3, 9), [0.15])
    recorded, met = Chooser.recorded, []
    monkeypatch.setattr(Chooser, "recorded", lambda self, plan: met[-1].append(plan.served) or recorded(self, plan))
    for gap in (0.3, 0.02, 0):
        met.append([])
        decide(catalogue, 0, allowance_of(Planning(budget=3.3)), PlanOptions(gap), StopAfterTheSearch(met), 1)
    assert len(met[0]) < len(met[2])
    for looser, tighter in pairwise(met):
        assert tighter[: len(looser)] == looser


class StopAfterTheSearch(Watch):
    """Keeps the plans that are met after the search out of the latest list."""

    def __init__(self, met):
        super().__init__()
        self.met = met

    def show(self, search):
        if not search:
            self.met[-1] = Closed(self.met[-1])


class Closed(list):
    def append(self, _):
        pass


def test_money_is_counted_as_it_was_written():
    allowance = allowance_of(Planning(budget=1.3))
    assert (allowance.servers, allowance.panels, allowance.panels_beside(1)) == (1, 13, 3)
    assert allowance.cost(1, 3) == Fraction(13, 10)
    assert allowance_of(Planning(servers=2))[:2] == (2, 0)
    assert allowance_of(Planning(panels=2))[:2] == (0, 2)
    assert [allowance.allows(1, panels) for panels in (3, 4)] == [True, False]
    assert allowance_of(Planning(budget=1.99))[:2] == (1, 19)
