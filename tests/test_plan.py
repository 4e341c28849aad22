"""`plan`, from a config to its answer."""

import json
import logging
import os
import pickle
import signal
from importlib.metadata import version
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from typer.testing import CliRunner

from raise_cli import InputError, load_config, load_plan, load_traffic, plan
from raise_cli.cli.main import app
from raise_cli.config import limits
from raise_cli.config.ris import Mount
from raise_cli.config.schema import changed
from raise_cli.jobs.plan import run_plan
from raise_cli.model import plans
from raise_cli.model.placement import Placement
from raise_cli.planning import watch
from raise_cli.planning.options import PlanOptions
from raise_cli.planning.scoring import score_plan
from raise_cli.report.of_plan import plan_sections
from raise_cli.traffic import geo
from tests.helpers import CROSSING, DATA, scene_of
from tests.scenes import generators, random_scene

EXPECTED = json.loads((CROSSING.parent / "expected.json").read_text())
OWN_SITES = {"ris.sites": EXPECTED["plan_sites"]}
NO_SERVERS = {
    "servers.positions_m": [],
    "servers.capacity": 14,
    "plan.server_sites_m": [[-90, -9, 6], [140, 9, 6], [9, 250, 6]],
}


def crossing(overrides=None):
    return load_config(CROSSING, overrides)


def scored(stored, scene):
    return score_plan(stored, scene.config, scene.trace, scene.town, None)


def by_reference(stored, scene):
    score = scored(stored, scene)
    scene, mounted = score.scene, score.panels
    mounts = [Mount(site, x_m, y_m, 0, at[:1] * 2, (0, 0), (0, 0)) for site, x_m, y_m, at, _ in mounted]
    panels = [plans.Panel(scene.seen_from(mount), *one[3:]) for mount, one in zip(mounts, mounted, strict=True)]
    reached = [(plans.reached(panel, stored.beams), panel.server) for panel in panels]
    return plans.served(scene.demand.first_task, scene.capacities, scene.direct, reached, stored.beams).tolist()


def words(stored):
    sections = plan_sections(stored)
    return " ".join(text for one in sections for text in [one.title, *one.lines, one.lead, *map(" ".join, one.facts)])


def timeless(stored):
    return stored.model_dump(exclude={"seconds": True, "searched": {"links_s"}})


@pytest.fixture(scope="module")
def joint():
    return plan(crossing(NO_SERVERS | {"area.lon_deg": 13.4, "area.lat_deg": 52.5}), budget=2.4, threads=1)


@pytest.mark.parametrize("case", EXPECTED["plans"], ids=lambda case: f"{case['beams']} beams")
def test_the_best_totals_of_the_vectors(case):
    config = crossing(OWN_SITES | {"plan.beams": case["beams"]})
    for panels, total in enumerate(case["best_total_by_panels"]):
        found = plan(config, panels=panels, gap=0, picture=False)
        assert (sum(found.per_instance), found.upper_bound, found.stop) == (total, total / 8, "proved")
        assert found.without_panels == found.existing == case["best_total_by_panels"][0] / 8
    assert found.per_instance == by_reference(found, scene_of(config, load_traffic(config)))


