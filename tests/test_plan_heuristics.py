"""Greedy choice, swaps and the ascent. They promise no best plan, but the search is slow or poor without them."""

import numpy as np
import pytest

from raise_cli.config.plan import Planning
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.annealing import annealed
from raise_cli.planning.ascent import SupergradientAscent
from raise_cli.planning.choice import Chooser
from raise_cli.planning.decision import quick_plan
from raise_cli.planning.flows import Flows
from raise_cli.planning.network import WHOLE
from tests.catalogues import catalogue_from, every_plan, random_catalogue

# Greedy choice takes the first of these. The other two reach more together.
OVERLAPPING = [[1, 2, 3, 4], [0, 1, 2], [3, 4, 5]]
TRAPS = {
    "servers": (0, {"servers": 2}, [9] * 3, OVERLAPPING, []),
    "panels": (1, {"panels": 2}, [9], [[]], [(0, site, tasks) for site, tasks in enumerate(OVERLAPPING)]),
    "a server with its panel": (
        0,
        {"servers": 1, "panels": 1},
        [9, 9],
        [[0, 1], [2]],
        [(0, 0, [2]), (1, 1, [0, 1, 3, 4, 5])],
    ),
}


def chooser_for(catalogue, existing, **limits):
    return Chooser(catalogue, existing, allowance_of(Planning(**limits)))


@pytest.mark.parametrize("trap", TRAPS)
def test_swaps_mend_a_greedy_plan(trap):
    existing, limits, capacities, direct, panels = TRAPS[trap]
    chooser = chooser_for(catalogue_from([0, 6], capacities, 9, direct, panels), existing, **limits)
    assert chooser.filled(chooser.nothing).served < 6
    assert chooser.swapped(chooser.best).served == 6


def test_annealing_leaves_a_plan_that_no_swap_can_mend():
    """The first two servers reach all 16 tasks, and the last two 15. One of each reach 12 at most."""
    catalogue = catalogue_from(
        [0, 16], [9] * 4, 1, [range(8), range(8, 16), [0, 1, 4, 5, 8, 9, 12, 13], [2, 3, 6, 7, 10, 11, 14]], []
    )
    chooser = chooser_for(catalogue, 0, servers=2)
    chooser.promise[:2] = 30
    stuck = chooser.scored(np.array([2, 3]))
    assert (chooser.swapped(stuck).served, annealed(chooser, stuck).served) == (15, 16)


def test_the_best_servers_are_those_of_trying_every_choice():
    for seed in range(4):
        catalogue = random_catalogue(np.random.default_rng(seed), 10, 0, 4, 30, (4, 9), [0.3])
        plans, flows = every_plan(catalogue, 1, allowance_of(Planning(servers=3))), Flows(catalogue, 1)
        found = quick_plan(catalogue.without_panels(), 1, allowance_of(Planning(servers=3)), 1)
        assert found.served == flows.served(found.items) == max(map(flows.served, plans))


@pytest.mark.parametrize(("existing", "limits"), [(0, {"servers": 1}), (4, {"panels": 1})])
def test_greedy_choice_of_one_item_is_the_best(existing, limits):
    for seed in range(20):
        chooser = chooser_for(catalogue := random_catalogue(np.random.default_rng(seed)), existing, **limits)
        best = max(map(chooser.matching.served, every_plan(catalogue, existing, chooser.allowance)))
        assert chooser.filled(chooser.nothing).served == best


def test_greedy_choice_weighs_what_an_item_adds_against_its_cost():
    catalogue = catalogue_from([0, 7], [9, 9], 2, [[], [0, 1, 2]], [(0, 0, [3, 4]), (0, 1, [5, 6])])
    chooser = chooser_for(catalogue, 1, budget=1)
    assert chooser.filled(chooser.nothing).items.tolist() == [0, 2, 3]


def test_of_plans_that_serve_the_same_the_cheaper_is_kept():
    chooser = chooser_for(catalogue_from([0, 1], [1, 1], 1, [[], [0]], [(0, 0, [0])]), 1, budget=1)
    for items in ([0, 1], [0, 2], [0, 1]):
        chooser.scored(np.array(items))
    assert chooser.best.items.tolist() == [0, 2]


def test_a_server_and_its_panel_are_not_bought_for_a_site_that_is_taken():
    chooser = chooser_for(catalogue_from([0, 3], [3, 3], 2, [[], []], [(0, 0, [0, 1]), (1, 0, [2])]), 1, budget=9)
    assert chooser.filled(chooser.nothing).items.tolist() == [0, 2]


def test_a_server_that_adds_nothing_alone_is_bought_with_its_panel():
    catalogue = catalogue_from([0, 3], [3, 3], 2, [[], []], [(0, 0, [0]), (1, 0, [1, 2])])
    chooser = chooser_for(catalogue, 0, budget=1.1)
    assert chooser.filled(chooser.nothing).items.tolist() == [1, 3]


@pytest.mark.parametrize(
    ("existing", "limits"), [(0, {"servers": 2}), (6, {"panels": 2}), (0, {"budget": 2, "panel_cost": 0.5})]
)
def test_the_ascent_keeps_its_limits_and_nears_the_best_plan(existing, limits):
    allowance, reached, best = allowance_of(Planning(**limits)), 0, 0
    for seed in range(4):
        catalogue = random_catalogue(np.random.default_rng(seed), 6, 3, 6, 20, (1, 12), [0.05 if existing else 0.2])
        flows, ascent = Flows(catalogue, 1), SupergradientAscent(catalogue, existing, allowance)
        for _ in range(40):
            served, cut = flows.cut_at((ascent.point * WHOLE).astype(np.int64))
            ascent.step(cut.weights)
        servers, panels = np.split(ascent.point * 0.999, [6])
        assert allowance.allows(servers[existing:].sum(), panels.sum())
        assert np.bincount(catalogue.site[6:], panels).max() <= 1
        nothing = flows.served(np.arange(existing))
        reached += served - nothing
        best += max(map(flows.served, every_plan(catalogue, existing, allowance))) - nothing
    assert reached > 0.9 * best


def test_sharpening_ends_in_whole_servers():
    catalogue = catalogue_from([0, 1], [1] * 4, 1, [[0]] * 4, [])
    ascent = SupergradientAscent(catalogue, 0, allowance_of(Planning(servers=2)))
    for _ in range(25):
        ascent.step(np.array([100, 103, 101, 102]), 0.3)
    assert ascent.point == pytest.approx([0, 1, 0, 1], abs=0.1)
