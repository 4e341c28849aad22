"""The readers of buildings: formats, coordinates, bad files and limits."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import osmium
import pyproj
import pytest
import shapely
from hypothesis import given

from raise_cli import InputError
from raise_cli.buildings import geojson, jsonstream, osmfile, sizes
from raise_cli.config import limits
from raise_cli.traffic.trace import Georeference
from tests.helpers import ROOT
from tests.maps import Osm, as_geojson, as_lines, as_osm, as_polygons, box, feature, solids_of, town_of
from tests.scenes import generators

PLOT, HOUSE = box(0, 20, 20, 40), {"building": "yes", "height": 9}
WRITERS = [as_geojson, as_lines, as_polygons, as_osm]


def as_pbf(text):
    Path("source.osm").write_text(text)
    with osmium.SimpleWriter("source.osm.pbf", overwrite=True) as writer:
        for one in osmium.FileProcessor("source.osm"):
            writer.add(one)
    return Path("source.osm.pbf").read_bytes()


def random_shapes(random):
    shapes = []
    for index in range(random.integers(1, 6)):
        angles = (np.arange(6) + random.uniform(0, 0.9, 6)) * np.pi / 3
        ring = (50 * index, 40) + random.uniform(4, 20, (6, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
        tags = {"building": "yes", "name": 'Café "A" <&>, [{', "height": round(random.uniform(3, 90), 1)}
        shapes.append(([*map(tuple, ring.tolist()), tuple(ring[0].tolist())][:: random.choice([-1, 1])], tags))
    return shapes


@given(generators)
def test_any_town_comes_back_from_any_format_however_it_is_saved(random):
    shapes, written = random_shapes(random), WRITERS[random.integers(4)]
    text = written([*shapes, (PLOT, {"leisure": "park"})]).replace("\n", random.choice(["\n", "\r\n"]))
    content = text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
    content = gzip.compress(content) if random.random() < 0.5 else content
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(jsonstream, "_PIECE", int(random.integers(1, 300)))
        patch.setattr(osmfile, "_PIECE", int(random.integers(100, 300)))
        town = town_of(as_pbf(text) if written is as_osm and random.random() < 0.5 else content)
    assert town.tops_m.tolist() == [tags["height"] for _, tags in shapes]
    assert shapely.hausdorff_distance(town.footprints, [shapely.Polygon(ring) for ring, _ in shapes]).max() < 0.02


@given(generators)
def test_a_damaged_file_gives_a_valid_town_or_a_message(random):
    shapes = random_shapes(random)
    for whole in (*(written(shapes).encode() for written in WRITERS), as_pbf(as_osm(shapes))):
        at, junk = random.integers(len(whole)), [b"", b"[]", b"null", b'"', b"1e999", b"-", b"{}", b"<", b"\xff", b"9"]
        damaged = whole[:at] + junk[random.integers(len(junk))] + whole[at + random.choice([0, 1, 7, 10**6]) :]
        try:
            town = town_of(damaged)
        except InputError as error:
            assert "map.dat" in str(error)
        else:
            assert shapely.is_valid(town.footprints).all()
            assert np.isfinite(town.tops_m).all()


ONE = json.dumps(feature(PLOT, HOUSE))
AS_LINE = json.dumps(feature(PLOT, HOUSE) | {"geometry": {"type": "LineString", "coordinates": PLOT}})


@pytest.mark.parametrize(
    "text",
    [
        ONE,
        f"[{ONE}]",
        f"\x1e{ONE}\n\x1e{ONE}\n",
        f"{ONE},\n\n{AS_LINE},\n",
        AS_LINE,
        as_geojson([]) + "\n" + as_geojson([(PLOT, HOUSE)]),
        as_geojson([]) + "\n" + ONE,
        f'{{"features": [{ONE},],\n}}',
        as_geojson([(PLOT, HOUSE, [])]),
        as_geojson([(PLOT, HOUSE)], crs=None, bbox=[0, 1, 2, 3]),
        as_geojson([([(x, y, 300) for x, y in PLOT], HOUSE)]),
    ],
)
def test_geojson_in_each_layout(text):
    assert solids_of(town_of(text)) == [(400, 9)]


def test_geojson_with_numbers_that_strict_parsers_refuse():
    names = [10**25, 'a "NaN", 12345678901234567890 \\']
    tags = HOUSE | {"min_height": float("nan"), "area": float("inf")}
    town = town_of(as_geojson([(box(30 * at, 20, 30 * at + 20, 40), tags | {"id": names[at]}) for at in range(2)]))
    assert (town.names, solids_of(town)) == (list(map(str, names)), [(400, 9)] * 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ('{"type":"Polygon","coordinates":[[[%s,0],[1,1],[2,0]]]}' % ("9" * 400), "feature 0: not valid GeoJSON"),
        ('{"type":"Polygon","coordinates":[[[%s,0],[1,1],[2,0]]]}' % ("9" * 5000), "feature 0: not valid GeoJSON"),
        ("[" * 100_000, "nesting too deep"),
        ('{"]}":' * 100_000, "nesting too deep"),
        ('{"%s": 1}' % ("k" * 2000), "a key is too long"),
        (f'{{\n"crs": x,\n"features": [\n{ONE}]}}', "line 2: not valid JSON"),
        (f'{{\n"features": [\n{ONE}\n],\n"crs": x\n}}', "line 5: not valid JSON"),
        (f'{{"features": [\n{ONE},\n{ONE}', "line 3: not valid JSON"),
        (f"{ONE}\n{ONE}\n{ONE[:-9]}", "line 3: not valid JSON"),
        (gzip.compress(f"{ONE}\n".encode() * 9, mtime=0)[:-12], "cut off"),
        ('{"type":"Topology","objects":{},"arcs":[]}', "TopoJSON"),
        ('{"features":[{"attributes":{},"geometry":{"rings":[]}}]}', "Esri"),
        ('{"version":0.6,"elements":[]}', "JSON, as Overpass writes it"),
        ('{"type":"Point","coordinates":[1,2]}', "no polygon among its 1 features"),
        (as_geojson([(PLOT, HOUSE)], crs="EPSG:999999"), 'unknown "crs"'),
        ("<kml><Placemark/></kml>", "XML without a <poly>"),
        ('<net><location netOffset="0,0"/><edge id="a"/></net>', "XML without a <poly>"),
        (b"\0\0\x27\x0a" + bytes(96), "a shapefile"),
        (b"PK\3\4" + bytes(96), "zip archive"),
        ("id,wkt\n1,POLYGON EMPTY\n", "not a kind of file that is read"),
        (as_osm([(PLOT, HOUSE)])[:-20], "not a whole, valid OpenStreetMap file"),
        (as_osm([(box(5000, 0, 5020, 20), HOUSE)]), "1 buildings, but none within 1 km"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_file_that_cannot_be_used_is_an_error(content, message):
    with pytest.raises(InputError, match=message):
        town_of(content)


@pytest.mark.parametrize(("code", "lon_deg", "lat_deg"), [(25832, 13.4, 52.5), (27700, -0.1, 51.5)])
def test_a_crs_that_is_the_scenes_own_moves_nothing(code, lon_deg, lat_deg):
    x_m, y_m = pyproj.Proj(f"EPSG:{code}")(lon_deg, lat_deg)
    ring, area = box(x_m - 100, y_m + 14, x_m + 100, y_m + 30), {"area.x_m": x_m, "area.y_m": y_m}
    text = as_geojson([(ring, HOUSE)], crs={"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}})
    for settings, frame in (
        ({}, None),
        ({"area.projection": f"EPSG:{code}"}, None),
        ({"area.lon_deg": lon_deg, "area.lat_deg": lat_deg}, None),
        ({}, Georeference(f"EPSG:{code}", 0, 0)),
    ):
        assert town_of(text, area | settings, frame).footprints[0].hausdorff_distance(shapely.Polygon(ring)) < 1e-3
    with pytest.raises(InputError, match=r"Set area\.lon_deg"):
        town_of(text, frame=None)


def test_grid_north_is_said_with_the_projection_that_turns_it_to_true_north(caplog):
    text = as_geojson([(box(11.8985, 52.5001, 11.9015, 52.5002), HOUSE)])
    anchor = {"area.lon_deg": 11.9, "area.lat_deg": 52.5}
    (west, east, *_) = shapely.get_coordinates(town_of(text, anchor, None).footprints)
    assert np.degrees(np.arctan2(*(east - west))) == pytest.approx(90 - 2.3, abs=0.01)
    assert "grid north, as in SUMO's networks. Here that is 2.3° east of true north" in caplog.text
    anchor["area.projection"] = caplog.text.split('"')[1]
    (west, east, *_) = shapely.get_coordinates(town_of(text, anchor, None).footprints)
    assert west[1] == pytest.approx(east[1], abs=1e-3)


@pytest.mark.parametrize("saved", ["xml", "backwards", "new", "pbf"])
def test_osm_multipolygons_relations_and_clipped_ways(saved, caplog):
    osm = Osm(-1 if saved == "new" else 1)
    halves = osm.way([(0, 0), (30, 0), (30, 30)]), osm.way([(0, 0), (0, 30), (30, 30)])
    members = [
        *((way, "outer") for way in (*halves, osm.way(box(40, 0, 50, 10)))),
        (osm.way(box(9, 9, 19, 19)), "inner"),
    ]
    osm.relation({"type": "multipolygon", "building": "yes", "height": 1}, *(("way", *member) for member in members))
    cut = ("way", osm.way([(0, 50), (20, 50), (20, 70)]), "outer"), ("way", 999, "outer")
    osm.relation({"type": "multipolygon", "building": "yes", "height": 2}, *cut)
    osm.way(box(100, 0, 110, 10), {"building": "yes", "height": 3}, missing=[(100, 0)])
    osm.way(box(120, 0, 130, 10), {"building": "yes"}, missing=box(120, 0, 130, 10))
    outline, wing = osm.way(box(200, 0, 220, 20)), osm.way(box(200, 0, 205, 20), {"height": 4})
    osm.relation({"type": "building", "height": 5}, ("way", outline, "outline"), ("way", wing, "part"))
    osm.way(box(300, 0, 310, 10), {"building": "house"})
    osm.way(box(9000, 0, 9010, 10), HOUSE)
    osm.way([(0, -9), (99, -9)], {"highway": "primary"})
    if saved == "new":
        osm.way(box(400, 0, 410, 10), HOUSE, extra="action='delete'")
    text = osm.text(backwards=saved == "backwards")
    found = sorted(solids_of(town_of(as_pbf(text) if saved == "pbf" else text)), key=lambda solid: solid[1])
    assert found == [(900, 1), (200, 2), (50, 3), (100, 4), (300, 5), (100, 12)]
    assert "3 buildings lack some of their nodes" in caplog.text


@pytest.mark.parametrize(
    ("owner", "limit", "value", "written", "message"),
    [
        (geojson, "FEATURES", 2, as_lines, "over 2 features"),
        (limits, "GEOJSON_MB", 0, as_geojson, "more than 0 MB"),
        (limits, "BUILDING_CORNERS", 14, as_geojson, "14 corners"),
        (sizes, "RINGS", 2, as_osm, "over 2 outlines"),
        (osmfile, "OSM_PBF_MB", 0, lambda shapes: as_pbf(as_osm(shapes)), "over 0 MB"),
    ],
)
def test_each_limit_is_named(owner, limit, value, written, message, monkeypatch):
    monkeypatch.setattr(owner, limit, value)
    with pytest.raises(InputError, match=message):
        town_of(written([(PLOT, HOUSE)] * 3))


CAPPED = """
import resource, sys
from pathlib import Path
from raise_cli import InputError
from raise_cli.buildings import osm
from tests.maps import town_of
import psutil
room = psutil.Process().memory_info().vms + 600 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for name in sys.argv[1:]:
    try:
        town_of(Path(name).read_bytes())
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_small_files_that_unzip_to_huge_ones_are_refused_within_600_mb_and_30_s():
    triangle = b'{"type":"Polygon","coordinates":[[[0,20],[9,20],[0,29]]]}'
    bombs = [
        ("not valid GeoJSON", b'{"type":"FeatureCollection","features":[', b"{},"),
        ("one feature takes over 8 MB", b'{"type":"Polygon","coordinates":[', b"[],"),
        ("unzips to over 100 times", triangle, b" "),
        ("unzips to over 100 times", b'<osm version="0.6"><way id="1">', b'<nd ref="1"/>'),
        ("unzips to over 100 times", b"<additional>", b"<a/>"),
        ("a tag of over 1 MB", b'<osm version="0.6"><node id="', b"1"),
    ]
    for index, (expected, start, unit) in enumerate(bombs):
        size_mb = 9 if expected.startswith("unzips") else 99
        Path(str(index)).write_bytes(gzip.compress(start) + gzip.compress(unit * (2**20 // len(unit))) * size_mb)
    command = [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{CAPPED}"]
    done = subprocess.run([*command, *map(str, range(len(bombs)))], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    for (expected, *_), message in zip(bombs, done.stdout.splitlines(), strict=True):
        assert expected in message
