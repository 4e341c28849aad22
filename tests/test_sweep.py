import csv
import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from raise_cli import InputError, load_config, place, plan, simulate
from raise_cli.config.load import Override
from raise_cli.report.figures import rendered
from raise_cli.report.of_sweep import sweep_sections
from raise_cli.sweep.folder import claimed, load_sweep
from raise_cli.sweep.run import run_schedule
from raise_cli.sweep.schedule import Study, make_schedule, parse_vary, read_study
from tests.helpers import CROSSING, SMALL, STREET, alive, run, run_json, start, wait_for
from tests.stored_runs import write_run_inputs

FLAGS = ["sweep", "--set", "traffic.instances=40", "--vary", "servers.count=4,6", "--vary", "servers.capacity=1,2,3"]
FLAGS += ["--method", "exact", "--method", "hill-climb", "--seeds", "2", "--jobs", "2", "--out"]
PLANS = ["sweep", "--config", CROSSING, "--vary", "plan.panels=1,2", "--gap", "0"]


def rows(folder):
    with (Path(folder) / "results.csv").open() as file:
        return [{key: value for key, value in row.items() if key != "seconds"} for row in csv.DictReader(file)]


def stored(folder="out"):
    return sorted(Path(folder).glob("points/*.json"))


def schedule(*vary, **fields):
    return make_schedule(Study(vary=parse_vary(vary), **fields))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory, cache):
    folder = tmp_path_factory.mktemp("sweep")
    run(*FLAGS, folder / "out", env=os.environ | {"RAISE_CACHE_DIR": str(folder / "cache")})
    return folder / "out"


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plans") / "out"
    run(*PLANS, "--jobs", 1, "--out", folder)
    return folder


def test_a_sweep_is_the_product_and_each_row_is_what_place_gives(unbroken):
    header = (unbroken / "results.csv").read_text().splitlines()[0]
    assert header == "servers.count,servers.capacity,seed,method,altitude_m,tilt_deg,throughput,evaluations,seconds"
    assert [list(row.values())[:4] for row in rows(unbroken)] == [
        [count, capacity, seed, method]
        for count in "46"
        for capacity in "123"
        for seed in "12"
        for method in ("exact", "hill-climb")
    ]
    settings = {"traffic.instances": 40, "servers.count": 6, "servers.capacity": 3, "traffic.seed": 2}
    alone = place(load_config(None, settings), "hill-climb", picture=False).best
    assert [float(rows(unbroken)[-1][key]) for key in ("altitude_m", "throughput")] == [
        alone.altitude_m,
        alone.throughput,
    ]


def test_points_that_share_traffic_share_one_run(unbroken):
    assert len(list(unbroken.parent.glob("cache/traffic/*.npz"))) == 2


def test_a_sweep_resumes_after_signals_a_full_disk_a_damaged_point_and_a_lost_worker(unbroken):
    def under_way():
        before, process = len(stored()), start(*FLAGS, "out")
        wait_for(lambda: len(stored()) > before)
        return process

    for send, number, status in ((os.kill, signal.SIGKILL, -9), (os.killpg, signal.SIGINT, 130)):
        process = under_way()
        workers = psutil.Process(process.pid).children(recursive=True)
        send(process.pid, number)
        errors = process.communicate(timeout=60)[1]
        assert (process.returncode, "Traceback" in errors) == (status, False)
        wait_for(lambda workers=workers: not any(map(alive, workers)), 20)
        assert len(stored()) < 12
        for path in stored()[1:]:  # so that the next run has enough to do
            path.unlink()

    full = run(*FLAGS, "out", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000)))
    assert "Could not write" in full.stderr
    (damaged := Path("out/points/000011.json")).write_text('{"format_version": 1, "conf')
    done = {path: path.stat().st_mtime_ns for path in stored() if path != damaged}

    process = under_way()
    next(child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline())).kill()
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors
    assert rows("out") == rows(unbroken)
    assert all(path.stat().st_mtime_ns == when for path, when in done.items())
    assert not list(Path("out").rglob("*.partial"))