@settings(max_examples=8)
@given(generators)
def test_a_proof_on_a_random_scene_equals_trying_every_plan_with_the_reference(random):
    scene = random_scene(random, servers=2, instances=3, physical=True, size=4)
    area, beams, sites = scene.config.area, int(random.integers(1, 4)), []
    for name in "ab":
        x_m, y_m, azimuth_deg = area.x_m + random.normal(0, 30), area.y_m + random.normal(0, 30), random.uniform(0, 300)
        limits = {"altitude_min_m": 2, "altitude_max_m": 5, "tilt_min_deg": 5, "tilt_max_deg": 5}
        turns = {
            "azimuth_deg": round(azimuth_deg),
            "azimuth_min_deg": round(azimuth_deg),
            "azimuth_max_deg": round(azimuth_deg) + 40,
        }
        sites.append({"name": name, "x_m": x_m, "y_m": y_m, **limits, **turns})
    ris = type(scene.config.ris).model_validate(dict(scene.config.ris) | {"sites": sites})
    config = changed(scene.config.model_copy(update={"ris": ris}), "plan", beams=beams)
    config = changed(config, "radio", direct_model=random.choice(["none", "v2x-urban"]))
    scene, options = scene_of(config, scene.trace), []
    for mount in ris.mounts:
        view, poses = scene.seen_from(mount), product(mount.altitudes_m, [5], mount.azimuths_deg, range(2))
        panels = [plans.Panel(view, Placement(*pose), server) for *pose, server in poses]
        options.append([(plans.reached(panel, beams), panel.server) for panel in panels])
    flows = (
        plans.served(scene.demand.first_task, scene.capacities, scene.direct, both, beams) for both in product(*options)
    )
    found = plan(config, panels=2, trace=scene.trace, gap=0, picture=False)
    assert sum(found.per_instance) == round(3 * found.upper_bound) == max(flow.sum() for flow in flows)
    assert found.per_instance == by_reference(found, scene)


def test_servers_and_panels_together(joint):
    config = crossing(NO_SERVERS)
    scene = scene_of(config, load_traffic(config))
    assert joint.per_instance == by_reference(joint, scene) == scored(joint, scene).series.tolist()
    assert joint.panels
    assert joint.cost == pytest.approx(sum(item.cost for item in [*joint.servers, *joint.panels]))
    assert joint.cost <= 2.4
    assert joint.servers_alone.throughput < joint.throughput <= joint.upper_bound <= 1.02 * joint.throughput
    assert min(item.adds for item in [*joint.servers, *joint.panels]) > 0
    assert sum(server.load for server in joint.servers) == pytest.approx(joint.throughput)
    assert sum(joint.fates.values()) == joint.trace.tasks == sum(joint.picture.roads.tasks)
    assert sum(joint.picture.roads.served) == joint.fates["served"] == sum(joint.per_instance)
    assert sum(joint.picture.roads.served_without_panels) == 8 * joint.without_panels
    assert len(joint.picture.buildings) == len(scene.town.names)
    assert [index for index, kinds in enumerate(joint.picture.reach) if "los" in kinds] == [*range(len(joint.servers))]
    for panel in joint.panels:
        assert panel.mounted_on == {"facade": "facade", "pole": "new pole"}[panel.site.partition("-")[0]]


def test_an_item_adds_what_the_plan_loses_without_it(joint):
    config = crossing(NO_SERVERS)
    rest = joint.model_copy(update={"panels": joint.panels[1:]})
    lost = joint.throughput - np.mean(by_reference(rest, scene_of(config, load_traffic(config))))
    assert joint.panels[0].adds == pytest.approx(lost)


def test_items_are_placed_on_earth(joint):
    frame = joint.georeference
    for item in [*joint.servers, *joint.panels]:
        assert geo.project(frame, item.lon_deg, item.lat_deg) == pytest.approx((item.x_m, item.y_m), abs=0.02)
    panel = joint.panels[0]  # 1.6° west of its zone's meridian, grid north lies 1.3° west of true north
    assert (panel.azimuth_deg - panel.bearing_deg) % 360 == pytest.approx(1.3, abs=0.1)


def test_a_plan_is_the_same_on_any_number_of_threads_and_after_saving(joint):
    config = crossing(NO_SERVERS | {"area.lon_deg": 13.4, "area.lat_deg": 52.5})
    assert timeless(plan(config, budget=2.4, threads=3)) == timeless(joint)
    joint.save("plan.json")
    assert load_plan("plan.json") == joint == pickle.loads(pickle.dumps(joint))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "result"}, "is not a plan"),
        ({"servers": []}, "names server"),
        ({"format_version": 2}, "newer release"),
    ],
)
def test_a_file_that_is_no_plan_is_refused(joint, change, message):
    Path("plan.json").write_text(json.dumps(joint.model_dump(mode="json") | change))
    with pytest.raises(InputError, match=message):
        load_plan("plan.json")


