"""What `report` writes for other tools, and the layouts that maps are drawn from."""

import csv
import io
import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyproj
import pytest
import shapely
from matplotlib.figure import Figure

from raise_cli import InputError, evaluate, load_config, load_result, place
from raise_cli.buildings.credit import OSM_CREDIT, credit_of
from raise_cli.cli.report import report
from raise_cli.report.draw.map import street_map
from raise_cli.report.maps import look
from raise_cli.report.maps.of_stored import layout_of
from raise_cli.report.plan_page import plan_page_sections
from raise_cli.traffic.sumo.process import sumo_home
from tests.helpers import CROSSING, DATA, STREET, sumo
from tests.towns import FRAME, HOSTILE, crossing_plan, named_plan

OLD = DATA / "format-1"
EARTH = pyproj.Geod(ellps="WGS84")


def write(sources, *outs, **options):
    report(list(map(Path, sources.split())), list(map(Path, outs)), **options)


def features_of(source):
    source.save("source.json")
    write("source.json", "out.geojson")
    collection = json.loads(Path("out.geojson").read_text())
    assert collection["type"] == "FeatureCollection"
    assert "crs" not in collection
    return {each["properties"]["id"]: each["properties"] | each["geometry"] for each in collection["features"]}


@pytest.fixture(scope="module")
def placed(cache):
    config = load_config(CROSSING, {"area.lon_deg": 13.4, "area.lat_deg": 52.5})
    return config, place(config, surface="ideal", gap=0.02)


def test_geojson_puts_each_thing_in_its_place_on_earth():
    features = features_of(crossing_plan())
    panel, server = features["panel-0"], features["server-1"]
    to_degrees = pyproj.Transformer.from_crs("EPSG:32633", "EPSG:4326", always_xy=True)
    assert panel["coordinates"] == pytest.approx(to_degrees.transform(500_010, 4_999_990), abs=1e-7)
    assert (panel["site"], panel["server"], panel["height_m"], server["new"]) == (HOSTILE, "server-1", 8, True)
    assert features["panel-0-to-server-1"]["coordinates"] == [panel["coordinates"], server["coordinates"]]
    roads = [feature for feature in features.values() if feature["kind"] == "road"]
    assert sum(road["tasks"] * road["share_served"] for road in roads) == pytest.approx(600)
    assert sum(road["tasks"] * road["share_served_without_panels"] for road in roads) == pytest.approx(430)
    for (ring,) in (road["coordinates"] for road in roads):
        assert ring[0] == ring[-1]
        assert shapely.LinearRing(ring).is_ccw


def test_a_bearing_and_the_compass_follow_true_north_far_from_the_projections_meridian():
    plan = crossing_plan(georeference=FRAME | {"offset_x_m": -730_000})
    features = features_of(plan)
    start, end = features["panel-0-facing"]["coordinates"]
    true_deg = EARTH.inv(*start, *end)[0] % 360
    assert true_deg > 316.5
    assert features["panel-0"]["bearing_deg"] == pytest.approx(true_deg, abs=0.1)
    assert look.north_of(layout_of(plan)) == ("N", pytest.approx(315 - true_deg, abs=0.1))


def test_what_crosses_the_antimeridian_is_cut_there():
    frame = {"projection": "+proj=tmerc +lon_0=180 +lat_0=-16.8 +ellps=WGS84", "offset_x_m": 0, "offset_y_m": 0}
    features = features_of(crossing_plan(georeference=frame))
    assert features["panel-0-to-server-1"]["type"] == "MultiLineString"
    for shape in map(shapely.geometry.shape, features.values()):
        for west, _, east, _ in shapely.bounds(shapely.get_parts(shape)):
            assert -180 <= west <= east <= min(west + 0.01, 180)


