"""The sections that describe one result."""

from typing import TYPE_CHECKING, Any

import yaml

from raise_cli.report.answer import recommendation, with_remarks
from raise_cli.report.of_models import models_section
from raise_cli.report.page import Chart, Section, Table, deferred, table_of
from raise_cli.report.words import FATE_NAMES, exactly, rounded, share, span
from raise_cli.stored.result import MethodResult, Result, SiteResult

if TYPE_CHECKING:
    from raise_cli.stored.plan import Plan
    from raise_cli.stored.run import Run

_RARE = ("buildings", "shared_surface")
_DROPPED = "A dropped site cannot beat the best, so it was searched only to within 2% of its bound."
_FLAGS = {
    "gap": "--gap",
    "time_limit_s": "--time-limit",
    "holdout": "--holdout",
    "optimize_azimuth": "--optimize-azimuth",
}


def drawing(module: str, function: str, *arguments: Any) -> Any:
    """A function that draws on a figure. Matplotlib is imported only when it is called."""
    return deferred(f"draw.{module}", function, *arguments)


def sections_of(result: Result, always_table: bool = False) -> list[Section]:
    """The recommendation first, then the evidence for it."""
    sections = [with_remarks(recommendation(result), result.warnings, result.caveats), *pictures(result)]
    if result.models:
        sections.insert(
            1 + bool(result.picture), models_section(result.models, rounded, "Figures are tasks per instance.")
        )
    if (entry := result.best or result.results[0]).sites and (result.best or not entry.throughput):
        sections.append(Section(f"Sites, ranked by {entry.method}", tables=[_sites(entry)]))
        if any(site.stop == "dropped" for site in entry.sites):
            sections[-1].lines = [_DROPPED]
    sections.append(Section("Methods", tables=[_methods(result)], brief=always_table or len(result.results) > 1))
    if result.best:
        caption = "The best throughput found so far, and for exact the upper bound (thin line)."
        sections[-1].charts = [Chart("convergence", caption, drawing("methods", "convergence", result))]
        if len(result.results) > 1:
            caption = "Throughput of each method's placement, with its 95% interval."
            sections[-1].charts.insert(0, Chart("methods", caption, drawing("methods", "comparison", result)))
    return [*sections, reproduction(result)]


def pictures(result: Result) -> list[Section]:
    if not (picture := result.picture):
        return []
    where = " at the best site" if len(result.results[0].sites) > 1 and result.best else ""
    caption = f"Throughput by altitude and tilt{where}."
    landscape = Chart("landscape", caption, drawing("landscape", "landscape", result))
    caption = "The street from above. The road's shade is the share of its tasks that are served"
    caption += "." if picture.mounted else ", in a sample of the tasks."
    caption += " Numbers are the ranks of the next best sites." if where else ""
    layout = deferred("maps.of_stored", "layout_of", result)
    plan = Chart("plan", caption, drawing("map", "street_map", layout, ("without", "with")), True, layout)
    caption = "The commonest cause of loss, wherever a quarter of the tasks or more are lost."
    causes = Chart("causes", caption, drawing("map", "street_map", layout, ("causes",)), True, on_page=False)
    caption = "The site from the side, and in section through the panel; the two axes differ in scale. "
    caption += "The bands below show what becomes of the tasks at each distance."
    side = Chart("side", caption, drawing("side", "side_view", result), wide=True)
    counted = picture.mounted or picture
    fates = fates_table(counted.fates, counted.served_by)
    return [
        Section("Map", charts=[plan], brief=False),
        Section("Landscape", charts=[landscape], brief=False),
        Section("Where tasks are served and lost", tables=[fates], charts=[causes, side], brief=False),
    ]


def fates_table(counts: dict[str, int], served_by: dict[str, int]) -> Table:
    shown = {FATE_NAMES.get(fate, fate): count for fate, count in counts.items() if count or fate not in _RARE}
    if served_by:
        shown.pop("Served", None)
        shown = {"Served directly": served_by["direct"], FATE_NAMES["reflected"]: served_by["panel"]} | shown
    rows = [[name, f"{count:,}", share(count, sum(counts.values())) or "–"] for name, count in shown.items()]
    return Table(["Outcome", "Tasks", "Share"], rows)


def reproduction(result: Result) -> Section:
    flags = [f"--method {entry.method}" for entry in result.results]
    if result.surface == "shared" or result.physical:
        flags.append(f"--surface {result.surface}")
    return settings_section(result, "place", flags)


def settings_section(result: "Result | Plan | Run", command: str, flags: list[str]) -> Section:
    """How to run the job again. Its stored options are added to `flags`."""
    for name, flag in _FLAGS.items():
        if (value := getattr(result, "options", {}).get(name)) is True:
            flags.append(flag)
        elif value or (name == "gap" and value == 0 and command == "plan"):  # where 0 is not the default
            flags.append(f"{flag} {value}")
    settings = {
        name: {key: value for key, value in section.items() if value is not None}
        if isinstance(section, dict)
        else section
        for name, section in result.model_dump(mode="json", include={"config"})["config"].items()
    }
    repeat = f"To repeat it, save the settings as site.yaml and run: raise {command} --config site.yaml"
    return Section(
        "Settings and versions",
        [" ".join([repeat, *flags])],
        [("Versions", ", ".join(map(" ".join, result.versions.items()))), ("Trace SHA-256", result.trace.sha256)],
        listing=yaml.safe_dump(settings, sort_keys=False, allow_unicode=True),
        brief=False,
    )


def _methods(result: Result) -> Table:
    entries, trace = result.results, result.trace
    columns = {
        "Method": [entry.method for entry in entries],
        "Site": [entry.site or "" for entry in entries],
        "Altitude (m)": [exactly(entry.altitude_m) for entry in entries],
        "Tilt (°)": [exactly(entry.tilt_deg) for entry in entries],
        "Azimuth (°)": [exactly(entry.azimuth_deg) for entry in entries]
        if result.options.get("optimize_azimuth")
        else [],
        "Throughput": [rounded(entry.throughput) for entry in entries],
        "95% interval": [span(entry.interval) for entry in entries],
        "Share": [share(entry.throughput * trace.instances, trace.task_count) for entry in entries],
        "Designed": [rounded(entry.designed.shared_throughput if entry.designed else None) for entry in entries],
        "Held out": [rounded(entry.holdout.throughput if entry.holdout else None) for entry in entries],
        "Evaluations": [f"{entry.evaluations:,}" for entry in entries],
        "Time (s)": [rounded(entry.seconds) for entry in entries],
    }
    return table_of(columns, text=("Method", "Site"))


def _sites(entry: MethodResult) -> Table:
    sites = entry.sites
    columns = {
        "Rank": [str(rank) for rank in range(1, len(sites) + 1)],
        "Site": [site.name for site in sites],
        "Altitude (m)": [exactly(site.altitude_m) for site in sites],
        "Tilt (°)": [exactly(site.tilt_deg) for site in sites],
        "Azimuth (°)": [exactly(site.azimuth_deg) for site in sites],
        "Throughput": [rounded(site.throughput) for site in sites],
        "Bound": [rounded(site.upper_bound) for site in sites],
        "Status": [_status(site, entry) for site in sites],
    }
    return table_of(columns, text=("Site", "Status"))


def _status(site: SiteResult, entry: MethodResult) -> str:
    if site.altitude_m is None and site.upper_bound == site.throughput:
        return "adds nothing" if site.throughput else "serves nothing"
    return site.stop if entry.method == "exact" else ""