def test_the_sample_of_format_1_opens_and_scores_as_it_says():
    stored, config = load_plan(DATA / "format-1" / "plan.json"), crossing()
    assert scored(stored, scene_of(config, load_traffic(config))).series.tolist() == stored.per_instance
    assert words(stored).startswith("Install 2 servers and ")


def test_the_command_prints_the_answer_and_saves_it():
    flags = ["plan", "--config", str(CROSSING), "--panels", "2", "--holdout"]
    shown = CliRunner().invoke(app, [*flags, "--out", "plan.json"], catch_exceptions=False).stdout
    stored = load_plan("plan.json")
    for part in (
        "Install 2 panels",
        stored.panels[0].site,
        "Panels pay under all three",
        "Panels gain",
        "Held out",
        "Scope",
        "Spectrum",
    ):
        assert part in shown
    assert (stored.trace.instances, stored.holdout.instances, stored.panels[0].lon_deg) == (6, 2, None)
    printed = json.loads(CliRunner().invoke(app, [*flags, "--json"], catch_exceptions=False).stdout)
    assert printed["panels"] == stored.model_dump(mode="json")["panels"]
    assert stored.versions["highspy"] == version("highspy")


@pytest.mark.parametrize(
    ("overrides", "limits", "said"),
    [
        ({"task.probability": 0}, {"budget": 3}, "No task arises"),
        ({"area.x_m": 5000, **NO_SERVERS}, {"budget": 3}, "No task arises"),
        ({}, {"budget": 0.05}, "allow neither"),
        (NO_SERVERS, {"budget": 0.5}, "There is no server"),
        ({"ris.altitude_min_m": 0, "ris.altitude_max_m": 1}, {"panels": 2}, "No site was found"),
        ({"ris.loss_db": 200}, {"panels": 2}, "No candidate panel"),
        ({"servers.capacity": 1}, {"panels": 2}, "No candidate serves another task"),
        ({"buildings.file": None, "servers.capacity": 99, "radio.vehicle_loss_db": 0}, {"budget": 3}, "Every task"),
    ],
)
def test_a_plan_that_buys_nothing_says_why(overrides, limits, said):
    found = plan(crossing(overrides), **limits)
    assert (found.cost, found.panels, found.stop, found.upper_bound) == (0, [], "proved", found.existing)
    assert words(found).startswith("Install nothing")
    assert said in words(found)


def test_panels_that_cost_too_much_do_not_pay():
    found = plan(crossing({"plan.panel_cost": 1, "plan.beams": 1, "servers.capacity": [12, 9]}), panels=1)
    assert found.servers_alone.throughput > found.throughput > found.existing
    assert "Panels pay under none" in words(found)
    assert found.over_servers.share == pytest.approx(
        (found.throughput - found.servers_alone.throughput) * found.share / found.throughput
    )
    assert "Panels do not pay here: the same money" in words(found.model_copy(update={"models": {}}))
    found = plan(crossing({"plan.panel_cost": 1, "plan.beams": 1, "servers.capacity": [12, 9]}), budget=1)
    assert ([(server.new, server.capacity) for server in found.servers], found.panels) == (
        [(False, 12), (False, 9), (True, 12)],
        [],
    )
    assert "Panels pay under none" in words(found)


@pytest.mark.parametrize(
    ("overrides", "arguments", "message"),
    [
        ({"radio.model": "paper"}, {"panels": 1}, "Set radio.model to physical"),
        ({}, {}, "Give --budget, --panels or --servers"),
        (NO_SERVERS, {"panels": 1}, "a panel needs one"),
        ({}, {"panels": -1}, "panels"),
        ({}, {"budget": float("nan")}, "budget"),
        ({}, {"panels": 1, "gap": 2}, "For 1%, give 0.01"),
        ({}, {"panels": 1, "time_limit_s": -1}, "Give 0 or more"),
    ],
)
def test_bad_input_is_refused(overrides, arguments, message):
    with pytest.raises(InputError, match=message):
        plan(crossing(overrides), **arguments)


def test_too_many_links_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "PLAN_LINKS", 500)
    with pytest.raises(InputError, match="more than 500 links"):
        plan(crossing(), panels=1)


