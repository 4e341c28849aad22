"""Paths by way of walls and round corners: against Sionna RT, by hand, and the beam tracer against exact images."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from shapely import affinity

from raise_cli import InputError, links, load_config
from raise_cli.buildings.town import Town
from raise_cli.model import reflections
from raise_cli.model.links import KINDS, joined
from raise_cli.paths import tracing
from raise_cli.scene.scene import scene_of
from tests.helpers import DATA, trace_of
from tests.scenes import generators

SETTINGS = {
    "radio.model": "physical",
    "radio.nlos_model": "traced",
    "radio.frequency_ghz": 28,
    "radio.transmit_power_dbm": 23,
    "area.length_m": 1e4,
    "area.width_m": 1e4,
}
ONE_METRE_DB = 61.39  # at 28 GHz


def street(buildings, server_m, vehicles, sizes=None, **radio):
    """Of footprints with their heights, and of vehicles as `trace_of` takes them."""
    footprints, tops_m = np.array([one[0] for one in buildings], object), np.array([one[1] for one in buildings], float)
    town = Town(Path("town"), [""] * len(tops_m), footprints, tops_m, 0 * tops_m)
    given = {"servers.positions_m": [list(server_m)], "buildings.material": radio.pop("material", "concrete")}
    config = load_config(None, SETTINGS | given | {f"radio.{key}": value for key, value in radio.items()})
    trace = trace_of(vehicles)
    if sizes is not None:
        trace = replace(trace, **dict(zip(("length_m", "width_m", "height_m"), np.array(sizes, float).T, strict=True)))
    return scene_of(config, trace, town, 1)


def losses(buildings, server_m, points_m, sizes=None, **radio):
    """The loss and the kind of path of each point."""
    scene = street(buildings, server_m, [(x_m, y_m, 0, 90) for x_m, y_m in points_m], sizes, **radio)
    paths, found = joined(scene.direct_by_server(every=True)), [(math.inf, "none")] * len(points_m)
    for task, snr_db, kind in zip(paths.task, paths.snr_db, paths.kind, strict=True):
        found[task] = pytest.approx(scene.radio.direct.budget_db - snr_db, abs=0.01), KINDS[kind]
    return found


@pytest.mark.parametrize("name", ["corner", "blocks"])
def test_reflections_agree_with_sionna(name):
    rows = np.genfromtxt(DATA / "vectors" / "reflections" / f"{name}.csv", delimiter=",", skip_header=1)
    errors_db = []
    for server_m in np.unique(rows[:, :3], axis=0):
        own = rows[(rows[:, :3] == server_m).all(axis=1)]
        given = {"servers.positions_m": [server_m.tolist()], "radio.corner_model": "none"}
        given |= {"buildings.file": DATA / "vectors" / "reflections" / f"{name}.poly.xml", "buildings.ground_m": 0}
        config = load_config(None, SETTINGS | given)
        trace = trace_of([(x_m, y_m, 0, 0, z_m - 1.5) for x_m, y_m, z_m in own[:, 3:6]])
        table, budget_db = links(config, trace=trace), scene_of(config, trace).radio.direct.budget_db
        expected = np.where(own[:, 6] == 1, "los", np.where(np.isnan(own[:, 7]), "none", "reflected"))
        assert table["kind"].tolist() == expected.tolist()
        errors_db += list(budget_db - table["snr_db"][expected == "reflected"] - own[expected == "reflected", 7])
    assert len(errors_db) > 50
    assert np.abs(errors_db).max() < 0.2


SCREEN = shapely.box(-1, -30, 1, 5), 30  # between (-20, 0) and (20, 0)
MIRROR = shapely.box(-40, 20, 40, 30), 30
SERVER, BEHIND = (-20, 0, 1.5), [(20, 0)]


def mirrored_db(a, c, d):
    """Off MIRROR, at 45°."""
    root = np.sqrt(complex(a, -17.98 * c * 28**d / 28) - 0.5)
    return ONE_METRE_DB + 20 * math.log10(math.hypot(40, 40) / abs((0.5**0.5 - root) / (0.5**0.5 + root)))


CONCRETE_DB = mirrored_db(5.24, 0.0462, 0.7822)


@pytest.mark.parametrize(
    ("radio", "expected_db"),
    [
        ({}, CONCRETE_DB),
        ({"material": "brick"}, mirrored_db(3.91, 0.0238, 0.16)),
        ({"material": "glass"}, mirrored_db(6.31, 0.0036, 1.3394)),
        ({"bounce_loss_db": 2.5}, CONCRETE_DB + 2.5),
    ],
)
def test_one_bounce(radio, expected_db):
    assert losses([SCREEN, MIRROR], SERVER, BEHIND, corner_model="none", **radio) == [(expected_db, "reflected")]


@pytest.mark.parametrize(
    "mirror",
    [
        [(shapely.box(-40, 20, 0, 30), 30), (shapely.box(0, 20, 40, 30), 30)],  # the bounce is on their joint
        [(shapely.box(-40, 20, 9, 30), 30), (shapely.box(-9, 20, 40, 26), 20)],
        [(shapely.box(-40, 20, 40, 30, ccw=False), 30)],
        [(shapely.box(-900, -900, 900, 30).difference(shapely.box(-800, -800, 800, 20)), 30)],
    ],
    ids=["touching", "overlapping", "clockwise", "courtyard"],
)
def test_a_wall_reflects_however_it_is_drawn(mirror):
    assert losses([SCREEN, *mirror], SERVER, BEHIND, corner_model="none") == [(CONCRETE_DB, "reflected")]


def test_a_bounce_lies_below_the_top_and_a_leg_may_pass_over_a_roof():
    shed = shapely.box(8, 8, 12, 12)
    for more, expected in [
        ([(MIRROR[0], 1.4)], (math.inf, "none")),
        ([MIRROR, (shed, 1.4)], (CONCRETE_DB, "reflected")),
        ([MIRROR, (shed, 1.6)], (math.inf, "none")),
    ]:
        assert losses([SCREEN, *more], SERVER, BEHIND, corner_model="none", bounces=1) == [expected]


def test_a_server_gets_no_bounce_from_its_own_wall():
    assert losses([SCREEN, (shapely.box(-30, -9, -20, 9), 30)], SERVER, BEHIND, corner_model="none")[0][1] == "none"


def test_a_vehicle_costs_a_reflected_path_once_and_a_wall_may_lead_round_it():
    car, truck = (4, 2, 1.4), (6, 6, 4)
    points_m = [*BEHIND, (13, 10), (-7, 10)]
    assert (
        losses([SCREEN, MIRROR], SERVER, points_m, [car, truck, truck], corner_model="none")[0][0] == CONCRETE_DB + 20
    )
    assert losses([MIRROR], SERVER, [*BEHIND, (3, 0)], [car, truck], corner_model="none")[0] == (
        CONCRETE_DB,
        "reflected",
    )


@pytest.mark.parametrize(
    ("before_m", "after_m", "beyond_one_metre_db"),
    [
        (50, 20, 20 * math.log10(50) + 13.41 * math.log10(20)),
        (10, 20, 20 * math.log10(20) + 13.41 * math.log10(20)),
        (50, 100, 20 * math.log10(50) + 20 + 60 * math.log10(150 / 81)),
        (50, 2, 20 * math.log10(52) + 6),
    ],
)
def test_round_a_corner(before_m, after_m, beyond_one_metre_db):
    block = [(shapely.box(0, 0, 200, 200), 20)]
    server_m, point_m = (0.96 * before_m, -0.28 * before_m, 6), (-0.28 * after_m, 0.96 * after_m)
    assert losses(block, server_m, [point_m]) == [(ONE_METRE_DB + beyond_one_metre_db, "corner")]
    assert losses(block, server_m, [point_m], corner_model="none") == [(math.inf, "none")]


def test_a_joint_is_a_corner_only_above_the_lower_roof():
    pair = [(shapely.box(0, 0, 10, 10), 20), (shapely.box(10.05, 0, 20, 10), 8)]
    corners = street(pair, (-5, -5, 6), [(30, 30, 0, 0)]).sight.solids.corners
    assert sorted(np.round(corners, 1).tolist()) == [
        *([0, y_m, -math.inf, 20] for y_m in (0, 10)),
        *([10, y_m, 8, 20] for y_m in (0, 10)),
        *([20, y_m, -math.inf, 8] for y_m in (0, 10)),
    ]


def random_town(random):
    """Low and tall, touching, overlapping, concave and hollow; often with walls on the lines of the grid."""
    square, buildings = random.random() < 0.4, []
    for _ in range(random.integers(2, 8)):
        (x_m, y_m), (wide_m, deep_m) = 12 * random.integers(-6, 6, 2), 12 * random.integers(1, 5, 2)
        shape = shapely.box(x_m, y_m, x_m + wide_m, y_m + deep_m, ccw=random.random() < 0.5)
        cut = shape.buffer(-3), affinity.translate(shape, 6, 6), shapely.Point(), shapely.Point()
        shape = shape.difference(cut[random.integers(4)])
        shape = shape if square else affinity.rotate(shape, random.choice([0, random.uniform(0, 90)]))
        buildings.append((shape, random.choice([2.5, 4, 7, 12, 30])))
    return buildings


@settings(max_examples=settings().max_examples // 2)
@given(generators)
def test_the_beam_tracer_finds_what_exact_images_find(random):
    buildings, count = random_town(random), 12
    while True:
        server_m = np.array([*random.uniform(-90, 90, 2), random.choice([1, 3, 6, 10, 35])])
        if not any(
            shape.distance(shapely.Point(server_m[:2])) < 0.2 and top_m > server_m[2] for shape, top_m in buildings
        ):
            break
    vehicles = np.column_stack([random.uniform(-100, 100, (count, 2)), np.zeros(count), random.uniform(0, 360, count)])
    vehicles = np.column_stack([vehicles, random.choice([0, 0, 0, 8], count)])
    sizes = np.array([(5, 2, 1.4), (25, 6, 4)])[random.integers(0, 2, count)]
    radio = {"bounces": int(random.integers(0, 4)), "frequency_ghz": random.choice([5.9, 28, 60])}
    scene = street(buildings, server_m.tolist(), vehicles.tolist(), sizes, **radio)
    sight, rule, (rows, boxes) = scene.sight, scene.radio.direct.tracing, scene.demand.blockers
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tracing, "_FIRST_BEAMS", 4)  # so that it has to grow
        traced = tracing.Paths(sight, rule, 20).to_all(server_m, np.zeros(0, int))
    found_db = np.full((count, rule.bounces + 1), np.inf)
    found_db[traced.cells] = traced.losses_db
    for cell in sight.grid.cells.number:
        exact_db = reflections.losses_db(
            rule, sight.solids, boxes[rows != cell], 20, server_m, scene.demand.cells_m[cell]
        )
        assert found_db[cell] == pytest.approx(np.minimum.accumulate(exact_db), abs=1e-6)


@given(generators)
def test_skipping_weak_paths_changes_no_link(random):
    """Fast vehicles cross the edges of shadows, where a weak cell may decide an upload."""
    vehicles = np.column_stack(
        [random.uniform(-100, 100, (300, 2)), random.uniform(0, 200, 300), random.uniform(0, 360, 300)]
    )
    radio = {"transmit_power_dbm": random.uniform(10, 30), "direct_model": random.choice(["umi", "v2x-urban"])}
    scene = street(random_town(random), (-101, 3, 6), vehicles.tolist(), **radio)
    for model in ("traced", "rough"):
        paths = joined(scene.under(model).direct_by_server(every=True))
        feasible = paths.task[paths.probability >= scene.demand.upload.probability]
        assert scene.under(model).direct.task.tolist() == feasible.tolist()


@pytest.mark.parametrize(
    ("setting", "message"),
    [({"buildings.material": "marble"}, "concrete.*brick.*glass"), ({"radio.bounces": 7}, "radio.bounces.*6")],
)
def test_bad_settings_are_refused(setting, message):
    with pytest.raises(InputError, match=message):
        load_config(None, SETTINGS | setting)
