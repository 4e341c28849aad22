"""Users' scenarios under real SUMO: their folders, their paths, their cache, and what is said of their traffic."""

import gzip
import os
import re
import socket
import subprocess
import sys
import tempfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import psutil
import pytest

from raise_cli import InputError, load_config, load_traffic
from raise_cli.traffic.sumo import scenario as scenarios
from raise_cli.traffic.sumo.process import sumo_home
from raise_cli.traffic.sumo.scenario import read_scenario
from tests.helpers import STREET, alive, sumo, wait_for

FLOW = '<flow id="f" from="from_west" to="to_east" end="100" period="4" {}>{}</flow>'
ROUTES = f"<routes>{FLOW.format('', '')}</routes>"
BASE = '<net-file value="n.net.xml"/><route-files value="r.rou.xml"/><end value="100"/>'
SAMPLING = {"traffic.warmup_s": 10, "traffic.instances": 18, "area.length_m": 400, "area.width_m": 400}
READ_BY_SUMO = {
    *("configuration-file", "net-file", "route-files", "additional-files", "weight-files", "load-state"),
    *("astar.all-distances", "astar.landmark-distances", "phemlight-path", "device.fcd-replay.files"),
    *("fcd-output.filter-edges.input-file", "device.ssm.filter-edges.input-file"),
    *("gui-settings-file", "edgedata-files", "alternative-net-file", "selection-file"),
}
SCHEMA = (
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" '
    'xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/additional_file.xsd"'  # SUMO reads its own copy
)
LANE = 'lane="from_west_0" pos="9"'
WRITERS = [
    f'<inductionLoop id="a" {LANE} period="9" file="@"/>',
    f'<e1Detector id="b" {LANE} period="9" file = \'@\'/>',
    f'<instantInductionLoop id="c" {LANE} file="@"/>',
    f'<laneAreaDetector id="d" {LANE} length="9" period="9" file="@"/>',
    f'<entryExitDetector id="e" period="9" file="@"><detEntry {LANE}/><detExit lane="to_east_0" pos="9"/>'
    "</entryExitDetector>",
    '<edgeData id="f" file="@"/>',
    '<laneData id="g" file="@" edgesFile="edges.txt"/>',
    '<routeProbe id="h" edge="to_north" period="9" file="@"/>',
    '<vTypeProbe id="i" period="9" file="@"/>',
    '<calibrator id="j" edge="from_east" pos="9" output="@"/>',
    '<timedEvent type="SaveTLSStates" dest="@"/>',
]


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("RAISE_CACHE_DIR", str(tmp_path / "cache"))


@pytest.fixture(scope="module")
def outputs(tmp_path_factory):
    """Every name of each option of SUMO that names a file to write, by SUMO's own list."""
    template = tmp_path_factory.mktemp("options") / "options.xml"
    sumo("sumo", "--save-template", template)
    return [
        [option.tag, *option.get("synonymes", "").split()]
        for option in ElementTree.parse(template).iterfind("*/*")
        if (option.get("type") == "FILE" or option.tag.endswith(".file")) and option.tag not in READ_BY_SUMO
    ]


def write(options=BASE, files=None, folder="user/town"):
    """A scenario on the example street's network. Returns its configuration file."""
    folder = Path(folder).absolute()
    defaults = {"n.net.xml": (STREET / "street.net.xml").read_bytes(), "r.rou.xml": ROUTES}
    for name, content in (
        defaults | {"s.sumocfg": f"<configuration>{options}</configuration>"} | (files or {})
    ).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / "s.sumocfg"


def traffic(path, overrides=None):
    return load_traffic(load_config(None, SAMPLING | {"traffic.sumo_config": path} | (overrides or {})))


def snapshot():
    """A folder's date also shows a file that came and went."""
    paths = [Path("user"), *Path("user").rglob("*")]
    return {path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in paths}


def assert_untouched_and_as_plain_sumo(path):
    before = snapshot()
    trace = traffic(path)
    assert snapshot() == before
    assert_as_plain_sumo(trace, path)


