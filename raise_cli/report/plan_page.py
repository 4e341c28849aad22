"""The page of a plan: the answer and its map, then the evidence, and what it all rests on."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from raise_cli.report.answer import with_remarks
from raise_cli.report.of_plan import plan_answer, plan_curve, plan_models, plan_panels, plan_servers, plan_tasks
from raise_cli.report.of_result import drawing, settings_section
from raise_cli.report.page import Chart, Section, Table, deferred
from raise_cli.stored.plan import Plan
from raise_cli.stored.run import Run

# Filled from the stored settings. A line is left out if they lack one of its keys.
_ASSUMED = {
    "Radio": "{radio[frequency_ghz]:g} GHz, {radio[bandwidth_mhz]:g} MHz for each task, {radio[transmit_power_dbm]:g} "
    "dBm, {radio[antenna_gain_db]:g} dB of antenna gain; the {radio[model]} model",
}
_ASSUMED_OF_PLANS = {
    "Tasks": "{task[samples]:g} samples of {task[bits_per_sample]:,.0f} bits, done within {task[deadline_s]:g} s "
    "with a probability of {task[min_completion_probability]:g} or more",
    "Demand": "a vehicle has a task in an instance with a probability of {task[probability]:g}",
    "Prices": "{plan[server_cost]:,.12g} for a server and {plan[panel_cost]:,.12g} for a panel",
}
_ASSUMED_IF_PHYSICAL = {
    "Direct paths": "{radio[direct_model]}; a vehicle in the way costs {radio[vehicle_loss_db]:g} dB",
    "Panels": "{ris[width_m]:g} m by {ris[height_m]:g} m, losing {ris[loss_db]:g} dB; {beams} tasks at once, "
    "all to one server",
}
_ASSUMED_OF_BUILDINGS = {
    "Buildings": "solid from the ground up; {buildings[default_height_m]:g} m tall by default",
    "Behind them": "the {radio[nlos_model]} model. Traced paths take up to {radio[bounces]} bounces on smooth "
    "{buildings[material]}; round corners, {radio[corner_model]}",
}
_LEFT_OUT = "interference, fast fading, scattering, ground reflections, beam training, and power or backhaul at a site"


def plan_page_sections(plan: Plan) -> list[Section]:
    """What `plan` prints, with its map and charts, followed by its assumptions and settings."""
    evidence = [
        plan_models(plan),
        _curve(plan),
        tagged(plan_servers(plan), "S"),
        tagged(plan_panels(plan), "P"),
        _losses(plan),
    ]
    return [
        with_remarks(plan_answer(plan), plan.warnings, plan.caveats),
        *_map(plan),
        *(section for section in evidence if section.tables),
        assumptions(plan, f"{plan.trace.instances:,} snapshots of {{}}, each solved by itself", _ASSUMED_OF_PLANS),
        settings_section(plan, "plan", []),
    ]


def _map(plan: Plan) -> list[Section]:
    if not plan.picture:
        return []
    layout = deferred("maps.of_stored", "layout_of", plan)
    caption = "Servers (S), panels (P), and the share of the tasks that is served along each street."
    charts = [Chart("map", caption, drawing("map", "street_map", layout, ("with",)), True, layout)]
    if plan.panels:
        both = drawing("map", "street_map", layout, ("without", "with"))
        charts.append(Chart("comparison", "The same servers without and with the panels.", both, True, on_page=False))
    return [Section("Map", charts=charts, brief=False)]


def _curve(plan: Plan) -> Section:
    caption = "The share served against cost." + (
        " The bar is this plan's 95% interval." if plan.share_interval else ""
    )
    return replace(plan_curve(plan), charts=[Chart("curve", caption, drawing("plans", "cost_curve", plan))])


def tagged(section: Section, letter: str) -> Section:
    """Each row begins with the tag that its item has on the map."""

    def with_tags(table: Table) -> Table:
        first = int(table.header[0] == "Server")  # then the tag takes the place of that number
        rows = [[f"{letter}{index}", *row[first:]] for index, row in enumerate(table.rows)]
        return Table(
            ["Tag", *table.header[first:]], rows, frozenset({0, *(at + 1 - first for at in table.text_columns)})
        )

    return replace(section, tables=list(map(with_tags, section.tables)))


def _losses(plan: Plan) -> Section:
    caption = "Losses by cause. A lost task is put down to the first obstacle that has to go before it has a link."
    chart = Chart("losses", caption, drawing("plans", "outcomes", plan.fates, plan.served_by))
    return replace(plan_tasks(plan), charts=[chart])


def assumptions(job: Plan | Run, of_traffic: str, own: dict[str, str]) -> Section:
    """`of_traffic` has {} for the traffic's name, and `own` has the lines of this kind of job."""
    config: dict[str, Any] = job.config | {"beams": job.beams}
    templates = _ASSUMED | own | (_ASSUMED_IF_PHYSICAL if config.get("radio", {}).get("model") == "physical" else {})
    templates |= _ASSUMED_OF_BUILDINGS if config.get("buildings", {}).get("file") else {}
    traffic = config.get("traffic", {})
    source = Path(str(traffic.get("trace") or traffic.get("sumo_config") or "the built-in road")).name
    facts = [("Traffic", of_traffic.format(source)), *_filled(templates, config), ("Left out", _LEFT_OUT)]
    if job.picture and job.picture.credit:
        facts.append(("Map", job.picture.credit))
    return Section("Assumptions", facts=facts, brief=False)


def _filled(templates: dict[str, str], config: dict[str, Any]) -> list[tuple[str, str]]:
    facts = []
    for name, template in templates.items():
        with suppress(KeyError, TypeError, ValueError):
            facts.append((name, template.format_map(config)))
    return facts
