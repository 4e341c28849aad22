"""What a plan's money buys, and what becomes of its tasks."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from raise_cli.report.draw.marks import label, style
from raise_cli.report.maps import look
from raise_cli.report.words import FATE_NAMES
from raise_cli.stored.plan import Plan


def cost_curve(figure: Figure, plan: Plan) -> None:
    """Against the number of items, if they cost nothing."""
    axes, priced = figure.subplots(), plan.cost > 0
    places = [step.cost if priced else step.servers + step.panels for step in plan.curve]
    own = plan.cost if priced else len(plan.panels) + sum(server.new for server in plan.servers)
    tasks = max(plan.trace.task_count, 1) / max(plan.trace.instances, 1)
    served = [step.throughput / tasks for step in plan.curve]
    axes.step(
        places, served, "o-", where="post", color=style(1)["color"], markersize=3, linewidth=1.2, label="Smaller plans"
    )
    if plan.share_interval:
        axes.vlines(own, *plan.share_interval, color="black", linewidth=0.8)
    axes.plot(own, plan.throughput / tasks, "*", color="black", markersize=11, label="This plan", zorder=5)
    if (alone := plan.servers_alone) and plan.panels:
        at = alone.cost if priced else alone.servers
        axes.plot(at, alone.throughput / tasks, "^", color=style(2)["color"], label="Best with no panel", zorder=4)
    axes.axhline(plan.upper_bound / tasks, color="black", linewidth=0.7, linestyle="--", label="Bound at these limits")
    axes.set(xlabel="Cost" if priced else "Items added", ylabel="Tasks served")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=not priced))
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=2, columnspacing=1)


def outcomes(figure: Figure, fates: dict[str, int], served_by: dict[str, int]) -> None:
    """A bar for each way of being served, and then for each cause of loss, the commonest first."""
    bars = [("Served", fates.get("served", 0), look.SERVED)]
    if served_by:
        bars = [("Served directly", served_by.get("direct", 0), look.SERVED)]
        bars.append((FATE_NAMES["reflected"], served_by.get("panel", 0), look.SYMBOLS["panel"].fill))
    for fate in sorted(fates, key=lambda fate: -fates[fate]):
        if fate != "served" and fates[fate]:
            bars.append((label(look.loss_label(fate)), fates[fate], look.SYMBOLS.get(fate, look.SYMBOLS["site"]).fill))
    names, counts, colours = zip(*bars, strict=True)
    shares = [count / max(sum(counts), 1) for count in counts]
    figure.set_size_inches(4.8, 0.7 + 0.35 * len(bars))
    axes = figure.subplots()
    drawn = axes.barh(names, shares, 0.65, color=colours, edgecolor=look.INK, linewidth=0.4)
    axes.bar_label(drawn, [f"{share:.1%}" for share in shares], padding=3)
    axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    axes.set(xlabel="Share of all tasks", xlim=(0, 1.17 * max(*shares, 0.1)), ylim=(len(bars) - 0.5, -0.5))