def assert_as_plain_sumo(trace, path):
    fcd = Path("fcd.xml").absolute()
    command = [sumo_home() / "bin" / "sumo", "-c", path.name, "--seed", "1", "--fcd-output", fcd]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True)
    steps = [step for step in ElementTree.parse(fcd).iter("timestep") if float(step.get("time")) in trace.time_s]
    rows = [row for step in steps for row in sorted(step.iter("vehicle"), key=lambda row: row.get("id"))]
    assert len(steps) == 18
    assert trace.vehicle_id.tolist() == [row.get("id") for row in rows] != []
    expected = [[float(row.get(name)) for row in rows] for name in ("x", "y", "speed", "angle")]
    np.testing.assert_allclose([trace.x_m, trace.y_m, trace.speed_mps, trace.heading_deg], expected, atol=0.0101)


def test_no_name_or_spelling_of_an_output_option_gets_through(outputs):
    plain = read_scenario(write())
    assert len(outputs) > 40
    for spelling in ('<{0} value="r.rou.xml"/>', '<output><{0} v="r.rou.xml"/></output>', "<{0}>r.rou.xml</{0}>"):
        options = "".join(spelling.format(name) for names in outputs for name in names)
        assert read_scenario(write(BASE + options)) == plain


def test_a_run_with_every_output_option_changes_nothing(outputs, monkeypatch):
    monkeypatch.setenv("HOME", str(Path("user").absolute()))
    places = ["", "../", "missing/", "~/", "${HOME}/", f"{Path('user').absolute()}/"]
    options = "".join(f'<{names[-1]} value="{places[at % 6]}{at}.xml"/>' for at, names in enumerate(outputs))
    options += '<output-prefix value="../TIME"/><output-suffix value="x"/><save-state.times value="20"/>'
    path = write(BASE + options, {"0.xml": "mine", "../1.xml": "mine"})
    before = snapshot()
    trace = traffic(path)
    assert snapshot() == before
    assert trace.sha256 == traffic(write()).sha256


def test_saved_states_stay_and_can_be_loaded():
    path = write(BASE + '<save-state.period value="10"/><save-state.period.keep value="2"/>')
    sumo("sumo", "-c", path, "--end", 35, "--save-state.prefix", path.parent / "state")
    assert (path.parent / "state_20.00.xml.gz").exists()
    before = snapshot()
    traffic(path)
    assert snapshot() == before
    resumed = BASE.replace("100", "130") + '<load-state value="state_20.00.xml.gz"/><begin value="20"/>'
    assert_untouched_and_as_plain_sumo(write(resumed))


def test_sumos_schema_of_additional_files_names_files_in_no_other_way():
    schema = (sumo_home() / "data" / "xsd" / "additional_file.xsd").read_text()
    assert set(re.findall(r'attribute name="(\w*(?:[fF]ile|[oO]utput|dest)\w*)"', schema)) == {
        *("file", "output", "dest"),
        *("edgesFile", "imgFile"),  # these are read
    }


