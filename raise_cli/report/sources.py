"""One report from several results, plans, runs and sweep folders."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from raise_cli.config.load import named_files
from raise_cli.errors import InputError
from raise_cli.io.names import discreet
from raise_cli.report.exports.items import FIELDS, record_of
from raise_cli.report.maps.layout import Layout
from raise_cli.report.maps.of_stored import layout_of
from raise_cli.report.of_result import sections_of
from raise_cli.report.of_sweep import sweep_sections
from raise_cli.report.page import Page, Section, table_of
from raise_cli.report.plan_page import plan_page_sections
from raise_cli.report.run_page import run_page_sections
from raise_cli.report.targets import format_of
from raise_cli.report.words import exactly, percent, rounded, span
from raise_cli.scene.files import inputs_of
from raise_cli.stored.base import Stored, read_stored
from raise_cli.stored.plan import Plan, load_plan
from raise_cli.stored.result import Result, load_result
from raise_cli.stored.run import Run, load_run
from raise_cli.sweep.folder import Sweep, load_sweep
from raise_cli.sweep.rows import SIMULATE, Answer, columns_of, rows_of

Source = Answer | Sweep
Sources = dict[Path, Source]


class _Kind(Stored):
    kind: str | None = None


def load_sources(paths: list[Path]) -> Sources:
    """By the names under which pages and exports show them."""
    return {Path(discreet(str(path))): _load(path) for path in paths}


def _load(path: Path) -> Source:
    if path.is_dir():
        return load_sweep(path)
    kind = read_stored(_Kind, path, "a result of `raise place`, a plan or a run").kind
    if kind == "run":
        return load_run(path)
    return load_plan(path) if kind else load_result(path)


def files_of(sources: Sources) -> Iterator[Path]:
    """The files of each sweep folder, and those that any of the jobs was run on."""
    jobs: list[Answer] = []
    for source in sources.values():
        jobs += source.results.values() if isinstance(source, Sweep) else [source]
        yield from source.files() if isinstance(source, Sweep) else ()
    for named, config in {tuple(named_files(job.config).values()): job.config for job in jobs}.items():
        yield from (path for path in inputs_of(config) if path in named or not _is_export(path))


def _is_export(path: Path) -> bool:
    """A scenario may well load an earlier export, and that may be written again."""
    from raise_cli.report.exports.sumo import HEAD

    with suppress(OSError), path.open("rb") as file:
        return file.read(len(HEAD)) == HEAD.encode()
    return False


def page_of(sources: Sources) -> Page:
    """Each source's sections in turn. Several results, plans or runs are also set side by side."""
    sections: list[Section] = []
    for number, (path, source) in enumerate(sources.items(), 1):
        own = _sections(source)
        if len(sources) > 1:
            own[0].facts.insert(0, ("From", str(path)))
            for section in own:
                section.charts = [replace(chart, name=f"{number}-{chart.name}") for chart in section.charts]
        sections += own
    results = {path: source for path, source in sources.items() if isinstance(source, Result)}
    plans = {path: source for path, source in sources.items() if isinstance(source, Plan)}
    after_answer = 1 + any(section.is_map for section in sections[1:2])
    if len(runs := {path: source for path, source in sources.items() if isinstance(source, Run)}) > 1:
        sections.insert(after_answer, _runs_side_by_side(runs))
    if len(plans) > 1:
        sections.insert(after_answer, _plans_side_by_side(plans))
    if len(results) > 1:
        sections.insert(after_answer, _side_by_side(results))
    subject = "plan" if len(plans) == len(sources) else "placement"
    if all(isinstance(one, Run) or (isinstance(one, Sweep) and one.of_runs) for one in sources.values()):
        subject = "simulation"
    return Page(f"RIS {subject}: {', '.join(path.absolute().name for path in sources)}", sections)


def _sections(source: Source) -> list[Section]:
    if isinstance(source, Plan):
        return plan_page_sections(source)
    if isinstance(source, Run):
        return run_page_sections(source)
    return sweep_sections(source) if isinstance(source, Sweep) else sections_of(source, always_table=True)


