from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from raise_cli.cli import options
from raise_cli.feedback import log


def report(
    sources: Annotated[list[Path], Argument(metavar="RESULT_OR_SWEEP_DIR...", help="Saved results and sweep folders.")],
    outs: Annotated[
        list[Path] | None, Option("--out", metavar="FILE", help="Ends in .html, .md or .csv. Repeatable.")
    ] = None,
    figures: Annotated[Path | None, Option(metavar="DIR", help="Write each figure there as PNG, SVG and PDF.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show saved results as tables, figures or an HTML page."""
    from raise_cli.report.plain import print_sections
    from raise_cli.report.publish import check_targets, publish
    from raise_cli.report.sources import load_sources, page_of, table_of_all

    check_targets(outs or [], figures, sources)
    loaded = load_sources(sources)
    page, table = page_of(loaded), table_of_all(loaded)
    publish(page, table, outs or [], figures)
    for path in filter(None, [*(outs or []), figures]):
        log.info("Wrote %s.", path)
    if as_json:
        options.print_json({"rows": options.as_objects(*table)})
    else:
        print_sections(page.sections)
