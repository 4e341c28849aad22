"""`raise init --osm`, from a map to a config and its folder."""

import gzip
import json
import runpy
from pathlib import Path

import numpy as np
import osmium
import pytest
import sumolib

from raise_cli import InputError, RaiseError, load_config, load_traffic
from raise_cli.buildings.osmfile import opened_osm
from raise_cli.buildings.town import load_town
from raise_cli.cli.init import init
from raise_cli.io.textstream import open_content
from raise_cli.survey.osm import district, synthetic
from raise_cli.survey.osm.box import BoundingBox, parse_box
from raise_cli.survey.osm.roads import read_roads
from raise_cli.survey.osm.side import driving_side
from raise_cli.traffic import geo
from raise_cli.traffic.area import contains
from tests.helpers import ROOT, STREET
from tests.maps import FRAME, Osm, box, degrees

EXAMPLE = ROOT / "sumo_networks" / "district"
BRIEF = ["traffic.instances=12", "traffic.interval_s=10"]
STREET_TAGS = {"highway": "residential"}


def grid(sign=1):
    """Two streets each way, 300 m long, around one building."""
    osm, stops = Osm(sign), (0, 100, 200, 300)
    for at in (100, 200):
        osm.way([(x, at) for x in stops], STREET_TAGS | {"name": 'Rue <&"é--'})
        osm.way([(at, y) for y in stops], STREET_TAGS | {"lanes": "many", "maxspeed": "signals"})
    osm.way(box(120, 120, 180, 180), {"building": "yes", "height": 30})
    return osm


def saved(osm):
    Path("map.osm").write_text(osm.text())
    return Path("map.osm")


def build(osm=None, out="city.yaml", settings=(), **flags):
    init(Path(out), osm=osm if isinstance(osm, Path) else saved(osm or grid()), settings=[*BRIEF, *settings], **flags)
    return load_config(out)


def files(folder="."):
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def bbox(west, south, east, north):
    return ",".join(map(str, np.ravel(degrees([(west, south), (east, north)]))))


def roads_of(osm, box=None):
    with open_content(saved(osm)) as content, opened_osm(content) as source:
        roads = read_roads(source, box and parse_box(box))
        return roads, driving_side(source, roads)


def lines_m(roads):
    lines = (geo.project(FRAME, *np.array([node.at for node in road.nodes]).T) for road in roads.pieces)
    return [np.column_stack(line).round().tolist() for line in lines]


def on_map_m(trace):
    return geo.project(FRAME, *geo.unproject(trace.georeference, trace.x_m, trace.y_m))


def town_of(config, trace):
    return load_town(config.buildings.file, config.buildings, config.area, trace.georeference, trace)


def test_a_map_becomes_a_config_and_a_folder_that_move_together(capsys, caplog, monkeypatch):
    build(out="old, 100%/my city.yaml")
    assert "Next: raise plan --config 'old, 100%/my city.yaml' --budget " in capsys.readouterr().out
    assert "synthetic" in caplog.text
    Path("map.osm").unlink()
    Path("old, 100%").rename("new")
    monkeypatch.setenv("RAISE_CACHE_DIR", "cache")
    config = load_config("new/my city.yaml")
    assert (config.radio.model, config.servers.positions_m, config.servers.capacity) == ("physical", (), 8)
    trace = load_traffic(config)
    x_m, y_m = on_map_m(trace)
    assert np.minimum(abs(abs(x_m - 150) - 50), abs(abs(y_m - 150) - 50)).max() < 5
    assert min(np.ptp(x_m), np.ptp(y_m)) > 270
    town = town_of(config, trace)
    assert (town.footprints[0].area, *town.tops_m) == pytest.approx((3600, 30), rel=0.01)
    assert all(b"OpenStreetMap contributors" in content for content in files("new").values())


def test_the_same_seed_gives_the_same_files_from_any_format_and_another_seed_other_routes():
    build(out="a/city.yaml")
    with osmium.SimpleWriter("map.pbf") as writer:
        for one in osmium.FileProcessor("map.osm"):
            writer.add(one)
    build(Path("map.pbf"), "b/city.yaml")
    assert files("a") == files("b")
    Path("map.gz").write_bytes(gzip.compress(grid().text().encode("utf-16")))
    build(Path("map.gz"), "c/city.yaml", ["traffic.seed=2"])
    changed = {Path(name).name for name, content in files("c").items() if content != files("a")[name]}
    assert "routes.add.xml" in changed
    assert not changed & {"roads.net.xml", "buildings.geojson"}


