"""Where sites are proposed, and what becomes of the user's own."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
import yaml

from raise_cli import InputError, Trace, evaluate, load_config, load_plan, load_traffic, place, plan
from raise_cli.cli.init import init
from raise_cli.cli.report import report
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.sites.district import DistrictSites
from raise_cli.sites.proposals import Proposals
from raise_cli.sites.streets import junctions_m, points_along
from raise_cli.sites.tracks import Tracks
from raise_cli.traffic.ground import ground_of
from tests.helpers import CROSSING, STREET, sumo
from tests.maps import FRAME, Osm, as_geojson, box, degrees

AREA = {"area.length_m": 400, "area.width_m": 300, "radio.model": "physical", "servers.positions_m": []}
WEST_EAST = [(-200, -5.5), (200, -5.5)]
SHORE = [(-300, -4.5), (0, -4.5), (300, -4.5)]


def trace_along(*roads):
    """From the ends of straight roads, each with a z."""
    rows = [
        (*at_m, np.degrees(np.arctan2(*np.subtract(b, a))), z) for a, b, z in roads for at_m in np.linspace(a, b, 90)
    ]
    x_m, y_m, heading_deg, z_m = np.array(rows).T
    state = {"x_m": x_m, "y_m": y_m, "z_m": z_m, "heading_deg": heading_deg}
    return replace(
        Trace.from_arrays(time_s=0, vehicle_id=np.arange(len(rows)), speed_mps=5, **state), georeference=FRAME
    )


TRAFFIC = trace_along(((-150, 0), (150, 0), 0), ((0, 100), (0, 8), 0))


def tee(**main):
    """A main street along x, with a side street to the north, so that the nearest free ground is to the south."""
    osm = Osm()
    osm.way([(-150, 0), (0, 0), (150, 0)], {"highway": "secondary", **main})
    osm.way([(0, 0), (0, 100)], {"highway": "residential"})
    return osm


def offered(config, trace=TRAFFIC):
    ground = ground_of(config.area, trace, None)
    sites = DistrictSites(config, surroundings_of(config, trace, True).land, trace, ground)
    names, servers_m = sites.for_servers(np.zeros((0, 3)))
    return dict(zip(names, servers_m.tolist(), strict=True)), sites.for_panels(servers_m)


def config_on(osm, settings=None):
    Path("map.osm").write_text(osm if isinstance(osm, str) else osm.text())
    return load_config(None, AREA | {"area.map": "map.osm", **(settings or {})})


def places_on(osm, settings=None):
    servers, mounts = offered(config_on(osm, settings))
    return np.array([at[:2] for at in servers.values()] + [(mount.x_m, mount.y_m) for mount in mounts])


def near_junction(places_m):
    return places_m[np.hypot(*places_m.T) < 35]


@pytest.mark.parametrize(
    ("line", "tags", "south_m", "north_m"),
    [
        (WEST_EAST, {"highway": "service"}, -8, -3),
        (WEST_EAST, {"highway": "residential", "access": "no", "bus": "designated", "lanes": "4"}, -12.5, 0),
        (WEST_EAST, {"highway": "busway", "width": "40 ft"}, -11.5, 0),
        (WEST_EAST, {"highway": "cycleway"}, -6.7, -4.3),
        (WEST_EAST, {"railway": "tram"}, -7, -4),
        (WEST_EAST, {"railway": "rail", "tracks": "3", "bridge": "yes"}, -10, 0),
        (WEST_EAST, {"waterway": "canal"}, -10, 0),
        (box(-200, -60, 200, -4), {"natural": "water"}, -60, -4),
        (box(-200, -60, 200, -4), {"highway": "service", "area": "yes"}, -60, -4),
        (SHORE, {"natural": "coastline"}, -400, -4.5),
    ],
)
def test_nothing_is_proposed_on_a_carriageway_on_rails_or_in_water(line, tags, south_m, north_m):
    def on_it(places_m):
        return ((south_m < places_m[:, 1]) & (places_m[:, 1] < north_m)).sum()

    osm = tee()
    assert on_it(places_on(osm))
    osm.way(line, tags)
    assert not on_it(places_m := places_on(osm))
    assert len(near_junction(places_m)) >= 2


@pytest.mark.parametrize("tags", [{"railway": "subway", "tunnel": "yes"}, {"highway": "footway"}, {"railway": "razed"}])
def test_tunnels_and_pavements_leave_the_ground_free(tags):
    osm = tee()
    osm.way(WEST_EAST, tags)
    assert places_on(osm).tolist() == places_on(tee()).tolist()


@pytest.mark.parametrize("shore", [SHORE, SHORE[::-1]])
def test_a_river_that_the_extract_cuts_is_on_the_side_without_roads(shore):
    osm = tee()
    osm.relation({"type": "multipolygon", "natural": "water"}, ("way", osm.way(shore), "outer"), ("way", 99, "outer"))
    assert places_on(osm)[:, 1].min() > 0


def test_a_cut_outline_in_mid_river_floods_no_street():
    for line in ([(-900, -200), (900, -200)], [(900, -200), (-900, -200)]):
        osm = tee()
        osm.relation({"type": "multipolygon", "natural": "bay"}, ("way", osm.way(line), "outer"), ("way", 99, "outer"))
        assert places_on(osm).tolist() == places_on(tee()).tolist()


def test_an_island_is_land():
    osm = tee()
    rings = ("way", osm.way(box(-900, -900, 900, 900)), "outer"), ("way", osm.way(box(-160, 0, 160, 110)), "inner")
    osm.relation({"type": "multipolygon", "natural": "water"}, *rings)
    assert 0 < places_on(osm)[:, 1].min() < 10


def test_a_road_is_as_wide_as_its_tags_say_though_one_lane_is_used():
    assert abs(places_on(tee(lanes="8"))[:, 1]).min() > 14
    assert 5.7 < abs(places_on(tee(**{"parking:both": "lane"}))[:, 1]).min() < 8


def test_nothing_stands_where_the_data_ends():
    osm = tee()
    (west, south), (east, north) = degrees([(-140, -2), (140, 90)])
    bounds = f'<bounds minlon="{west}" minlat="{south}" maxlon="{east}" maxlat="{north}"/>'
    places_m = places_on(osm.text().replace("<node", bounds + "<node", 1))
    assert places_m[:, 1].min() > 0
    assert abs(places_m[:, 0]).max() < 138
    ends = shapely.multipoints([(-150, 0), (150, 0), (0, 100)])
    assert shapely.distance(ends, shapely.points(places_on(osm))).min() > 15


def test_a_flyover_is_no_junction():
    osm = Osm()
    osm.way([(-90, 0), (90, 0)], {"highway": "primary"})
    osm.way([(60, -80), (60, 80)], {"highway": "motorway", "bridge": "yes"})
    osm.way([(-90, 0), (-90, 60), (-20, 60)], {"highway": "residential"})
    flat = trace_along(((-90, 0), (90, 0), 0), ((60, -80), (60, 80), 0))
    config = config_on(osm)
    found_m = Proposals(surroundings_of(config, flat, True).land, flat, config.area, None).junctions_m()
    assert np.hypot(*(found_m - (60, 0)).T).min() > 20
    assert np.hypot(*(found_m - (-90, 0)).T).min() < 0.1


def test_in_a_bare_trace_junctions_are_where_headings_cross_on_one_level():
    def found(*roads):
        tracks = Tracks(trace_along(((-90, 0), (90, 0), 0), *roads))
        return junctions_m(tracks.crossings_m(), tracks.seen_m)

    assert found(((30, -50), (-10, 50), 0)).tolist() == [[10, 0]]
    assert found(((0, 80), (0, 3), 0)).tolist() == [[0, 0]]
    assert np.hypot(*found(((0, -90), (0, 90), 8)).T).min() > 5


def test_a_network_gives_its_unused_lanes_and_leaves_its_pavements_free():
    nodes = {"w": (-150, 0), "c": (0, 0), "e": (150, 0), "n": (0, 100)}
    Path("n.xml").write_text(
        f"<nodes>{''.join(f'<node id={n!r} x={str(x)!r} y={str(y)!r}/>' for n, (x, y) in nodes.items())}</nodes>"
    )
    edges = (
        f'<edge id="{a}{b}" from="{a}" to="{b}" numLanes="4" sidewalkWidth="6"/>'
        for a, b in ("wc", "cw", "ce", "ec", "nc")
    )
    Path("e.xml").write_text(f"<edges>{''.join(edges)}</edges>")
    sumo("netconvert", "-n", "n.xml", "-e", "e.xml", "-o", "a.net.xml", "--offset.disable-normalization")
    Path("a.sumocfg").write_text('<configuration><net-file value="a.net.xml"/></configuration>')
    servers, mounts = offered(load_config(None, AREA | {"traffic.sumo_config": "a.sumocfg"}))
    across_m = np.abs([at[1] for at in servers.values()] + [mount.y_m for mount in mounts])
    assert 12.8 + 0.9 <= across_m.min() < 12.8 + 6


@pytest.mark.parametrize("grade", [0, 0.05])
def test_a_bare_trace_says_so_and_its_sites_stand_on_their_own_ground(grade, caplog):
    config = load_config(CROSSING, {"ris.altitude_min_m": 0, "ris.altitude_max_m": 90, "servers.positions_m": []})
    trace = load_traffic(config)
    trace = replace(trace, z_m=400 + grade * trace.x_m)
    servers, mounts = offered(config, trace)
    servers_m, at_m = np.array(list(servers.values())), np.array([(mount.x_m, mount.y_m) for mount in mounts])
    places = shapely.points(np.vstack([at_m, servers_m[:, :2]]))
    assert shapely.distance(shapely.union_all(surroundings_of(config, trace).town.footprints), places).min() > 0.29
    assert shapely.distance(shapely.multipoints(np.column_stack([trace.x_m, trace.y_m])), places).min() > 2
    assert np.hypot(*servers_m[:, :2].T).min() < 15  # the junction has one
    assert "too sparse" in caplog.text
    assert "proposed from where vehicles drove" in caplog.text
    assert servers_m[:, 2] == pytest.approx(406 + grade * servers_m[:, 0], abs=0.6)
    above_m = np.array([mount.altitudes_m for mount in mounts]) - (400 + grade * at_m[:, :1])
    assert (above_m.min(), above_m.max()) == pytest.approx((4, 10), abs=1)
    facades_m = at_m[[mount.name.startswith("facade") for mount in mounts]]
    assert len(facades_m) > 150
    assert abs(facades_m).min(axis=1) == pytest.approx(10.7)  # on the street fronts, and on no back wall


def test_a_server_is_on_top_of_its_pole_and_a_panel_no_higher(caplog):
    rows = {"A 1": ((-20, 6), "30 ft"), "low": ((20, 6), "3.5 m"), "bare": ((60, 6), ""), "lane": ((90, 1), "5 m")}
    lines = [f"{name},{degrees([at])[0][1]},{degrees([at])[0][0]},{height}" for name, (at, height) in rows.items()]
    Path("poles.csv").write_text("\n".join(["id,lat,lon,height", *lines, "far,50,12,5 m"]))
    raised = replace(TRAFFIC, z_m=TRAFFIC.z_m + 100)
    servers, mounts = offered(
        config_on(tee(), {"plan.server_sites": "poles.csv", "plan.panel_sites": "poles.csv"}), raised
    )
    assert servers == {"A 1": [-20, 6, 109.144], "low": [20, 6, 103.5], "bare": [60, 6, 106], "lane": [90, 1, 105]}
    assert [mount.altitudes_m for mount in mounts] == [(104, 109.14), (103.5, 103.5), (104, 108), (104, 105)]
    assert 'plan.server_sites: 1 of 4 sites seem to be where nothing can stand: "lane" on a carriageway' in caplog.text


def test_lamps_are_the_maps_lamps_and_its_signals_at_the_kerb():
    osm = tee()
    with pytest.raises(InputError, match="has none near the area"):
        places_on(osm, {"plan.server_sites": "lamps"})
    with pytest.raises(InputError, match=r"no map\. Set area\.map"):
        offered(load_config(None, AREA | {"plan.panel_sites": "lamps"}))
    for number, at, tags in (
        (70, (50, 7), {"highway": "street_lamp", "height": "9"}),
        (71, (-60, 0), {"highway": "traffic_signals"}),
    ):
        osm.nodes.append(
            '<node id="{}" lon="{:.7f}" lat="{:.7f}">{}</node>'.format(number, *degrees([at])[0], osm._tags(tags))
        )
    servers, _ = offered(config_on(osm, {"plan.server_sites": "lamps"}))
    assert servers["node/70"] == pytest.approx([50, 7, 9], abs=0.02)
    assert 4.4 < abs(servers["node/71"][1]) <= 5.1


def test_nothing_is_put_in_a_zone_to_keep_out_of(caplog):
    Path("zones.geojson").write_text(as_geojson([(degrees(box(-500, -500, 500, 0)), {"landuse": "park"})]))
    assert places_on(tee(), {"plan.keep_out": "zones.geojson"})[:, 1].min() > 0
    own = {"plan.keep_out": "zones.geojson", "plan.server_sites_m": [[0, -9, 6], [9, 9, 6]]}
    assert offered(config_on(tee(), own))[0] == {"listed-2": [9, 9, 6]}
    assert "1 of 2 sites are in plan.keep_out, and are left out" in caplog.text


def test_ids_reach_the_plan_its_page_and_its_exports_and_a_pole_indoors_is_kept():
    Path("poles.csv").write_text("id,x_m,y_m,height_m\n=LP<1>,9,-9,7\nindoors,40,40,7\n")
    lists = {"plan.server_sites": "poles.csv", "servers.positions_m": [], "area.lon_deg": 11, "area.lat_deg": 49}
    config = load_config(CROSSING, lists)
    found = plan(config, servers=2)
    assert (found.servers[0].site, found.servers[0].z_m, found.searched.server_sites) == ("=LP<1>", 7, 2)
    assert '"indoors" in a building' in found.warnings[0]
    found.save("plan.json")
    assert evaluate(config, plan=load_plan("plan.json")).throughput == found.throughput
    report([Path("plan.json")], [Path(f"plan.{ending}") for ending in ("html", "csv", "geojson", "add.xml")])
    assert "=LP&lt;1&gt;" in Path("plan.html").read_text()
    assert "'=LP<1>" in Path("plan.csv").read_text()
    assert "=LP&lt;1&gt;" in Path("plan.add.xml").read_text()
    assert "=LP<1>" in [
        one["properties"].get("site") for one in json.loads(Path("plan.geojson").read_text())["features"]
    ]


def test_place_warns_of_a_site_in_a_lane():
    site = {"name": "gantry", "x_m": -50, "y_m": 2, "azimuth_deg": 0, "altitude_max_m": 9}
    result = place(load_config("street.yaml", {"ris.sites": [site], "traffic.instances": 5}), picture=False)
    assert '"gantry" on a carriageway' in result.warnings[0]


def test_a_plan_does_not_take_the_servers_that_init_made_up_as_built():
    init(sumo_config=STREET / "street.sumocfg", model="physical", settings=["traffic.instances=10"])
    config = load_config("site.yaml")
    bought = plan(config, budget=2, picture=False)
    assert ([server.new for server in bought.servers], bought.existing) == ([True, True], 0)
    assert "4 servers that this plan starts from are made up" in plan(config, panels=1, picture=False).warnings[0]
    released = yaml.safe_load(Path("site.yaml").read_text())
    released["servers"] = {"count": 4}
    Path("site.yaml").write_text(yaml.safe_dump(released))
    assert "made up" in plan(load_config("site.yaml"), budget=1, picture=False).warnings[0]


def test_init_keeps_the_maps_ground_and_copies_its_own_district():
    osm = tee()
    osm.way(box(-200, -60, 200, -4), {"natural": "water"})
    osm.way(box(10, 10, 60, 60), {"building": "yes"})
    Path("map.osm").write_text(osm.text())
    init(Path("city.yaml"), osm=Path("map.osm"), settings=["traffic.instances=10"])
    Path("map.osm").unlink()
    config = load_config("city.yaml")
    assert min(server.lat_deg for server in plan(config, budget=2, picture=False).servers) > 49
    init(Path("other.yaml"), config="city.yaml", settings=["task.deadline_s=0.2"])
    assert load_config("other.yaml") == load_config("city.yaml", {"task.deadline_s": 0.2})
    init(Path("street.yaml"), config="city.yaml", at="80,60")
    assert load_config("street.yaml").servers.count == 4


def test_a_lane_of_no_length_has_no_points():
    lines = [shapely.LineString([(1, 1), (1, 1)]), shapely.LineString([(0, 0), (2, 0)])]
    assert points_along(lines, 1).tolist() == [[0, 0], [1, 0], [2, 0]]


def test_nothing_stands_under_a_raised_building():
    osm = tee()
    osm.way(box(-40, -40, 40, -4), {"building": "yes", "min_height": 9, "height": 30})
    x_m, y_m = near_junction(places_on(osm, {"buildings.file": "map.osm"})).T
    assert len(x_m)
    assert (y_m > 0).all()
