"""A report as plain data. Each renderer escapes its text in its own way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from raise_cli.report.maps.layout import Layout


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    text_columns: frozenset[int] = frozenset({0})  # the others are numbers, aligned right


@dataclass(frozen=True)
class Chart:
    """A figure that is drawn only when a renderer wants it. `name` is its file name, without an ending."""

    name: str
    caption: str
    draw: Callable[["Figure"], None]
    wide: bool = False
    layout: Callable[[], "Layout"] | None = None  # makes it a live map on the HTML page
    on_page: bool = True  # False if the live map shows the same, so that it is only written as a file


@dataclass
class Section:
    title: str
    lines: list[str] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    listing: str = ""
    brief: bool = True  # whether the terminal and Markdown show it too
    remarks: list[tuple[str, str]] = field(default_factory=list)  # warnings and caveats, shown under the lead
    lead: str = ""  # the rest of the decision, shown right under the title

    @property
    def is_map(self) -> bool:
        return any(chart.layout for chart in self.charts) and not (self.lines or self.facts or self.tables)


@dataclass
class Page:
    title: str
    sections: list[Section]


def table_of(columns: dict[str, list[str]], text: tuple[str, ...]) -> Table:
    """A table of the columns that have something in them."""
    kept = {name: cells for name, cells in columns.items() if any(cells)}
    rows = [[cell or "–" for cell in row] for row in zip(*kept.values(), strict=True)]
    return Table(list(kept), rows, frozenset(index for index, name in enumerate(kept) if name in text))


def deferred(module: str, function: str, *arguments: Any) -> Any:
    """A function of this package with its last arguments. Its module is imported only when it is called."""
    return partial(_call, module, function, arguments)


def _call(module: str, function: str, last: tuple[Any, ...], *first: Any) -> Any:
    return getattr(import_module(f"raise_cli.report.{module}"), function)(*first, *last)
