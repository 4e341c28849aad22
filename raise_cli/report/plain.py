"""A page in the terminal, and as Markdown."""

import re
import sys

from raise_cli.errors import printable
from raise_cli.report.page import Page, Section, Table

_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def print_sections(sections: list[Section], remarks: bool = False) -> None:
    """Without `remarks` after a job, which has logged them."""
    from rich import box
    from rich.console import Console
    from rich.table import Table as Grid
    from rich.text import Text

    console = Console(highlight=False, width=None if sys.stdout.isatty() else 240)
    for number, section in enumerate(filter(_is_shown, sections)):
        console.print(Text(("\n" if number else "") + printable(section.title), style="bold"), soft_wrap=True)
        if section.lead:
            console.print(Text(f"  {printable(section.lead)}"), soft_wrap=True)
        for kind, text in section.remarks if remarks else ():
            console.print(Text(f"  {kind}: {printable(text)}"), soft_wrap=True)
        width = max((len(label) for label, _ in section.facts), default=0)
        for label, value in section.facts:
            console.print(Text(f"  {label:<{width}}  {printable(value)}"), soft_wrap=True)
        for table in section.tables:
            grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, padding=(0, 0, 0, 1))
            for index, name in enumerate(table.header):
                justify = "left" if index in table.text_columns else "right"
                grid.add_column(Text(printable(name)), justify=justify, overflow="fold")  # type: ignore[arg-type]
            for row in table.rows:
                grid.add_row(*(Text(printable(cell)) for cell in row))
            console.print(grid)
        for line in section.lines:
            console.print(Text(f"  {printable(line)}"), soft_wrap=True)


def markdown(page: Page) -> str:
    blocks = [f"# {_escaped(page.title)}"]
    for section in filter(_is_shown, page.sections):
        facts = "\n".join(f"- **{label}:** {_escaped(value)}" for label, value in section.facts)
        tables = map(markdown_table, section.tables)
        remarks = (f"> **{kind}:** {_escaped(text)}" for kind, text in section.remarks)
        blocks += [f"## {_escaped(section.title)}", _escaped(section.lead), *remarks, facts, *tables]
        blocks += map(_escaped, section.lines)
    return "\n\n".join(filter(None, blocks)) + "\n"


def markdown_table(table: Table) -> str:
    rule = ["---" if index in table.text_columns else "---:" for index in range(len(table.header))]
    rows = [list(map(_escaped, table.header)), rule, *(list(map(_escaped, row)) for row in table.rows)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _is_shown(section: Section) -> bool:
    return section.brief and bool(section.lines or section.facts or section.tables)


def _escaped(text: str) -> str:
    return _MARKDOWN.sub(lambda found: "\\" + found[0], printable(text))
