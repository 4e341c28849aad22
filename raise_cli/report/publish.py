"""Writing a report's files."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from raise_cli.io.files import check_writes, write_text, write_whole
from raise_cli.io.spreadsheet import write_csv
from raise_cli.report.figures import FORMATS, check_replaceable, save_figures
from raise_cli.report.page import Page
from raise_cli.report.plain import markdown
from raise_cli.report.targets import format_of


def publish(
    page: Page,
    table: tuple[list[str], list[list[Any]]],
    outs: list[Path],
    figures: Path | None,
    exports: dict[str, str] | None = None,
    inputs: Iterable[Path] = (),
) -> None:
    """Write the figures, and each of `outs` in the format of its ending. Nothing is written if anything is refused.

    A CSV file gets `table`, and `exports` has the text of each format that is not made from the page.
    """
    charts = [chart for section in page.sections for chart in section.charts]
    drawn = [figures / f"{chart.name}.{kind}" for chart in charts for kind in FORMATS] if figures else []
    check_writes([*outs, *drawn], inputs)
    check_replaceable(drawn)
    svgs = save_figures(charts, figures) if figures else {}
    for out in outs:
        if (kind := format_of(out)) == "csv":
            with write_whole(out) as file:
                write_csv(file, *table)
        elif kind == "md":
            write_text(out, markdown(page))
        elif kind == "html":
            from raise_cli.report.html import html

            write_text(out, html(page, svgs))
        else:
            write_text(out, (exports or {})[kind])