def test_sumo_loads_the_additional_file_and_names_stay_text(monkeypatch):
    monkeypatch.setenv("SUMO_HOME", str(sumo_home()))  # where it finds its schemas
    crossing_plan().save("plan.json")
    write("plan.json", "plan.add.xml", "plan.csv")
    check = "-n", STREET / "street.net.xml", "--end", 1, "--xml-validation", "local", "-a"
    sumo("sumo", *check, "plan.add.xml")
    Path("wrong.add.xml").write_text(Path("plan.add.xml").read_text().replace("lineWidth", "thickness"))
    with pytest.raises(subprocess.CalledProcessError, match="exit status 1"):  # so the schema is really in force
        sumo("sumo", *check, "wrong.add.xml")

    parts = {part.get("id").removeprefix("raise."): part for part in ElementTree.parse("plan.add.xml").getroot()}
    assert (parts["server-0"].get("x"), parts["server-0"].get("y")) == ("80.00", "-9.00")
    assert parts["panel-0-to-server-1"].get("shape") == "10.00,-10.00 -80.00,9.00"
    arrow_m = np.array([point.split(",") for point in parts["panel-0-facing"].get("shape").split()], float) - (10, -10)
    west_m, north_m = arrow_m[np.hypot(*arrow_m.T).argmax()] * (-1, 1)
    assert west_m == pytest.approx(north_m, abs=0.02) and north_m > 0
    site = parts["panel-0"].find("param[@key='site']").get("value")
    assert site == HOSTILE.replace("\u2028\x1b", "\ufffd\ufffd")

    with Path("plan.csv").open(newline="") as file:
        rows = [(row["id"], row["site"], row["server"], row["z_m"]) for row in csv.DictReader(file)]
    assert rows == [
        ("server-0", "", "", "8.0"),
        ("server-1", "", "", "8.0"),
        ("panel-0", f"'{HOSTILE}", "server-1", "10.0"),
    ]


def test_the_installers_list_adds_tags_and_streets_after_the_released_columns():
    named_plan().save("plan.json")
    write("plan.json", "plan.csv", "plan.add.xml", "plan.md")
    header, *rows = csv.reader(io.StringIO(Path("plan.csv").read_text("utf-8")))
    assert ",".join(header) == (
        "source,id,kind,new,site,x_m,y_m,z_m,height_m,lon_deg,lat_deg,tilt_deg,azimuth_deg,bearing_deg,server,"
        "capacity,cost,load,adds,tag,street,cross_street,mounted_on,other_site,other_site_loses"
    )
    assert [row[-6:-2] for row in rows[1:]] == [["S1", "", "", ""], ["P0", f"'{HOSTILE}", "中山路", "facade"]]
    assert ElementTree.parse("plan.add.xml").find("*/param[@key='cross_street']").get("value") == "中山路"
    assert " / 中山路" in Path("plan.md").read_text("utf-8")


def test_the_figure_names_streets_as_plain_text_where_there_is_room_and_a_glyph():
    figure = Figure()
    street_map(figure, lambda: layout_of(named_plan()), ("with",))
    texts = {text.get_text(): text for text in figure.axes[0].texts}
    assert {"Mill Lane", "Twin Lane", "$1 & <b>$"} <= texts.keys()
    assert not {"中山路", "Short Passage"} & texts.keys()
    assert not texts["Mill Lane"].get_window_extent().overlaps(texts["Twin Lane"].get_window_extent())


def test_a_results_map_counts_every_task_at_the_placement_that_it_names(placed):
    config, result = placed
    layout, mounted = layout_of(result), result.picture.mounted
    road, instances = layout.road, result.trace.instances
    lead = result.best.rounded
    assert (mounted.altitude_m, mounted.tilt_deg) == (lead.altitude_m, lead.tilt_deg)
    assert (result.best.altitude_m, result.best.tilt_deg) != (lead.altitude_m, lead.tilt_deg)
    again = evaluate(config, lead.altitude_m, lead.tilt_deg, site=result.best.site)
    assert road.tasks.sum() == result.trace.task_count
    assert road.served.sum() == round(again.throughput * instances)
    assert road.without_panels.sum() == round(result.without_panel * instances) < road.served.sum()
    assert road.fates["reflected"].sum() == again.served_by["panel"] == round(layout.panels[0].load * instances)
    views = look.views_of(layout)
    assert list(views) == ["with", "without", "causes"]
    assert len(views["with"].marks["reflected"])


def test_a_result_exports_its_rounded_panel_and_its_servers(placed):
    config, result = placed
    features, lead = features_of(result), result.best.rounded
    panel = features["panel-0"]
    assert (panel["z_m"], panel["tilt_deg"], panel["site"]) == (lead.altitude_m, lead.tilt_deg, result.best.site)
    for index, (x_m, y_m, _) in enumerate(config.servers.positions_m):
        away_m = EARTH.inv(13.4, 52.5, *features[f"server-{index}"]["coordinates"])[2]
        assert away_m == pytest.approx(np.hypot(x_m - config.area.x_m, y_m - config.area.y_m), rel=1e-3)


