"""Slopes, tunnels and bridges."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from raise_cli import InputError, load_config, load_traffic
from raise_cli.cli.init import init
from raise_cli.config.area import Area
from raise_cli.traffic.area import from_area_frame, within
from raise_cli.traffic.ground import Ground
from raise_cli.traffic.levels import one_level, warn_of_levels
from tests.helpers import trace_of
from tests.maps import as_geojson, as_polygons, box, town_of
from tests.scenes import generators


def road(z_m, grade=0.0, lanes_m=(-2, 2), heading_deg=90, length_m=300, gap_m=3.0):
    """Vehicles on a straight road through the origin, which is `z_m` high there."""
    along_m, axis = np.arange(-length_m / 2, length_m / 2, gap_m), Area(heading_deg=heading_deg)
    return [
        (*from_area_frame(axis, at_m, left_m), 10, heading_deg, z_m + grade * at_m)
        for left_m in lanes_m
        for at_m in along_m
    ]


def fitted(vehicles, **flags):
    """The config that init writes for vehicles that stay as they are for three instances."""
    rows = (
        f"{time},{time},v{index},{x},{y},{z},{speed},{heading}"
        for time in range(3)
        for index, (x, y, speed, heading, z) in enumerate(vehicles)
    )
    Path("t.csv").write_text("\n".join(["instance,time_s,vehicle_id,x_m,y_m,z_m,speed_mps,heading_deg", *rows]))
    init(trace=Path("t.csv"), force=True, **flags)
    return load_config("site.yaml")


@given(generators)
def test_the_ground_is_level_with_the_street_whatever_runs_under_it(random):
    grade, heading_deg = random.uniform(-0.15, 0.15), random.uniform(0, 360)
    scene = road(400, grade, heading_deg=heading_deg, gap_m=random.uniform(1, 8))
    tunnel = road(388, grade, (0,), heading_deg + random.choice([0, 90]), length_m=random.choice([0, 250]), gap_m=1)
    along_m, left_m = random.uniform(-140, 140, 20), random.uniform(-40, 40, 20)
    found_m = Ground(trace_of(scene + tunnel)).z_m(*from_area_frame(Area(heading_deg=heading_deg), along_m, left_m))
    assert found_m == pytest.approx(400 + grade * along_m, abs=0.02)


def test_the_ground_follows_a_hill_and_is_not_carried_on_beyond_the_traffic():
    hill = Ground(trace_of([(x, 0, 10, 90, 20 * np.cos(x / 100)) for x in np.arange(-300, 300.0)]))
    assert hill.z_m([-200, 0, 100, 5000], 15) == pytest.approx(20 * np.cos([2, 0, 1, 3]), abs=0.3)
    assert Ground(trace_of([(0, 0, 10, 90, 7.125)])).z_m(50, 50) == 7.125


def test_a_noisy_z_is_one_level():
    noise_m = iter(np.random.default_rng(0).normal(0, 3, 6000))
    trace = trace_of([(*vehicle[:4], 400 + next(noise_m)) for vehicle in road(0, gap_m=0.1)])
    assert one_level(Area(), trace) == Area()
    assert Ground(trace).z_m(np.arange(-100, 100, 10), 10) == pytest.approx(400, abs=2)


def test_poles_facades_servers_and_buildings_stand_on_a_slope(caplog):
    houses = [(box(x, -30, x + 30, -16), {"building": "yes", "height": 6}) for x in (-100, 60)]
    Path("b.xml").write_text(as_polygons(houses))
    config = fitted(road(424, 0.08), at="0,0", buildings=Path("b.xml"))
    assert {site.name for site in config.ris.sites} >= {"facade-1", "facade-2", "pole-1"}
    for site in config.ris.sites:
        heights_m = np.array([site.altitude_min_m, site.altitude_max_m]) - (424 + 0.08 * site.x_m)
        assert heights_m == pytest.approx([3, 12 if "pole" in site.name else 6])
    for servers in (config.servers, fitted(road(424, 0.08), at="0,0").servers):
        assert [z - 0.08 * x for x, _, z in servers.positions_m] == pytest.approx([430] * 4)

    trace = load_traffic(config)
    town = town_of(as_polygons(houses), trace=trace)
    assert (town.grounds_m, town.tops_m) == (pytest.approx([417.2, 430]), pytest.approx([423.2, 436]))
    assert "WARNING" not in caplog.text
    assert town_of(as_polygons(houses), {"buildings.ground_m": 424.3}, trace=trace).tops_m.tolist() == [430.3] * 2
    assert "but the road runs from 416" in caplog.text


@pytest.mark.parametrize(
    ("street_m", "grade", "other"),
    [
        (0, 0, road(-12, gap_m=1)),
        (0, 0, road(8, gap_m=1)),
        (0, 0, road(-6, heading_deg=0, gap_m=1)),
        (400, 0, road(388, lanes_m=(14,), gap_m=1)),
        (400, 0.08, road(394, 0.08, gap_m=1)),
    ],
    ids=["tunnel", "viaduct", "crossing", "beside", "sloping"],
)
def test_init_keeps_the_street_apart_from_a_busier_level(street_m, grade, other, caplog):
    config = fitted(road(street_m, grade) + other, at="0,0")
    trace = load_traffic(config)
    inside = within(config.area, trace)
    assert inside.z_m - grade * inside.x_m == pytest.approx(street_m)
    assert inside.vehicles >= 3 * 132
    assert (config.ris.altitude_min_m, config.servers.height_m) == (street_m, street_m + 6)
    assert "more than one level" in caplog.text
    warn_of_levels(config.area, trace)
    assert "all of it counts" not in caplog.text
    warn_of_levels(Area(width_m=32), trace)
    assert f"area.z_min_m to {street_m - 1.2:g}, area.z_max_m to {street_m + 1.2:g}" in caplog.text


def test_z_limits_choose_the_level():
    both = road(0) + road(-12)
    config = fitted(both, settings=["area.z_max_m=-5"])
    assert (set(within(config.area, load_traffic(config)).z_m), config.servers.height_m) == ({-12}, -6)
    with pytest.raises(InputError, match="z runs from -12 m to 0 m"):
        fitted(both, settings=["area.z_min_m=5"])
    with pytest.raises(InputError, match=r"z_min_m \(5\) is above z_max_m"):
        load_config(None, {"area.z_min_m": 5, "area.z_max_m": 1})


def test_facades_are_walls_that_exist():
    shapes = [
        (box(-90, -25, -70, -10), {"building": "roof"}),
        (box(-60, -25, -40, -10), {"building": "parking", "location": "underground"}),
        (box(-10, -40, 10, -12), {"building:part": "yes", "height": 8}),
        (box(-10, -40, 10, -20), {"building:part": "yes", "height": 50, "min_height": 8}),
        (box(40, -40, 60, -12), {"building:part": "yes", "height": 8}),
        (box(40, -40, 60, -12), {"building:part": "yes", "height": 30, "min_height": 8}),
    ]
    Path("b.json").write_text(as_geojson(shapes))
    sites = fitted(road(0), at="0,0", buildings=Path("b.json")).ris.sites
    facades = [(site.x_m, site.y_m, site.altitude_min_m, site.altitude_max_m) for site in sites if "fac" in site.name]
    assert facades == [(0, -11.7, 3, 8), (50, -11.7, 3, 30)]