def test_force_replaces_the_config_and_never_a_folder():
    build()
    first = files()
    with pytest.raises(InputError, match="--force"):
        build()
    build(force=True)
    assert files() == first
    Path("city-files/demand.rou.xml").write_text("edited")
    assert build(force=True, config="city.yaml").traffic.sumo_config.parent.name == "city-files-2"
    assert Path("city-files/demand.rou.xml").read_text() == "edited"
    with pytest.raises(InputError, match="also an input"):
        build(out="map.osm", force=True)


@pytest.mark.parametrize(
    ("module", "step", "failure"),
    [(synthetic, "load_traffic", KeyboardInterrupt), (district, "write_text", RaiseError)],
)
def test_a_run_that_fails_or_is_interrupted_leaves_nothing(monkeypatch, module, step, failure):
    def fail(*_):
        raise failure

    monkeypatch.setattr(module, step, fail)
    with pytest.raises(failure):
        build(out="new/city.yaml")
    assert list(Path().iterdir()) == [Path("map.osm")]


@pytest.mark.parametrize(("side", "eastbound_y_m"), [(None, 98.4), ("Left", 101.6)])
def test_vehicles_keep_to_their_side_also_on_a_map_fresh_from_an_editor(side, eastbound_y_m):
    trace = load_traffic(build(grid(sign=-1), driving_side=side))
    _, y_m = on_map_m(trace)
    eastbound = (abs(trace.heading_deg - 90) < 3) & (abs(y_m - 100) < 5)
    assert np.median(y_m[eastbound]) == pytest.approx(eastbound_y_m, abs=0.2)


def test_the_volume_the_trucks_and_the_load_can_be_set(capsys):
    settings = ["traffic.truck_share=0.4", "traffic.instances=200", "task.probability=0.5", "plan.server_cost=100"]
    config = build(settings=settings, trips_per_hour=900, as_json=True)
    trace = load_traffic(config)
    _, first = np.unique(trace.vehicle_id, return_index=True)
    assert len(first) == pytest.approx(900 * 2000 / 3600, rel=0.15)
    sizes_m = np.column_stack([trace.length_m, trace.width_m, trace.height_m])[first]
    assert np.unique(sizes_m, axis=0).tolist() == [[5, 2, 1.6], [12, 2.5, 3.2], [13, 2.6, 3]]
    assert np.mean(sizes_m[:, 0] == 13) == pytest.approx(0.4, abs=0.07)
    assert (config.task.probability, json.loads(capsys.readouterr().out)["budget"]) == (0.5, 100)


def test_a_volume_that_jams_is_eased_unless_it_was_asked_for(monkeypatch, caplog):
    build(trips_per_hour=30_000, settings=["traffic.warmup_s=200"])
    assert "jams at 30000 trips an hour. Run init again" in caplog.text
    stops_s = iter([300, 0])
    monkeypatch.setattr(synthetic, "longest_stop_s", lambda _: next(stops_s))
    caplog.clear()
    build(out="eased.yaml")
    tried = next(record.args[0] for record in caplog.records if "Trying fewer" in record.msg)
    flow = next(sumolib.xml.parse("eased-files/demand.rou.xml", "flow"))
    assert 3600 * float(flow.period[4:-1]) == pytest.approx(0.7 * tried, rel=0.05)


def test_banned_turns_and_signals_reach_the_network():
    osm = Osm()
    west, _, north, _ = (osm.way([(0, 0), end], STREET_TAGS) for end in [(-200, 0), (200, 0), (0, 200), (0, -200)])
    osm.nodes[0] = osm.nodes[0].replace("/>", '><tag k="highway" v="traffic_signals"/></node>')
    members = ("way", west, "from"), ("node", 1, "via"), ("way", north, "to")
    osm.relation({"type": "restriction", "restriction": "no_left_turn"}, *members)
    build(osm)
    edge = sumolib.net.readNet("city-files/roads.net.xml").getEdge("-1")
    assert (sorted(to.getID() for to in edge.getOutgoing()), edge.getToNode().getType()) == (
        ["2", "4"],
        "traffic_light",
    )


