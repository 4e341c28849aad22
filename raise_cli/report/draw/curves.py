"""A sweep's curves."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, NullLocator, PercentFormatter, StrMethodFormatter
from matplotlib.transforms import offset_copy

from raise_cli.report.draw.marks import BOUND, THROUGHPUT, label, method_style, style
from raise_cli.report.words import axis_label
from raise_cli.sweep.summary import Cell

_FIELDS = {
    "throughput": THROUGHPUT,
    "share": "Tasks in time",
    "seconds": "Running time (s)",
    "evaluations": "Evaluations",
}
_MOST_TICKS = 9


def curves(figure: Figure, cells: list[Cell], across: str, series: str | None, field: str) -> None:
    """One curve for each method, or for each value of the key `series`."""
    axes, values = figure.subplots(), list(dict.fromkeys(cell.values[across] for cell in cells))
    try:
        places = {value: float(value) for value in values}
    except ValueError:
        places = {value: index for index, value in enumerate(values)}
        axes.tick_params(axis="x", labelrotation=20)
    else:
        if min(places.values()) > 0 and max(places.values()) >= 8 * min(places.values()):
            axes.set_xscale("log")
            axes.xaxis.set(major_formatter=StrMethodFormatter("{x:g}"), minor_locator=NullLocator())

    groups: dict[str, list[Cell]] = {}
    for cell in sorted(cells, key=lambda cell: places[cell.values[across]]):
        groups.setdefault(cell.values[series] if series else cell.method, []).append(cell)
    handles = []
    for index, (name, group) in enumerate(groups.items()):
        x, y = [places[cell.values[across]] for cell in group], np.array([cell.mean(field) or 0 for cell in group])
        mark = style(index) if series or field == "share" else method_style(name)
        handles += axes.plot(x, y, markerfacecolor="none", markersize=6, linewidth=1.2, **mark)
        if field == group[0].measure:
            low, high = np.array([cell.interval or (cell.throughput, cell.throughput) for cell in group]).T
            aside_pt = 1.5 * index - 0.75 * (len(groups) - 1) if field == "share" else 0  # or one would hide the rest
            bars = axes.vlines(x, low, high, color=mark["color"], linewidth=0.8)
            bars.set_transform(offset_copy(axes.transData, figure, aside_pt, units="points"))
    names = list(map(label, groups))
    if field == "share":
        axes.yaxis.set_major_formatter(PercentFormatter(1))
    if field == "share" and not series:  # all policies have the same bound
        handles += axes.plot(x, np.array([cell.mean("upper_bound") for cell in group]), **BOUND)
        names.append("Bound")

    if len(places) <= _MOST_TICKS:
        axes.set_xticks(list(places.values()), [label(value, 16) for value in places])
    if field == cells[0].measure:
        axes.set_ylim(bottom=0)
    else:
        axes.set_yscale("log")
        axes.yaxis.set(major_formatter=StrMethodFormatter("{x:,g}"), minor_formatter=NullFormatter())
    axes.set(xlabel=axis_label(across), ylabel=_FIELDS[field])
    axes.grid(alpha=0.3)
    title = axis_label(series) if series else None
    figure.legend(handles, names, title=title, loc="outside upper center", ncols=3, handlelength=3)
