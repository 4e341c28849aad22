"""The scripts in examples/, as a user runs them."""

import re
import runpy
import sys
from pathlib import Path

from raise_cli import load_plan
from tests.helpers import ROOT


def figures_from(name, capsys):
    runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
    return [float(figure) for figure in re.findall(r"-?\d+\.\d+", capsys.readouterr().out)]


def test_own_policy(capsys):
    own, optimum = figures_from("own_policy.py", capsys)
    assert 0.8 * optimum < own < optimum


def test_panel_size(capsys):
    gains = figures_from("panel_size.py", capsys)[1::2]
    assert len(gains) == 4
    assert gains == sorted(set(gains))


def test_map_to_plan(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["map_to_plan.py", str(ROOT / "sumo_networks/district/district.osm")])
    throughput, bound, *_ = figures_from("map_to_plan.py", capsys)
    assert 0 < throughput == round(load_plan("plan.json").throughput, 2) <= bound
    assert "FeatureCollection" in Path("plan.geojson").read_text()
    assert Path("plan.html").stat().st_size > 10_000


def test_own_offloading(capsys):
    earliest, own, priced, bound = figures_from("own_offloading.py", capsys)
    assert earliest < own < bound
    assert earliest < priced < bound
