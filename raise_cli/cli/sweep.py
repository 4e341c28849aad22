import sys
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from raise_cli.cli import options
from raise_cli.errors import RaiseError
from raise_cli.feedback import log


def sweep(
    out: Annotated[Path, Option(metavar="DIR", help="The sweep's folder. The same command resumes in it.")],
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    vary: Annotated[list[str] | None, Option(metavar="KEY=V1,V2", help="A setting and its values. Repeatable.")] = None,
    methods: Annotated[
        list[str] | None, Option("--method", metavar="M", help="As for place, or plan to run plans. Repeatable.")
    ] = None,
    seeds: Annotated[int | None, Option(min=1, metavar="N", help="Traffic seeds, counted from traffic.seed.")] = None,
    study: Annotated[
        str | None, Option(metavar="FILE", help="A YAML study file. Flags add to it or override it.")
    ] = None,
    simulate: Annotated[bool, Option("--simulate", help="Simulate each point. --plan and --policy imply it.")] = False,
    plan: Annotated[str | None, Option(metavar="FILE", help="As for simulate.")] = None,
    policies: Annotated[
        list[str] | None, Option("--policy", metavar="NAME", help="As for simulate. Repeatable.")
    ] = None,
    surface: options.SurfaceKind = None,
    gap: options.Gap = None,
    optimize_azimuth: options.OptimizeAzimuth = False,
    design_instances: Annotated[int | None, Option(metavar="N", help="As for place.")] = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    allow_truncated: options.AllowTruncated = False,
    as_json: options.AsJson = False,
) -> None:
    """Run placement methods, plans or simulations over a product of settings and seeds."""
    from raise_cli.config.load import locate
    from raise_cli.report.of_sweep import sweep_sections
    from raise_cli.report.plain import print_sections
    from raise_cli.sweep.folder import claimed
    from raise_cli.sweep.pools import pool_for
    from raise_cli.sweep.rows import SIMULATE
    from raise_cli.sweep.run import run_schedule
    from raise_cli.sweep.schedule import Study, make_schedule, parse_vary, read_study

    base = read_study(locate(study, "configs/studies")) if study else Study()
    flags: dict[str, Any] = {"surface": surface, "gap": gap, "design_instances": design_instances}
    flags["optimize_azimuth"] = optimize_azimuth or None
    with redirect_stdout(sys.stderr):  # what a user's policy prints is no part of the answer
        schedule = make_schedule(
            replace(
                base,
                config=config or base.config,
                overrides=base.overrides + options.overrides_from(settings, trace, allow_truncated),
                vary=base.vary | parse_vary(vary or []),
                methods=[*(methods or []), SIMULATE] if simulate else methods or base.methods,
                plan=plan or base.plan,
                policies=policies or base.policies,
                seeds=seeds or base.seeds,
                options=base.options | {name: value for name, value in flags.items() if value is not None},
            )
        )
    with pool_for(jobs, scheduler) as pool, claimed(out, schedule) as done:
        run_schedule(schedule, done, pool)
    log.info("Wrote %s.", out / "results.csv")

    if as_json:
        failures = [{"point": index, "error": message} for index, message in sorted(done.failures.items())]
        options.print_json({"rows": options.as_objects(*done.table()), "failures": failures})
    else:
        print_sections(sweep_sections(done))
    if done.failures:
        raise RaiseError(
            f"{len(done.failures)} of {len(schedule.points)} points failed; the same command tries them again. "
            f"The first: {done.failures[min(done.failures)]}"
        )