def test_roads_are_cut_at_the_box_at_missing_nodes_and_at_tunnels():
    osm = Osm()
    osm.way([(-500, 10), (500, 10)], STREET_TAGS)
    osm.way([(x, 20) for x in (0, 20, 40, 60, 80)], STREET_TAGS, missing=[(40, 20)])
    osm.way([(30, 50), (30, 150), (60, 150), (60, 50)], STREET_TAGS)
    for tags in ({"tunnel": "yes"}, {"tunnel": "building_passage"}, {"access": "private"}, {"highway": "footway"}):
        osm.way([(0, 30), (50, 30)], STREET_TAGS | tags)
    osm.way([(0, 40), (50, 40)], STREET_TAGS, extra='action="delete"')
    roads, _ = roads_of(osm, bbox(-10, 0, 100, 100))
    assert lines_m(roads) == [
        [[-10, 10], [100, 10]],
        [[0, 20], [20, 20]],
        [[60, 20], [80, 20]],
        [[30, 50], [30, 100]],
        [[60, 100], [60, 50]],
    ]
    assert roads.left_out == {"in tunnels or under cover": 2, "closed to cars": 1}


def test_the_bounds_of_one_download_cut_the_roads_and_those_of_a_region_are_refused_unread(monkeypatch):
    def bounded(*boxes):
        osm, tag = grid(), '<bounds minlon="{}" minlat="{}" maxlon="{}" maxlat="{}"/>'
        osm.nodes[:0] = [tag.format(*bbox(*box).split(",")) for box in boxes]
        return roads_of(osm)[0].extent.size_km

    assert bounded((0, 0, 150, 250)) == pytest.approx((0.15, 0.25), rel=0.01)
    for boxes in ([(0, 0, 150, 250), (150, 0, 300, 250)], [(900, 900, 999, 999)], [(0, 0, 9000, 9000)]):
        assert bounded(*boxes) == pytest.approx((0.3, 0.3), rel=0.01)
    monkeypatch.setattr("raise_cli.survey.osm.roads._TRUSTED_MB", 0)
    with pytest.raises(InputError, match=r"map\.osm spans 9\.0 × 9\.0 km"):
        bounded((0, 0, 9000, 9000))


def test_the_side_of_the_road_comes_from_roundabouts_then_tags_then_the_place():
    osm = grid()
    assert roads_of(osm)[1] == ("right", "its place on Earth")
    osm.relation({"boundary": "administrative", "driving_side": "left"})
    assert roads_of(osm)[1] == ("left", "its driving_side tag")
    for order, side in ((1, "right"), (-1, "left")):
        osm = grid()
        osm.way(box(0, 0, 20, 20)[::order], STREET_TAGS | {"junction": "roundabout"})
        assert roads_of(osm)[1] == (side, "its roundabouts")


def test_the_place_tells_the_side_in_large_cities():
    left = [(-0.1, 51.5), (-6.3, 53.3), (139.7, 35.7), (130.4, 33.6), (114.2, 22.3), (77.2, 28.6), (100.5, 13.8)]
    left += [(103.8, 1.3), (106.8, -6.2), (151.2, -33.9), (174.8, -36.8), (28, -26.2), (36.8, -1.3), (67, 24.9)]
    right = [(2.35, 48.9), (1.86, 50.95), (129.1, 35.2), (114.06, 22.54), (96.2, 16.8), (104.9, 11.6), (121, 14.6)]
    right += [(69.2, 34.5), (30.1, -1.9), (38.7, 9), (-74, 40.7), (-80.2, 25.8), (121.5, 25), (102.6, 17.97)]
    with open_content(saved(grid())) as content, opened_osm(content) as source:
        roads = read_roads(source, None)
        for side, places in (("left", left), ("right", right)):
            for place in places:
                roads.extent = BoundingBox(*place, *place)
                assert driving_side(source, roads)[0] == side, place