def test_a_failed_point_is_recorded_and_the_rest_go_on():
    done = run("sweep", "--trace", SMALL, "--vary", "radio.cell_length_m=0.001,1", "--out", "out", status=1)
    assert "1 of 2 points failed" in done.stderr
    assert [row["radio.cell_length_m"] for row in rows("out")] == ["1"]
    assert "the limit is 1,024" in run("report", "out").stdout


def test_a_folder_is_never_mixed_into():
    Path("t.csv").write_bytes(SMALL.read_bytes())
    first = schedule("servers.count=4,6", "traffic.trace=t.csv")
    with claimed(Path("out"), first):
        assert "in use by another sweep" in run("sweep", "--out", "out", status=2).stderr
    with claimed(Path("out"), schedule("servers.count=4.0, 6", "traffic.trace=./t.csv")) as sweep:
        assert sweep.manifest.points == 2
    Path("other.yaml").write_text("task: {samples: 3}")
    for other, words in [
        (schedule("servers.count=4,8", "traffic.trace=t.csv"), "the varied values"),
        (schedule("servers.count=4,6", "traffic.trace=t.csv", methods=["grid"]), "methods"),
        (schedule("servers.count=4,6", "traffic.trace=t.csv", config="other.yaml"), "task.samples"),
    ]:
        with pytest.raises(InputError, match=words), claimed(Path("out"), other):
            pass
    Path("t.csv").write_bytes(SMALL.read_bytes() + b"12,120,,,,,,\n")
    for folder, words in (("out", "content of an input file"), (".", "has other files in it")):
        with pytest.raises(InputError, match=words), claimed(Path(folder), first):
            pass


@pytest.mark.parametrize(
    ("vary", "fields", "words"),
    [
        (["servers.count=4,-1"], {}, "--vary servers.count: servers.count must be at least 0"),
        (["servers.count=4,0"], {}, "has no servers"),
        (["plan.budget=1,2"], {}, "Set radio.model to physical"),
        (["plan.budget=1,2"], {"methods": ["grid"]}, "no effect on a placement"),
        (["radio.vehicle_loss_db=1,2"], {}, "no effect under radio.model: paper"),
        (["servers.count=2,3", "servers.capacity=[1,2]"], {}, "2 values for 3 servers"),
        (["servers.cont=1,2"], {}, 'Did you mean "count"'),
        (["servers.count=4,4.0"], {}, "the same value twice"),
        (["servers.count"], {}, "has no values"),
        (["traffic.trace=t.csv"], {"seeds": 3}, "Drop --seeds"),
        (["traffic.trace=t.csv", "traffic.arrival_rate_per_s=1,2"], {}, "no effect on a trace file"),
        (["servers.count=4,6"], {"seeds": 10**9}, "the limit is 100,000"),
    ],
)
def test_every_point_is_checked_before_any_runs(vary, fields, words):
    with pytest.raises(InputError, match=words):
        schedule(*vary, **fields)


def test_a_study_file_equals_its_flags():
    Path("studies").mkdir()
    Path("studies/s.yaml").write_text("config: highway.yaml\nmethods: grid\nseeds: 2\nvary:\n  servers.count: [4, 6]\n")
    assert make_schedule(read_study(Path("studies/s.yaml"))) == schedule(
        "servers.count=4,6", config="highway.yaml", methods=["grid"], seeds=2
    )
    Path("studies/s.yaml").write_text("seeds: 2\nvary:\n  servers.count: [4, six]\n")
    with pytest.raises(InputError, match=r"s\.yaml, line 3"):
        make_schedule(read_study(Path("studies/s.yaml")))


def test_a_sweep_can_use_the_shared_surface():
    flags = "--set", "ris.rows=40", "--set", "radio.transmit_power_dbm=29", "--surface", "shared"
    (row,) = run_json("sweep", "--trace", SMALL, *flags, "--out", "out")["rows"]
    assert row["designed_throughput"] == pytest.approx(row["throughput"], rel=0.15)
    assert "with real profiles" in run("report", "out").stdout


