"""The sections that describe one placement."""

from raise_cli.report.answer import caveat, spectrum_fact, throughput_facts, traffic_facts
from raise_cli.report.of_models import ROBUST, models_section
from raise_cli.report.of_result import fates_table
from raise_cli.report.page import Section, Table
from raise_cli.report.words import exactly, rounded
from raise_cli.stored.evaluation import Evaluation

_SURFACES = {"ideal": "an ideal", "shared": "a shared"}


def evaluation_sections(evaluation: Evaluation) -> list[Section]:
    title = f"The panel at {exactly(evaluation.altitude_m)} m altitude, tilted {exactly(evaluation.tilt_deg)}° down"
    if evaluation.altitude_m is None:
        title = "The servers with no panel" if evaluation.panel_loads is None else "The plan on this traffic"
    physical = bool(evaluation.served_by)
    facts = [("Site", evaluation.site)] if evaluation.site else []
    facts += throughput_facts(evaluation.throughput, evaluation.interval, evaluation.gain)
    if evaluation.robust:
        facts.append(("Robust", ROBUST))
    facts.append(("Assignment", f"{evaluation.assignment}, on {_SURFACES[evaluation.surface]} surface"))
    if physical:
        facts.append(spectrum_fact(evaluation.spectrum_mhz))
    facts += traffic_facts(evaluation.trace, evaluation.no_interval)
    lines = [evaluation.diagnosis or "", caveat(evaluation.gain, None if physical else evaluation.without_panel)]
    rows = [
        [str(index), *(f"{at:.1f}" for at in one.position_m), str(one.capacity), f"{one.load:.3f}", f"{one.full:.1%}"]
        for index, one in enumerate(evaluation.servers)
    ]
    header = ["Server", "x (m)", "y (m)", "z (m)", "Capacity", "Load (tasks per instance)", "Full"]
    loads = [[str(index), f"{load:.3f}"] for index, load in enumerate(evaluation.panel_loads or [])]
    return [
        Section(title, list(filter(None, lines)), facts),
        models_section(evaluation.models, rounded, "Figures are tasks per instance."),
        Section("Tasks", tables=[fates_table(evaluation.tasks, evaluation.served_by)]),
        Section("Servers", tables=[Table(header, rows)] if rows else []),
        Section("Panels", tables=[Table(["Panel", header[-2]], loads)] if loads else []),
    ]
