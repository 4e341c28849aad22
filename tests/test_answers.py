"""What `place` and `evaluate` say a panel is worth."""

import csv
from pathlib import Path

import numpy as np
import pytest

from raise_cli import InputError, evaluate, load_config, load_result, load_traffic, place
from raise_cli.jobs.phases import Phasing
from raise_cli.report.answer import recommendation
from raise_cli.report.plain import markdown
from raise_cli.report.sources import page_of
from tests.helpers import CROSSING, run, small_config, trace_of


def facts(result):
    section = recommendation(result)
    return section.title, dict(section.facts), " ".join(section.lines)


@pytest.fixture(scope="module")
def corner():
    config = load_config("corner.yaml", {"traffic.instances": 150, "traffic.interval_s": 10})
    return config, place(config, design_instances=25)


def test_a_panel_earns_its_place_at_the_corner(corner):
    config, result = corner
    best, lead, (title, said, _) = result.best, result.best.rounded, facts(result)
    assert (result.surface, best.proved) == ("shared", True)
    assert lead.gain.interval[0] > 0.2 * result.without_panel
    assert 0 < lead.gain.with_weaker_nlos_loss < lead.gain.throughput
    assert best.gain.throughput >= lead.gain.throughput >= 0.99 * best.gain.throughput
    assert f"adds {lead.throughput - result.without_panel:.3f}" in title
    assert list(said)[2:5] == ["Without panel", "Throughput", "Panel adds"]
    assert said["Spectrum"].startswith("1,000 MHz")

    typed = evaluate(config, lead.altitude_m, lead.tilt_deg, site=best.site, surface="shared")
    assert (typed.throughput, typed.without_panel, typed.gain) == (lead.throughput, result.without_panel, lead.gain)
    assert sum(typed.served_by.values()) == typed.tasks["served"]
    assert sum(typed.tasks.values()) == typed.trace.tasks < typed.trace.vehicles
    assert min(typed.served_by["panel"], typed.tasks["buildings"], typed.tasks["vehicles"]) > 0


def test_real_profiles_add_what_was_predicted(corner):
    designed = corner[1].best.designed
    real, predicted = (
        total - designed.without_panel for total in (designed.shared_throughput, designed.predicted_throughput)
    )
    assert real == pytest.approx(predicted, rel=0.05)


def test_the_report_tells_direct_from_reflected_tasks(corner):
    corner[1].save("r.json")
    assert load_result("r.json") == corner[1]
    tables = [table for section in page_of({Path("r.json"): corner[1]}).sections for table in section.tables]
    (outcomes,) = (rows for table in tables if "Served directly" in (rows := [row[0] for row in table.rows]))
    assert outcomes[:2] == ["Served directly", "Served through a panel"]
    assert {"Buildings", "Other vehicles", "Weak signal", "Full servers"} <= set(outcomes)


def test_an_open_road_needs_no_panel(urban):
    config = load_config("urban.yaml", {"radio.model": "physical", "radio.transmit_power_dbm": 30})
    result = place(config, trace=urban)
    (title, said, lines), entry = facts(result), result.results[0]
    assert (title, result.best, entry.altitude_m) == ("No panel is needed here", None, None)
    assert entry.throughput == entry.upper_bound == result.without_panel > 9
    assert "lost to full servers" in lines
    assert "proved" in said["Panel adds"]
    assert [words in " ".join(result.warnings) for words in ("10.8 bit/s/Hz", "40 dBm", "60 MHz")] == [True] * 3
    assert "Mount" not in markdown(page_of({Path("r.json"): result}))


def test_a_search_without_a_proof_does_not_claim_one():
    result = place(load_config(CROSSING, {"ris.loss_db": 90}), "grid", surface="ideal", picture=False)
    assert facts(result)[0] == "No panel is needed here, as far as this search can tell"
    assert "lost to buildings" in result.diagnosis


