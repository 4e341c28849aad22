from pathlib import Path
from typing import Annotated, cast

from typer import Option

from raise_cli.cli import options
from raise_cli.feedback import log


def place(
    config: options.ConfigFile = None,
    settings: options.Settings = None,
    trace: options.TraceFile = None,
    methods: options.Methods = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Save the result as JSON, for `raise report`.")] = None,
    surface: options.SurfaceKind = None,
    gap: options.Gap = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Let exact stop after this long.")] = None,
    optimize_azimuth: options.OptimizeAzimuth = False,
    holdout: Annotated[bool, Option("--holdout", help="Also score on traffic that the search did not see.")] = False,
    design_instances: Annotated[
        int, Option(metavar="N", help="On how many instances a shared surface is checked with real profiles.")
    ] = 100,
    allow_truncated: options.AllowTruncated = False,
    threads: options.Threads = None,
    as_json: options.AsJson = False,
) -> None:
    """Find the placement that serves the most tasks."""
    resolved = options.config_from(config, settings, trace, allow_truncated)
    options.check_outputs(config, resolved, out)

    from raise_cli.jobs.place import place as run
    from raise_cli.report.answer import verdict
    from raise_cli.report.of_result import sections_of
    from raise_cli.stored.base import Surface

    result = run(
        resolved,
        methods or [],
        surface=cast(Surface | None, surface),
        gap=gap or 0.0,
        time_limit_s=time_limit,
        optimize_azimuth=optimize_azimuth,
        holdout=holdout,
        design_instances=design_instances,
        picture=bool(out or as_json),
        threads=threads,
    )
    options.deliver(result, sections_of, out, as_json)
    if as_json and result.diagnosis:
        log.warning("%s. %s", verdict(result), result.diagnosis)
