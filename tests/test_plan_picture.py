"""What a plan stores for its map."""

import numpy as np
import pytest
import shapely
from pydantic import ValidationError

from raise_cli.model.links import CORNER, LOS, PANEL, REFLECTED, links_of
from raise_cli.planning.addresses import Addresses
from raise_cli.planning.picture import reach_of
from raise_cli.planning.townscape import townscape_of
from raise_cli.sites.land import Land
from raise_cli.sites.streets import RAILS, ROAD, WATER, Feature, StreetMap
from tests.maps import as_polygons, box, town_of
from tests.towns import crossing_plan

WINDOW = shapely.box(-100, -100, 100, 100)


def road(name, half_width_m, *points_m, kind=ROAD):
    return Feature(kind, shapely.LineString(points_m), half_width_m, name)


def mapped(*features):
    return StreetMap(list(features), [], [])


CROSSING = mapped(
    road("High\u00a0Street", 5, (-500, 0), (0, 0)),
    road("High\u00a0Street", 5, (0, 0), (500, 0)),
    road("Mill Lane", 3, (0, -500), (0, 500)),
    road("Cycleway 7", 1.25, (200, 8), (300, 8)),
    road("Tram 1", 1.7, (-500, -50), (500, -50), kind=RAILS),
    Feature(WATER, shapely.box(50, 50, 900, 900) - shapely.box(60, 60, 70, 70)),
)


def area_m2(rings_m):
    rings = [shapely.LinearRing(np.reshape(ring, (-1, 2))) for ring in rings_m]
    return sum(shapely.Polygon(ring).area * (1 if ring.is_ccw else -1) for ring in rings)


def stretches(scape):
    return [(one.name, *sorted(one.ends_m)) for one in scape.streets]


def test_the_ground_is_merged_at_its_width_and_cut_to_the_view():
    scape = townscape_of(Land(None, map=CROSSING), WINDOW)
    assert len(scape.carriageways_m) == 1
    assert area_m2(scape.carriageways_m) == pytest.approx(200 * 10 + 190 * 6, rel=0.01)
    assert area_m2(scape.water_m) == pytest.approx(50 * 50 - 10 * 10)
    assert scape.rails_m == [[-100, -50, 100, -50]]
    assert stretches(scape) == [("High Street", (-100, 0), (100, 0)), ("Mill Lane", (0, -100), (0, 100))]


def test_a_networks_lanes_make_one_stretch_across_a_junction_and_another_round_a_bend():
    lanes = [road("A", 1.6, (x_m, y_m), (x_m + 70, y_m)) for x_m in (-80, 10) for y_m in (-1.6, 1.6)]
    network = mapped(*lanes, road("A", 1.6, (90, 10), (90, 60)), road("B", 1.6, (5, 5), (5, 5)))
    scape = townscape_of(Land(None, network, mapped(road("", 3, (0, 0), (0, 50)))), WINDOW)
    assert stretches(scape) == [("A", (-80, 0), (80, 0)), ("A", (90, 10), (90, 60))]


@pytest.mark.parametrize(
    ("at_m", "pole", "expected"),
    [
        ((7, 11.7, 6), "new pole", ("High Street", "Mill Lane", "facade")),  # though Mill Lane is nearer
        ((5.7, 30, 6), None, ("Mill Lane", None, "facade")),
        ((7, 11.7, 6), "existing pole", ("Mill Lane", "High Street", "existing pole")),
        ((30, 20, 14), None, ("High Street", None, "roof")),
        ((250, 10, 6), "new pole", ("High Street", None, "new pole")),
        ((-200, 200, 6), None, (None, None, None)),
    ],
)
def test_an_item_names_its_street_and_what_it_is_mounted_on(at_m, pole, expected):
    town = town_of(as_polygons([(box(6, 12, 40, 40), {"building": "yes", "height": 12})]))
    found = Addresses(Land(town, map=CROSSING)).of(np.array(at_m), None, pole)
    assert tuple(map(found.get, ("street", "cross_street", "mounted_on"))) == expected


def test_a_square_is_reached_by_its_commonest_kind_of_path_if_half_of_its_tasks_have_one():
    square = np.array([0, 0, 0, 1, 1, 1, 2, 2])
    rows = [(0, 0, LOS), (1, 0, CORNER), (2, 0, CORNER), (3, 0, PANEL), (3, 0, PANEL), (4, 1, LOS), (6, 0, REFLECTED)]
    task, server, kind = np.array(rows).T
    links = links_of(task, server, -1, kind, 0, 0)
    assert [reach_of(links, server, square) for server in range(3)] == [{"corner": [0], "reflected": [2]}, {}, {}]


def test_a_reach_beyond_the_road_is_refused():
    with pytest.raises(ValidationError, match="a square that its roads lack"):
        crossing_plan(picture=crossing_plan().picture.model_dump() | {"reach": [{"los": [31]}]})
