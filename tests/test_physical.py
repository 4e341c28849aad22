"""The physical model against vectors, outside figures and a Monte Carlo."""

import csv
import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from benchmarks import accuracy
from raise_cli import InputError, evaluate, load_config, load_traffic
from raise_cli.model import reference
from raise_cli.model.assignment import assign_on_shared_surface
from raise_cli.model.demand import rows_with_tasks
from raise_cli.model.direct import DIRECT_LAWS, span_to
from raise_cli.model.placement import Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.traffic.trace import select_rows
from tests.helpers import CROSSING, direct_probabilities, scene_of, trace_of, view_of

EXPECTED = json.loads((CROSSING.parent / "expected.json").read_text())


def crossing_scene(overrides=None):
    config = load_config(CROSSING, overrides)
    return scene_of(config, load_traffic(config))


@pytest.mark.parametrize("case", EXPECTED["placements"])
def test_counts_match_the_vectors(case):
    scene, placement = crossing_scene(case["set"]), Placement(case["altitude_m"], case["tilt_deg"], 225)
    found, mount = evaluate(scene.config, *placement[:2]), scene.config.ris.mounts[0]
    assert found.per_instance == case["per_instance"]
    assert found.without_panel == np.mean(case["without_panel"])
    assert reference.served(scene.within_reach(mount), placement).tolist() == case["per_instance"]
    assert reference.served(scene.without_panel(), placement).tolist() == case["without_panel"]


def test_probabilities_match_the_vectors():
    scene, placement, links = crossing_scene(), Placement(8, 5, 225), EXPECTED["links_at_8_m_5_deg"]
    view = scene.seen_from(scene.config.ris.mounts[0])
    for path, table in (
        ("direct", direct_probabilities(scene)),
        ("panel", reference.completion_probabilities(view, placement)),
        ("panel", Evaluator(view).completion_probabilities(placement)),
    ):
        assert table.ravel()[: len(links)] == pytest.approx([link[path] for link in links], abs=1e-6)

    evaluate(scene.config, 8, 5, links="links.csv")
    for link, row in zip(links, csv.DictReader(Path("links.csv").read_text().splitlines()), strict=False):
        assert (row["vehicle_id"], int(row["server"])) == (link["vehicle_id"], link["server"])
        assert float(row["completion_probability"]) == pytest.approx(max(link["direct"], link["panel"]), abs=1e-6)
        assert link[row["path"]] == max(link["direct"], link["panel"])


@pytest.mark.parametrize(
    ("law", "heights_m", "los_db", "nlos_db"),
    [
        ("v2x-urban", (1.6, 1.6), [68.1913, 84.8913, 101.5913], [80.0605, 110.0605, 140.0605]),
        ("v2x-highway", (1.6, 1.6), [66.3794, 86.3794, 106.3794], [80.0605, 110.0605, 140.0605]),
        ("umi", (10, 1.5), [69.8591, 88.4122, 119.3114], [76.7563, 107.9432, 143.1886]),
    ],
)
def test_path_loss_is_that_of_the_tests_of_ns3(law, heights_m, los_db, nlos_db):
    cells_m = np.array([(distance_m, 0, heights_m[1]) for distance_m in (10, 100, 1000)])
    losses_db = DIRECT_LAWS[law].losses_db(span_to(np.array([0, 0, heights_m[0]]), cells_m, np.zeros(3)), 5)
    np.testing.assert_allclose(losses_db, [los_db, nlos_db], atol=0.05)


def test_the_panel_law_matches_a_measurement_and_a_ray_tracer():
    errors_db, usual = accuracy.against_ray_tracer()
    assert (round(accuracy.rms_error_db("physical"), 2), round(accuracy.rms_error_db("paper"), 1)) == (0.92, 6.1)
    assert (usual.sum(), errors_db[usual].min().round(2)) == (25, -0.63)
    assert 0.39 < errors_db.max() <= 0.41


