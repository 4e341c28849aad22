import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Option

from raise_cli.cli import options


def simulate(
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    plan: Annotated[
        str | None, Option(metavar="FILE", help="Use this saved plan. Default: the config's servers, and no panel.")
    ] = None,
    policies: Annotated[
        list[str] | None,
        Option(
            "--policy",
            metavar="NAME",
            help="local, random, strongest, least-loaded, earliest, priced, all (the default), or your own as "
            "FILE.py:FUNCTION. Repeatable.",
        ),
    ] = None,
    load: Annotated[float | None, Option(metavar="X", help="At 1, as many tasks are open as in a snapshot.")] = None,
    duration: Annotated[float | None, Option(metavar="SECONDS", help="How long tasks arrive. Default: 60.")] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Of arrivals and shadowing. Default: the traffic's.")] = None,
    tasks: Annotated[Path | None, Option(metavar="FILE", help="Write every task to this CSV or .parquet file.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the run as JSON, for `raise report`.")] = None,
    allow_truncated: options.AllowTruncated = False,
    threads: options.Threads = None,
    as_json: options.AsJson = False,
) -> None:
    """Run servers and panels through time, and compare offloading policies with a bound on all of them."""
    from raise_cli.config.load import Override, build_config, locate, read_config
    from raise_cli.io.files import check_writes

    given = {"load": ("--load", load), "duration_s": ("--duration", duration), "seed": ("--seed", seed)}
    flags = [Override(f"simulation.{key}", value, flag) for key, (flag, value) in given.items() if value is not None]
    resolved = build_config(read_config(config), options.overrides_from(settings, trace, allow_truncated) + flags)
    options.check_outputs(config, resolved, out, tasks, also_read=locate(plan) if plan else None)

    from raise_cli.jobs.simulate import plan_from, run_simulation
    from raise_cli.report.of_run import run_sections
    from raise_cli.simulation.own import policy_file

    check_writes([out, tasks], map(policy_file, policies or []))
    with redirect_stdout(sys.stderr):  # what a user's policy prints is no part of the answer
        run = run_simulation(
            resolved, policies or "all", plan_from(plan), None, None, bool(out or as_json), threads, tasks
        )
    options.deliver(run, run_sections, out, as_json)
