"""The sections that describe a sweep."""

import itertools
from dataclasses import replace

from raise_cli.report.of_result import drawing, sections_of
from raise_cli.report.page import Chart, Section, Table, table_of
from raise_cli.report.plan_page import plan_page_sections
from raise_cli.report.run_page import run_page_sections
from raise_cli.report.words import axis_label, percent, rounded, span
from raise_cli.stored.result import Result
from raise_cli.stored.run import Run
from raise_cli.sweep.folder import Sweep
from raise_cli.sweep.rows import PLAN
from raise_cli.sweep.summary import Cell, cells_of

_MOST_CHARTS = 24  # keeps the page quick to draw; the table has every point
_MOST_CURVES = 6  # more are hard to tell apart in one chart


def sweep_sections(sweep: Sweep) -> list[Section]:
    """The best point's recommendation and pictures, then the curves and the table of all points.

    Runs lead with their table. The best of them is merely the lightest, so the hardest is shown.
    """
    cells, manifest = cells_of(sweep), sweep.manifest
    physical = any(isinstance(answer, Result) and answer.physical for answer in sweep.results.values())
    tables = [_of_runs(cells) if sweep.of_runs else _table(cells, physical)] if cells else []
    table = Section(f"Sweep: {len(sweep.results)} of {manifest.points} points", tables=tables)
    if manifest.seeds > 1:
        table.lines.append(f"Figures are means over {manifest.seeds} seeds, with intervals across them.")
    if len(sweep.results) + len(sweep.failures) < manifest.points:
        table.lines.append("The sweep is unfinished. Run its command again to resume.")
    failed = [Section("Failed points", tables=[_failures(sweep)])] if sweep.failures else []
    if not cells:
        return [table, *failed]

    shown = max(cells, key=lambda cell: cell.throughput)
    if sweep.of_runs:
        leaders = {cell.first_index: cell for cell in sorted(cells, key=lambda cell: cell.throughput)}.values()
        shown = min(leaders, key=lambda cell: cell.throughput)
    result = sweep.load(shown.first_index)
    if isinstance(result, Run):
        lead, *others = run_page_sections(result)
    else:
        lead, *others = sections_of(result) if isinstance(result, Result) else plan_page_sections(result)
    *evidence, settings = (replace(section, brief=False) for section in others)
    point = [f"{key}={value}" for key, value in shown.values.items()]
    point.append(f"seed {result.config.get('traffic', {}).get('seed')}")
    lead.facts.insert(0, ("Hardest point" if sweep.of_runs else "Best point", ", ".join(point)))
    table.charts = curve_charts(cells, manifest.vary, cells[0].measure)[:_MOST_CHARTS]
    if sweep.of_runs:
        return [table, *failed, lead, *evidence, settings]
    return [lead, *evidence, table, *failed, settings]


def curve_charts(cells: list[Cell], vary: dict[str, list[str]], field: str = "throughput") -> list[Chart]:
    """Curves over the key with the most values, one chart for each combination of the others.

    With one method, the values of the next key share a chart.
    """
    if not vary:
        return []
    across, *others = sorted(vary, key=lambda key: -len(vary[key]))
    one_method = len({cell.method for cell in cells}) == 1
    series = others.pop(0) if others and one_method and len(vary[others[0]]) <= _MOST_CURVES else None
    charts = []
    for number, values in enumerate(itertools.product(*(vary[key] for key in others)), 1):
        fixed = dict(zip(others, values, strict=True))
        if chosen := [cell for cell in cells if fixed.items() <= cell.values.items()]:
            caption = "; ".join(f"{axis_label(key)}: {value}" for key, value in fixed.items())
            caption = (f"{caption}. " if caption else "") + (
                "Bars are 95% intervals." if field == cells[0].measure else ""
            )
            draw = drawing("curves", "curves", chosen, across, series, field)
            charts.append(Chart(f"{field}-{number}" if others else field, caption.strip(), draw))
    return charts


def _table(cells: list[Cell], physical: bool) -> Table:
    """Placements and plans each leave the other's columns empty, and so out."""

    def means(field: str, decimals: int = 3) -> list[str]:
        return [rounded(cell.mean(field), decimals) for cell in cells]

    sites = [dict.fromkeys(record.get("site") for record in cell.records) for cell in cells]
    columns = {key: [cell.values[key] for cell in cells] for key in cells[0].values} | {
        "Method": [cell.method for cell in cells],
        "Site": [", ".join(filter(None, names)) for names in sites],
        "Altitude (m)": means("altitude_m", 1),
        "Tilt (°)": means("tilt_deg", 1),
        "New servers": means("servers", 1),
        "Panels": means("panels", 1),
        "Cost": means("cost", 2),
        "Without panel": means("without_panel") if physical else [],
        "Without panels": means("without_panels"),
        "Throughput": means("throughput"),
        "95% interval": [span(cell.interval) for cell in cells],
        "Bound": means("upper_bound") if cells[0].method == PLAN else [],
        "Designed": means("designed_throughput"),
        "Evaluations": [f"{count:,.0f}" for cell in cells if (count := cell.mean("evaluations")) is not None],
        "Time (s)": means("seconds"),
    }
    return table_of(columns, text=("Method", "Site"))


def _of_runs(cells: list[Cell]) -> Table:
    """At each point, the best policy comes first."""

    def thousandths(field: str) -> list[str]:
        return ["" if (mean := cell.mean(field)) is None else f"{1000 * mean:,.1f}" for cell in cells]

    cells = sorted(cells, key=lambda cell: (cell.first_index, -cell.throughput))
    columns = {key: [cell.values[key] for cell in cells] for key in cells[0].values} | {
        "Policy": [cell.method for cell in cells],
        "In time": [percent(cell.throughput) for cell in cells],
        "95% interval": [percent(*cell.interval or ()) for cell in cells],
        "Bound": [percent(cell.mean("upper_bound")) for cell in cells],
        **{f"{name} (ms)": thousandths(f"{name}_s") for name in ("p50", "p95", "p99")},
        "Energy (mJ)": thousandths("energy_j"),
        "Handovers": [rounded(cell.mean("handovers_per_trip"), 1) for cell in cells],
    }
    return table_of(columns, text=("Policy",))


def _failures(sweep: Sweep) -> Table:
    rows = [
        [str(index), *values, sweep.failures[index].replace("\n", " ")]
        for values, indices in sweep.combinations()
        for index in indices
        if index in sweep.failures
    ]
    return Table(["Point", *sweep.manifest.vary, "Error"], rows, frozenset({len(sweep.manifest.vary) + 1}))
