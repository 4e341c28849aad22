from pathlib import Path
from typing import Annotated, cast

from typer import Option

from raise_cli.cli import options
from raise_cli.errors import InputError


def evaluate(
    altitude: options.Altitude = None,
    tilt: options.Tilt = None,
    plan: Annotated[Path | None, Option(metavar="FILE", help="Score this saved plan, in place of a placement.")] = None,
    no_panel: Annotated[bool, Option("--no-panel", help="Score the servers alone, in place of a placement.")] = False,
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    azimuth: options.Azimuth = None,
    site: options.SiteName = None,
    assignment: Annotated[str, Option(metavar="optimal|greedy", help="How tasks are given to servers.")] = "optimal",
    surface: Annotated[str, Option(metavar="ideal|shared", help="ideal grants each link the whole panel.")] = "ideal",
    links: Annotated[Path | None, Option(metavar="FILE", help="Write every link to this CSV or .parquet file.")] = None,
    allow_truncated: options.AllowTruncated = False,
    threads: options.Threads = None,
    as_json: options.AsJson = False,
) -> None:
    """Show a placement or a plan: server loads, and why tasks are lost."""
    if (altitude is not None or tilt is not None) + (plan is not None) + no_panel != 1:
        raise InputError("Say what to evaluate. Give one of --altitude with --tilt, --plan and --no-panel.")
    resolved = options.config_from(config, settings, trace, allow_truncated)
    options.check_outputs(config, resolved, links, also_read=plan)

    from raise_cli.jobs import evaluate as job
    from raise_cli.report.of_evaluation import evaluation_sections
    from raise_cli.stored.base import Surface

    evaluation = job.evaluate(
        resolved,
        altitude,
        tilt,
        plan=plan,
        azimuth_deg=azimuth,
        site=site,
        assignment=cast(job.Assignment, assignment),
        surface=cast(Surface, surface),
        links=links,
        threads=threads,
    )
    options.show(as_json, lambda: evaluation.model_dump(mode="json"), lambda: evaluation_sections(evaluation))
