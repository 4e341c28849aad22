"""The readable model against figures from outside it."""

import math

import numpy as np
import pytest
from hypothesis import given

from raise_cli import load_config
from raise_cli.model import reference
from raise_cli.model.hops import cell_hops, los_probability, server_hops
from raise_cli.model.placement import Placement
from raise_cli.model.upload import LATTICE, chance_by_enumeration, chance_on_lattice
from raise_cli.placement.engine.evaluator import Evaluator
from tests.helpers import trace_of, view_of
from tests.scenes import generators


@pytest.mark.parametrize(
    ("a", "b", "los_db", "nlos_db", "best_deg"),
    [
        (4.88, 0.43, 0.1, 21, 20.34),
        (9.61, 0.16, 1, 20, 42.44),
        (12.08, 0.11, 1.6, 23, 54.62),
        (27.23, 0.08, 2.3, 34, 75.52),
    ],
)
def test_elevation_of_widest_coverage_is_that_of_al_hourani(a, b, los_db, nlos_db, best_deg):
    elevation = np.arange(1, 89.9, 0.001)
    chance = los_probability(elevation, a, b)
    radius_db = 20 * np.log10(np.cos(np.radians(elevation))) - chance * los_db - (1 - chance) * nlos_db
    assert elevation[radius_db.argmax()] == pytest.approx(best_deg, abs=0.01)


def test_broadside_gain_is_that_of_an_ideal_plate():
    settings = {
        "radio.path_loss_exponent": 2,
        "ris.element_gain": 4 * math.pi * 0.2**2,
        "servers.positions_m": [[0, 28, 1.5]],
    }
    config = load_config(None, settings)
    view, placement = view_of(config, trace_of([(0, 3, 0, 90)])), Placement(1.5, 0, 0)
    snr = view.radio.snr_scale * cell_hops(view, placement).gain[0] * server_hops(view, placement).gain[0]
    area_m2 = (200 * 0.2 * 299_792_458 / 5.9e9) ** 2
    assert snr == pytest.approx(10**13.5 * (area_m2 / (4 * math.pi * 15 * 40)) ** 2, rel=1e-12)


@pytest.mark.parametrize(("deadline_s", "samples", "power_dbm"), [(0.1, 2, 22), (0.3, 6, 22), (1, 20, 22), (1, 2, -4)])
def test_completion_probability_matches_a_monte_carlo(deadline_s, samples, power_dbm):
    settings = {"task.deadline_s": deadline_s, "task.samples": samples, "radio.transmit_power_dbm": power_dbm}
    config, placement = load_config(None, settings), Placement(32, 50, 0)
    view, random = view_of(config, trace_of([(25, -2, 31, 90)])), np.random.default_rng(1)
    cells, servers = cell_hops(view, placement), server_hops(view, placement)
    draws = 200_000
    factor = np.where(random.random((draws, len(cells.gain))) < cells.los_probability, 1, 0.01)
    factor *= np.where(random.random((draws, 1)) < servers.los_probability[2], 1, 0.01)
    seconds = np.diff(np.append(np.arange(0, config.upload_s, 1 / 31), config.upload_s))
    bits = 20e6 * np.log2(1 + view.radio.snr_scale * cells.gain * servers.gain[2] * factor) @ seconds
    sampled = np.mean(bits >= config.task.bits)
    assert 0.02 < sampled < 0.98
    assert reference.completion_probabilities(view, placement)[0, 2] == pytest.approx(sampled, abs=0.005)
    assert Evaluator(view).completion_probabilities(placement)[0, 2] == pytest.approx(sampled, abs=0.005)


@given(generators)
def test_lattice_keeps_its_stated_error_bound(random):
    losses, los = random.uniform(0, 1, 15), random.uniform(0.2, 1, 15)
    spare = random.uniform(0, losses.sum())
    rounded = chance_on_lattice(losses, los, spare)
    assert chance_by_enumeration(losses, los, spare * (1 - 15 / LATTICE)) - 1e-12 <= rounded
    assert rounded <= chance_by_enumeration(losses, los, spare) + 1e-12


def test_a_point_at_the_panel_has_no_link():
    view = view_of(load_config(None, {"ris.y_m": -2}), trace_of([(0, -2, 0, 90)]))
    for probabilities in (
        reference.completion_probabilities,
        lambda view, at: Evaluator(view).completion_probabilities(at),
    ):
        assert not probabilities(view, Placement(1.5, 0, 0)).any()
        assert probabilities(view, Placement(3, 30, 0)).any()


def test_the_area_includes_its_edges():
    trace = trace_of([(100, 8, 0, 0), (-100, -8, 0, 0), (100.001, 0, 0, 0), (0, -8.001, 0, 0)])
    assert view_of(load_config(), trace).demand.trace.vehicle_id.tolist() == ["v0", "v1"]


def test_the_reflection_amplitude_enters_the_power_squared():
    whole, half = (view_of(load_config(None, {"ris.reflection_amplitude": a}), trace_of([])) for a in (1, 0.5))
    assert half.radio.snr_scale == pytest.approx(whole.radio.snr_scale / 4, rel=1e-12)


@pytest.mark.parametrize(("cell_m", "starts_m"), [(0.5, [0, 0.5, 1, 1.5]), (1, [0, 1]), (4, [0])])
def test_cells_have_the_length_asked_for(cell_m, starts_m):
    """At 20 m/s the upload covers 1.8206 m."""
    demand = view_of(load_config(None, {"radio.cell_length_m": cell_m}), trace_of([(0, 0, 20, 90)])).demand
    assert demand.cells_m[:, 0].tolist() == starts_m
    assert demand.cell_share == pytest.approx(np.diff([*starts_m, 1.8206]) / 1.8206)
