"""Both implementations against values computed independently of them."""

import json

import numpy as np
import pytest

from raise_cli import evaluate, load_config, place
from raise_cli.model import reference
from raise_cli.model.hops import cell_hops, server_hops
from raise_cli.model.placement import Placement
from raise_cli.model.view import server_positions
from raise_cli.placement.engine.evaluator import Evaluator
from tests.helpers import DATA, small_config, small_view, trace_of, view_of

EXPECTED = json.loads((DATA / "vectors" / "expected.json").read_text())


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def test_link_budget_and_servers():
    assert 10 * np.log10(small_view().radio.snr_scale) == close(EXPECTED["link_budget_db"])
    assert server_positions(load_config().servers, load_config().area).tolist() == EXPECTED["servers_m"]


@pytest.mark.parametrize("link", EXPECTED["links"])
def test_links(link):
    config, server = load_config(), link["server"]
    view = view_of(config, trace_of([(link["x_m"], link["y_m"], link["speed_mps"], link["heading_deg"])]))
    placement = Placement(link["altitude_m"], link["tilt_deg"], 0)
    cells, servers = cell_hops(view, placement), server_hops(view, placement)
    assert servers.los_probability[server] == close(link["server_los_probability"])
    for key, values in {
        "seconds": view.demand.cell_share * config.upload_s,
        "los_probability": cells.los_probability,
        "snr_db": 10 * np.log10(view.radio.snr_scale * cells.gain * servers.gain[server]),
    }.items():
        assert values == close([cell[key] for cell in link["cells"]])
    assert reference.completion_probabilities(view, placement)[0, server] == close(link["completion_probability"])
    assert Evaluator(view).completion_probabilities(placement)[0, server] == close(link["completion_probability"])


@pytest.mark.parametrize("case", EXPECTED["placements"])
def test_placements(case):
    view, config = small_view(case["set"]), small_config(case["set"])
    placement = Placement(case["altitude_m"], case["tilt_deg"], config.ris.azimuth_deg)
    for assignment in ("optimal", "greedy"):
        assert reference.served(view, placement, assignment == "greedy").tolist() == case[assignment]
        assert evaluate(config, *placement[:2], assignment=assignment).per_instance == case[assignment]
    assert reference.sum_rate_bps(view, placement) == close(case["sum_rate_bps"])
    grid = np.array([placement.altitude_m]), np.array([placement.tilt_deg]), placement.azimuth_deg
    assert Evaluator(view).sum_rates_bps(*grid)[0, 0] == close(case["sum_rate_bps"])


@pytest.mark.parametrize("case", EXPECTED["grids"])
def test_grids(case):
    for entry in place(small_config(case["set"]), case["best"], picture=False).results:
        assert entry.model_dump(include={"altitude_m", "tilt_deg", "throughput"}) == case["best"][entry.method]


@pytest.mark.parametrize(
    ("name", "digest", "exact", "grid"),
    [
        ("urban", "93a5516cd44f3473", (None, 56.9645, 71.917, 4.524), (None, 57, 72, 4.52)),
        ("highway", "ca9a6341cae2d89c", (None, 60.77, 73.87, 2.44), (None, 60, 74, 2.438)),
        ("street", "a4bfd0180b850a6f", ("facade-8", 42, 64.86, 4.772), ("facade-8", 42, 60, 4.772)),
    ],
)
def test_the_bundled_configs_give_the_results_of_version_0_1(name, digest, exact, grid):
    result = place(load_config(f"{name}.yaml"), ["exact", "grid"], picture=False)
    if result.versions["eclipse-sumo"] != "1.28.0":
        pytest.skip("another version of SUMO may give other traffic")
    assert result.trace.sha256.startswith(digest)
    assert [(one.site, one.altitude_m, one.tilt_deg, one.throughput) for one in result.results] == [exact, grid]
