"""What a site sees: the compiled sightlines, and the radius beyond which it looks at nothing."""

import numpy as np
import pytest
from hypothesis import given

from raise_cli.model import blockage
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.sight.index import Sight
from tests.helpers import direct_probabilities
from tests.scenes import generators, random_scene


class Walls:
    def __init__(self, walls):
        self.walls = walls

    def indoors(self, points_m):
        return np.zeros(0, int)


@given(generators)
def test_sightlines_equal_the_reference(random):
    """Whole numbers put many rays exactly through the ends of walls."""
    demand, whole = random_scene(random, physical=True).demand, random.random() < 0.5
    walls, points_m = random.uniform(-9, 9, (30, 5)), random.uniform(-9, 9, (100, 3))
    walls, points_m = (np.rint(walls), np.rint(points_m)) if whole else (walls, points_m)
    origin_m, tasks, anywhere = points_m[0, :2], np.arange(demand.tasks), (-np.inf, np.inf)
    sight = Sight(demand, Walls(walls), np.vstack([points_m, demand.cells_m])[:, :2])
    found_m = sight.look(origin_m, anywhere, tasks[:0], points_m).server_clear_from_m
    np.testing.assert_allclose(found_m, blockage.over_walls(walls, origin_m, points_m), atol=1e-9)
    if demand.tasks:
        origin_m = demand.antennas_m[0, :2] + random.normal(0, 10, 2)
        seen = Sight(demand, None, np.vstack([origin_m, demand.cells_m[:, :2]])).look(origin_m, anywhere, tasks)
        np.testing.assert_allclose(seen.task_clear_from_m, blockage.over_vehicles(demand, origin_m, tasks), rtol=1e-4)


@pytest.mark.parametrize("physical", [False, True])
def test_culling_changes_no_count(physical):
    kept = linked = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        scene = random_scene(random, servers=12, instances=20, physical=physical, size=random.choice([1, 4, 20]))
        mount = scene.config.ris.mounts[0]._replace(altitudes_m=tuple(np.sort(random.uniform(0, 80, 2))))
        points = random.uniform([mount.altitudes_m[0], -20, 0], [mount.altitudes_m[1], 90, 360], (60, 3))
        near, whole = scene.within_reach(mount), scene.seen_from(mount)
        for shared, greedy in ((False, False), (False, True), (True, False)):
            served = Evaluator(whole, shared=shared).served(points, greedy)
            assert (Evaluator(near, shared=shared).served(points, greedy) == served).all()
        kept += near.reached.sum() / whole.demand.tasks / 60
        linked += np.ptp(served) > 0
    assert kept < 0.8
    assert linked > 15


@given(generators)
def test_the_range_of_direct_links_loses_none(random):
    scene = random_scene(random, physical=True, size=random.choice([1, 10, 100]))
    expected = np.argwhere(direct_probabilities(scene) >= scene.demand.upload.probability)
    assert np.column_stack(scene.direct[:2]).tolist() == expected.tolist()