def only(line, tags, missing=()):
    osm = Osm()
    osm.way(line, tags, missing)
    return osm.text()


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (only(box(0, 0, 9, 9), {"building": "yes"}), {}, "no roads for cars"),
        (only([(0, 0), (300, 0)], STREET_TAGS, [(0, 0), (300, 0)]), {}, "1 of its ways are without their nodes"),
        (only([(0, 0), (9, 0)], STREET_TAGS), {}, "too short"),
        (only([(0, 0), (9000, 9000)], STREET_TAGS), {}, r"9\.0 × 9\.0 km.*--bbox=11\.05"),
        (grid().text()[:900], {}, "not a whole, valid"),
        ('{"type": "FeatureCollection"}', {}, "not an OpenStreetMap file"),
        (None, {"bbox": "10,48,10.01,48.01"}, "Its roads span 11,49,"),
        (None, {"bbox": "49,11,49.01,11.01"}, "longitude before its latitude"),
        (None, {"bbox": "11,49,12"}, "not WEST,SOUTH,EAST,NORTH"),
        (None, {"bbox": "11,49,nan,50"}, "not WEST,SOUTH,EAST,NORTH"),
        (None, {"bbox": "11.01,49,11,49.01"}, "West must be less"),
        (None, {"bbox": "11,49,12,50"}, "up to 30 km²"),
        (None, {"at": "1,2"}, "--bbox"),
        (None, {"trips_per_hour": 0}, "from 50 to"),
        (None, {"driving_side": "up"}, "left or right"),
        (None, {"trips_per_hour": 9, "sumo_config": STREET / "street.sumocfg"}, "Leave them out"),
        (None, {"buildings": Path("map.osm"), "sumo_config": STREET / "street.sumocfg"}, "Keep either"),
        (None, {"osm": None, "bbox": "11,49,11.01,49.01"}, "Add --osm"),
        (None, {"osm": Path("absent.osm")}, "no such file"),
    ],
    ids=lambda value: "" if not isinstance(value, str) or len(value) > 50 else value,
)
def test_what_cannot_be_used_is_refused_with_a_remedy(content, flags, message):
    Path("map.osm").write_text(content or grid().text())
    with pytest.raises(InputError, match=message):
        init(Path("city.yaml"), **{"osm": Path("map.osm")} | flags)
    assert list(Path().iterdir()) == [Path("map.osm")]


def test_with_a_scenario_the_map_gives_no_traffic():
    made = build(out="made/city.yaml", trips_per_hour=300)
    flags = {"sumo_config": made.traffic.sumo_config}
    osm = Osm()
    osm.way(box(120, 120, 180, 180), {"building": "yes", "height": 44})
    init(Path("city.yaml"), osm=saved(osm), **flags)
    config = load_config("city.yaml")
    assert config.area.model_copy(update={"map": made.area.map}) == made.area
    assert config.traffic.sumo_config.resolve() == made.traffic.sumo_config.resolve()
    assert (sorted(files("city-files")), config.traffic.instances) == (["buildings.geojson", "map.osm"], 200)
    assert "synthetic" not in Path("city.yaml").read_text()
    trace = load_traffic(config)
    assert (trace.instances, *town_of(config, trace).tops_m) == (200, 44)

    area = build(osm, "half.yaml", bbox=bbox(-50, -50, 150, 350), **flags).area
    assert contains(area, *geo.project(trace.georeference, *np.transpose(degrees([(9, 99), (250, 99)])))).tolist() == [
        True,
        False,
    ]
    with pytest.raises(InputError, match="no buildings near the traffic"):
        build(EXAMPLE / "district.osm", "far.yaml", **flags)


def test_a_trace_in_degrees_meets_the_buildings():
    places = enumerate(degrees([(10 * step, 100) for step in range(31)]))
    Path("gps.csv").write_text("time,id,lon,lat,speed\n" + "".join(f"{t},a,{x},{y},10\n" for t, (x, y) in places))
    init(Path("city.yaml"), Path("gps.csv"), osm=saved(grid()))
    config = load_config("city.yaml")
    trace = load_traffic(config)
    assert trace.vehicles == config.traffic.instances > 25
    centre = town_of(config, trace).footprints[0].centroid
    assert np.hypot(trace.x_m - centre.x, trace.y_m - centre.y).min() == pytest.approx(50, abs=0.2)


def test_the_example_is_what_its_script_makes_and_its_traffic_flows(caplog):
    runpy.run_path(str(ROOT / "scripts" / "make_district.py"))["main"](Path("made"))
    assert files("made").keys() == files(EXAMPLE).keys()
    for name in ("district.osm", "demand.rou.xml", "district.sumocfg"):
        assert files("made")[name] == files(EXAMPLE)[name]
    config = load_config("district.yaml")
    trace = load_traffic(config)
    assert town_of(config, trace).tops_m.max() == 96
    assert [record.message for record in caplog.records if record.levelname == "WARNING"] == []
    crossing_s = np.hypot(np.ptp(trace.x_m), np.ptp(trace.y_m)) / trace.speed_mps.mean()
    assert np.ptp(trace.time_s) > 12 * crossing_s
    assert 18 <= synthetic.longest_stop_s(trace) < 180  # a red light lasts about 30 s
