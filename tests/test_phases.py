import csv
from pathlib import Path

import numpy as np
import pytest

from benchmarks.profiles import RIVALS, best_for_two, equal_weight_sets
from raise_cli import load_config, load_traffic, place
from raise_cli.model import reference
from raise_cli.model.phases import ElementGrid, array_gains
from raise_cli.model.placement import Placement
from raise_cli.model.upload import completion_probability
from raise_cli.placement.designs import Design
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.profile import Shortfall, design_profile
from tests.helpers import SMALL, run, run_json, small_config, small_view, view_of

AT = Placement(57, 72, 0)


@pytest.fixture(scope="module")
def evaluator(urban):
    return Evaluator(view_of(load_config(), urban))


def decibels(gain):
    return 10 * np.log10(gain)


def test_the_gradient_matches_finite_differences():
    random = np.random.default_rng(0)
    steering, profile = (np.exp(2j * np.pi * random.random(shape)) for shape in ((3, 30), 30))
    shortfall = Shortfall(steering, np.array([0.1, 0.3, 0.2]), sharpness=2)
    for _ in range(5):
        step = 1e-6 * (random.normal(size=30) + 1j * random.normal(size=30))
        change = (shortfall.cost(profile + step) - shortfall.cost(profile - step)) / 2
        assert np.vdot(shortfall.gradient(profile), step).real == pytest.approx(change, rel=1e-6)


@pytest.mark.parametrize(("bits", "loss_db"), [(None, 0), (1, 3.92), (2, 0.91), (3, 0.22)])
def test_one_link_has_the_whole_gain_less_the_cost_of_rounding(bits, loss_db):
    view = small_view()
    steering = ElementGrid(view, AT).steering(view.demand.antennas_m[0], view.servers_m[2])[None]
    gain = array_gains(steering, design_profile(steering, np.ones(1), bits))[0]
    assert -decibels(gain) == pytest.approx(loss_db, abs=0.02 if bits else 1e-9)


@pytest.mark.parametrize(("links", "trial_db"), [(4, -6.9), (6, -8.6)])
def test_equal_links_share_the_gain_well(evaluator, links, trial_db):
    sets = equal_weight_sets(evaluator, AT, links, 8)
    gains = [array_gains(steering, design_profile(steering, np.ones(links))).min() for steering in sets]
    assert decibels(gains).mean() > trial_db - 0.2


def test_two_equal_links_get_the_most_that_any_profile_can_give(evaluator):
    for steering in equal_weight_sets(evaluator, AT, 2, 6):
        gain = array_gains(steering, design_profile(steering, np.ones(2))).min()
        assert decibels(gain) == pytest.approx(decibels(best_for_two(steering)), abs=0.02)


def test_the_design_beats_simpler_ones_and_the_predictor_is_close(evaluator):
    instances = np.arange(0, 500, 12)
    summary, designed = Design(evaluator, AT).count(instances)
    assert summary.predicted_throughput == pytest.approx(summary.shared_throughput, rel=0.05)
    assert summary.shared_throughput < summary.ideal_throughput
    for rival in RIVALS.values():
        served = Design(evaluator, AT, designer=rival).count(instances)[1]
        assert (designed >= served).all()
        assert designed.sum() > served.sum()


def test_threads_do_not_change_the_designs():
    one, three = (Design(Evaluator(small_view(), threads), AT).count(np.arange(12))[1] for threads in (1, 3))
    assert one.tolist() == three.tolist()


@pytest.mark.parametrize("bits", [[], ["--bits", 2]])
def test_an_exported_profile_really_serves_its_tasks(bits):
    """The gains are worked out again from the elements' positions."""
    change = {"ris.azimuth_deg": 20, "ris.columns": 150, "radio.transmit_power_dbm": 15}
    flags = [part for key, value in change.items() for part in ("--set", f"{key}={value}")]
    where = "--altitude", 50, "--tilt", 66, "--instance", 2
    found = run_json("phases", "--trace", SMALL, *flags, *where, *bits, "--out", "p.npz")
    with np.load("p.npz", allow_pickle=False) as file:
        saved = dict(file)
    assert saved["phases_rad"].shape == (200, 150)
    assert 2 <= len(saved["vehicle_id"]) == found["shared_throughput"] < found["ideal_throughput"]
    assert (len(np.unique(saved["phases_rad"].round(9))) == 4) == bool(bits)

    view, wavelength_m = small_view(change), 299_792_458 / 5.9e9
    azimuth, tilt = np.radians([20, 66])
    row, column = np.mgrid[:200, :150, :1][:2]
    elements = (column - 74.5) * [np.cos(azimuth), -np.sin(azimuth), 0]
    elements += (row - 99.5) * [np.sin(azimuth) * np.sin(tilt), np.cos(azimuth) * np.sin(tilt), np.cos(tilt)]
    elements = elements * 0.2 * wavelength_m + [0, -12, 50]
    channels = reference.Paths(view, Placement(50, 66, 20))
    for name, server, stated in zip(saved["vehicle_id"], saved["server"], saved["array_gain"], strict=True):
        vehicle = view.demand.trace.vehicle_id.tolist().index(name)
        path_m = sum(
            np.linalg.norm(elements - end, axis=2) for end in (view.demand.antennas_m[vehicle], view.servers_m[server])
        )
        gain = abs(np.exp(1j * (saved["phases_rad"] - 2 * np.pi * path_m / wavelength_m)).mean()) ** 2
        assert gain == pytest.approx(stated, rel=1e-6)
        assert completion_probability(view.demand.upload, channels.of(vehicle, server, gain)) >= 0.75


def test_phases_takes_a_saved_result_and_draws_a_profile():
    result = place(small_config({"ris.rows": 50, "radio.transmit_power_dbm": 27}))
    result.save("r.json")
    found = run_json("phases", "--result", "r.json", fresh=True)
    assert (found["altitude_m"], found["ideal_throughput"]) == (result.best.altitude_m, result.best.throughput)
    for instance in (0, 6):  # the second is empty
        run("phases", "--result", "r.json", "--instance", instance, "--figure", "p.png", "--out", "p.npz")
        assert Path("p.png").read_bytes().startswith(b"\x89PNG")
        assert len(np.load("p.npz")["server"]) == found["per_instance"][instance]


def test_placing_for_a_shared_surface_beats_the_ideal_placement_on_it():
    config = load_config(None, {"traffic.instances": 40})
    ideal, shared = place(config, picture=False), place(config, ["exact", "hill-climb"], surface="shared")
    evaluator = Evaluator(view_of(config, load_traffic(config)))
    at_ideal = Design(evaluator, Placement(ideal.best.altitude_m, ideal.best.tilt_deg, 0)).count(np.arange(40))[0]
    assert (ideal.surface, shared.surface, shared.best.proved) == ("ideal", "shared", True)
    assert shared.best.designed.predicted_throughput == shared.best.throughput
    assert shared.best.designed.shared_throughput > 1.2 * at_ideal.shared_throughput
    shared.save("r.json")
    assert "proved optimal on this traffic for the predictor" in run("report", "r.json", "--out", "r.csv").stdout
    with Path("r.csv").open() as file:
        assert float(next(csv.DictReader(file))["designed_throughput"]) == shared.best.designed.shared_throughput