def test_a_long_list_of_sites_does_not_count_against_the_limit_on_aliases(monkeypatch):
    monkeypatch.setattr(limits, "YAML_VALUES", 1000)
    row = "  - {{name: site-{0}, x_m: {0}.25, y_m: 9.5, azimuth_deg: 180, altitude_max_m: 12.5}}\n"
    text = "ris:\n  sites:\n" + "".join(map(row.format, range(1500)))
    Path("many.yaml").write_text(text)
    assert load_config("many.yaml").ris.sites[-1].x_m == 1499.25
    Path("many.yaml").write_text(text.replace("1400.25", "far"))
    with pytest.raises(InputError, match="line 1403"):
        load_config("many.yaml")


def test_the_time_limit_keeps_the_greedy_plan_and_progress_is_shown(monkeypatch, caplog):
    monkeypatch.setattr(watch, "_FIRST_LINE_S", 0)
    with caplog.at_level(logging.INFO):
        found = plan(crossing(), panels=3, gap=0, time_limit_s=0)
    assert (found.stop, len(found.panels)) == ("time-limit", 3)
    assert found.upper_bound > found.throughput
    assert "stopped at the time limit" in words(found)
    assert "none can beat" in caplog.text


def test_ctrl_c_keeps_the_best_plan_so_far_but_ends_a_sweep(monkeypatch):
    monkeypatch.setattr(watch.Watch, "limit", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        done = CliRunner().invoke(app, ["plan", "--config", str(CROSSING), "--panels", "3", "--out", "plan.json"])
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
        with pytest.raises(KeyboardInterrupt):
            run_plan(crossing({"plan.panels": 3}), PlanOptions(), None, None, False, 1)
    finally:
        signal.signal(signal.SIGINT, before)
    stored = load_plan("plan.json")
    assert (done.exit_code, stored.stop, len(stored.panels)) == (130, "interrupted", 3)
    assert "was interrupted" in done.stdout


def test_a_target_sets_aside_the_configs_budget_and_its_answer_leads_with_the_cost():
    config = crossing(NO_SERVERS | OWN_SITES | {"plan.budget": 1})
    two = plan(config, budget=2.1, gap=0)
    found = plan(config, target=(target := round(two.share - 1e-4, 4)), gap=0)
    assert 1 < found.cost == found.cost_lower_bound <= two.cost
    assert found.share_interval is None or found.share_interval[0] < found.share < found.share_interval[1]
    assert target <= found.share == sum(found.per_instance) / found.trace.task_count
    assert plan_sections(found)[0].title.startswith(f"{100 * target:.10g}% costs {found.cost:g}: install")
    missed = plan(config, target=target, budget=1, gap=0)
    assert (missed.cost, missed.diagnosis[:15]) == (1, "No plan reaches")
    assert "raise plan.budget" in missed.diagnosis
    flags = ["plan", "--config", str(CROSSING), "--set", "plan.panel_cost=1", "--json", "--target"]
    assert json.loads(CliRunner().invoke(app, [*flags, "0"]).stdout)["cost_lower_bound"] == 0
    with pytest.raises(InputError, match=r"Write 0\.95 for 95%"):
        plan(config, target=95)


def test_a_failure_and_a_move_cost_what_the_changed_plan_loses():
    found = plan(config := crossing(NO_SERVERS), servers=2, gap=0)

    def served_by(*servers):
        sites = [[one.x_m, one.y_m, 6] for one in servers]
        return plan(crossing(NO_SERVERS | {"plan.server_sites_m": sites}), servers=2, gap=0).throughput

    left = [served_by(found.servers[1 - index]) for index in (0, 1)]
    assert (found.worst_failure.server, found.worst_failure.throughput) == (np.argmin(left), pytest.approx(min(left)))
    other = found.servers[0].alternative
    assert (other.x_m, other.y_m, 6) in config.plan.server_sites_m
    assert other.site not in {server.site for server in found.servers}
    assert found.throughput - other.loses == pytest.approx(served_by(other, found.servers[1]))
