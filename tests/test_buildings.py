import gzip
import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyproj
import pytest
import shapely
from hypothesis import given

from raise_cli import InputError, evaluate, load_config, load_traffic, place
from raise_cli.buildings.tags import height_m
from raise_cli.buildings.town import load_town
from raise_cli.model import reference
from raise_cli.model.placement import Placement
from tests.helpers import ROOT, SMALL, run, scene_of, small_config, sumo, trace_of
from tests.scenes import generators

WALL = [(-200, -6), (200, -6), (200, -4), (-200, -4)]


def poly(corners, height=None, kind="building", name="b", extra=""):
    shape = " ".join(f"{x},{y}" for x, y in corners)
    tag = f'<param key="height" value="{height}"/>' if height else ""
    return f'<poly id="{name}" type="{kind}" shape="{shape}" {extra}>{tag}</poly>'


def with_buildings(*polys):
    Path("b.xml").write_text(f"<additional>{''.join(polys)}</additional>")
    return {"buildings.file": "b.xml"}


def view_of(settings, trace):
    config = load_config(None, settings)
    return scene_of(config, trace).seen_from(config.ris.mounts[0])


def town(content, settings=None):
    Path("b.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    config = load_config(None, settings)
    return load_town(Path("b.dat"), config.buildings, config.area, None)


def passes_through(corners, top_m, start, end):
    """By brute force: cut the segment at every wall, and test the ends of each piece that lies in the footprint."""
    cuts = [0.0, 1.0]
    for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        way, along = np.linalg.solve(np.column_stack([(end - start)[:2], a - b]), a - start[:2])
        cuts += [way] * bool(0 < way < 1 and 0 <= along <= 1)
    cuts.sort()
    for first, last in pairwise(cuts):
        x, y, _ = start + (first + last) / 2 * (end - start)
        (x0, y0), (x1, y1) = corners.T, np.roll(corners, -1, axis=0).T
        inside = (((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))).sum() % 2
        if inside and min(start[2] + way * (end[2] - start[2]) for way in (first, last)) < top_m:
            return True
    return False


@given(generators)
def test_blockage_equals_a_brute_force_check(random):
    origin = random.uniform(-5e6, 5e6, 2)
    prisms = []
    while len(prisms) < 6:  # stars, most of them concave, some over the road
        angles = (np.arange(8) + random.uniform(0, 0.9, 8)) * np.pi / 4
        corners = random.uniform(-70, 70, 2) + random.uniform(4, 22, (8, 1)) * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
        if not shapely.Polygon(corners).intersects(shapely.MultiPoint([(0, 0), (20, 30)])):
            prisms.append((corners, random.uniform(3, 40)))
    settings = with_buildings(*(poly(corners + origin, top_m) for corners, top_m in prisms))
    settings |= {
        "area.x_m": origin[0],
        "area.y_m": origin[1],
        "area.width_m": 200,
        "buildings.ground_m": 0,
        "ris.x_m": origin[0],
        "ris.y_m": origin[1],
    }
    settings["servers.positions_m"] = [[origin[0] + 20, origin[1] + 30, random.uniform(2, 50)]]
    vehicles = [
        (*origin + random.uniform(-95, 95, 2), 15, random.uniform(0, 360), random.choice([0, 0, 30])) for _ in range(12)
    ]
    view = view_of(settings, trace_of(vehicles))
    points = np.vstack([view.demand.cells_m, view.servers_m]) - [*origin, 0]
    for point, clear_from_m in zip(points, [*view.cell_clear_from_m, *view.server_clear_from_m], strict=True):
        edges = [clear_from_m - 0.05, clear_from_m + 0.05] if abs(clear_from_m) < 200 else []
        for altitude_m in (random.uniform(0, 90), *edges):
            blocked = any(passes_through(*prism, np.array([0, 0, altitude_m]), point) for prism in prisms)
            assert blocked == (altitude_m < clear_from_m)


def test_a_wall_gives_its_least_clear_altitude():
    """From y = -12 the wall's far top edge is 8 m away and 10 m up. Similar triangles give the altitudes."""
    view = view_of(
        with_buildings(poly(WALL, 10)), trace_of([(0, 4, 0, 90), (30, 0, 0, 90), (0, -7, 0, 90), (0, -5, 0, 90)])
    )
    assert view.cell_clear_from_m == pytest.approx([1.5 + 8.5 * 16 / 8, 1.5 + 8.5 * 12 / 4, -np.inf, np.inf], abs=1e-4)
    assert view.server_clear_from_m == pytest.approx([6 + 4 * 24 / 16] * 4, abs=1e-4)


@pytest.mark.parametrize("inside_m", [0, 0.01])
def test_a_facade_mount_is_not_blocked_by_its_own_wall(inside_m):
    house = poly([(-20, -30), (20, -30), (20, -12), (-20, -12)], 30)
    settings = with_buildings(house) | {"ris.y_m": -12 - inside_m, "area.width_m": 200}
    view = view_of(settings, trace_of([(5, 0, 0, 90), (60, -12, 0, 90), (0, -48, 0, 90)]))
    assert view.cell_clear_from_m == pytest.approx([-np.inf, -np.inf, 58.5], abs=1e-4)


def test_a_panel_or_server_inside_a_building_is_named():
    block = [(-30, -20), (-10, -20), (-10, 20), (-30, 20)]
    with pytest.raises(InputError, match=r'Server 1, at .* 5\.00 m inside building "town hall"'):
        place(small_config(with_buildings(poly(block, name="town hall"))))
    settings = {"ris.x_m": -15, "servers.height_m": 13, "buildings.file": "b.xml"}
    with pytest.raises(InputError, match="The RIS, at"):
        place(small_config(settings))
    assert place(small_config(settings | {"ris.altitude_min_m": 12}), picture=False).best  # on the roof


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        *(({"height": text}, 12.5) for text in ("12.5", "12,5", "12.5 m", " 12,5m ", "12.5 Metres", "9;12.5", 12.5)),
        ({"height": "41'"}, 12.4968),
        ({"building:levels": "4"}, 12),
        ({"height": "tall", "building:levels": 2}, 6),
        *(({"height": text}, None) for text in ("", "nan", "-3", "0", "1e9")),
    ],
)
def test_heights_as_people_type_them(tags, expected):
    assert height_m(tags, 3) == (expected and pytest.approx(expected))


