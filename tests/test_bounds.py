"""The bound on a single hop, and what is reported when bounds are put together."""

from dataclasses import replace

import numba
import numpy as np
import pytest
from hypothesis import given, settings

from raise_cli import RaiseError, load_config, place
from raise_cli.model import reference
from raise_cli.model.hops import hop_gain
from raise_cli.model.placement import Placement, box_of
from raise_cli.model.radio import PanelLaw
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.engine.hop import gain_range, look
from raise_cli.placement.engine.layout import SIGHT, boxes_of, physics_of, points_of
from raise_cli.placement.methods.exact import exact
from raise_cli.placement.methods.problem import Outcome, Problem
from raise_cli.placement.ranking import Run
from tests.helpers import small_config, small_view
from tests.scenes import generators


def _hop_bounds(physics, points, sights, boxes):
    look(physics, points[0], boxes[0].low_m, sights[0])
    look(physics, points[0], boxes[0].high_m, sights[1])
    return gain_range(physics, points[0], sights[0], sights[1], boxes[0])


@pytest.fixture(scope="module")
def hop_bounds():
    view, compiled = small_view(), numba.njit(_hop_bounds)

    def bounds(law, point_m, low, high):
        physics = physics_of(replace(view.radio, law=law), view.demand.upload)
        points = points_of((0, 0), point_m[None], -np.inf)
        return compiled(physics, points, np.empty(2, SIGHT), boxes_of(low[None], high[None]))

    return bounds


@settings(max_examples=400)
@given(random=generators)
def test_no_placement_escapes_the_bounds_of_one_hop(hop_bounds, random):
    """Under any law. Half of the points lie within the box's altitudes, many of them close to the panel."""
    law = PanelLaw(int(random.integers(1, 4)), random.uniform(1.5, 4), random.choice([0, 0.25, 9]))
    middle, half = random.uniform([0, -60, -180], [30, 60, 180]), [15, 30, 90] * 10 ** random.uniform(-2, 0, 3)
    point_m = np.array(
        [*random.normal(0, 10 ** random.uniform(-1, 1.5), 2), middle[0] + half[0] * random.uniform(-2, 2)]
    )
    least, most = hop_bounds(law, point_m, middle - half, middle + half)

    placements = middle + half * np.clip(random.uniform(-1.2, 1.2, (500, 3)), -1, 1)
    offsets_m = point_m - placements[:, :1] * [0, 0, 1]
    tilt, azimuth = np.radians(placements[:, 1:].T)
    normals = np.column_stack([np.sin(azimuth) * np.cos(tilt), np.cos(azimuth) * np.cos(tilt), -np.sin(tilt)])
    lengths_m = np.linalg.norm(offsets_m, axis=1)
    gains = hop_gain(law, lengths_m, (offsets_m * normals).sum(axis=1) / lengths_m)
    assert least <= gains.min() <= gains.max() <= most


def test_the_bound_over_sites_is_the_highest_of_any_site():
    mount, at = load_config().ris.mounts[0], Placement(1, 2, 3)
    outcomes = {
        mount._replace(name="winner"): Outcome(at, 10, 1, "proved", [], 10),
        mount._replace(name="late"): Outcome(at, 4, 1, "time-limit", [], 14),
        mount._replace(name="close"): Outcome(at, 9, 1, "gap", [], 11),
    }
    entry = Run("exact", outcomes).summary(2, True)
    assert (entry.site, entry.throughput, entry.upper_bound, entry.proved) == ("winner", 5, 7, False)
    assert entry.stop == "time-limit"


def test_a_violated_bound_is_an_error_and_not_a_proof():
    class Overconfident(Evaluator):
        def bound(self, *arguments):
            bounds = super().bound(*arguments)
            return replace(bounds, lower=np.minimum(bounds.lower, 20), upper=np.minimum(bounds.upper, 20))

    with pytest.raises(RaiseError, match="outside its proved bounds"):
        exact(Problem(Overconfident(small_view()), box_of(load_config().ris.mounts[0])))


def test_the_diagnosis_keeps_to_the_time_limit():
    settings = {"task.min_completion_probability": 1, "radio.los_a": 4.88, "radio.los_b": 0.43}
    result = place(small_config(settings), time_limit_s=0, picture=False)
    assert (result.best, result.results[0].stop) == (None, "time-limit")
    assert "The time limit passed" in result.diagnosis


@pytest.mark.parametrize("power_dbm", [120, 150, 170, 300])
def test_a_shared_surface_with_gain_to_spare_fills_the_servers(power_dbm):
    view, at = small_view({"radio.transmit_power_dbm": power_dbm}), Placement(30, 50, 0)
    assert Evaluator(view, shared=True).served(np.array([at]))[0] == reference.served(view, at).sum() > 100