@pytest.mark.parametrize("form", ["plain", "gzip", "utf-16", "include", "entity"])
def test_outputs_of_additional_route_and_network_files_change_nothing(form, monkeypatch):
    user = Path("user").absolute()
    places = ["", "../", f"{user}/"]
    body = "\n".join(writer.replace("@", f"{places[at % 3]}out{at}.xml") for at, writer in enumerate(WRITERS))
    text = f"<additional>{body}</additional>"
    files = {
        "plain": {"a.xml": text},
        "gzip": {"a.xml": gzip.compress(text.encode(), mtime=0)},
        "utf-16": {"a.xml": text.encode("utf-16")},
        "include": {
            "a.xml": '<additional><include href="sub/b.xml"/></additional>',
            "sub/b.xml": f'<additional><include href="{user}/town/c.xml"/></additional>',
            "c.xml": text,
        },
        "entity": {
            "a.xml": f'<!DOCTYPE additional [<!ENTITY e SYSTEM "b.xml">]><additional {SCHEMA}>&e;</additional>',
            "b.xml": body,
        },
    }[form]
    devices = {"has.ssm.device": "true", "device.ssm.fil&#101;": f"{user}/ssm.xml", "has.toc.device": "true"}
    devices |= {"device.toc.file": f"{user}/toc.xml", "device.toc.manualType": "m", "device.toc.automatedType": "a"}
    params = "".join(f'<param key="{key}" value="{value}"/>' for key, value in devices.items())
    files["r.rou.xml"] = f"""<routes><vType id="m"/><vType id="a"/>{FLOW.format('type="a"', params)}</routes>"""
    network = (STREET / "street.net.xml").read_text().replace('type="static"', 'type="actuated"')
    network = re.sub(r'<phase duration="(\d\d)"', r'<phase minDur="5" maxDur="50" duration="\1"', network)
    files["n.net.xml"] = network.replace("</tlLogic>", f'<param key="file" value="{user}/light.xml"/></tlLogic>')
    files["edges.txt"] = "edge:from_west"
    monkeypatch.setenv("SUMO_HOME", str(sumo_home()))

    assert_untouched_and_as_plain_sumo(write(BASE + '<additional-files value="a.xml"/>', files))
    written = {path.name for path in user.rglob("*.xml")}  # by plain SUMO
    assert written >= {"ssm.xml", "toc.xml", "light.xml", *(f"out{at}.xml" for at in range(len(WRITERS)))}


def test_an_output_to_a_socket_is_not_sent():
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"127.0.0.1:{server.getsockname()[1]}"
        files = {"a.xml": f"<additional>{WRITERS[0].replace('@', address)}</additional>"}
        assert traffic(write(f'{BASE}<a value="a.xml"/><summary value="{address}"/>', files)).vehicles
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_awkward_paths_give_the_same_traffic(monkeypatch):
    expected = traffic(write()).sha256
    temporary = Path("RUNTIME, 100%25: ${HOME}").absolute()
    temporary.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    options = (
        '<n v=".\\n.net.xml"/><routes> empty.xml , my%20routes\\r&amp;.xml </routes><e value="100"/>'
        '<fcd-output value="results/f.xml"/><gui_only><gui-settings-file value="gone.xml"/><start v="true"/></gui_only>'
    )
    files = {"empty.xml": "<routes/>", "my routes/r&.xml": '<routes><include href="..\\r.rou.xml"/></routes>'}
    assert traffic(write(options, files, "Town, Country: 50%41 é")).sha256 == expected
    assert load_traffic(load_config(None, {"traffic.instances": 3})).vehicles
    assert not list(temporary.iterdir())


@pytest.mark.parametrize(
    ("option", "files"),
    [
        ('<route-files value="~/r.rou.xml"/>', {}),
        ("<route-files>r.rou.xml</route-files>", {}),
        ('<r v="${TOWN}/r.rou.xml"/>', {}),
        ('<r v="i.gz"/>', {"i.gz": gzip.compress(b'<routes><include href="r&#46;rou.xml"/></routes>', mtime=0)}),
        ('<r v="i.xml"/>', {"i.xml": '<routes><include href="r.rou.xml"/></routes>'.encode("utf-16")}),
        ('<r v="i.xml"/>', {"i.xml": '<!DOCTYPE r [<!ENTITY e SYSTEM "r.rou.xml">]><routes>&e;</routes>'}),
    ],
)
def test_an_input_is_found_however_it_is_named(option, files, monkeypatch):
    path = write(option, files)
    for name in ("HOME", "TOWN"):
        monkeypatch.setenv(name, str(path.parent))
    before = read_scenario(path).fingerprint()
    (path.parent / "r.rou.xml").write_text(ROUTES.replace('"4"', '"9"'))
    assert read_scenario(path).fingerprint() != before


