"""No command loses a file, and stored answers can be moved, shared and edited."""

import json
import os
import resource
import shutil
import signal
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from raise_cli import InputError, evaluate, load_config, load_plan, load_result
from raise_cli.cli.gen_traffic import gen_traffic
from raise_cli.cli.phases import phases
from raise_cli.cli.report import report
from raise_cli.cli.reproduce import reproduce
from raise_cli.errors import RaiseError
from raise_cli.io.files import check_writes, write_text, write_whole
from raise_cli.report import figures
from raise_cli.report.page import Chart, Page, Section
from raise_cli.report.publish import publish
from raise_cli.sweep.folder import claimed
from raise_cli.sweep.schedule import Study, make_schedule, parse_vary
from raise_cli.traffic.sumo.process import run_tool, scratch_folder
from tests.helpers import DATA, SMALL, STREET, start, wait_for
from tests.towns import crossing_plan

OLD = DATA / "format-1"


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_no_output_replaces_an_input_under_any_name():
    Path("s.sumocfg").write_text('<c><net-file value="net.xml"/><additional-files value="a.xml"/></c>')
    Path("a.xml").write_text('<a><include href="b.xml"/></a>')
    Path("b.xml").write_text('<a><edgeData edgesFile="edges.csv"/></a>')
    for name in ("net.xml", "edges.csv", "map.xml", "poles.csv", "1_tracks.csv", "1_tracksMeta.csv"):
        Path(name).write_text("<a/>")
    Path("soft.xml").symlink_to("b.xml")
    Path("hard.xml").hardlink_to("net.xml")
    shutil.copy(OLD / "result.json", "r.npz")
    before = contents()
    settings = [
        "traffic.sumo_config=s.sumocfg",
        "area.map=map.xml",
        "plan.server_sites=poles.csv",
        "plan.panel_sites=lamps",
    ]
    for name in ("net.xml", "b.xml", "edges.csv", "map.xml", "poles.csv", "soft.xml", "hard.xml", "new/../a.xml"):
        with pytest.raises(InputError, match="also an input"):
            gen_traffic(Path(name), settings=settings)
    with pytest.raises(InputError, match="also an input"):
        evaluate(load_config(None, {"traffic.trace": "1_tracks.csv"}), links="1_tracksMeta.csv")
    with pytest.raises(InputError, match="also an input"):
        phases("urban.yaml", result=Path("r.npz"), instance=0, out=Path("r.npz"))
    assert contents() == before


@pytest.mark.parametrize("second", ["a.md", "link.md", "a.md/map.png"])
def test_two_outputs_cannot_share_a_place(second):
    Path("link.md").symlink_to("a.md")
    with pytest.raises(InputError, match="the same place"):
        check_writes([Path("a.md"), Path(second)], [])


def test_a_rewritten_file_keeps_its_mode_and_a_failed_write_leaves_no_folder():
    Path("old").touch(0o600)
    Path("link").symlink_to("old")
    write_text(Path("link"), "new")
    assert (Path("old").read_text(), Path("old").stat().st_mode & 0o777) == ("new", 0o600)
    with pytest.raises(RaiseError), write_whole(Path("a/b/c")):
        raise OSError(28, "No space left on device")
    assert not Path("a").exists()


def test_figures_replace_only_those_of_raise(monkeypatch):
    charts = [Chart("map", "", lambda figure: None, wide=True)]
    page = Page("", [Section("", charts=charts)])
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(figures, "_METADATA", {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}})
        figures.save_figures(charts, Path())
    for _ in range(2):
        publish(page, ([], []), [], Path())
    for kind in figures.FORMATS:
        Figure((8, 4)).savefig(f"map.{kind}", dpi=200)
    Path("claims.md").write_text("My claims")
    before = contents()
    with pytest.raises(InputError, match=r"did not write: map\.png, map\.svg, map\.pdf\."):
        publish(page, ([], []), [Path("page.md")], Path())
    with pytest.raises(InputError, match=r"did not write: claims\.md"):
        reproduce(Path(), quick=True)
    assert contents() == before


