"""`simulate` as its users meet it."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from raise_cli import InputError, Trace, load_config, load_plan, load_run, simulate, write_trace
from raise_cli.cli.main import app
from raise_cli.config.load import locate
from raise_cli.config.schema import changed
from raise_cli.report.of_run import run_sections
from raise_cli.traffic.trace import Georeference
from tests.helpers import DATA, trace_of
from tests.runs import PLAN, district, one_class, parked, square

COLUMNS = "policy,vehicle_id,class,arrival_s,decision,server,panel,start_s,uploaded_s,finish_s,outcome,energy_j"
SHORT = "simulate", "--config", "district.yaml", "--duration", "1.5"


def command(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False).stdout


def test_the_command_runs_a_policy_from_a_file_and_stores_the_run():
    Path("mine.py").write_text("def first(task):\n    print('noise')\n    return 0 if task.paths else 'drop'\n")
    flags = "--policy", "mine.py:first", "--policy", "strongest", "--tasks", "tasks.csv", "--out", "run.json"
    printed, run = json.loads(command(*SHORT, "--plan", PLAN, "--load", "2", *flags, "--json")), load_run("run.json")
    assert (printed["kind"], printed["format_version"], printed["tasks"], run.load) == ("run", 1, run.tasks, 2)
    own, strongest = run.results
    assert (own.policy, own.curves, strongest.behind_best_interval) == ("mine.py:first", strongest.curves, (0, 0))
    tasks = pd.read_csv("tasks.csv")
    assert Path("tasks.csv").read_text().splitlines()[0] == COLUMNS
    assert len(tasks) == 2 * run.tasks
    assert tasks.arrival_s.between(run.start_s, run.start_s + 1.5).all()
    with pytest.raises(InputError, match="also an input"):
        command(*SHORT, "--policy", "mine.py:first", "--tasks", "mine.py")


def test_a_config_with_a_budget_and_no_servers_is_planned_first(monkeypatch):
    monkeypatch.setattr("raise_cli.jobs.plan.run_plan", lambda *_: load_plan(locate(PLAN)))
    answer = command(*SHORT)
    assert answer.startswith("Use ")
    assert "at load 3" in answer
    assert "planned first" in answer
    assert "at load 1" in command(*SHORT, "--load", "1", "--policy", "local")


def test_the_built_in_road_and_a_recording_of_it_give_the_same_run(caplog):
    from raise_cli.simulation.traffic import fine_traffic

    config = square(duration_s=3, radio__antenna_gain_db=5)
    write_trace(fine_traffic(config), "road.csv")
    recorded = changed(config, "traffic", trace=Path("road.csv"))
    assert simulate(recorded, "earliest").results == simulate(config, "earliest").results
    run = simulate(changed(recorded, "simulation", duration_s=60), "earliest")
    assert run.warnings == [f"The traffic gives {run.duration_s:g} of the 60 s that simulation.duration_s asks for."]


def test_a_name_stays_text_in_the_tasks_file():
    trace = Trace.from_arrays(time_s=[0, 1], vehicle_id='=1,"é"', x_m=[0, 1], y_m=0, speed_mps=1, heading_deg=0)
    simulate(square(duration_s=2), "local", trace=trace, tasks="tasks.csv")
    assert set(pd.read_csv("tasks.csv").vehicle_id) == {'\'=1,"é"'}


def test_a_server_without_seats_offers_no_path():
    run = simulate(square(duration_s=2, servers__capacity=0), trace=parked(2, 2))
    assert (run.upper_bound, run.best.in_time, run.best.latency, run.best.server_loads) == (0, 0, None, [0])
    assert "no path good enough" in run_sections(run)[0].lines[0]


@pytest.mark.parametrize("answer", [None, 1, -1, 0.0, True, "cloud", [0], np.zeros(2)])
def test_nonsense_from_a_policy_names_the_task(answer):
    with pytest.raises(InputError, match=r'For task 3, of vehicle "0" at \d\.\d+ s, .* index from 0 to 0'):
        simulate(square(duration_s=2), lambda task: answer if task.number == 3 else np.int64(0), trace=parked(1, 2))


def test_a_policy_that_raises_names_the_task_and_leaves_no_file():
    Path("mine.py").write_text("def broken(task):\n    return task.paths[9]\n")
    with pytest.raises(InputError, match=r"For task 0, .* raised IndexError .* in mine.py, line 2"):
        simulate(square(duration_s=2), ["local", "mine.py:broken"], trace=parked(1, 2), tasks="tasks.csv")
    assert [path.name for path in Path().iterdir()] == ["mine.py"]


@pytest.mark.parametrize(
    ("policy", "message"),
    [
        ("fastest", "There is no policy"),
        ([], "No policy is named"),
        ("none.py:f", "no such file"),
        ("mine.py:other", "has no function"),
        ("bad.py:f", "SyntaxError"),
    ],
)
def test_a_policy_that_cannot_be_found_is_refused(policy, message):
    Path("mine.py").write_text("other = 1")
    Path("bad.py").write_text("def f(")
    with pytest.raises(InputError, match=message):
        simulate(square(), policy)


@pytest.mark.parametrize(
    ("settings", "trace", "message"),
    [
        ({"classes": [one_class(1, 1, 1)[0] | {"share": 0.9}]}, None, "shares sum to 0.9"),
        ({"classes": [one_class(1, 1, 1)[0] | {"share": 0.5}] * 2}, None, "same name"),
        ({"classes": "blend"}, None, "must be 'mixed'"),
        ({"load": -1}, None, "simulation.load must be above 0"),
        ({"duration_s": 1e6}, None, "10,000,000 frames"),
        ({"load": 1e6}, parked(2, 60), "tasks would arrive"),
        ({"frame_s": 0.001, "paths": 64}, parked(30, 60), "paths of vehicles in frames"),
        ({"load": 1e-9}, parked(2, 60), "No task arrives"),
        ({"area__x_m": 1e4}, parked(2, 60), "No task arrives"),
        ({"warmup_s": 5}, parked(2, 4), "warm-up takes all"),
        ({}, parked(2, 90, 9), "9 s apart"),
        ({}, parked(2, 1), "no steps that follow"),
        ({}, trace_of(*[[(0, 0, 1, 0)]] * 30), "cannot be followed"),
        ({"radio__model": "paper"}, None, "needs the physical model"),
        ({"servers__positions_m": []}, None, "has no servers"),
    ],
)
def test_bad_input_is_refused(settings, trace, message):
    with pytest.raises(InputError, match=message):
        simulate(square(**settings), trace=trace)


def test_a_plan_of_another_district_is_refused():
    plan = load_plan(locate(PLAN))
    with pytest.raises(InputError, match="another district: 540 × 540 m"):
        simulate(load_config("corner.yaml"), plan=plan, trace=parked(2, 9))
    moved = plan.model_copy(update={"georeference": Georeference(plan.georeference.projection, 0, 0)})
    with pytest.raises(InputError, match="elsewhere on Earth"):
        simulate(district(), plan=moved)
    part = district({"area.length_m": 200, "area.width_m": 200})
    assert simulate(part, "strongest", plan=plan, picture=False).best.share > 0


def test_a_stored_run_of_format_1_opens():
    run = load_run(DATA / "format-1" / "run.json")
    assert run_sections(run)[0].title == f"Use {run.best.policy}: {run.best.share:.1%} of tasks are in time at load 3"
    damaged = json.loads((DATA / "format-1" / "run.json").read_text()) | {"tasks": 1}
    Path("run.json").write_text(json.dumps(damaged))
    with pytest.raises(InputError, match="do not sum"):
        load_run("run.json")