def test_the_cache_notices_a_variable_but_not_an_output(monkeypatch):
    path = write(BASE + '<scale value="${SCALE}"/><device.ssm.file value="ssm.xml"/>')
    monkeypatch.setenv("SCALE", "1")
    full = traffic(path)
    monkeypatch.setenv("SCALE", "0.5")
    half = traffic(path)
    assert half.vehicles < 0.7 * full.vehicles
    (path.parent / "ssm.xml").touch()
    monkeypatch.setattr(scenarios, "simulate_scenario", None)
    assert traffic(path).sha256 == half.sha256


def test_inputs_keep_the_order_that_sweep_folders_recorded():
    files = {name: f'<additional><include href="in-{name}"/></additional>' for name in ("a.xml", "b.xml")}
    files |= dict.fromkeys(("in-a.xml", "in-b.xml", "view.xml"), "<additional/>")
    path = write(f'<a value="a.xml,b.xml"/><gui-settings-file value="view.xml"/>{BASE}', files)
    names = ["s.sumocfg", "a.xml", "b.xml", "view.xml", "n.net.xml", "r.rou.xml", "in-b.xml", "in-a.xml"]
    assert [file.name for file in read_scenario(path).inputs()] == names


@pytest.mark.parametrize(
    ("options", "content", "message"),
    [
        ('<a value="gone.xml"/>', "", r"additional-files names \"gone.xml\", but there is no file .*town/gone.xml"),
        ('<no-such value="1"/>', "", 'SUMO has no option "no-such"'),
        ('<e value="1"/>', "", "sets end twice"),
        ('<a value="a.xml"/>', '<additional><include href="a.xml"/></additional>', "a.xml includes itself"),
        ('<a value="a.xml"/>', '<additional><include href="gone.xml"/></additional>', "town/gone.xml"),
        ('<a value="a.xml"/>', '<additional>\n<edgeData file="o" <', "a.xml, line 2: not well-formed"),
        ('<a value="a.xml"/>', "<additional>\n<<", r"In file '[^']*town/a.xml'"),
        ('<a value="a.xml"/>', zlib.compress(b"<additional/>"), "a.xml is neither XML nor gzipped XML"),
    ],
)
def test_errors_name_the_users_own_files(options, content, message):
    with pytest.raises(InputError, match=message):
        traffic(write(BASE + options, {"a.xml": content}))


@pytest.mark.parametrize("interpolated", [False, True])
def test_a_mesoscopic_scenario_equals_its_own_fcd(interpolated, caplog):
    stop = '<stop edge="to_east" endPos="50" duration="20"/>'
    routes = f"<routes>{FLOW.format('', stop)}</routes>".replace('period="4"', 'period="1"')
    options = f'{BASE}<mesosim value="on"/><meso-interpolate-pos value="{interpolated}"/>'
    assert_untouched_and_as_plain_sumo(write(options, {"r.rou.xml": routes}))
    assert ("start of its segment" in caplog.text) != interpolated


def test_backlog_teleports_and_parked_vehicles_are_told_from_the_cache_too(caplog, monkeypatch):
    traffic(write())
    assert caplog.messages == []
    routes = (
        '<routes><trip id="p" depart="0" from="from_east" to="to_west">'
        '<stop edge="from_east" endPos="20" duration="999" parking="true"/></trip>'
        '<flow id="f" from="from_west" to="to_east" end="100" period="0.5"/></routes>'
    )
    path = write(BASE + '<time-to-teleport value="2"/>', {"r.rou.xml": routes})
    trace = traffic(path)
    told = caplog.record_tuples
    sumo("sumo", "-c", path, "--seed", 1, "--end", 96, "--statistic-output", Path("stats.xml").absolute())
    stats = {element.tag: element.attrib for element in ElementTree.parse("stats.xml").getroot()}
    backlog, teleports, parked = caplog.messages
    assert f"at 95 s, {stats['vehicles']['waiting']} vehicles were waiting" in backlog
    assert f"{stats['teleports']['total']} teleports among {stats['vehicles']['inserted']} vehicles" in teleports
    assert f"parked vehicles: 18 of the {trace.vehicles} vehicle states" in parked

    caplog.clear()
    monkeypatch.setattr(scenarios, "simulate_scenario", None)
    traffic(path)
    assert caplog.record_tuples == told