def table_of_all(sources: Sources) -> tuple[list[str], list[list[Any]]]:
    """The header and rows of the CSV, after the source's name: a plan's items, or else those of a results.csv."""
    tables = {str(path): _table(source) for path, source in sources.items()}
    names = list(dict.fromkeys(name for header, _ in tables.values() for name in ("source", *header)))
    records = [
        {"source": path, **dict(zip(header, row, strict=True))}
        for path, (header, rows) in tables.items()
        for row in rows
    ]
    return names, [[record.get(name) for name in names] for record in records]


def _table(source: Source) -> tuple[list[str], list[list[Any]]]:
    if isinstance(source, Sweep):
        return source.table()
    if isinstance(source, Plan):
        layout = layout_of(source)
        return list(FIELDS), [list(record_of(item, layout).values()) for item in layout.equipment]
    columns = columns_of([source], SIMULATE if isinstance(source, Run) else None)
    return columns, rows_of(source, columns)


def exports_of(sources: Sources, outs: list[Path]) -> dict[str, str]:
    """The text of each export among `outs`, by its format. What cannot be exported is refused here."""
    from raise_cli.report.exports.sumo import additional_file

    formats, texts = set(map(format_of, outs)), {}
    if "sumo" in formats:
        if len(sources) > 1:
            raise InputError("A SUMO additional file shows one plan or result. Run `raise report` on each by itself.")
        texts["sumo"] = additional_file(*_layouts(sources).values())
    if "geojson" in formats:
        from raise_cli.report.exports.geojson import geojson

        texts["geojson"] = geojson(_layouts(sources))
    return texts


def _layouts(sources: Sources) -> dict[Path, Layout]:
    layouts = {}
    for path, source in sources.items():
        if isinstance(source, Run) or (isinstance(source, Sweep) and source.of_runs):
            raise InputError(
                f"{path} is from a simulation, which has no .geojson or .add.xml. Export its plan for the servers and "
                "panels, or write .html for the map."
            )
        if isinstance(source, Sweep):
            raise InputError(f"{path} is a sweep of many answers. Export one point, such as {source.path_of(0)}.")
        if isinstance(source, Result) and not source.picture:
            raise InputError(
                f"{path} has no picture, so it does not say where things stand. Export the first seed of a sweep's "
                "point, or what `raise place --out` wrote."
            )
        layouts[path] = layout_of(source)
    return layouts


def _plans_side_by_side(plans: dict[Path, Plan]) -> Section:
    columns = {
        "Plan": list(map(str, plans)),
        "New servers": [str(sum(server.new for server in plan.servers)) for plan in plans.values()],
        "Panels": [str(len(plan.panels)) for plan in plans.values()],
        "Cost": [f"{plan.cost:,.12g}" for plan in plans.values()],
        "Throughput": [rounded(plan.throughput) for plan in plans.values()],
        "95% interval": [span(plan.interval) for plan in plans.values()],
        "Bound": [rounded(plan.upper_bound) for plan in plans.values()],
    }
    return Section("All plans", tables=[table_of(columns, text=("Plan",))])


def _runs_side_by_side(runs: dict[Path, Run]) -> Section:
    columns = {
        "Run": list(map(str, runs)),
        "Load": [f"{run.load:g}" for run in runs.values()],
        "Best policy": [run.best.policy for run in runs.values()],
        "In time": [percent(run.best.share) for run in runs.values()],
        "95% interval": [percent(*run.best.interval or ()) for run in runs.values()],
        "Bound": [percent(run.upper_bound) for run in runs.values()],
    }
    return Section("All runs", tables=[table_of(columns, text=("Run", "Best policy"))])


def _side_by_side(results: dict[Path, Result]) -> Section:
    entries = [result.best or result.results[0] for result in results.values()]
    columns = {
        "Result": list(map(str, results)),
        "Surface": [str(result.surface) for result in results.values()],
        "Method": [entry.method for entry in entries],
        "Site": [entry.site or "" for entry in entries],
        "Altitude (m)": [exactly(entry.altitude_m) for entry in entries],
        "Tilt (°)": [exactly(entry.tilt_deg) for entry in entries],
        "Throughput": [rounded(entry.throughput) for entry in entries],
        "95% interval": [span(entry.interval) for entry in entries],
    }
    return Section("All results", tables=[table_of(columns, text=("Result", "Surface", "Method", "Site"))])
