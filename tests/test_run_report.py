import csv
import json
from contextlib import closing
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from raise_cli import InputError, load_config, simulate
from raise_cli.cli.report import report
from raise_cli.report.draw import runs
from raise_cli.report.maps.of_stored import layout_of
from raise_cli.report.sources import load_sources, page_of
from tests.browser import Browser

HOSTILE = "=<img src=x onerror=alert(1)>|$\\frac{$"


@pytest.fixture(scope="module")
def run(cache):
    def own(task):
        return 0 if task.paths and task.number % 2 else "drop"

    own.__name__ = HOSTILE
    classes = [
        {"name": HOSTILE, "share": 0.5, "bits": 2e7, "gflop": 180, "deadline_s": 0.1},
        {"name": "slow", "share": 0.5, "bits": 2e7, "gflop": 2000, "deadline_s": 0.4},
    ]
    settings = {"simulation.duration_s": 2, "simulation.classes": classes, "traffic.warmup_s": 30}
    return simulate(load_config("district.yaml", settings), [own, "earliest"], plan="district-plan.json")


def test_the_page_shows_each_policy_on_the_map_and_names_stay_text(run):
    run.save("run.json")
    report([Path("run.json")], [Path(f"r.{ending}") for ending in ("html", "md", "csv")])
    assert r"=\<img src=x onerror=alert(1)\>\|" in Path("r.md").read_text()
    with Path("r.csv").open() as file:
        assert [(row["policy"], float(row["share"])) for row in csv.DictReader(file)] == [
            ("'" + HOSTILE, run.results[0].share),
            ("earliest", run.results[1].share),
        ]
    with closing(Browser(Path("profile").absolute())) as browser:
        browser.open("r.html", 360)
        assert browser.value("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
        assert browser.value("document.documentElement.scrollWidth") <= 360
        words = browser.value("document.body.innerText")
        assert words.index("Use earliest") < words.index("Tasks in time (%)") < words.index("Assumptions")
        browser.click(HOSTILE)
        assert browser.value("document.querySelector('.map').liveMap.view.title") == HOSTILE
        assert browser.problems == []


def test_the_map_and_the_curves_hold_the_runs_figures(run):
    layout = layout_of(run)
    assert {name: counts.sum() for name, counts in layout.road.by_policy.items()} == {
        one.policy: one.in_time for one in run.results
    }
    assert (layout.road.tasks.sum(), len(layout.panels)) == (run.tasks, 10)
    assert "Meridian Avenue" in dict(layout.streets)
    runs.latency(figure := Figure(), run)
    bound, best, other = (line.get_xydata()[-1].tolist() for line in figure.axes[0].lines)
    assert bound[1] == run.upper_bound
    assert [*best, *other] == pytest.approx([400, run.best.share, 400, run.results[0].share], abs=1e-5)
    assert [line[0, 0] for line in figure.axes[0].collections[0].get_segments()] == [100, 400]
    runs.load(figure := Figure(), run)
    assert [line.get_ydata().mean() for line in figure.axes[0].lines] == pytest.approx(run.best.server_loads, abs=1e-4)
    loads = run.best.curves.server_loads_over_time * 3
    best = run.best.model_copy(update={"curves": run.best.curves.model_copy(update={"server_loads_over_time": loads})})
    runs.load(figure := Figure(), run.model_copy(update={"servers": run.servers * 3, "results": [best]}))
    assert figure.axes[0].images[0].get_array().tolist() == loads


def test_several_runs_are_compared_and_none_is_exported_to_a_map(run):
    run.save("a.json")
    run.model_copy(update={"picture": None, "load": 7}).save("b.json")
    sections = {section.title: section for section in page_of(load_sources([Path("a.json"), Path("b.json")])).sections}
    assert [row[:3] for row in sections["All runs"].tables[0].rows] == [
        ["a.json", "1", "earliest"],
        ["b.json", "7", "earliest"],
    ]
    for name in ("r.geojson", "r.add.xml"):
        with pytest.raises(InputError, match="Export its plan"):
            report([Path("a.json")], [Path("r.md"), Path(name)])
    assert not Path("r.md").exists()


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("in_time_by_square", [1], "does not match the picture"),
        ("server_loads_over_time", [[0.5], []], "lack a server"),
        ("done_within", [1e308], "outside 0 to 1"),
        ("share_over_time", "high", "share_over_time"),
    ],
)
def test_a_damaged_run_is_refused_by_name(run, field, value, words):
    values = run.model_dump(mode="json")
    values["results"][0]["curves"][field] = value
    Path("run.json").write_text(json.dumps(values))
    with pytest.raises(InputError, match=rf"run\.json is not a run .*{words}"):
        load_sources([Path("run.json")])