def test_a_result_of_format_version_1_has_a_map_from_its_sample():
    result = load_result(OLD / "result.json")
    layout = layout_of(result)
    assert layout.road.tasks.sum() == len(result.picture.tasks)
    assert layout.road.served.sum() == sum(task[3] == 0 for task in result.picture.tasks) > 0
    assert len(layout.blocks) == len(result.picture.buildings)
    report([OLD / "result.json"], [Path("old.add.xml")])
    assert len(ElementTree.parse("old.add.xml").findall("poi")) == len(result.picture.servers_m) + 1


def test_plans_and_results_share_a_report(capsys):
    crossing_plan().save("a.json")
    crossing_plan(servers=[], panels=[], picture=None, curve=[], fates={}, served_by={}, cost=0).save("b.json")
    shutil.copy(OLD / "result.json", "c.json")
    write("b.json a.json c.json", "all.md", as_json=True)
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row["id"] or row["method"] for row in rows[:4]] == ["server-0", "server-1", "panel-0", "exact"]
    assert "## All plans" in Path("all.md").read_text()


def test_a_plans_figures_are_written():
    crossing_plan().save("plan.json")
    write("plan.json", figures=Path("figures"))
    assert {path.stem for path in Path("figures").glob("*.pdf")} == {"map", "comparison", "curve", "losses"}


@pytest.mark.parametrize(
    ("sources", "out", "message"),
    [
        ("nowhere.json", "a.geojson", "area.lon_deg"),
        ("plan.json nowhere.json", "a.geojson", "nowhere.json does not say where"),
        ("far.json", "a.geojson", "cannot place on Earth"),
        ("plan.json nowhere.json", "a.add.xml", "one plan or result"),
        ("sweep", "a.add.xml", "Export one point"),
        ("sweep/points/000001.json", "a.add.xml", "has no picture"),
        ("plan.json", "a.net.xml", "format is unknown"),
    ],
)
def test_what_cannot_be_exported_is_refused_before_anything_is_written(sources, out, message):
    crossing_plan().save("plan.json")
    crossing_plan(georeference=None).save("nowhere.json")
    crossing_plan(georeference=FRAME | {"offset_x_m": 1e9}).save("far.json")
    shutil.copytree(OLD / "sweep", "sweep")
    before = set(Path().iterdir())
    with pytest.raises(InputError, match=message):
        write(sources, "first.csv", out, figures=Path("figures"))
    assert set(Path().iterdir()) == before


def test_an_export_replaces_no_input_of_the_report_or_of_its_job():
    Path("s.sumocfg").write_text(
        f'<configuration><net-file value="{STREET / "street.net.xml"}"/>'
        '<additional-files value="stops.add.xml,plan.add.xml"/></configuration>'
    )
    kept = {"stops.add.xml": "<additional/>", "town.geojson": "{}", "trace.csv": "time"}
    for name, text in kept.items():
        Path(name).write_text(text)
    files = {"traffic": {"sumo_config": "s.sumocfg", "trace": "trace.csv"}, "buildings": {"file": "town.geojson"}}
    crossing_plan(config=files).save("plan.geojson")
    write("plan.geojson", "plan.add.xml")
    write("plan.geojson", "plan.add.xml")  # the scenario loads it, but it is the export's own
    for name in (*kept, "plan.geojson"):
        with pytest.raises(InputError, match="an input"):
            write("plan.geojson", name)
    assert {name: Path(name).read_text() for name in kept} == kept


@pytest.mark.parametrize(
    ("head", "encoding", "credit"),
    [
        ('{"type": "FeatureCollection", "attribution": "© \\"Town\\"", "features": []}', "utf-16", '© "Town"'),
        ('{"attribution": "© Town", "features": []}', "cp1252", "© Town"),
        ('<osm version="0.6" generator="JOSM"/>', "utf-8", OSM_CREDIT),
        ('<!-- <osm-files value="a.osm"/> --><additional/>', "utf-8-sig", OSM_CREDIT),
        ('<osm version="0.6"/>', "utf-8", None),
    ],
)
def test_a_map_is_credited_as_its_file_says(head, encoding, credit):
    Path("town").write_text(head, encoding)
    assert credit_of(Path("town")) == credit


def test_a_plans_page_repeats_a_request_for_a_proof():
    for gap, flags in ((0.0, " --gap 0.0"), (None, "")):
        *_, settings = plan_page_sections(crossing_plan(options={"gap": gap, "holdout": False}))
        assert settings.lines[0].endswith(f"raise plan --config site.yaml{flags}")
