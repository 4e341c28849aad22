"""The command line as scripts use it, and the answers that it gives when nothing is served."""

import csv
import json
import os
import pty
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import raise_cli
from raise_cli import RaiseError, evaluate, load_config, load_result, place
from raise_cli.io.files import write_whole
from tests.helpers import COMMAND, SMALL, run, run_json, small_config, trace_of


def test_the_main_job_reads_plainly_and_its_placement_can_be_typed_back(urban):
    words = run("place", "--config", "urban.yaml", fresh=True).stdout.split()
    altitude, tilt = words[words.index("at") + 1], words[words.index("tilted") + 1].rstrip("°")
    assert "proved" in words
    typed = run_json("evaluate", "--config", "urban.yaml", "--altitude", altitude, "--tilt", tilt)
    assert f"{typed['throughput']:.3f}" == words[words.index("Throughput") + 1]


def test_the_highway_runs():
    result = run_json("place", "--config", "highway.yaml", "--set", "traffic.instances=40")
    assert result["config"]["traffic"]["speed_max_kmh"] == 130
    assert result["results"][0]["throughput"] > 1


def test_place_prints_and_saves_one_document():
    printed = run_json("place", "--trace", SMALL, "--method", "grid", "--method", "exact", "--out", "new/r.json")
    assert printed == json.loads(Path("new/r.json").read_text())
    assert load_result("new/r.json").config["traffic"]["trace"] == str(SMALL.resolve())
    assert (printed["format_version"], printed["trace"]["instances"], printed["trace"]["vehicles"]) == (1, 12, 165)
    assert [entry["method"] for entry in printed["results"]] == ["grid", "exact"]
    assert {"altitude_m", "tilt_deg", "throughput", "upper_bound", "evaluations", "seconds"} <= printed["results"][
        1
    ].keys()


def test_evaluate_accounts_for_every_task_and_link():
    found = run_json("evaluate", "--trace", SMALL, "--altitude", 57, "--tilt", 72, "--links", "links.csv", fresh=True)
    with Path("links.csv").open() as file:
        links = list(csv.DictReader(file))
    assigned = [link for link in links if link["assigned"] == "1"]
    assert (
        ",".join(links[0])
        == "instance,vehicle_id,server,completion_probability,assigned,path,snr_db,panel,kind,sigma_db"
    )
    assert len(links) == 4 * sum(found["tasks"].values()) == 4 * 165
    assert len(assigned) == sum(found["per_instance"]) == found["tasks"]["served"]
    assert min(float(link["completion_probability"]) for link in assigned) >= 0.75
    loads = [sum(link["server"] == str(server) for link in assigned) / 12 for server in range(4)]
    assert [server["load"] for server in found["servers"]] == pytest.approx(loads)


def test_each_lost_task_gets_its_own_cause():
    config = load_config(None, {"servers.capacity": 1, "servers.positions_m": [[0, 12, 6]]})
    trace = trace_of([(0, 2, 10, 90), (1, 2, 10, 90), (2, 2, 10, 90), (55, 2, 10, 90), (100, 2, 10, 90)])
    tasks = evaluate(config, 35, 55, trace=trace).tasks
    assert tasks == {"served": 1, "full_servers": 2, "blockage": 1, "weak_signal": 1, "buildings": 0}


def test_gen_traffic_summarises_and_converts():
    done = run("gen-traffic", "--set", "traffic.instances=40", "--out", "t.parquet", fresh=True)
    assert done.stderr == ""
    assert all(words in done.stdout for words in ("per instance", "km/h", "vehicles a second"))
    converted = run_json("gen-traffic", "--trace", "t.parquet", "--out", "t.csv.gz")
    assert converted["sha256"] == raise_cli.load_traffic(load_config(None, {"traffic.instances": 40})).sha256


