"""What the planner's kernels see from a site, in towns with hills, low roofs and trucks."""

from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import shapely
from hypothesis import given, settings

from raise_cli import Trace, load_config
from raise_cli.buildings.town import Town
from raise_cli.config.ris import Mount
from raise_cli.model import plans
from raise_cli.model.placement import Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.planning.catalogue import catalogue_of
from raise_cli.planning.sites import sites_of
from raise_cli.scene.scene import scene_of
from tests.scenes import generators

RADIO = {"radio.model": "physical", "radio.frequency_ghz": 28, "radio.antenna_gain_db": 25}


def random_town(random):
    """Blocks of all heights on a slope, vehicles among and inside them, and free places for servers and sites."""
    at_m, size_m, slope = random.uniform(-150, 150, (40, 2)), random.uniform(3, 35, (40, 2)), random.choice([0, 0.1])
    boxes = shapely.box(*at_m.T, *(at_m + size_m).T)
    footprints = np.array([shapely.affinity.rotate(box, random.choice([0, 30])) for box in boxes])
    tops_m = slope * at_m[:, 0] + random.uniform(2, 30, 40)
    town = Town(Path("town"), list(map(str, range(40))), footprints, tops_m, slope * at_m[:, 0])
    x_m, y_m = random.uniform(-160, 160, (2, 120))
    sizes = np.array([(5, 2, 1.5), (13, 2.6, 3), (30, 9, 7)])[random.integers(0, 3, 120)]
    trace = Trace.from_arrays(
        time_s=np.arange(120) // 60,
        vehicle_id=np.arange(120),
        x_m=x_m,
        y_m=y_m,
        z_m=slope * x_m,
        speed_mps=random.uniform(0, 40, 120),
        heading_deg=random.uniform(0, 360, 120),
        **dict(zip(("length_m", "width_m", "height_m"), sizes.T, strict=True)),
    )
    free_m = random.uniform(-180, 180, (60, 2))
    free_m = free_m[shapely.distance(shapely.union_all(footprints), shapely.points(free_m)) > 0.1]
    return town, trace, np.column_stack([free_m, slope * free_m[:, 0]])


@settings(max_examples=8)
@given(generators)
def test_the_catalogue_has_the_links_of_every_pose_or_of_one_that_outdoes_it(random):
    town, trace, free_m = random_town(random)
    area = {"area.length_m": 400, "area.width_m": 400, "radio.transmit_power_dbm": random.uniform(0, 25)}
    mounts = [Mount("a", x, y, 0, (z + 2, z + 8), (5, 5), (0, 360)) for x, y, z in free_m[3:5].tolist()]
    sites = sites_of(mounts)
    servers = free_m[:3] + np.outer([3, 6, 25], [0, 0, 1]), np.ones(3, np.int64)
    scene = scene_of(load_config(None, RADIO | area | {"servers.positions_m": []}), trace, town, 1, servers, sites.at_m)
    catalogue = catalogue_of(scene, sites, sites.at_m, 2, 3)
    direct = [set(scene.direct.task[scene.direct.server == server]) for server in range(3)]
    assert [set(catalogue.tasks_of(server)) for server in range(3)] == direct
    for site, mount in enumerate(mounts):
        evaluator = Evaluator(replace(scene.seen_from(mount), radio=plans.beam_radio(scene.radio, 2)), 1)
        for pose in range(np.prod(sites.poses)):
            links = evaluator.assigned(sites.placement(site, pose)).links
            for server in range(3):
                wanted = set(links.task[links.server == server]) - direct[server]
                own = np.flatnonzero((catalogue.site == site) & (catalogue.server == server))
                assert not wanted or any(wanted <= set(catalogue.tasks_of(item)) for item in own)
                assert all(wanted == set(catalogue.tasks_of(item)) for item in own if catalogue.pose[item] == pose)


def test_the_poses_of_a_site_span_its_limits():
    fixed, wide = Mount("a", 0, 0, 225, (8, 8), (5, 5), (225, 225)), Mount("b", 0, 0, 10, (0, 90), (0, 90), (-30, 30))
    sites = sites_of([fixed, wide])
    poses = [[sites.placement(site, pose) for pose in range(np.prod(sites.poses))] for site in (0, 1)]
    assert [pose for pose in poses[0] if np.isfinite(pose).all()] == [Placement(8, 5, 225)]
    assert poses[1] == list(product([0, 4, 18.97, 90], [0, 45, 90], [10, 330, 0, 30]))
