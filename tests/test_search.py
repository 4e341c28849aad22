import numpy as np
import pytest
from hypothesis import given, settings

from raise_cli import evaluate, load_config, place
from raise_cli.model import reference, upload
from raise_cli.model.placement import Box, Placement, box_of
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.exact import exact
from raise_cli.placement.methods.problem import Problem, axis
from raise_cli.placement.methods.tolerance import tolerance
from tests.helpers import small_config, small_view, trace_of, view_of
from tests.scenes import generators, random_placement, random_view


def best(config, method="exact", **options):
    return place(config, method, picture=False, **options).results[0]


def test_an_axis_includes_its_end_only_where_a_step_lands_on_it():
    assert axis(0, 0.3, 0.1).tolist() == [0, 0.1, 0.2, 0.3]
    assert axis(5, 12, 3).tolist() == [5, 8, 11]
    assert axis(7, 7, 1).tolist() == [7]


def test_grid_ties_go_to_the_lowest_altitude_and_then_tilt():
    result = place(load_config(), "grid", trace=trace_of([(0, 2, 15, 90)]))
    first = np.argwhere(np.array(result.picture.landscape.served) == 1)[0]
    assert [result.best.altitude_m, result.best.tilt_deg] == first.tolist()


@pytest.mark.parametrize(
    ("servers", "altitudes", "tilts", "throughputs"),
    [(4, (56, 58), (68, 74), (4.4, 4.65)), (6, (58, 61), (72, 76), (5.2, 5.7))],
)
def test_the_urban_road_gives_the_known_figures(urban, servers, altitudes, tilts, throughputs):
    result = place(load_config("urban.yaml", {"servers.count": servers}), "all", trace=urban, picture=False)
    found = {entry.method: entry for entry in result.results}
    for value, (low, high) in zip(
        (found["grid"].altitude_m, found["grid"].tilt_deg, found["grid"].throughput),
        (altitudes, tilts, throughputs),
        strict=True,
    ):
        assert low <= value <= high
    assert result.best.method == "exact"
    assert found["exact"].proved
    assert found["exact"].throughput == found["exact"].upper_bound >= max(entry.throughput for entry in result.results)
    assert min(found[name].throughput for name in ("hill-climb", "ga")) >= 0.995 * found["grid"].throughput
    assert found["hill-climb"].evaluations < 8281 / 10
    assert found["greedy"].throughput / found["grid"].throughput == pytest.approx(1 if servers == 4 else 0.94, abs=0.02)
    assert found["sumrate"].throughput < 0.7 * found["grid"].throughput


def test_every_printed_placement_gives_its_throughput():
    config = small_config({"servers.count": 6})
    for entry in place(config, "all", picture=False).results:
        assignment = "greedy" if entry.method == "greedy" else "optimal"
        assert evaluate(config, entry.altitude_m, entry.tilt_deg, assignment=assignment).throughput == entry.throughput
        assert len(repr(entry.altitude_m)) < 9


def test_seeds_decide_the_randomised_methods_and_threads_do_not(urban):
    def answers(seed, threads):
        config = load_config(None, {"search.seed": seed})
        results = place(config, ["exact", "hill-climb", "ga"], trace=urban, threads=threads, picture=False).results
        return [entry.model_dump(exclude={"seconds"}) for entry in results]

    first, second = answers(1, 1), answers(2, 2)
    assert first == answers(1, 3)
    assert [one == other for one, other in zip(first, second, strict=True)] == [True, False, False]


def test_the_lower_hill_is_found_on_a_short_pole(urban):
    config = load_config(None, {"ris.altitude_max_m": 30, "search.altitude_step_m": 0.1, "search.tilt_step_deg": 0.25})
    proved, fine = place(config, ["exact", "grid"], trace=urban, picture=False).results
    assert 15 < proved.altitude_m < 25
    assert proved.upper_bound == proved.throughput >= fine.throughput > 0


@pytest.mark.parametrize("long", [False, True])
@settings(max_examples=25)
@given(random=generators)
def test_no_placement_beats_exact(long, random):
    view = random_view(random, long=long)
    azimuth_deg = random_placement(random, view).azimuth_deg
    turn = random.choice([0, 40, 180])
    box = Box(Placement(0, -30, azimuth_deg - turn), Placement(80, 90, azimuth_deg + turn))
    evaluator = Evaluator(view)
    outcome = exact(Problem(evaluator, box))
    assert outcome.stop == "proved"
    assert outcome.served == outcome.upper_bound == reference.served(view, outcome.placement).sum()
    assert evaluator.served(random.uniform(*box, (500, 3))).max() <= outcome.served
    assert (np.clip(outcome.placement, *box) == outcome.placement).all()