@pytest.mark.parametrize(
    ("options", "interval_s"),
    [
        ('<begin value="0:00:00.5"/><step-length value="0.25"/>', 5),
        ('<device.fcd.period value="7"/><device.fcd.probability value="0"/>', 2.5),
    ],
)
def test_every_sampled_step_is_written_whatever_the_clock_and_the_fcd_options(options, interval_s):
    trace = traffic(write(BASE + options), {"traffic.interval_s": interval_s})
    assert_as_plain_sumo(trace, write(BASE if "fcd" in options else BASE + options))


def test_a_vehicle_is_parked_only_during_its_stop(caplog):
    stops = "".join(
        f'<stop edge="{edge}" endPos="20" duration="9" parking="true"/>' for edge in ("from_east", "to_west")
    )
    routes = f'<routes><trip id="p" depart="0" from="from_east" to="to_west">{stops}</trip></routes>'
    traffic(write(files={"r.rou.xml": routes}), {"traffic.warmup_s": 0, "traffic.interval_s": 1})
    assert "parked vehicles: 9 of the 18 vehicle states" in caplog.text


@pytest.mark.parametrize("limit", ["raise_cli.config.limits.TRACE_ROWS", "raise_cli.traffic.sumo.run._OUTPUT_GB"])
def test_what_a_run_gives_has_a_limit(limit, monkeypatch):
    monkeypatch.setattr(limit, -1)
    with pytest.raises(InputError, match="vehicle states, the limit"):
        traffic(write())


def test_vehicles_have_the_sizes_of_their_types():
    routes = (
        '<routes><vType id="van" length="6.5" width="2.1" height="2.4"/><vType id="bus" vClass="bus"/>'
        '<flow id="van" type="van" from="from_west" to="to_east" end="100" period="9"/>'
        '<flow id="bus" type="bus" from="from_east" to="to_west" end="100" period="9"/></routes>'
    )
    config = load_config(None, SAMPLING)
    trace, _ = scenarios.simulate_scenario(
        read_scenario(write(files={"r.rou.xml": routes})), config.traffic, config.area
    )
    found = zip((name[:3] for name in trace.vehicle_id), trace.length_m, trace.width_m, trace.height_m, strict=True)
    assert set(found) == {("van", 6.5, 2.1, 2.4), ("bus", 12, 2.5, 3.4)}


def test_a_sumo_that_awaits_its_client_does_not_outlive_a_killed_command():
    never_connects = (
        "import sys, time, pathlib; from raise_cli.traffic.sumo import process, scenario\n"
        "process._connection = lambda *_: (print(flush=True), time.sleep(60))\n"
        "with scenario.running(scenario.read_scenario(pathlib.Path(sys.argv[1])), 1): pass"
    )
    Path("tmp").mkdir()
    environment = os.environ | {"TMPDIR": str(Path("tmp").absolute())}
    with subprocess.Popen(
        [sys.executable, "-c", never_connects, write()], stdout=subprocess.PIPE, env=environment
    ) as command:
        command.stdout.readline()
        children = psutil.Process(command.pid).children()
        (child,) = (child for child in children if child.name() == "sumo")
        wait_for(child.net_connections)
        command.kill()
    wait_for(lambda: not any(map(alive, children)), 10)
    assert not list(Path("tmp").iterdir())


@pytest.mark.parametrize("key", ["has.fcd.device", "device.fcd.probability"])
def test_a_vehicle_that_the_scenario_keeps_out_of_its_fcd_is_sampled(key):
    routes = "<routes>{}</routes>".format(FLOW.format("", f'<param key="{key}" value="0"/>'))
    assert traffic(write(files={"r.rou.xml": routes})).sha256 == traffic(write()).sha256