def test_a_gain_within_its_interval_is_called_that():
    """Only one of 400 cars is hidden from the server."""
    Path("b.xml").write_text('<a><poly id="b" type="building" shape="-90,9 -70,9 -70,10 -90,10"/></a>')
    settings = {"radio.model": "physical", "buildings.file": "b.xml", "servers.positions_m": [[0, 40, 6]]}
    settings |= {"radio.transmit_power_dbm": 23, "ris.width_m": 3, "ris.height_m": 3}
    trace = trace_of([(-99, 2, 20, 90)], *[[(0, 2, 20, 90)]] * 399)
    result = place(load_config(None, settings), trace=trace, surface="ideal", picture=False)
    assert result.best.gain.throughput == 1 / 400
    assert "within its interval" in facts(result)[0]


def test_every_method_runs_under_the_physical_model_with_azimuth():
    steps = {"search.altitude_step_m": 3, "search.tilt_step_deg": 15, "search.azimuth_step_deg": 45}
    config = load_config(CROSSING, steps)
    result = place(config, "all", surface="ideal", optimize_azimuth=True, holdout=True, picture=False)
    assert (result.best.method, result.best.proved) == ("exact", True)
    for entry in result.results:
        assignment = "greedy" if entry.method == "greedy" else "optimal"
        found = evaluate(config, entry.altitude_m, entry.tilt_deg, azimuth_deg=entry.azimuth_deg, assignment=assignment)
        assert np.mean(found.per_instance[:6]) == entry.throughput > entry.without_panel
        assert np.mean(found.per_instance[6:]) == entry.holdout.throughput


def test_the_tolerance_holds_among_buildings_and_trucks():
    config = load_config(CROSSING)
    best, trace = place(config, surface="ideal", picture=False).best, load_traffic(config)
    for up, down in np.random.default_rng(0).uniform(-1, 1, (15, 2)):
        altitude_m = np.clip(best.altitude_m + up * best.tolerance.altitude_m, 3, 14)
        tilt_deg = np.clip(best.tilt_deg + down * best.tolerance.tilt_deg, 0, 90)
        assert evaluate(config, altitude_m, tilt_deg, trace=trace).throughput >= 0.99 * best.throughput


def test_phases_counts_direct_links_beside_the_profile():
    summary = Phasing(load_config(CROSSING), 8, 5, None, None, None, None).summary(None, 2)
    assert summary.without_panel < summary.shared_throughput <= summary.ideal_throughput


def test_a_sweep_runs_both_models(one_thread_for_workers):
    flags = "--vary", "radio.model=paper,physical", "--set", "ris.width_m=0.3", "--design-instances", 1, "--jobs", 1
    assert "Without panel" in run("sweep", "--config", CROSSING, *flags, "--out", "s", fresh=False).stdout
    rows = list(csv.DictReader(Path("s/results.csv").read_text().splitlines()))
    assert float(rows[1]["throughput"]) > float(rows[1]["without_panel"]) == 117 / 8


def test_the_papers_model_leads_with_a_round_placement_and_says_what_it_assumes(urban):
    result = place(load_config("urban.yaml"), trace=urban, picture=False)
    (title, said, lines), best = facts(result), result.best
    assert title == "Mount the panel at 57 m altitude, tilted 70° down"
    assert (best.altitude_m, best.tilt_deg, best.throughput, best.rounded.throughput) == (56.9645, 71.917, 4.524, 4.51)
    assert "56.9645 m" in said["Optimum"]
    assert "within the search limits" in said["Tolerance"]
    assert "direct links as blocked. Open ones would serve 9.076" in lines


@pytest.mark.parametrize(("model", "key"), [("paper", "ris.width_m"), ("physical", "radio.nlos_loss_db")])
def test_a_changed_key_that_the_model_ignores_warns(model, key, caplog):
    evaluate(small_config({"radio.model": model}), 57, 72)
    assert "no effect" not in caplog.text
    evaluate(small_config({"radio.model": model, key: 2}), 57, 72)
    assert f"{key} has no effect under radio.model: {model}" in caplog.text


def test_a_server_on_the_panels_own_pole_warns():
    result = place(small_config({"servers.positions_m": [[0, -12, 6]], "radio.transmit_power_dbm": -15}), picture=False)
    assert "Server 0 is 0." in " ".join(result.warnings)


def test_a_config_without_servers_points_to_plan():
    with pytest.raises(InputError, match="raise plan"):
        place(small_config({"servers.positions_m": []}))