def test_a_file_that_sumo_could_not_finish_is_not_taken_for_whole():
    arguments = ["-s", str(STREET / "street.net.xml"), "-o", "net.xml"]
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGXFSZ})
    try:
        with pytest.raises(RaiseError, match="TMPDIR"), scratch_folder() as folder:
            run_tool("netconvert", arguments, folder)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    assert not folder.exists()


def test_a_hang_up_leaves_nothing_behind():
    Path("tmp").mkdir()
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests may run under nohup
    environment = os.environ | {"TMPDIR": str(Path("tmp").absolute())}
    process = start("gen-traffic", "--set", "traffic.instances=50000", "--out", "t.csv", env=environment)
    signal.signal(signal.SIGHUP, before)
    wait_for(lambda: list(Path("tmp").glob("*/sumo.output")))
    process.send_signal(signal.SIGHUP)
    assert "hang-up" in process.communicate()[1]
    assert (process.returncode, list(Path().rglob("*"))) == (129, [Path("tmp")])


def test_a_plan_moves_with_its_folder_and_shows_no_home(monkeypatch):
    home = Path("alice").absolute()
    monkeypatch.setenv("HOME", str(home))
    write_text(home / "first/town.geojson", "{}")
    files = {
        "buildings.file": home / "first/town.geojson",
        "area.map": home / "maps/m.osm",
        "plan.panel_sites": "lamps",
    }
    config = load_config("corner.yaml", files).model_dump(mode="json")
    plan = crossing_plan(config=config).model_copy(update={"warnings": [f"{home}/maps/m.osm is old."]})
    plan.save(home / "first/out/plan.json")
    (home / "first").rename("moved")
    stored = json.loads(Path("moved/out/plan.json").read_text())
    assert stored["config"]["buildings"]["file"] == "../town.geojson"
    assert stored["config"]["area"]["map"] == "~/maps/m.osm"
    assert stored["config"]["plan"]["panel_sites"] == "lamps"
    assert stored["config"]["traffic"]["sumo_config"] == "bundled:sumo_networks/corner/corner.sumocfg"
    assert Path(load_plan("moved/out/plan.json").config["traffic"]["sumo_config"]).is_file()
    with pytest.raises(InputError, match="also an input"):
        report([Path("moved/out/plan.json")], [Path("moved/town.geojson")])
    shutil.copytree("moved", home / "again")
    monkeypatch.chdir("moved")
    report([home / "again/out/plan.json"], [Path(f"r.{ending}") for ending in ("html", "csv", "geojson")])
    assert [path for path, content in contents().items() if b"alice" in content] == []


def test_a_sweep_that_stored_absolute_names_resumes_after_a_move():
    shutil.copy(SMALL, "t.csv")
    schedule = make_schedule(Study(vary=parse_vary(["traffic.trace=t.csv"])))
    with claimed(Path("sweep"), schedule):
        manifest = Path("sweep/sweep.json")
    manifest.write_text(manifest.read_text().replace('"t.csv"', '"/elsewhere/t.csv"'))
    with claimed(Path("sweep"), schedule) as sweep:
        assert sweep.manifest.vary == {"traffic.trace": ["/elsewhere/t.csv"]}


def edited(name, field, value):
    values = inner = json.loads((OLD / name).read_text())
    *parents, last = (int(part) if part.isdigit() else part for part in field.split("."))
    for part in parents:
        inner = inner[part]
    inner[last] = value
    Path(name).write_text(json.dumps(values))
    return Path(name)


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("plan.json", "config.plan", None),
        ("plan.json", "config.plan.budget", "much"),
        ("plan.json", "served_by", {"direct": 1}),
        ("plan.json", "trace.instances", 10**400),
        ("result.json", "config.radio.vehicle_antenna_height_m", []),
    ],
    ids=lambda value: str(value)[:20],
)
def test_an_edited_field_is_refused_by_its_name(name, field, value):
    with pytest.raises(InputError, match=field):
        report([edited(name, field, value)])


def test_a_number_in_quotes_and_a_later_setting_are_read():
    assert load_plan(edited("plan.json", "config.plan.budget", "1.2")).config["plan"]["budget"] == 1.2
    assert load_result(edited("result.json", "config.radio.later", 1)).config["radio"]["later"] == 1
