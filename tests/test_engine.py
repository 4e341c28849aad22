"""The compiled engine against the readable model, on random scenes."""

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.special import stdtrit

from raise_cli import load_config
from raise_cli.model import reference
from raise_cli.model.placement import Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.statistics.intervals import student_quantile
from tests.helpers import small_view, view_of
from tests.scenes import generators, random_placement, random_view

KINDS = {
    "usual": {},
    "long deadline": {"long": True},
    "many servers": {"servers": 70, "instances": 2},
    "physical": {"physical": True},
    "physical and long": {"physical": True, "long": True},
}


def feasible_in(view, links):
    return np.isfinite(links.table(0, view.demand.tasks, len(view.servers_m)))


@pytest.mark.parametrize("physical", [False, True])
def test_random_scenes_are_neither_all_served_nor_all_lost(physical):
    shares = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        view = random_view(random, physical=physical)
        shares += feasible_in(view, Evaluator(view).assigned(random_placement(random, view)).links).ravel().tolist()
    assert 0.2 < np.mean(shares) < 0.8


@pytest.mark.parametrize("kind", KINDS)
@given(random=generators)
def test_a_placement_equals_the_reference(kind, random):
    view = random_view(random, **KINDS[kind])
    evaluator, placement = Evaluator(view), random_placement(random, view)
    expected = reference.completion_probabilities(view, placement)
    np.testing.assert_allclose(
        evaluator.completion_probabilities(placement), expected, rtol=1e-9, atol=1e-11 if "physical" in kind else 1e-15
    )
    for greedy in (False, True):
        links, seats = evaluator.assigned(placement, greedy)
        feasible, seated = feasible_in(view, links), np.flatnonzero(seats >= 0)
        assert (feasible == (expected >= view.demand.upload.probability) | feasible_in(view, view.fixed)).all()
        assert (feasible_in(view, links.take(links.panel < 0)) == feasible_in(view, view.fixed)).all()
        assert feasible[seated, seats[seated]].all()
        loads = np.zeros((view.demand.trace.instances, len(view.servers_m)), int)
        np.add.at(loads, (view.demand.instance[seated], seats[seated]), 1)
        assert (loads <= view.capacities).all()
        assert loads.sum(axis=1).tolist() == reference.served(view, placement, greedy).tolist()


@pytest.mark.parametrize(("kind", "greedy"), [*((kind, False) for kind in KINDS), ("usual", True), ("physical", True)])
@given(random=generators)
def test_a_landscape_equals_its_placements(kind, greedy, random):
    view = random_view(random, **KINDS[kind])
    evaluator, azimuth_deg = Evaluator(view), random_placement(random, view).azimuth_deg
    altitudes, tilts = random.uniform(0, 80, 4), np.linspace(-90, 90, 300)
    points = np.array([(altitude, tilt, azimuth_deg) for altitude in altitudes for tilt in tilts])
    assert (
        evaluator.landscape(altitudes, tilts, azimuth_deg, greedy).ravel() == evaluator.served(points, greedy)
    ).all()


@pytest.mark.parametrize("kind", ["usual", "long deadline", "physical", "physical and long"])
@settings(max_examples=15)
@given(random=generators)
def test_a_shared_landscape_equals_its_placements(kind, random):
    view = random_view(random, instances=2, **KINDS[kind])
    evaluator, azimuth_deg = Evaluator(view, shared=True), random_placement(random, view).azimuth_deg
    altitudes, tilts = random.uniform(0, 80, 2), np.linspace(-90, 90, 12 if kind == "long deadline" else 150)
    points = np.array([(altitude, tilt, azimuth_deg) for altitude in altitudes for tilt in tilts])
    assert (evaluator.landscape(altitudes, tilts, azimuth_deg).ravel() == evaluator.served(points)).all()


@pytest.mark.parametrize("azimuth_deg", [0, 40])
def test_a_verdict_spreads_only_to_tilts_that_share_it(azimuth_deg):
    """Long uploads at a low SNR leave long runs of unsure tilts. Turned aside, the cells do not gain alike."""
    evaluator = Evaluator(small_view({"task.deadline_s": 1, "radio.transmit_power_dbm": 5}))
    altitudes, tilts = np.array([10.0, 30, 60]), np.arange(0, 90, 0.5)
    points = np.array([(altitude, tilt, azimuth_deg) for altitude in altitudes for tilt in tilts])
    served = evaluator.served(points)
    assert len(set(served)) > 10
    assert (evaluator.landscape(altitudes, tilts, azimuth_deg).ravel() == served).all()


