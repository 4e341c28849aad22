"""The page of a run: the answer and where tasks miss their deadline, then the evidence, and what it all rests on."""

import shlex
from dataclasses import replace

from raise_cli.report.answer import with_remarks
from raise_cli.report.of_result import drawing, settings_section
from raise_cli.report.of_run import run_answer, run_costs, run_policies, run_servers
from raise_cli.report.page import Chart, Section, deferred, table_of
from raise_cli.report.plan_page import assumptions, tagged
from raise_cli.stored.run import Run

_ASSUMED = {
    "Arrivals": "Poisson for each vehicle, at load {simulation[load]:g}, after {simulation[warmup_s]:g} s of warm-up",
    "Service": "{servers[tflops_per_task]:g} TFLOPS for a seat; a change of server takes {simulation[handover_s]:g} s",
    "On the vehicle": "{simulation[local_tflops]:g} TFLOPS at {simulation[local_power_w]:g} W",
    "Policies": "choose among the best {simulation[paths]} paths, and are told each queue's wait exactly",
}


def run_page_sections(run: Run) -> list[Section]:
    """What `simulate` prints, with its map and charts, followed by its assumptions and settings."""

    def charted(section: Section, name: str, caption: str) -> Section:
        chart = Chart(name, caption, drawing("runs", name.replace("-", "_"), run), True)
        return replace(section, charts=[chart]) if all(result.curves for result in run.results) else section

    latency = (
        "The share of all tasks that are done in time, and within each latency. A curve ends at its policy's share."
    )
    flags = ["--plan plan.json"] if run.equipment == "plan" else []
    flags += [f"--policy {shlex.quote(result.policy)}" for result in run.results]
    return [
        with_remarks(run_answer(run), run.warnings, run.caveats),
        *_map(run),
        charted(run_policies(run), "latency", latency),
        run_costs(run),
        charted(Section("Over time"), "in-time", "The share in time, by when tasks arrive."),
        charted(tagged(run_servers(run), "S"), "load", "The share of each server's seats that tasks hold, over time."),
        _assumptions(run),
        settings_section(run, "simulate", flags),
    ]


def _map(run: Run) -> list[Section]:
    if not run.picture:
        return []
    layout = deferred("maps.of_stored", "layout_of", run)
    caption = "Servers (S), panels (P), and the share of tasks in time. Darker streets have more late or dropped."
    chart = Chart("map", caption, drawing("map", "street_map", layout, ("with",)), True, layout)
    return [Section("Map", charts=[chart], brief=False)]


def _assumptions(run: Run) -> Section:
    columns = {
        "Class": [one.name for one in run.classes],
        "Share": [f"{one.share:.1%}" for one in run.classes],
        "Mbit": [f"{one.bits / 1e6:,.4g}" for one in run.classes],
        "GFLOP": [f"{one.gflop:,g}" for one in run.classes],
        "Deadline (ms)": [f"{1000 * one.deadline_s:,g}" for one in run.classes],
    }
    traffic = f"{run.duration_s:g} s of {{}}, from {run.start_s:g} s on its clock"
    return replace(assumptions(run, traffic, _ASSUMED), tables=[table_of(columns, ("Class",))])