def test_only_buildings_block_and_odd_outlines_work(caplog):
    square = [(0, 20), (10, 20), (10, 30), (0, 30)]
    shapes = [
        poly(square, "12 m"),
        poly([*square, square[0]], kind="building.house"),
        poly([(0, 20), (10, 30), (10, 20), (0, 30)]),
        poly([(0, 20), (10, 20), (5, 25), (10, 30), (0, 30), (5, 25)]),
        poly(square[:2]),
        *(poly(square, kind=kind) for kind in ("leisure.park", "water", "landuse.residential", "building.no")),
    ]
    found = town(
        gzip.compress(f"<additional>{''.join(shapes)}</additional>".encode()), {"buildings.default_height_m": 7}
    )
    assert (shapely.area(found.footprints).tolist(), found.tops_m.tolist()) == ([100, 100, 50, 50], [12, 7, 7, 7])
    assert "4 buildings; 5 other shapes" in caplog.text
    assert "3 of the 4 buildings have an assumed height of 7 m" in caplog.text


def test_every_format_gives_the_same_footprint():
    utm, anchor = pyproj.Proj("EPSG:32632"), {"area.lon_deg": 11.03, "area.lat_deg": 49.57}
    metres = np.array([(0.0, 20), (30, 20), (30, 45), (0, 45), (0, 20)])
    grid = metres + utm(11.03, 49.57)
    degrees = np.column_stack(utm(*grid.T, inverse=True))

    def geojson(ring, **more):
        feature = {
            "properties": {"building": "yes", "height": "9"},
            "geometry": {"type": "MultiPolygon", "coordinates": [[ring.tolist()]]},
        }
        park = feature | {"properties": {"leisure": "park"}}
        return json.dumps({"type": "FeatureCollection", "features": [feature, park], **more})

    nodes = "".join(f'<node id="{n + 1}" lon="{lon}" lat="{lat}"/>' for n, (lon, lat) in enumerate(degrees[:4]))
    way = "".join(f'<nd ref="{n}"/>' for n in (1, 2, 3, 4, 1)) + '<tag k="building" v="yes"/><tag k="height" v="9"/>'
    Path("map.osm").write_text(f'<osm>{nodes}<way id="7">{way}</way></osm>')
    Path("types.xml").write_text('<polygonTypes><polygonType id="building" name="building"/></polygonTypes>')
    flags = "--osm-files map.osm --type-file types.xml --all-attributes --proj.plain-geo --proj.utm -o converted.xml"
    sumo("polyconvert", *flags.split(), "--precision.geo", 8)

    for content in (
        geojson(degrees),
        geojson(metres),
        geojson(grid, crs={"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}}),
        f"""<additional>{poly(degrees, 9, extra='geo="1"')}</additional>""",
        Path("converted.xml").read_text(),
    ):
        found = town(content, anchor)
        assert found.tops_m.tolist() == [9]
        assert shapely.hausdorff_distance(found.footprints[0], shapely.Polygon(metres)) < 0.02
    with pytest.raises(InputError, match=r"Set area\.lon_deg"):
        town(geojson(degrees))


def test_buildings_apply_in_every_method_and_evaluate_counts_their_toll():
    config = small_config(with_buildings(poly([(-30, -10), (-3, -10), (-3, -9), (-30, -9)], 48)))
    blocked, free = place(config, "all", picture=False), place(small_config(), picture=False).best
    view = scene_of(config, load_traffic(config)).seen_from(config.ris.mounts[0])
    for entry in blocked.results:
        served = reference.served(view, Placement(entry.altitude_m, entry.tilt_deg, 0), entry.method == "greedy")
        assert served.mean() == entry.throughput <= blocked.best.upper_bound < free.throughput
    assert blocked.best.proved
    tasks, before = evaluate(config, 57, 72).tasks, evaluate(small_config(), 57, 72).tasks
    assert tasks["buildings"] > before["buildings"] == 0
    assert tasks["weak_signal"] == before["weak_signal"]


def test_one_site_and_no_buildings_change_nothing():
    def answers(change):
        results = place(small_config(change), "all", picture=False).results
        return [entry.model_dump(exclude={"seconds", "site", "sites"}) for entry in results]

    site = {"ris.x_m": 77, "ris.sites": [{"name": "a", "x_m": 0, "y_m": -12, "azimuth_deg": 0}]}
    assert answers({}) == answers(site) == answers(with_buildings(poly(WALL, 99, kind="water")))


def test_sites_are_ranked_and_a_dropped_one_could_not_have_won():
    config = load_config("street.yaml")
    best = place(config, picture=False).best
    assert [site.throughput for site in best.sites] == sorted((site.throughput for site in best.sites), reverse=True)
    assert (best.site, best.proved) == (best.sites[0].name, True)
    assert evaluate(config, best.altitude_m, best.tilt_deg, site=best.site).throughput == best.throughput
    dropped = [site for site in best.sites if site.stop == "dropped"]
    assert dropped
    for site in dropped:
        alone = [one.model_dump() for one in config.ris.sites if one.name == site.name]
        optimum = place(load_config("street.yaml", {"ris.sites": alone}), picture=False).best.throughput
        assert site.throughput <= optimum <= site.upper_bound <= best.throughput
    assert (
        "Choose one with --site"
        in run("evaluate", "--config", ROOT / "configs/street.yaml", "--altitude", 9, "--tilt", 9, status=2).stderr
    )


def test_no_reachable_height_is_said_with_what_would_help():
    settings = with_buildings(poly([(-200, -10), (200, -10), (200, -9), (-200, -9)], 30))
    settings |= {"traffic.trace": SMALL, "ris.altitude_max_m": 20, "radio.los_model": "clear"}
    diagnosis = place(load_config(None, settings)).diagnosis
    assert "Buildings block every link" in diagnosis
    needed_m = float(diagnosis.partition("served at ")[2].split()[0])
    assert place(load_config(None, settings | {"ris.altitude_max_m": needed_m}), picture=False).best
    assert not place(load_config(None, settings | {"ris.altitude_max_m": needed_m - 0.1}), picture=False).best