@contextmanager
def cluster():
    """A real scheduler and two workers on loopback, each worker with a folder and a cache of its own."""
    dask, file = [sys.executable, "-m", "dask"], Path("scheduler.json").absolute()
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *common], **quiet)]
    try:
        for name in ("first", "second"):
            Path(name).mkdir()
            environment = os.environ | {"RAISE_CACHE_DIR": "cache"}
            command = [*dask, "worker", "--nthreads", "1", "--no-nanny", *common]
            processes.append(subprocess.Popen(command, cwd=name, env=environment, **quiet))
        from distributed import Client

        with Client(scheduler_file=str(file), set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client.scheduler.address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_dask_cluster_gives_the_same_rows_even_if_it_loses_a_worker(unbroken, planned):
    with cluster() as (address, workers):
        process = start(*FLAGS, "out", "--scheduler", address)
        wait_for(lambda: stored() or process.poll() is not None)
        workers[0].kill()
        errors = process.communicate(timeout=120)[1]
        assert process.returncode == 0, errors
        assert rows("out") == rows(unbroken)

        # /proc/self/cwd names another folder in each process, so only this command can open these files.
        Path("t.csv").write_bytes(SMALL.read_bytes())
        Path("b.xml").write_bytes((STREET / "street.poly.xml").read_bytes())
        files = "--trace", "/proc/self/cwd/t.csv", "--set", "buildings.file=/proc/self/cwd/b.xml"
        flags = *files, "--set", "servers.offset_m=9"
        (row,) = run_json("sweep", *flags, "--scheduler", address, "--out", "files")["rows"]
        assert row["throughput"] == run_json("place", *flags)["results"][0]["throughput"] > 0

        assert run_json(*PLANS, "--scheduler", address, "--out", "plans")["failures"] == []
        assert rows("plans") == rows(planned)

        fields = write_run_inputs()
        Path("map.osm").write_text('<osm version="0.6" generator="test"></osm>')
        settings = {"area.map": "/proc/self/cwd/map.osm", "area.lon_deg": 0, "area.lat_deg": 0}
        flags = [f"--set={key}={value}" for key, value in settings.items()]
        flags += "--config", "c.yaml", "--trace", "/proc/self/cwd/cars.csv", "--plan", "/proc/self/cwd/plan.json"
        flags += "--policy", "earliest", "--policy", "/proc/self/cwd/mine.py:every_other"
        found = run_json("sweep", "--simulate", *flags, "--scheduler", address, "--out", "runs")["rows"]
        alone = simulate(load_config("c.yaml"), fields["policies"], plan="plan.json", picture=False)
        assert [row["in_time"] for row in found] == [own.in_time for own in alone.results]
        assert "OpenStreetMap" in load_sweep(Path("runs")).load(0).picture.credit


def test_a_sweep_of_plans_gives_what_plan_gives_and_resumes(planned):
    assert list(rows(planned)[0]) == [
        *("plan.panels", "seed", "method", "servers", "panels", "cost"),
        *("throughput", "upper_bound", "without_panels"),
    ]
    alone = plan(load_config(CROSSING), panels=2, gap=0, picture=False)
    assert [float(rows(planned)[1][key]) for key in ("panels", "throughput")] == [2, alone.throughput]
    assert "2 of 2 points are already done" in run(*PLANS, "--out", planned).stderr
    assert "Install 2 panels" in run("report", planned, "--out", "plans.html").stdout


def swept(folder, *vary, **fields):
    """In this process."""
    points, pool = schedule(*vary, **fields), ThreadPoolExecutor(1)
    vars(pool).update(slots=1, threads=1, sees_files=True)
    with pool, claimed(Path(folder), points) as sweep:
        run_schedule(points, sweep, pool)
    assert sweep.failures == {}
    return sweep


def test_a_sweep_of_runs_gives_what_simulate_gives_and_resumes_only_with_the_same_plan_and_policy():
    fields = write_run_inputs() | {"seeds": 2}
    sweep = swept("out", "simulation.load=2,30", **fields)
    assert [list(row.values())[:3] for row in rows("out")] == [
        [load, seed, policy] for load in ("2", "30") for seed in "12" for policy in fields["policies"]
    ]
    settings = {"simulation.load": 30, "traffic.seed": 2}
    alone = simulate(load_config("c.yaml", settings), fields["policies"], plan="plan.json", picture=False)
    for row, own in zip(rows("out")[-2:], alone.results, strict=True):
        names = "share", "share_low", "share_high", "upper_bound", "p95_s", "energy_j", "handovers_per_trip"
        wanted = own.share, *own.interval, alone.upper_bound, own.latency.p95_s, own.energy_j, own.handovers_per_trip
        assert tuple(float(row[name]) for name in names) == wanted
    assert rows("out")[-1]["tasks"] != rows("out")[-3]["tasks"]

    table, hardest, *_ = sweep_sections(load_sweep(Path("out")))
    mean = sum(float(row["share"]) for row in rows("out")[-4::2]) / 2
    assert ["30", "earliest", f"{mean:.1%}"] in [row[:3] for row in table.tables[0].rows]
    assert hardest.facts[0] == ("Hardest point", "simulation.load=30, seed 1")
    assert b"Bound" in rendered(table.charts[0], ("svg",))["svg"]

    whole, when = rows("out"), sweep.path_of(0).stat().st_mtime_ns
    sweep.path_of(3).unlink()
    swept("out", "simulation.load=2,30", **fields)
    assert (rows("out"), sweep.path_of(0).stat().st_mtime_ns) == (whole, when)
    with pytest.raises(InputError, match=r"other settings \(policies"):
        swept("out", "simulation.load=2,30", **fields | {"policies": ["priced", "mine.py:every_other"]})
    for file in (Path("mine.py"), Path("plan.json")):
        file.write_text((text := file.read_text()) + "\n")
        with pytest.raises(InputError, match="content of an input file"):
            swept("out", "simulation.load=2,30", **fields)
        file.write_text(text)


def test_a_run_without_servers_is_planned_first_as_simulate_would():
    write_run_inputs()
    settings = {"servers.positions_m": [], "plan.server_sites": "poles.csv", "plan.panels": 0}
    Path("poles.csv").write_text("name,x_m,y_m\nwest,-90,-9\neast,140,9\n")
    overrides = [Override(key, value, "--set") for key, value in settings.items()]
    own = swept("out", "plan.servers=1", config="c.yaml", overrides=overrides, policies=["earliest"]).load(0)
    alone = simulate(load_config("c.yaml", settings | {"plan.servers": 1}), "earliest")
    assert own.model_dump(exclude={"seconds", "config"}) == alone.model_dump(exclude={"seconds", "config"})


def test_any_sign_of_a_simulation_asks_for_runs():
    fields = write_run_inputs()
    load = Override("simulation.load", 2, "--set")
    for signs in ({"methods": ["simulate"]}, {"plan": "plan.json"}, {"policies": ["priced"]}, {"overrides": [load]}):
        assert schedule(config="c.yaml", **signs).methods == ["simulate"]
    assert len(schedule("simulation.load=1,2", config="c.yaml").options.policies) == 6
    assert schedule(config="c.yaml").methods == ["exact"]
    Path("studies").mkdir()
    Path("studies/s.yaml").write_text(
        "config: ../c.yaml\nsimulate: true\nplan: ../plan.json\npolicies: ../mine.py:every_other"
    )
    assert make_schedule(read_study(Path("studies/s.yaml"))).options.digests == schedule(**fields).options.digests
    for vary, changes, words in [
        ("simulation.load=1,2", {"methods": ["grid"]}, 'runs does not take "grid"'),
        ("simulation.load=1,2", {"config": None}, "needs the physical model"),
        ("simulation.load=1,2", {"policies": ["mine.py:other"]}, "has no function"),
        ("servers.capacity=1,2", {}, "no effect on a run"),
        ("plan.budget=1,2", {}, "no effect on a run"),
    ]:
        with pytest.raises(InputError, match=words):
            schedule(vary, **fields | changes)
