import base64
import csv
import html
import re
import shutil
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from raise_cli import InputError, load_result, place
from raise_cli.paper.claims import CLAIMS
from raise_cli.paper.measures import hills
from raise_cli.sweep.folder import load_sweep
from tests.browser import Browser
from tests.helpers import DATA, SMALL, run, run_json, small_config

HOSTILE = "=1+[bold]<img src=x onerror=alert(1)>|$\\frac{$\x1b[31m"


def test_a_saved_result_is_enough_for_every_format_and_names_stay_text():
    sites = [
        {"name": HOSTILE, "x_m": 0, "y_m": -12, "azimuth_deg": 0},
        {"name": "b", "x_m": 90, "y_m": -40, "azimuth_deg": 0},
    ]
    Path("t.csv").write_bytes(SMALL.read_bytes())
    place(small_config({"traffic.trace": "t.csv", "ris.sites": sites}), ["exact", "grid"]).save("r.json")
    Path("t.csv").unlink()
    shown = HOSTILE.partition("\x1b")[0]

    outs = "--out", "r.html", "--out", "r.md", "--out", "r.csv", "--figures", "figures"
    printed = run("report", "r.json", *outs, fresh=True).stdout
    assert shown in printed
    assert "\x1b" not in printed
    assert r"\[bold\]\<img src=x onerror=alert(1)\>\|" in Path("r.md").read_text()
    with Path("r.csv").open() as file:
        assert [row["site"] for row in csv.DictReader(file)] == ["'" + HOSTILE] * 2
    for name in ("landscape", "plan", "causes", "side", "methods", "convergence"):
        for ending, magic in (("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")):
            assert Path(f"figures/{name}.{ending}").read_bytes().startswith(magic)

    assert not re.search(r"(src|href)=\"(?!data:)", Path("r.html").read_text())
    with closing(Browser(Path("profile").absolute())) as browser:
        for width in (1200, 360):
            browser.open("r.html", width)
            assert browser.value("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 5
            assert browser.value("document.documentElement.scrollWidth") <= width
            words = browser.value("document.body.innerText")
            assert shown in words
            assert (
                words.index("Mount the panel") < words.index("3-D") < words.index("Landscape") < words.index("Settings")
            )
            assert browser.problems == []


def test_the_pages_settings_reproduce_its_result():
    first = run_json("place", "--trace", SMALL, "--set", "servers.count=5", "--gap", "0.1", "--out", "r.json")
    run("report", "r.json", "--out", "r.html")
    page = html.unescape(Path("r.html").read_text())
    Path("site.yaml").write_text(re.search("<pre>(.*)</pre>", page, re.DOTALL)[1])
    again = run_json(*re.search("run: raise (.*)</p>", page)[1].split())
    assert again["config"] == first["config"]
    assert again["results"][0] | {"seconds": 0} == first["results"][0] | {"seconds": 0}


@pytest.mark.parametrize("change", [{"area.y_m": 500}, {"ris.altitude_min_m": 90, "ris.tilt_max_deg": 0}])
def test_a_result_that_serves_nothing_can_be_drawn(change):
    place(small_config(change)).save("r.json")
    assert "none is recommended" in run("report", "r.json", "--out", "r.html").stdout


def test_files_of_format_version_1_open_whole():
    old = DATA / "format-1"
    result, sweep = load_result(old / "result.json"), load_sweep(old / "sweep")
    assert (result.best.site, len(result.best.sites), len(result.picture.buildings) > 0) == ("near", 2, True)
    assert len(sweep.results) == sweep.manifest.points == 4
    rows = run_json("report", old / "result.json", old / "sweep", "--out", "r.html")["rows"]
    with (old / "sweep" / "results.csv").open() as file:
        assert [row["throughput"] for row in rows[2:]] == [float(row["throughput"]) for row in csv.DictReader(file)]
    figures = [base64.b64decode(data) for data in re.findall('base64,([^"]+)', Path("r.html").read_text())]
    assert any(b"Number of servers" in figure for figure in figures)


def test_a_sweep_of_format_version_1_resumes(one_thread_for_workers):
    shutil.copytree(DATA / "format-1" / "sweep", "out")
    Path("out/points/000003.json").unlink()
    flags = "--set traffic.instances=12 --set search.altitude_step_m=6 --set search.tilt_step_deg=6"
    done = run("sweep", *flags.split(), "--vary", "servers.count=4,6", "--seeds", 2, "--out", "out", fresh=False)
    assert "3 of 4 points are already done" in done.stderr


def test_a_newer_format_asks_for_an_upgrade():
    Path("r.json").write_text('{"format_version": 2}')
    with pytest.raises(InputError, match="Upgrade"):
        load_result("r.json")


def test_hills_are_counted_by_prominence():
    assert hills(np.array([[0, 3, 1, 10, 9.8, 9.9, 0.0]])) == [(0, 3), (0, 1)]
    assert hills(np.array([[0, 5, 5, 5, 0.0]])) == [(0, 1)]


def test_reproduce_judges_every_claim_and_draws_every_figure(one_thread_for_workers, monkeypatch):
    monkeypatch.setattr("raise_cli.placement.methods.genetic.GENERATIONS", 2)  # the verdicts below are the grid's
    flags = "--set", "traffic.instances=15", "--set", "search.tilt_step_deg=3"
    claims = run_json("reproduce", "--quick", *flags, "--out", "out", fresh=False)["claims"]
    verdicts = {claim["Claim"]: claim["Urban"].partition(":")[0] for claim in claims}
    assert len(verdicts) == len(CLAIMS)
    assert verdicts["The landscape has one peak."] == "Does not hold"
    assert verdicts["Throughput rises with capacity."] == "Holds"
    assert verdicts["The best altitude is 55 m with 4 servers and 62 m with 6."] == "Calibrated"
    drawn = {tuple(path.stem.split("-")[:2]) for path in Path("out/figures").glob("*.pdf")}
    assert drawn == {(f"fig{name}", road) for name in (5, 6, 7, 8, 9, "10a", "10b") for road in ("urban", "highway")}
    assert "Does not hold" in Path("out/report.html").read_text()