def test_the_listed_quantiles_are_those_of_students_distribution():
    freedoms = np.arange(1, 25)
    assert list(map(student_quantile, freedoms)) == pytest.approx(stdtrit(freedoms, 0.975), rel=1e-9)


@given(generators)
def test_the_sum_rate_equals_the_reference(random):
    view = random_view(random, physical=random.random() < 0.5)
    altitude, tilt, azimuth = placement = random_placement(random, view)
    rate = Evaluator(view).sum_rates_bps(np.array([altitude]), np.array([tilt]), azimuth)[0, 0]
    assert rate == pytest.approx(reference.sum_rate_bps(view, placement), rel=1e-9, abs=1e-20)


@pytest.mark.parametrize("physical", [False, True])
@settings(max_examples=20)
@given(random=generators)
def test_the_shared_predictor_equals_the_reference(physical, random):
    view = random_view(random, instances=2, physical=physical)
    placement = random_placement(random, view)
    needs = reference.least_array_gains(view, placement)
    np.testing.assert_allclose(Evaluator(view).least_array_gains(placement), needs, rtol=1e-6)
    for greedy in (False, True):
        served = Evaluator(view, shared=True).served(np.array([placement]), greedy)[0]
        assert served == reference.served(view, placement, greedy, shared=True).sum()


@pytest.mark.parametrize(("kind", "shared"), [*((kind, False) for kind in KINDS), ("usual", True), ("physical", True)])
@given(random=generators)
def test_no_point_escapes_the_bounds_of_its_box(kind, shared, random):
    """Boxes nest, so that what one settles is relied on by the next."""
    view = random_view(random, **KINDS[kind])
    evaluator, outer = Evaluator(view, shared=shared), None
    low, high = np.array([[-10.0, -90, -200]]), np.array([[90.0, 90, 200]])
    target = np.array(random_placement(random, view))
    target[2] = (target[2] + 180) % 360 - 180
    for _ in range(7):
        shrink = random.choice([0, 0.2, 0.5, 1], (2, 1, 3), p=[0.1, 0.3, 0.4, 0.2])
        low, high = target + (low - target) * shrink[0], target + (high - target) * shrink[1]
        bounds = evaluator.bound(low, high, outer)
        points = np.clip(
            random.uniform(1.2 * low - 0.2 * high - 1e-9, 1.2 * high - 0.2 * low + 1e-9, (40, 3)), low, high
        )
        served = evaluator.served(points)
        assert bounds.lower[0] <= served.min() <= served.max() <= bounds.upper[0]
        assert (evaluator.served(points, within=bounds.take(np.zeros(len(points), int))) == served).all()
        outer = bounds


def test_a_box_of_size_zero_is_its_point():
    evaluator, points = Evaluator(small_view()), np.array([[57.0, 72, 0], [18, 42, 0], [70, 60, 20]])
    bounds = evaluator.bound(points, points)
    assert bounds.lower.tolist() == bounds.upper.tolist() == evaluator.served(points).tolist()


def test_certainty_can_be_asked_for():
    view = small_view({"task.min_completion_probability": 1, "radio.los_model": "clear"})
    served = Evaluator(view).served(np.array([[40.0, 60, 0]]))[0]
    assert served == reference.served(view, Placement(40, 60, 0)).sum() > 0


def test_threads_do_not_change_results(urban):
    view, axis = view_of(load_config(), urban), np.arange(0.0, 91, 10)
    one, five = Evaluator(view, 1), Evaluator(view, 5)
    assert (one.landscape(axis, axis, 0) == five.landscape(axis, axis, 0)).all()
    assert (one.sum_rates_bps(axis, axis, 0) == five.sum_rates_bps(axis, axis, 0)).all()
    assert (one.assigned(Placement(57, 72, 0)).seats == five.assigned(Placement(57, 72, 0)).seats).all()