@pytest.mark.parametrize(("options", "stop"), [({"gap": 0.05}, "gap"), ({"time_limit_s": 0}, "time-limit")])
def test_an_early_stop_reports_a_true_gap(urban, options, stop):
    full, early = best(load_config(), trace=urban), best(load_config(), trace=urban, **options)
    assert (early.stop, early.proved) == (stop, False)
    assert (
        early.throughput <= full.throughput <= early.upper_bound <= early.throughput * (1 + options.get("gap", np.inf))
    )
    assert early.evaluations < full.evaluations


def test_a_degenerate_boundary_ends_the_search_without_a_proof():
    """One task is served only just below an altitude and another only from it upwards, so boxes there bound both."""
    config = load_config(None, {"radio.los_model": "clear", "radio.nlos_loss_db": 200, "servers.count": 1})
    view = view_of(config, trace_of([(60, 0, 0, 90)], [(0, 0, 0, 90)]))
    far = Evaluator(view_of(config, trace_of([(60, 0, 0, 90)])))
    low, high = 50.0, 90.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if far.served(np.array([[middle, 70, 0]]))[0] else (low, middle)
    assert 50 < high < 90
    view.cell_clear_from_m[1] = high + 1e-11
    outcome = exact(Problem(Evaluator(view), Box(Placement(50, 70, 0), Placement(90, 70, 0))))
    assert (outcome.served, outcome.upper_bound, outcome.stop) == (1, 2, "unresolved")


def test_the_bound_covers_the_unrounded_probability(monkeypatch):
    """The threshold is put between a link's rounded probability and its true one."""
    settings = {
        "task.deadline_s": 0.6,
        "task.samples": 1,
        "radio.transmit_power_dbm": -6,
        "servers.positions_m": [[25, 12, 6]],
    }
    trace = trace_of([(20, -2, 30, 90)])
    view = view_of(load_config(None, settings), trace)
    placement = Placement(32, 50, 0)
    rounded = reference.completion_probabilities(view, placement)[0, 0]
    with monkeypatch.context() as patch:
        patch.setattr(upload, "chance_on_lattice", upload.chance_by_enumeration)
        true = reference.completion_probabilities(view, placement)[0, 0]
    assert rounded < true - 1e-9
    view = view_of(load_config(None, settings | {"task.min_completion_probability": (rounded + true) / 2}), trace)
    outcome = exact(Problem(Evaluator(view), Box(placement, placement)))
    assert (outcome.served, outcome.upper_bound, outcome.stop) == (0, 1, "unresolved")


def test_a_plateau_is_answered_from_its_middle():
    entry = best(load_config(), trace=trace_of([(0, 2, 15, 90)]))
    assert entry.tolerance.altitude_m > 2
    assert entry.tolerance.tilt_deg > 10


@pytest.mark.parametrize("method", ["exact", "grid", "hill-climb", "ga"])
def test_azimuth_is_searched_within_its_limits(method):
    settings = {"ris.azimuth_deg": 140, "ris.azimuth_min_deg": 340, "ris.azimuth_max_deg": 150, "ris.tilt_max_deg": 45}
    config = small_config(settings | {"search.altitude_step_m": 3, "search.tilt_step_deg": 5})
    entry = best(config, method, optimize_azimuth=True)
    assert -20 <= entry.azimuth_deg <= 150
    assert entry.throughput > 2 * best(config).throughput
    assert (
        evaluate(config, entry.altitude_m, entry.tilt_deg, azimuth_deg=entry.azimuth_deg).throughput == entry.throughput
    )


def test_the_tolerance_holds_and_is_not_far_too_small(urban):
    view = view_of(load_config(), urban)
    evaluator, box = Evaluator(view), box_of(load_config().ris.mounts[0])
    outcome = exact(Problem(evaluator, box))
    reach = np.array([*tolerance(evaluator, box, outcome.placement, 0.99 * outcome.served), 0])
    offsets = np.vstack(
        [np.random.default_rng(0).uniform(-1, 1, (200, 3)), [(1, 1, 0), (1, -1, 0), (-1, 1, 0), (-1, -1, 0)]]
    )
    assert evaluator.served(outcome.placement + offsets * reach).min() >= 0.99 * outcome.served
    assert evaluator.served(outcome.placement + offsets * reach * 1.3).min() < 0.99 * outcome.served


def test_a_fixed_placement_is_a_box_too():
    point = Placement(57, 72, 0)
    outcome = exact(Problem(Evaluator(small_view()), Box(point, point)))
    assert (outcome.placement, outcome.served, outcome.stop) == (point, 57, "proved")
