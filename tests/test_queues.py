"""The simulation against queueing theory, a SimPy model, the table of links, and every sequence of decisions."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.simpy_model import Model
from raise_cli import Trace, links, load_config, load_plan, simulate
from raise_cli.config.load import locate
from raise_cli.config.schema import changed
from raise_cli.jobs.simulate import staged
from raise_cli.model.links import joined
from raise_cli.planning.scoring import score_plan
from raise_cli.simulation import world as worlds
from raise_cli.simulation.arrivals import seed_key
from raise_cli.simulation.bound import bound_of
from raise_cli.simulation.frames import Frames
from raise_cli.simulation.layout import IN_TIME, KIND, LATE, PATH, POOL, TASK
from raise_cli.simulation.play import GIVEN, NO_PRICES, begin, play, queues_for
from raise_cli.simulation.policies import POLICIES, PRICES
from tests.runs import PLAN, district, district_stage, one_class, parked, square


def tasks_of(config, policies, **arguments):
    run = simulate(config, policies, tasks="tasks.parquet", **arguments)
    return run, pd.read_parquet("tasks.parquet")


@pytest.mark.parametrize("busy", [0.4, 0.7])
def test_one_seat_has_the_mean_wait_of_m_d_1(busy):
    service_s = 7.4e6 / 7.4e8 + 200 / 20_000
    config = square(
        load=busy / service_s / 100, duration_s=2000, frame_s=1, servers__capacity=1, classes=one_class(7.4e6, 200, 9)
    )
    run, tasks = tasks_of(config, "strongest", trace=parked(10, 2000))
    assert run.tasks == pytest.approx(2000 * busy / service_s, rel=0.02)
    np.testing.assert_allclose(tasks.finish_s - tasks.start_s, service_s)
    assert (tasks.start_s - tasks.arrival_s).mean() == pytest.approx(busy * service_s / (2 - 2 * busy), rel=0.05)
    assert run.best.server_loads == pytest.approx([run.tasks * service_s / 2000], rel=1e-3)
    assert run.best.energy_j == pytest.approx(0.01)


@pytest.mark.parametrize(("seats", "erlangs"), [(1, 0.5), (5, 4), (20, 25)])
def test_seats_without_time_to_wait_lose_as_erlang_says(seats, erlangs):
    config = square(
        load=erlangs / 5, duration_s=2000 / erlangs, servers__capacity=seats, classes=one_class(1, 1000, 0.050001)
    )
    run = simulate(config, "earliest", trace=parked(10, 2000 / erlangs), picture=False)
    terms = [erlangs**busy / math.factorial(busy) for busy in range(seats + 1)]
    assert run.best.dropped / run.tasks == pytest.approx(terms[-1] / sum(terms), abs=0.008)
    assert run.best.late == 0
    assert run.best.interval[0] < 1 - terms[-1] / sum(terms) < run.best.interval[1]


@pytest.mark.parametrize("policy", POLICIES)
def test_every_task_fares_as_in_simpy(policy):
    stage = district_stage()
    tasks = stage.tasks(5, 0.5, 3.5)
    fates = stage.played(tasks, 5, 0, POLICIES.index(policy), np.array(list(PRICES.values())))
    expected = np.array(Model(stage, seed_key(5)).run(tasks, fates["action"].tolist()))
    found = [*(fates[name] for name in ("start_s", "uploaded_s", "finish_s", "energy_j")), fates["outcome"] == IN_TIME]
    np.testing.assert_allclose(np.column_stack(found), expected, atol=1e-9)
    assert {IN_TIME, LATE} <= set(fates["outcome"])


def most_at_once(tasks, end):
    times_s, changes = np.append(tasks[end], tasks.start_s), np.repeat([-1, 1], len(tasks))
    return changes[np.argsort(times_s, kind="stable")].cumsum().max()


def test_no_seat_beam_radio_or_processor_is_used_twice_over():
    run, tasks = tasks_of(district(), "all", plan=PLAN)
    held = tasks.dropna(subset="start_s")
    for rows, owner, end, room in (
        (held, "server", "finish_s", run.servers[0].capacity),
        (held, "panel", "uploaded_s", run.beams),
        (held[held.decision == "offload"], "vehicle_id", "uploaded_s", 1),
        (held[held.decision == "local"], "vehicle_id", "finish_s", 1),
    ):
        assert max(most_at_once(own, end) for _, own in rows.groupby(["policy", owner])) == room
    for result in run.results:
        own = tasks[tasks.policy == result.policy]
        counts = {name: getattr(result, name) for name in ("in_time", "late", "dropped") if getattr(result, name)}
        assert own.outcome.value_counts().to_dict() == counts
        assert own.arrival_s.tolist() == tasks.arrival_s[: run.tasks].tolist()
        assert result.latency.p95_s == pytest.approx(
            (own.finish_s - own.arrival_s)[own.outcome == "in_time"].quantile(0.95)
        )
        assert result.curves.done_within[-1] == pytest.approx(result.share, abs=1e-5)
        assert sum(result.curves.in_time_by_square) == result.in_time <= run.upper_bound * run.tasks
    assert run.best.policy == "priced"
    assert (sum(run.picture.roads.tasks), sum(run.picture.roads.served)) == (run.tasks, run.best.in_time)


def test_the_bound_holds_for_every_sequence_of_decisions(monkeypatch):
    monkeypatch.setattr("raise_cli.simulation.bound._blurred", lambda rows, _: rows)  # prices that probe each stretch
    base, random, bitten, met = district_stage().world, np.random.default_rng(0), 0, 0
    sequences = np.array(list(itertools.product(range(4), repeat=6)))
    for case in range(150):
        paths = np.zeros((3, 12, 2), PATH)  # three vehicles, two servers, and a panel of the first
        routes = np.array([(0, -1), (0, 0), (1, -1), (-1, -1)])[np.sort(random.random((3, 12, 4)).argsort()[..., :2])]
        paths["server"], paths["panel"] = np.moveaxis(
            np.where(random.random((3, 12, 1, 1)) < 0.8, routes[:, :1], routes), 3, 0
        )
        paths["snr_db"], paths["sigma_db"] = random.uniform(5, 30, paths.shape), 4
        kinds = np.zeros(2, KIND)
        kinds["bits"], kinds["deadline_s"] = random.uniform(1e6, 3e7, 2), random.choice([0.1, 0.1, 0.2], 2)
        kinds["server_s"], kinds["local_s"] = random.uniform(0, 0.07, 2), random.uniform(0.04, 0.5, 2)
        rules = base.rules.copy()
        rules["servers"], rules["shadowing_s"], rules["handover_s"] = 2, 0.1, random.choice([0, 0.02])
        pools = np.array([(slot, slot + 1, slot, 0, 0) for slot in range(3)], POOL)
        world = base._replace(rules=rules, kinds=kinds, paths=paths.reshape(-1, 2), keys=base.keys[:3], pools=pools)
        tasks = np.zeros(6, TASK)
        tasks["arrival_s"] = np.sort(random.uniform(0, random.choice([0.01, 0.05, 0.2]), 6)) + random.uniform(0, 0.5)
        tasks["vehicle"], tasks["kind"], tasks["frame"] = (
            *random.integers([[3], [2]], size=(2, 6)),
            tasks["arrival_s"] / 0.1,
        )
        tasks["row"], tasks["last_row"] = 12 * tasks["vehicle"] + tasks["frame"], 12 * tasks["vehicle"] + 11
        queues = queues_for(world, len(sequences), 6, 6)
        begin(world, queues, 0, tasks, seed_key(case), 0)
        for table in queues:
            table[1:] = table[0]
        for actions in sequences.T:
            queues.cursors["action"] = actions
            play(world, queues, 0, len(sequences), 1, GIVEN, NO_PRICES)
        best, bound = (queues.fates["outcome"] == IN_TIME).sum(axis=1).max(), bound_of(world, tasks, seed_key(case))
        assert best <= bound.in_time <= bound.reachable
        bitten, met = bitten + (bound.in_time < bound.reachable), met + (best == bound.in_time < bound.reachable)
    assert bitten > 20
    assert met


def test_the_bound_of_a_full_server_is_its_seat_time():
    config = square(load=4, duration_s=30, servers__capacity=4, classes=one_class(1, 800, 0.1))
    run = simulate(config, "earliest", trace=parked(10, 30))
    assert run.best.in_time <= run.upper_bound * run.tasks == pytest.approx(4 * 30 / 0.04, rel=0.02)


def test_a_frame_has_the_strongest_paths_of_the_links_table(monkeypatch):
    stage = district_stage()
    frame, state, row = stage.frames.present(13, 15)
    config = changed(changed(stage.config, "task", probability=1), "radio", cell_length_m=1e6)
    score = score_plan(stage.plan, config, stage.frames.moved(frame, state), stage.score.scene.town, 1)
    every = joined([*score.scene.direct_by_server(every=True), *score.through_panels(every=True)])
    for task, paths in enumerate(stage.world.paths[row]):
        own = every.take((every.task == task) & (every.snr_db >= -6))
        own, paths = own.take(np.argsort(-own.snr_db)[:4]), paths[paths["server"] >= 0]
        for name in PATH.names:
            np.testing.assert_allclose(paths[name], getattr(own, name), atol=1e-4)
    assert (stage.world.paths["panel"][row] >= 0).any()
    monkeypatch.setattr(worlds, "_ROWS", 300)
    other = staged(district(), load_plan(locate(PLAN)), None, None, 3)
    assert (other.world.paths == stage.world.paths).all(), "neither threads nor pieces may matter"


@pytest.mark.parametrize("model", ["umi", "v2x-urban", "v2x-highway", "none"])
def test_each_direct_model_gives_its_own_snr(model):
    config, trace, seen = square(radio__direct_model=model, duration_s=1), parked(1, 2), set()
    simulate(config, lambda task: seen.update(path.snr_db for path in task.paths) or "drop", trace=trace)
    assert sorted(seen) == pytest.approx(
        [snr_db for snr_db in links(config, trace=trace)["snr_db"][:1] if snr_db > -np.inf]
    )


def test_a_traced_run_has_the_paths_of_the_links_table():
    settings = {"servers.positions_m": [[-90, -9, 6]], "radio.nlos_model": "traced", "task.probability": 1}
    config = load_config("corner.yaml", settings | {"simulation.duration_s": 1, "simulation.warmup_s": 0})
    trace = Trace.from_arrays(time_s=[0, 1, 2], vehicle_id="car", x_m=[2, 2, 2], y_m=30, speed_mps=0, heading_deg=0)
    seen, table = set(), links(config, trace=trace)
    simulate(config, lambda task: seen.update(path.snr_db for path in task.paths) or "drop", trace=trace)
    assert (table["kind"][0], [table["snr_db"][0]]) == ("corner", pytest.approx(list(seen)))


def test_vehicles_move_between_steps_but_not_across_gaps_or_teleports():
    rows = [(10, "a", 0, 350), (11, "a", 10, 10), (12, "a", 95, 10), (10, "b", 5, 0), (12, "b", 7, 0), (13, "b", 9, 0)]
    time_s, names, x_m, heading_deg = zip(*rows, strict=True)
    trace = Trace.from_arrays(time_s=time_s, vehicle_id=names, x_m=x_m, y_m=0, speed_mps=10, heading_deg=heading_deg)
    frames = Frames(square(duration_s=4, frame_s=0.5), trace)
    frame, state, row = frames.present(0, 8)
    moved, order = frames.moved(frame, state), np.argsort(row)
    assert moved.x_m[order].tolist() == [0, 5, 10, 10, 95, 95, 5, 5, 7, 8, 9, 9]
    assert moved.heading_deg[order][1] % 360 == 0
    assert frames.last_row_of_trip.tolist() == [5, 7, 11]


def test_arrivals_are_poisson_and_depend_on_the_seed_and_the_vehicle_alone():
    config = square(duration_s=100, classes="mixed", load=2, task__probability=0.5)
    _, tasks = tasks_of(config, "local", trace=parked(10, 100))
    gaps_s = tasks.groupby("vehicle_id").arrival_s.diff()
    assert [gaps_s.mean(), gaps_s.std()] == pytest.approx([0.1, 0.1], rel=0.04)
    assert tasks["class"].value_counts(normalize=True).tolist() == pytest.approx([0.5, 0.35, 0.15], abs=0.015)
    _, fewer = tasks_of(changed(config, "simulation", duration_s=40), "local", trace=parked(3, 100, 0.5))
    assert fewer.arrival_s.tolist() == tasks.arrival_s[(tasks.vehicle_id < "3") & (tasks.arrival_s < 40)].tolist()
    _, other = tasks_of(changed(config, "simulation", seed=2), "local", trace=parked(10, 100))
    assert not set(other.arrival_s) & set(tasks.arrival_s)


def test_shadowing_lets_as_many_finish_as_a_snapshot_expects():
    config = square(radio__antenna_gain_db=-25, load=0.01, duration_s=2000, frame_s=1, shadowing_s=5)
    trace = parked(40, 2000)
    chance = links(config, trace=parked(40, 1))["completion_probability"].mean()
    assert 0.2 < chance < 0.8
    config = changed(config, "servers", capacity=40)
    assert simulate(config, "strongest", trace=trace, picture=False).best.share == pytest.approx(chance, abs=0.025)


def test_handovers_and_outages_are_counted_by_trip():
    def policy(task):
        return "drop" if 2 < task.time_s < 4 or 6 < task.time_s < 6.5 else int(task.time_s > 8)

    config = square(duration_s=10, classes=one_class(1000, 1, 1), servers__positions_m=[[0, 10, 6], [0, 30, 6]])
    run, tasks = tasks_of(config, policy, trace=parked(3, 10))
    assert (run.trips, run.best.handovers_per_trip, run.best.outages_per_trip) == (3, 1, 1)
    assert ((tasks.uploaded_s - tasks.start_s) > 0.05).sum() == 3


def test_a_deadline_of_an_hour_is_bounded_by_the_greatest_rate():
    classes = [one_class(7.4e8, 0, 3600)[0] | {"share": 0.5}, one_class(1, 1, 0.01)[0] | {"name": "b", "share": 0.5}]
    run = simulate(square(duration_s=2, classes=classes), "earliest", trace=parked(2, 2))
    assert run.best.share == run.upper_bound == 1
