"""Flows and cuts on made-up catalogues, against the reference."""

import numpy as np
from hypothesis import given

from raise_cli.config.plan import Planning
from raise_cli.model import plans
from raise_cli.model.links import DIRECT, LOS, joined, links_of
from raise_cli.planning import flows as flows_module
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.matching import Matching
from raise_cli.planning.network import WHOLE
from tests.catalogues import catalogue_from, every_plan, random_catalogue
from tests.scenes import generators


def by_reference(catalogue, items):
    servers, panels = items[items < catalogue.servers], items[items >= catalogue.servers]
    pairs = np.array([(task, server) for server in servers for task in catalogue.tasks_of(server)], int).reshape(-1, 2)
    tasks = np.arange(catalogue.first_task[-1])
    reached = [(np.isin(tasks, catalogue.tasks_of(panel)), catalogue.server[panel]) for panel in panels]
    return plans.served(
        catalogue.first_task,
        catalogue.capacities,
        joined([links_of(*pairs.T, DIRECT, LOS, 0, 0)]),
        reached,
        catalogue.beams,
    )


def some_plans(random, catalogue, count):
    everything = list(every_plan(catalogue, 0, allowance_of(Planning(budget=99))))
    return [everything[index] for index in random.integers(0, len(everything), count)]


@given(generators)
def test_flows_are_those_of_the_reference_and_their_seats_keep_every_limit(random):
    catalogue = random_catalogue(random, crowd=14)
    flows, instance = Flows(catalogue, 1), np.repeat(np.arange(5), np.diff(catalogue.first_task))
    for items in some_plans(random, catalogue, 3):
        expected, carriers = by_reference(catalogue, items), flows.carriers(items)
        assert flows.per_instance(items).tolist() == expected.tolist()
        assert np.bincount(instance[carriers >= 0], minlength=5).tolist() == expected.tolist()
        for item in items:
            is_server = item < catalogue.servers
            own = (carriers >= 0) & (catalogue.server[carriers] == item) if is_server else carriers == item
            assert np.isin(np.flatnonzero(carriers == item), catalogue.tasks_of(item)).all()
            limit = catalogue.capacities[item] if is_server else catalogue.beams
            assert np.bincount(instance[own]).max(initial=0) <= limit


@given(generators)
def test_a_cut_is_exact_where_it_was_taken_and_no_plan_beats_it(random):
    catalogue = random_catalogue(random)
    flows = Flows(catalogue, 1)
    levels = random.choice([0, WHOLE, *random.integers(1, WHOLE, 4)], catalogue.items)
    levels = np.minimum(levels, levels[catalogue.server])
    served, cut = flows.cut_at(levels)
    assert cut.constant * WHOLE + cut.weights @ levels == served * WHOLE
    for items in some_plans(random, catalogue, 40):
        assert flows.served(items) <= cut.constant + cut.weights[items].sum()


@given(generators)
def test_a_matching_follows_any_plans_and_bounds_what_an_item_adds(random):
    catalogue = random_catalogue(random, crowd=14)
    matching, flows, everything = Matching(catalogue), Flows(catalogue, 1), np.arange(catalogue.items)
    for items in some_plans(random, catalogue, 6):
        served, gains = matching.served(items), matching.gains(items, everything)
        assert served == flows.served(items)
        assert gains.tolist() == Matching(catalogue).gains(items, everything).tolist()
        free = np.isin(catalogue.server, items) & ~np.isin(catalogue.site, [-1, *catalogue.site[items]])
        for options in (np.setdiff1d(np.arange(catalogue.servers), items), np.flatnonzero(free)):
            adds = np.array([flows.served(np.union1d(items, [item])) - served for item in options], int)
            larger = matching.extended(items, options, 1, 99)
            assert (adds <= gains[options]).all()
            assert larger.served == flows.served(larger.items) == served + adds.max(initial=0)


def test_a_matching_holds_more_items_than_a_word_has_bits():
    random = np.random.default_rng(0)
    catalogue = random_catalogue(random, 90, 70, 3, 400, (1, 4), [0.01])
    matching, flows = Matching(catalogue), Flows(catalogue, 1)
    for count in (10, 70, 90, 66):
        servers = np.sort(random.permutation(90)[:count])
        plan = matching.extended(servers, catalogue.panels_of(servers), 60, 2)
        assert plan.served == flows.served(plan.items) > flows.served(servers) == matching.served(servers)


@given(generators)
def test_the_cuts_of_batches_sum_to_the_cut_of_all_instances(random):
    flows = Flows(catalogue := random_catalogue(random), 1)
    levels = random.choice([0, WHOLE, *random.integers(1, WHOLE, 4)], catalogue.items)
    served, cut = flows.cut_at(levels := np.minimum(levels, levels[catalogue.server]))
    parts, cuts = zip(*(batch.cut_at(levels) for batch in flows.batches(3)), strict=True)
    assert (sum(parts), sum(part.constant for part in cuts)) == (served, cut.constant)
    assert sum(part.weights for part in cuts).tolist() == cut.weights.tolist()


def test_a_closed_server_weighs_the_less_of_its_capacity_and_its_tasks():
    flows = Flows(catalogue_from([0, 3], [2, 9], 1, [[0, 1, 2]] * 2, []), 1)
    assert flows.cut_at(np.array([0, 0]))[1].weights.tolist() == [2, 3]


def test_threads_change_neither_flows_nor_cuts(monkeypatch):
    monkeypatch.setattr(flows_module, "_LINKS_TO_SOLVE", 1)
    monkeypatch.setattr(flows_module, "_LINKS_TO_WEIGH", 1)
    random = np.random.default_rng(0)
    catalogue = random_catalogue(random, servers=12, sites=30, instances=20, crowd=200)
    levels = random.integers(0, WHOLE // 8, catalogue.items)
    levels = np.minimum(levels, levels[catalogue.server])
    (served, cut), (other_served, other) = (Flows(catalogue, threads).cut_at(levels) for threads in (1, 3))
    assert (served, cut.constant, cut.weights.tolist()) == (other_served, other.constant, other.weights.tolist())
    assert cut.constant * WHOLE + cut.weights @ levels == served * WHOLE