def test_a_terminal_gets_a_progress_bar_and_stdout_does_not():
    reader, terminal = pty.openpty()
    environment = os.environ | {"RAISE_CACHE_DIR": "cache", "TERM": "xterm"}
    arguments = ["gen-traffic", "--set", "traffic.instances=40", "--out", "t.csv", "--json"]
    process = subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.close(terminal)
    drawn = b""
    with suppress(OSError):
        while piece := os.read(reader, 4096):
            drawn += piece
    assert b"Simulating traffic" in drawn
    assert json.loads(process.communicate()[0])["instances"] == 40


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"area.y_m": 500}, "no vehicles in the area"),
        ({"task.deadline_s": 0.005}, "No time is left to upload"),
        ({"servers.capacity": 0}, "capacity 0"),
        ({"ris.azimuth_deg": 180, "ris.tilt_max_deg": 10}, "facing away"),
        ({"ris.altitude_max_m": 1, "radio.transmit_power_dbm": 10}, "the first tasks are served at"),
    ],
)
def test_nothing_served_is_explained_and_nothing_is_recommended(change, words):
    result = place(small_config(change), ["exact", "grid", "hill-climb", "ga"])
    assert words in result.diagnosis
    assert result.best is None
    assert {(entry.altitude_m, entry.tilt_deg, entry.throughput) for entry in result.results} == {(None, None, 0)}


def test_the_stated_shortfall_of_the_link_budget_is_the_least_that_helps():
    def result(power_dbm):
        return place(small_config({"radio.transmit_power_dbm": power_dbm}), picture=False)

    short_db = float(result(-20).diagnosis.partition("short by ")[2].split()[0])
    assert result(-20 + short_db).best
    assert not result(-20 + short_db - 0.1).best


def test_a_coarse_grid_that_misses_everything_says_so():
    assert "--method exact" in place(small_config({"search.altitude_step_m": 90}), "grid").diagnosis


def test_a_best_point_on_a_bound_warns():
    assert place(small_config(), picture=False).warnings == []
    assert "altitude_max_m = 52" in place(small_config({"ris.altitude_max_m": 52}), picture=False).warnings[0]


def test_holdout_scores_traffic_that_the_search_did_not_see():
    split = place(small_config(), holdout=True, picture=False)
    whole = evaluate(small_config(), split.best.altitude_m, split.best.tilt_deg).per_instance
    assert (split.best.throughput, split.best.holdout.throughput) == (sum(whole[:8]) / 8, sum(whole[8:]) / 4)

    best = place(load_config(None, {"traffic.instances": 40}), holdout=True, picture=False).best
    fresh = load_config(None, {"traffic.instances": 40, "traffic.seed": best.holdout.source.split()[-1]})
    assert best.holdout.throughput == evaluate(fresh, best.altitude_m, best.tilt_deg).throughput != best.throughput


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("place --config missing.yaml", "missing.yaml: no such file"),
        ("place --trace .", "is a folder"),
        ("place --method hillclimb", 'Did you mean "hill-climb"'),
        ("place --gap 5", "For 1%, give 0.01"),
        ("place --surface real", "Choose ideal or shared"),
        ("place --trace t.csv --out t.csv", "also an input"),
        ("place --out t.csv/r.json", "is a file, not a folder"),
        ("evaluate --altitude nan --tilt 3", "Change --altitude"),
        ("evaluate --altitude 5 --tilt 3 --site a", "has no ris.sites"),
        ("gen-traffic --out t.txt", "End the name in"),
        ("report t.csv", "is not a result"),
        ("report .", "is not a sweep folder"),
        ("phases --tilt 3", "No placement is given"),
        ("phases --altitude 5 --tilt 3 --out p.npz", "Add --instance"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(arguments, words):
    Path("t.csv").write_bytes(SMALL.read_bytes())
    done = run(*arguments.split(), status=2, fresh="missing" in arguments)  # one of them as a shell sees it
    assert (done.stdout, done.stderr.count("\n")) == ("", 1)
    assert words in done.stderr
    assert Path("t.csv").read_bytes() == SMALL.read_bytes()


def test_a_failed_write_leaves_the_old_file():
    Path("r.json").write_text("old")
    with pytest.raises(RaiseError, match="No space left"), write_whole(Path("r.json")) as file:
        file.write(b"half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("r.json", "old")]


def test_help_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "raise_cli", "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "scipy", "matplotlib", "sumo", "sumolib", "traci", "pydantic"}
