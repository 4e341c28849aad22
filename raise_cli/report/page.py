"""A report as plain data. Each renderer escapes its text in its own way."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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


@dataclass
class Section:
    title: str
    lines: list[str] = field(default_factory=list)
    facts: list[tuple[str, str]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    listing: str = ""
    brief: bool = True  # whether the terminal and Markdown show it too


@dataclass
class Page:
    title: str
    sections: list[Section]


def table_of(columns: dict[str, list[str]], text: tuple[str, ...]) -> Table:
    """A table of the columns that have something in them."""
    kept = {name: cells for name, cells in columns.items() if any(cells)}
    rows = [[cell or "–" for cell in row] for row in zip(*kept.values(), strict=True)]
    return Table(list(kept), rows, frozenset(index for index, name in enumerate(kept) if name in text))
