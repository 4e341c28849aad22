from itertools import chain
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from raise_cli.cli import options
from raise_cli.feedback import log


def report(
    sources: Annotated[list[Path], Argument(metavar="SOURCE...", help="Saved results, plans, runs and sweep folders.")],
    outs: Annotated[
        list[Path] | None,
        Option("--out", metavar="FILE", help="Ends in .html, .md, .csv, .geojson or .add.xml. Repeatable."),
    ] = None,
    figures: Annotated[Path | None, Option(metavar="DIR", help="Write each figure there as PNG, SVG and PDF.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """Show saved results, plans and runs as tables, figures or a map, or export them."""
    from raise_cli.report.plain import print_sections
    from raise_cli.report.publish import publish
    from raise_cli.report.sources import exports_of, files_of, load_sources, page_of, table_of_all

    loaded = load_sources(sources)
    page, table = page_of(loaded), table_of_all(loaded)
    publish(page, table, outs or [], figures, exports_of(loaded, outs or []), chain(sources, files_of(loaded)))
    for path in filter(None, [*(outs or []), figures]):
        log.info("Wrote %s.", path)
    if as_json:
        options.print_json({"rows": options.as_objects(*table)})
    else:
        print_sections(page.sections, remarks=True)
