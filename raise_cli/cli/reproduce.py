from pathlib import Path
from typing import Annotated

from typer import Option

from raise_cli.cli import options
from raise_cli.feedback import log
from raise_cli.io.files import check_folder, check_unnamed, check_writes


def reproduce(
    out: Annotated[Path, Option(metavar="DIR", help="For the sweeps, figures and report. The same command resumes.")],
    quick: Annotated[bool, Option("--quick", help="One seed, fewer values and 100 instances.")] = False,
    settings: options.Settings = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    as_json: options.AsJson = False,
) -> None:
    """Rerun the paper's evaluation and test its claims."""
    from raise_cli.paper.studies import run_studies, schedules_for
    from raise_cli.paper.write_up import is_write_up, paper_page
    from raise_cli.report.publish import publish
    from raise_cli.sweep.pools import pool_for

    schedules = schedules_for(quick, options.overrides_from(settings))
    outs = [out / "report.html", out / "claims.md", out / "claims.csv"]
    check_writes(outs, [])
    check_unnamed(outs, is_write_up)
    check_folder(out / "figures")
    with pool_for(jobs, scheduler) as pool:
        page = paper_page(run_studies(schedules, out, pool), quick)
    claims = next(table for section in page.sections for table in section.tables)
    publish(page, (claims.header, claims.rows), outs, out / "figures")
    log.info("Wrote %s.", outs[0])
    options.show(as_json, lambda: {"claims": options.as_objects(claims.header, claims.rows)}, lambda: page.sections)
