"""The report on the paper's evaluation."""

import re
from dataclasses import replace

from raise_cli.paper.claims import CLAIMS, Finding
from raise_cli.paper.measures import Measures
from raise_cli.report.of_result import drawing, reproduction
from raise_cli.report.of_sweep import curve_charts
from raise_cli.report.page import Chart, Page, Section, Table
from raise_cli.sweep.folder import Sweep

_VERDICTS = {True: "Holds", False: "Does not hold", None: "Calibrated"}
_TITLES = {
    "fig6": "Fig. 6: throughput by number of servers",
    "fig7": "Fig. 7: throughput by capacity",
    "fig8": "Fig. 8: throughput by arrival rate",
    "fig9": "Fig. 9: throughput by computing capability",
    "fig10a": "Fig. 10: running time and evaluations by instances",
    "fig10b": "Fig. 10: running time and evaluations by size of the feasible set",
}


def paper_page(sweeps: dict[str, dict[str, Sweep]], quick: bool) -> Page:
    measures = {road: Measures(studies) for road, studies in sweeps.items()}
    findings = {road: [claim.test(measured) for claim in CLAIMS] for road, measured in measures.items()}
    first = next(iter(next(iter(measures.values())).landscapes.values()))
    lines = [
        f"A setting has {first.trace.instances} instances and {sweeps['urban']['fig5'].manifest.seeds} traffic "
        f"{'seed: this quick run is a check, not a measurement' if quick else 'seeds'}. The paper's OP is grid, "
        "GAP is ga and GOP is greedy. The paper has no exact method."
    ]
    tally = [(road.capitalize(), _tally(found)) for road, found in findings.items()]
    sections = [
        Section("How the paper's claims fare", lines, tally),
        Section("Claims", tables=[_claims_table(findings)]),
        Section("Fig. 5: the landscape", charts=_landscapes(measures), brief=False),
    ]
    for name, title in _TITLES.items():
        charts = [chart for road in sweeps for chart in _curves(road, name, measures[road], sweeps[road][name])]
        sections.append(Section(title, charts=charts, brief=False))
    flag = " --quick" if quick else ""
    command = f"To repeat this run: raise reproduce --out DIR{flag}. The studies vary these settings."
    return Page("The RAISE paper's evaluation, rerun", [*sections, replace(reproduction(first), lines=[command])])


def is_write_up(content: bytes) -> bool:
    """Whether a file is the page, in any format, or the table of claims."""
    return re.search(rb"The RAISE paper.{1,6}s evaluation, rerun|^\W*Fig\.,Claim,Test,", content) is not None


def _tally(findings: list[Finding]) -> str:
    verdicts = [finding.holds for finding in findings]
    return f"{verdicts.count(True)} hold, {verdicts.count(False)} do not, {verdicts.count(None)} calibrated"


def _claims_table(findings: dict[str, list[Finding]]) -> Table:
    rows = [
        [claim.figure, claim.statement, claim.criterion, *(f"{_VERDICTS[one.holds]}: {one.measured}" for one in found)]
        for claim, *found in zip(CLAIMS, *findings.values(), strict=True)
    ]
    header = ["Fig.", "Claim", "Test", *map(str.capitalize, findings)]
    return Table(header, rows, frozenset(range(len(header))))


def _landscapes(measures: dict[str, Measures]) -> list[Chart]:
    return [
        Chart(
            f"fig5-{road}-{servers}",
            f"{road.capitalize()}, {servers} servers.",
            drawing("landscape", "landscape", result),
        )
        for road, measured in measures.items()
        for servers, result in measured.landscapes.items()
    ]


def _curves(road: str, name: str, measures: Measures, sweep: Sweep) -> list[Chart]:
    cells, vary = measures.cells[name], sweep.manifest.vary
    if name == "fig10b":  # drawn against the number of grid points, which the varied step stands for
        sizes = {str(cell.values): f"{cell.mean('evaluations'):.0f}" for cell in cells if cell.method == "grid"}
        cells = [replace(cell, values={"grid points": sizes[str(cell.values)]}) for cell in cells]
        vary = {"grid points": list(sizes.values())}
    return [
        replace(chart, name=f"{name}-{road}-{chart.name}", caption=f"{road.capitalize()}. {chart.caption}".strip())
        for field in (("seconds", "evaluations") if name.startswith("fig10") else ("throughput",))
        for chart in curve_charts(cells, vary, field)
    ]
