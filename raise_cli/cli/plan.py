from pathlib import Path
from typing import Annotated

from typer import Exit, Option

from raise_cli.cli import options
from raise_cli.feedback import log


def plan(
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    panels: Annotated[int | None, Option(metavar="K", help="The most panels to add.")] = None,
    servers: Annotated[int | None, Option(metavar="M", help="The most servers to add.")] = None,
    budget: Annotated[float | None, Option(metavar="B", help="The most to spend on servers and panels.")] = None,
    target: Annotated[
        float | None, Option(metavar="SHARE", help="Find the cheapest plan that serves this share, such as 0.95.")
    ] = None,
    robust: Annotated[
        bool, Option("--robust", help="Plan for the statistical, traced and rough models at once.")
    ] = False,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the plan as JSON, for `raise report`.")] = None,
    gap: Annotated[
        float | None,
        Option(metavar="FRACTION", help="Stop within this fraction of what the plan adds; 0 proves it. Default: 0.02."),
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop with the best plan so far.")] = None,
    holdout: Annotated[bool, Option("--holdout", help="Also score on traffic that the search did not see.")] = False,
    allow_truncated: options.AllowTruncated = False,
    threads: options.Threads = None,
    as_json: options.AsJson = False,
) -> None:
    """Choose servers and panels for a district, with a bound on how much better any plan can be."""
    from raise_cli.config.load import Override, build_config, read_config

    given = {"panels": panels, "servers": servers, "budget": budget, "target": target, "robust": robust or None}
    limits = [Override(f"plan.{name}", value, f"--{name}") for name, value in given.items() if value is not None]
    unlimited = [] if target is None else [Override("plan.budget", None, "--target")]  # unless a later one sets it
    overrides = [*unlimited, *options.overrides_from(settings, trace, allow_truncated), *limits]
    resolved = build_config(read_config(config), overrides)
    options.check_outputs(config, resolved, out)

    from raise_cli.planning.options import PlanOptions

    (chosen := PlanOptions(gap, time_limit, holdout)).check(resolved)

    from raise_cli.jobs.plan import run_plan
    from raise_cli.report.of_plan import plan_sections

    result = run_plan(resolved, chosen, None, None, bool(out or as_json), threads, interruptible=True)
    options.deliver(result, plan_sections, out, as_json)
    if as_json and result.diagnosis:
        log.warning("%s", result.diagnosis)
    if result.stop == "interrupted":
        raise Exit(130)
