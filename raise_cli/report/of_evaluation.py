"""The sections that describe one placement."""

from raise_cli.report.of_result import fates_table
from raise_cli.report.page import Section, Table
from raise_cli.report.words import exactly, with_interval
from raise_cli.study.evaluating import Evaluation


def evaluation_sections(evaluation: Evaluation) -> list[Section]:
    title = f"The panel at {exactly(evaluation.altitude_m)} m altitude, tilted {exactly(evaluation.tilt_deg)}° down"
    facts = [("Site", evaluation.site)] if evaluation.site else []
    facts += [
        ("Throughput", with_interval(evaluation.throughput, evaluation.interval)),
        ("Assignment", f"{evaluation.assignment}, on an ideal surface"),
        ("Traffic", f"{evaluation.trace.vehicles:,} tasks in {evaluation.trace.instances:,} instances"),
    ]
    rows = [
        [
            str(index),
            *(f"{at:.1f}" for at in server.position_m),
            str(server.capacity),
            f"{server.load:.3f}",
            f"{server.full:.1%}",
        ]
        for index, server in enumerate(evaluation.servers)
    ]
    header = ["Server", "x (m)", "y (m)", "z (m)", "Capacity", "Load (tasks per instance)", "Full"]
    return [
        Section(title, [evaluation.diagnosis] if evaluation.diagnosis else [], facts),
        Section("Tasks", tables=[fates_table(evaluation.tasks)]),
        Section("Servers", tables=[Table(header, rows)]),
    ]
