"""Answers under the statistical, traced and rough models, and plans for all three at once."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from raise_cli import evaluate, load_config, load_plan, load_traffic, place, plan
from raise_cli.config.schema import changed
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.district import district_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.models import Models
from raise_cli.planning.scoring import MountedPanel, Score
from raise_cli.report.answer import recommendation
from raise_cli.report.of_models import whether_panels_pay
from raise_cli.report.of_plan import plan_answer
from raise_cli.scene.scene import scene_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.stored.base import ModelScore
from tests.helpers import run, run_json

MODELS = {
    "statistical": {},
    "traced": {"radio.nlos_model": "traced"},
    "rough": {"radio.nlos_model": "traced", "radio.bounce_loss_db": 6},
}
FEW = {"traffic.instances": 30}


@pytest.fixture(scope="module")
def statistical():
    return plan(load_config("district.yaml", FEW), picture=False)


def test_each_model_scores_a_plan_as_its_own_settings_do(statistical):
    assert statistical.models["statistical"].throughput == statistical.throughput
    assert statistical.models["statistical"].servers_alone == statistical.servers_alone.throughput
    for model, settings in MODELS.items():
        config, score = load_config("district.yaml", FEW | settings), statistical.models[model]
        scored = evaluate(config, plan=statistical)
        assert (scored.throughput, scored.without_panel) == (score.throughput, score.without_panels)
        best = plan(config, panels=0, gap=0, picture=False).throughput
        assert 0.98 * best <= score.servers_alone <= best
    assert len({score.without_panels for score in statistical.models.values()}) == 3


def test_models_that_disagree_point_to_a_robust_plan(statistical):
    traced = plan(load_config("district.yaml", FEW | MODELS["traced"]), picture=False)
    assert (len(statistical.panels), len(traced.panels)) == (10, 0)
    assert traced.models["statistical"].other_with_panels > traced.models["statistical"].servers_alone
    for one in (statistical, traced):
        assert "some of the three radio models: statistical" in plan_answer(one).lead
        assert "--robust" in plan_answer(one).lead


def test_the_gain_over_servers_is_paired_and_held_out():
    config = load_config("district.yaml", {"traffic.instances": 100})
    found, alone = plan(config, holdout=True, picture=False), plan(config, panels=0, gap=0, picture=False)
    low, high = found.over_servers.interval
    assert low < found.over_servers.share == pytest.approx(found.share - alone.share, abs=0.005)
    assert high < found.gain.throughput * found.share / found.throughput
    assert found.holdout.over_servers.share == pytest.approx(found.over_servers.share, abs=0.05)
    assert found.holdout.share_interval[0] < found.holdout.share != found.share


def test_a_robust_plan_is_of_the_mean(statistical):
    arguments = "--config", "district.yaml", "--set", "traffic.instances=30"
    run("plan", *arguments, "--robust", "--out", "plan.json")
    robust, again = load_plan("plan.json"), run_json("evaluate", *arguments, "--plan", "plan.json")

    def mean(of, field="throughput"):
        return np.mean([getattr(score, field) for score in of.models.values()])

    assert robust.throughput == pytest.approx(mean(robust)) == np.mean(robust.per_instance)
    assert robust.without_panels == pytest.approx(mean(robust, "without_panels"))
    assert robust.upper_bound >= max(robust.throughput, mean(statistical))
    assert (again["throughput"], again["without_panel"]) == (robust.throughput, robust.without_panels)
    assert "--robust" not in plan_answer(robust).lead


def test_a_robust_catalogue_counts_what_the_three_scenes_serve():
    config = load_config("district.yaml", FEW | {"plan.robust": True})
    trace, allowance, random = load_traffic(config), allowance_of(config.plan), np.random.default_rng(1)
    district = district_of(config, trace, surroundings_of(config, trace, True).land, allowance, None)
    catalogue, sites = Models(district, allowance).catalogue(), district.sites
    for _ in range(4):
        servers = np.sort(random.choice(catalogue.servers, 2, replace=False))
        panels = np.sort(random.choice(catalogue.panels_of(servers), 12, replace=False))
        mounted = [
            MountedPanel("", *sites.at_m[site], sites.placement(site, pose), int(server == servers[1]))
            for site, pose, server in zip(
                *(of[panels] for of in (catalogue.site, catalogue.pose, catalogue.server)), strict=True
            )
        ]
        score = Score(district.scene.with_servers(servers), mounted, catalogue.beams)
        expected = np.concatenate([score.under(model).series for model in MODELS])
        assert Flows(catalogue).per_instance(np.concatenate([servers, panels])).tolist() == expected.tolist()


def test_at_the_corner_a_panel_pays_under_all_three():
    result = place(load_config("corner.yaml", {"traffic.instances": 40}), design_instances=1, picture=False)
    lead = result.best.rounded
    assert recommendation(result).lead == "Panels pay under all three radio models."
    for model, settings in MODELS.items():
        config = load_config("corner.yaml", {"traffic.instances": 40} | settings)
        scored = evaluate(config, lead.altitude_m, lead.tilt_deg, site=result.best.site, surface="shared")
        assert (scored.throughput, scored.without_panel) == (
            result.models[model].throughput,
            result.models[model].without_panels,
        )


def test_a_panel_that_one_model_does_not_need_may_pay_under_another():
    settings = {
        "traffic.instances": 20,
        "radio.transmit_power_dbm": 50,
        "servers.capacity": 40,
    }
    result = place(load_config("corner.yaml", settings), picture=False)
    assert result.best is None
    assert "traced and rough, but not statistical" in recommendation(result).lead


@pytest.mark.parametrize(
    ("alone", "words"),
    [((1, 1, 1), "all three"), ((2, 3, 1.9999), "none of"), ((1, 2, 1), "statistical and rough, but not traced")],
)
def test_the_sentence(alone, words):
    scores = [ModelScore(throughput=2, without_panels=1, servers_alone=one) for one in alone]
    assert words in whether_panels_pay(dict(zip(MODELS, scores, strict=True)))


def test_without_buildings_there_is_one_model():
    config = load_config(None, {"radio.model": "physical", "traffic.instances": 5})
    assert place(config, picture=False).models == plan(config, panels=1, robust=True).models == {}


@pytest.mark.parametrize(("angle_deg", "shift_m"), [(37, (0, 0)), (0, (400_011.3, 5_000_007.7))])
def test_turning_or_moving_a_town_changes_little(angle_deg, shift_m, statistical):
    config = load_config("district.yaml", FEW | MODELS["traced"])
    trace = load_traffic(config)
    town = surroundings_of(config, trace).town

    def served(angle_deg, shift_m):
        def moved(shape):
            return affinity.translate(affinity.rotate(shape, angle_deg, (0, 0)), *shift_m)

        def points(x_m, y_m):
            return shapely.get_coordinates(moved(shapely.multipoints(np.column_stack([x_m, y_m])))).T

        x_m, y_m = points(trace.x_m, trace.y_m)
        traffic = replace(trace, x_m=x_m, y_m=y_m, heading_deg=(trace.heading_deg - angle_deg) % 360)
        servers_m = np.column_stack([*points(*np.array([(s.x_m, s.y_m) for s in statistical.servers]).T), [6] * 3])
        wide = changed(config, "area", x_m=shift_m[0], y_m=shift_m[1], length_m=1e4, width_m=1e4)
        shapes = np.array(list(map(moved, town.footprints)))
        scene = scene_of(wide, traffic, replace(town, footprints=shapes), None, (servers_m, np.full(3, 8)))
        return len(scene.direct.task), Score(scene, [], 1).series.sum()

    assert served(angle_deg, shift_m) == pytest.approx(served(0, (0, 0)), rel=0.002)


def test_init_traces_where_there_are_buildings():
    for name, flags, model in [
        ("corner.yaml", [], "traced"),
        ("corner.yaml", ["--set", "radio.nlos_model=statistical"], "statistical"),
        ("urban.yaml", ["--model", "physical"], "statistical"),
    ]:
        run("init", "--config", name, *flags, "--set", "traffic.instances=30", "--out", "own.yaml", "--force")
        assert load_config("own.yaml").radio.nlos_model == model
