"""The methods side by side, and how each converged."""

from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from raise_cli.report.draw.marks import THROUGHPUT, label, method_style
from raise_cli.stored.result import Result


def comparison(figure: Figure, result: Result) -> None:
    axes = figure.subplots()
    for row, entry in enumerate(result.results):
        mark, (low, high) = method_style(entry.method), entry.interval or (entry.throughput, entry.throughput)
        axes.plot([low, high], [row, row], color=mark["color"], marker="|")
        axes.plot([entry.throughput], [row], color=mark["color"], marker=mark["marker"], markersize=7)
        axes.annotate(
            f"{entry.throughput:.3f}", (entry.throughput, row), (0, 7), textcoords="offset points", ha="center"
        )
    axes.set_yticks(range(len(result.results)), [label(entry.method) for entry in result.results])
    axes.set(xlabel=THROUGHPUT, ylim=(len(result.results) - 0.5, -0.7))
    axes.margins(x=0.1)
    axes.grid(axis="x", alpha=0.3)


def convergence(figure: Figure, result: Result) -> None:
    axes = figure.subplots()
    for entry in result.results:
        mark = method_style(entry.method)
        spent, best = zip(*entry.history, (entry.evaluations, entry.throughput), strict=True)
        axes.step(spent, best, where="post", markevery=[-1], label=label(entry.method), **mark)
        if entry.bound_history:
            axes.step(*zip(*entry.bound_history, strict=True), where="post", color=mark["color"], linewidth=0.6)
    if floor := result.without_panel if result.physical else None:
        axes.axhline(floor, color="#777777", linewidth=0.8, linestyle=":", label="without the panel")
    axes.set(xscale="log", xlabel="Evaluations", ylabel=THROUGHPUT, ylim=(None if floor else 0, None), xlim=(1, None))
    axes.xaxis.set(major_formatter=StrMethodFormatter("{x:,.0f}"), minor_formatter=NullFormatter())
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, handlelength=3)
