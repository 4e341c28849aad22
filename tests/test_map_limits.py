"""Maps as people download them, and what an answer says of the gaps in them."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
import shapely
import sumolib

from raise_cli import InputError, load_config, load_traffic, plan
from raise_cli.buildings import osmfile
from raise_cli.feedback import collected_remarks
from raise_cli.report.html import html
from raise_cli.report.plain import markdown, print_sections
from raise_cli.report.sources import page_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.scene.synthetic import remark_on_inputs
from tests.maps import Osm, as_osm, box, degrees, solids_of, town_of
from tests.test_districts import STREET_TAGS, bbox, build, grid, lines_m, roads_of

HOUSE = {"building": "yes", "height": 9}


def bounds(*box_m):
    return '<bounds minlon="{}" minlat="{}" maxlon="{}" maxlat="{}"/>'.format(*bbox(*box_m).split(","))


def drawn(line, ids=False):
    refs = (f'ref="{number + 1}"' if ids else "" for number in range(len(line)))
    return "".join(f'\n<nd {next(refs)} lat="{lat:.7f}" lon="{lon:.7f}"/>' for lon, lat in degrees(line))


class Text(str):
    def text(self):
        return self


def overpass(*objects):
    return Text(f'<osm version="0.6"><note>A note</note><meta osm_base="2020"/>{"".join(objects)}</osm>')


def remarks_of(config):
    with collected_remarks() as remarks:
        remark_on_inputs(config, trace := load_traffic(config))
        surroundings_of(config, trace)
    return remarks


def test_a_plan_stores_what_limits_it_and_its_pages_say_so_under_the_decision(capsys):
    osm = grid()
    osm.way([(0, 50), (300, 50)], STREET_TAGS | {"bridge": "viaduct", "name": "High <Road>"})
    osm.way(box(210, 210, 290, 290), {"building": "yes"})
    osm.way(box(10, 110, 90, 190), {"building": "garages"})
    osm.way(box(0, 0, 9, 9), HOUSE, missing=box(0, 0, 9, 9))
    config = build(osm, trips_per_hour=1300)
    Path("map.osm").unlink()
    demand = Path("city-files/demand.rou.xml")
    demand.write_text(demand.read_text().replace("exp(0.361111)", "exp(0.5)"))
    made = plan(config, servers=1, picture=False)
    assert made.caveats == [
        "The traffic is synthetic: 1,800 random trips an hour, from no survey.",
        "buildings.geojson: 2 of the 3 buildings have an assumed height of 12 m (buildings.default_height_m) or, for 1 "
        "such as garages, one storey, 3 m.",
    ]
    assert made.warnings[0].startswith('1 elevated road was laid on the ground: "High <Road>".')
    assert "1 buildings lack some of their nodes" in made.warnings[1]
    page = page_of({Path("plan.json"): made})
    page.sections = page.sections[:1]
    for text in (html(page, {}), markdown(page)):
        places = [text.index(words) for words in ("Install 1 server", "elevated", "synthetic", "assumed", "Throughput")]
        assert places == sorted(places)
        assert "<Road>" not in text
    for remarks in (False, True):
        capsys.readouterr()
        print_sections(page.sections, remarks)
        assert capsys.readouterr().out.count("synthetic") == remarks


def test_streets_beyond_the_bounds_or_without_buildings_get_a_warning():
    config = build()
    blocks = [(box(x + 10, y + 10, x + 90, y + 90), HOUSE) for x in (0, 100, 200) for y in (0, 100, 200)]

    def warnings(shapes, stated=""):
        Path("b.osm").write_text(as_osm(shapes).replace('"0.6">', f'"0.6">{stated}'))
        return remarks_of(load_config("city.yaml", {"buildings.file": Path("b.osm").absolute()})).warnings

    assert warnings(blocks, bounds(0, 0, 300, 300)) == warnings(blocks, bounds(900, 900, 950, 950)) == []
    (beyond,) = warnings(blocks[:3], bounds(0, 0, 100, 300))
    assert 170 < int(re.search(r"up to (\d+) m beyond the bounds", beyond)[1]) <= 200
    for few in (blocks[:1], [(box(x, 110, x + 5, 115), HOUSE) for x in (50, 150, 250)]):
        (bare,) = warnings(few)
        assert "buildings seem to be missing" in bare
    assert surroundings_of(config, load_traffic(config)).town.extent.area == pytest.approx(800**2, rel=0.01)


@pytest.mark.parametrize("name", ["district.yaml", "street.yaml", "corner.yaml"])
def test_the_examples_get_no_warning(name):
    remarks = remarks_of(load_config(name, {"traffic.instances": 10}))
    assert remarks.warnings == []
    assert any("synthetic" in text for text in remarks.caveats) == (name == "district.yaml")


def test_the_cut_has_each_building_that_reaches_into_it_wound_as_geojson_asks():
    osm = grid()
    osm.nodes.insert(0, bounds(0, 0, 300, 300))
    osm.way([(0, -900), (0, -5), (50, -5), (50, -900), (0, -900)], HOUSE)
    osm.way(box(60, -900, 90, -800), HOUSE)
    shell, hole = osm.way(box(210, 900, 290, 210)), osm.way(box(220, 220, 280, 280))
    osm.relation({"type": "multipolygon"} | HOUSE, ("way", shell, "outer"), ("way", hole, "inner"))
    build(osm)
    written = json.loads(Path("city-files/buildings.geojson").read_text())
    assert written["bbox"] == pytest.approx(np.ravel(degrees([(0, 0), (300, 300)])), abs=1e-6)
    turns = {
        one["id"]: [shapely.LinearRing(ring).is_ccw for ring in one["geometry"]["coordinates"][0]]
        for one in written["features"]
    }
    assert turns == {"relation/1": [True, False], "way/5": [True], "way/6": [True]}


def test_synthetic_traffic_goes_on_for_as_long_as_it_is_sampled():
    first = load_traffic(build(trips_per_hour=50, settings=["traffic.interval_s=100"]))
    longer = load_traffic(load_config("city.yaml", {"traffic.instances": 160}))
    assert (longer.instances, longer.time_s[longer.instance[-1]] > 15_000) == (160, True)
    assert longer.x_m[: first.vehicles].tolist() == first.x_m.tolist()


def test_speed_limits_are_read_as_mappers_write_them_or_else_named(caplog):
    limits_kmh = {"30 km/h": 30, "30kmh": 30, "DE:zone30": 30, "DE:zone:20": 20, "GB:zone20": 32.2, "walk": 5}
    limits_kmh |= {"20 MPH": 32.2, "70;40": 40, "7,5": 7.5, "de:rural": 100, "none": 142, "10 knots": 18.5}
    unread = ["signals", "XX:urban", "0", "9999", "30 furlongs"]
    osm, expected = Osm(), limits_kmh | dict.fromkeys(unread, 50)
    for row, text in enumerate(expected):
        osm.way([(0, 30 * row), (400, 30 * row)], {"highway": "secondary", "maxspeed": text, "name": text})
    build(osm, trips_per_hour=300)
    edges = sumolib.net.readNet("city-files/roads.net.xml").getEdges()
    assert {edge.getName(): 3.6 * edge.getSpeed() for edge in edges} == pytest.approx(expected, abs=0.1)
    (warning,) = (text for text in caplog.messages if "speed limits" in text)
    assert sorted(re.findall('"(.*?)"', warning)) == sorted(unread)


def test_sheds_and_their_parts_have_one_storey_unless_the_map_says_more():
    kinds = [{"building": "garage"}, {"building": "shed", "height": 7}, {"building": "house"}, {"building": "kiosk"}]
    shapes = [(box(20 * at, 0, 20 * at + 10, 10), tags) for at, tags in enumerate(kinds)]
    town = town_of(as_osm([*shapes, (box(60, 0, 65, 10), {"building:part": "yes"})]))
    assert town.tops_m.tolist() == [3, 7, 12, 3, 3]


@pytest.mark.parametrize("piece", [1 << 20, 400])
def test_overpass_draws_ways_and_members_in_place(piece, monkeypatch):
    monkeypatch.setattr(osmfile, "_PIECE", piece)
    own, tower = bounds(0, 0, 9, 9) + '<center lat="49" lon="11"/>', drawn(box(50, 0, 60, 10))
    text = overpass(
        bounds(-10, -10, 100, 100),
        f'<way id="1">{own}{drawn([(0, -5), (500, -5)], ids=True)}',
        '<tag k="highway" v="primary"/></way>',
        f'<way id="4">{own}{tower}<tag k="height" v="40"/></way><relation id="1">{own}',
        f'<member type="way" ref="2" role="outer">{drawn(box(0, 0, 30, 30))}</member>',
        f'<member type="way" ref="3" role="inner">{drawn(box(10, 10, 20, 20))}</member>',
        '<member type="node" ref="9" role="label" lat="49" lon="11"/>',
        '<tag k="type" v="multipolygon"/><tag k="building" v="yes"/></relation>',
        f'<relation id="2"><member type="way" ref="4" role="outline">{tower}</member>',
        '<tag k="type" v="building"/></relation><count id="0"><tag k="ways" v="2"/></count>',
        "<remark> runtime remark: Timeout is 180. </remark>",
    )
    assert solids_of(town_of(text)) == [(100, 40), (800, 12)]
    assert lines_m(roads_of(text)[0]) == [[[0, -5], [100, -5]]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (overpass("<remark> runtime error: Query timed out in &quot;print&quot; </remark>"), 'out in "print".*again'),
        (overpass(f'<way id="1">{drawn([(0, 0), (99, 0)])}<tag k="highway" v="primary"/></way>'), "node ids.*out geom"),
        (
            overpass('<way id="1"><center lat="49" lon="11"/><nd ref="1"/><tag k="highway" v="primary"/></way>'),
            "without their nodes.*out geom",
        ),
        (Text('{"version": 0.6, "osm3s": {"copyright": "ODbL"},\n"elements": [\n]}'), r"\[out:xml\]"),
    ],
    ids=["timeout", "no ids", "centres", "json"],
)
def test_a_download_that_cannot_serve_is_refused_with_the_query_to_use(content, message):
    with pytest.raises(InputError, match=message):
        build(content)
    assert list(Path().iterdir()) == [Path("map.osm")]