def test_completion_probabilities_match_a_monte_carlo_of_the_shadowing():
    """A car drives out from behind a building, so its direct cells differ in loss and in σ."""
    Path("b.xml").write_text('<a><poly id="b" type="building" shape="-50,20 -1,20 -1,22 -50,22"/></a>')
    settings = {
        "radio.model": "physical",
        "radio.frequency_ghz": 28,
        "radio.bandwidth_mhz": 100,
        "task.deadline_s": 0.3,
    }
    settings |= {"radio.transmit_power_dbm": -13, "servers.positions_m": [[0, 60, 6]], "buildings.file": "b.xml"}
    config = load_config(None, settings | {"ris.x_m": 20})
    scene, placement = scene_of(config, trace_of([(-6, 0, 20, 90)])), Placement(8, 10, 0)
    draws = np.random.default_rng(0).normal(size=(200_000, 1))
    seconds = np.diff(np.append(np.arange(0, config.upload_s, 1 / 20), config.upload_s))
    cells_m, budget_db = np.array([(x, 0, 1.5) for x in range(-6, 0)]), -13 + 20 + 174 - 80 - 9

    def sampled(budget_db, loss_db, sigma_db):
        bits = 1e8 * np.log2(1 + 10 ** ((budget_db - loss_db - sigma_db * draws) / 10)) @ seconds
        share = np.mean(bits >= config.task.bits)
        assert 0.05 < share < 0.95
        return pytest.approx(share, abs=0.005)

    log_d, hidden = np.log10(np.linalg.norm(cells_m - [0, 60, 6], axis=1)), cells_m[:, 0] < -1.6
    loss_db = np.where(hidden, 22.4 + 35.3 * log_d + 21.3 * np.log10(28), 32.4 + 21 * log_d + 20 * np.log10(28))
    louder = scene_of(load_config(None, settings | {"radio.transmit_power_dbm": 3}), scene.trace)
    assert direct_probabilities(louder)[0, 0] == sampled(budget_db + 16, loss_db, np.where(hidden, 7.82, 4))

    offsets_m = np.vstack([cells_m, [0, 60, 6]]) - [20, -12, 8]
    lengths_m = np.linalg.norm(offsets_m, axis=1)
    gains = offsets_m @ placement.normal / lengths_m / (4 * np.pi * (lengths_m**2 + 0.25))
    view, expected = (
        scene.seen_from(config.ris.mounts[0]),
        sampled(budget_db, 4 - 10 * np.log10(gains[:-1] * gains[-1]), 4),
    )
    assert reference.completion_probabilities(view, placement)[0, 0] == expected
    assert Evaluator(view).completion_probabilities(placement)[0, 0] == expected


def test_a_truck_blocks_the_car_beside_it_even_without_a_task():
    settings = {"radio.model": "physical", "servers.positions_m": [[0, 12, 6]], "radio.transmit_power_dbm": 0}
    config = load_config(None, settings)
    sizes = {"length_m": np.array([5, 13.0]), "width_m": np.array([2, 2.6]), "height_m": np.array([1.6, 3])}
    trace = replace(trace_of([(0, -2, 0, 90), (5, 1, 0, 90)]), **sizes)
    found = evaluate(config, 5, -90, trace=trace)
    assert found.tasks == {"served": 1, "vehicles": 1, "buildings": 0, "weak_signal": 0, "full_servers": 0}
    seed = next(seed for seed in range(99) if rows_with_tasks(trace, 0.5, seed).tolist() == [0])
    half = load_config(None, settings | {"task.probability": 0.5, "traffic.seed": seed})
    assert evaluate(half, 5, -90, trace=trace).tasks["vehicles"] == 1
    assert evaluate(config, 5, -90, trace=replace(trace, **dict.fromkeys(sizes))).tasks["served"] == 2


def test_who_has_a_task_depends_on_the_seed_the_id_and_the_instance_alone(urban):
    def chosen(trace, seed=1):
        rows = rows_with_tasks(trace, 0.3, seed)
        return set(zip(trace.instance[rows], trace.vehicle_id[rows], strict=True))

    whole, east = chosen(urban), select_rows(urban, urban.x_m > 0)
    assert chosen(east) == whole & set(zip(east.instance, east.vehicle_id, strict=True))
    assert len(whole) / urban.vehicles == pytest.approx(0.3, abs=0.02)
    assert len(whole & chosen(urban, 2)) / urban.vehicles == pytest.approx(0.09, abs=0.015)
    assert len({(at + 1, name) for at, name in whole} & whole) / urban.vehicles < 0.1
    assert evaluate(load_config(None, {"task.probability": 0.3}), 57, 72, trace=urban).trace.tasks == len(whole)


def test_the_predictor_with_direct_links_equals_trying_every_assignment():
    random = np.random.default_rng(0)
    for _ in range(300):
        needs = random.choice([0, 0.2, 0.5, 0.9, np.inf], (4, 3), p=[0.2, 0.1, 0.15, 0.15, 0.4])
        links, most = [tuple(link) for link in np.argwhere(np.isfinite(needs))], 0
        for some in (some for count in (1, 2, 3) for some in combinations(links, count)):
            used = needs[tuple(np.transpose(some))]
            apart = all(len(set(ends)) == len(some) for ends in zip(*some, strict=True))
            most = len(some) if apart and (used.sum() <= 0.8 or np.count_nonzero(used) == 1) else most
        assert (assign_on_shared_surface(needs, np.ones(3, int)) >= 0).sum() == most


def test_the_papers_model_ignores_sizes():
    trace = trace_of([(0, -2, 0, 90), (5, 1, 0, 90)])
    sized = replace(trace, **dict.fromkeys(("length_m", "width_m", "height_m"), np.full(2, 9.0)))
    plain, boxed = (
        reference.completion_probabilities(view_of(load_config(), one), Placement(4, 20, 0)) for one in (trace, sized)
    )
    assert plain.any()
    assert (plain == boxed).all()


def test_certainty_under_shadowing_is_refused():
    with pytest.raises(InputError, match="no upload is certain"):
        load_config(CROSSING, {"task.min_completion_probability": 1})
