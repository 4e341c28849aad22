"""A run's curves: latency, the share in time, and the servers' loads."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from raise_cli.arrays import Floats
from raise_cli.report.draw.marks import BOUND, label, style
from raise_cli.stored.run import Run

_TIME = "Time since the warm-up (s)"
_MARKS = 8  # along each curve
_NAMES_APART = 0.17  # the share of the axis that a deadline's name takes
_MOST_LINES = 6  # of servers in one panel; more are hard to tell apart
_MOST_PANELS = 12  # of policies, each with its servers' loads


def latency(figure: Figure, run: Run) -> None:
    axes, classes = figure.subplots(), dict[float, list[str]]()
    for one in run.classes:
        classes.setdefault(1000 * one.deadline_s, []).append(one.name)
    axes.vlines(list(classes), 0, 1, color="dimgrey", linewidth=0.8, transform=axes.get_xaxis_transform())
    named_ms = math.inf
    for deadline_ms in sorted(classes, reverse=True):
        if named_ms - deadline_ms > _NAMES_APART * max(classes):
            text = f"Deadline of\n{label(', '.join(classes[deadline_ms]), 16)}" if len(classes) > 1 else "Deadline"
            axes.text(named_ms := deadline_ms, 1.03, text, ha="center", va="bottom", size=8, color="dimgrey")
    shares = [np.array(one.curves.done_within) for one in run.results if one.curves]
    axes.set(xlabel="Latency (ms)", ylabel="Tasks done", xlim=(0, 1.04 * max(classes)))
    _by_policy(axes, run, [(np.linspace(0, max(classes), len(own)), own) for own in shares], True)


def in_time(figure: Figure, run: Run) -> None:
    axes = figure.subplots()
    shares = [np.array(one.curves.share_over_time, float) for one in run.results if one.curves]
    axes.set(xlabel=_TIME, ylabel="Tasks in time", xlim=(0, run.duration_s))
    _by_policy(axes, run, [(_middles_s(run, len(own)), own) for own in shares], False)


def load(figure: Figure, run: Run) -> None:
    """For each policy, a line for each of a few servers, or a band for each of many."""
    shown, servers = sorted(run.results, key=lambda one: -one.in_time)[:_MOST_PANELS], len(run.servers)
    rows = -(-len(shown) // (columns := 1 if len(shown) < 3 else 2))
    figure.set_size_inches(8, 0.8 + rows * (1.4 if servers <= _MOST_LINES else 2.4))
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(len(shown))]
    for axes, result in zip(panels, shown, strict=True):
        axes.set_title(label(result.policy), loc="left", size=9, pad=3)
        loads = result.curves.server_loads_over_time if result.curves else []
        if servers > _MOST_LINES:
            extent = 0, run.duration_s, servers - 0.5, -0.5
            axes.imshow(loads, "YlGnBu", vmin=0, vmax=1, aspect="auto", interpolation="none", extent=extent)
            axes.yaxis.set(major_locator=MaxNLocator(8, integer=True), major_formatter="S{x:z.0f}")
        else:
            for server, own in enumerate(loads):
                axes.plot(_middles_s(run, len(own)), own, linewidth=1, markersize=0, **style(server))
            axes.set(xlim=(0, run.duration_s), ylim=(-0.03, 1.03), ylabel="Seats in use")
            axes.yaxis.set_major_formatter(PercentFormatter(1))
    for axes in panels[-columns:]:
        axes.set_xlabel(_TIME)
    if axes.images:
        figure.colorbar(axes.images[0], ax=panels, label="Seats in use", format=PercentFormatter(1), aspect=12 * rows)
    else:
        figure.legend(axes.lines, [f"S{at}" for at in range(servers)], loc="outside upper center", ncols=_MOST_LINES)


def _middles_s(run: Run, parts: int) -> Floats:
    return (np.arange(parts) + 0.5) * run.duration_s / parts


def _by_policy(axes: Axes, run: Run, curves: list[tuple[Floats, Floats]], with_bound: bool) -> None:
    """The legend has the best first, each with its share in time."""
    lines = [axes.axhline(run.upper_bound, **BOUND)] if with_bound else []
    names = [f"Bound: {run.upper_bound:.1%}"] if with_bound else []
    for index, result in sorted(enumerate(run.results), key=lambda pair: -pair[1].in_time):
        apart = max(len(curves[index][0]) // _MARKS, 1)
        marked = index * apart // len(curves), apart
        lines += axes.plot(*curves[index], linewidth=1.3, markevery=marked, mfc="none", markersize=5, **style(index))
        names.append(f"{label(result.policy)}: {result.share:.1%}")
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(alpha=0.3)
    axes.legend(
        lines, names, title="In time", loc="upper left", bbox_to_anchor=(1, 1), handlelength=3, alignment="left"
    )
