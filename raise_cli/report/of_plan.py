"""The sections that describe a plan."""

import math
from collections.abc import Sequence

from raise_cli.errors import counted
from raise_cli.report.answer import Facts, spectrum_fact, traffic_facts
from raise_cli.report.of_models import ROBUST, models_section, whether_panels_pay
from raise_cli.report.of_result import fates_table
from raise_cli.report.page import Section, table_of
from raise_cli.report.words import address, exactly, rounded, share, with_interval
from raise_cli.stored.base import Advantage, Interval
from raise_cli.stored.plan import Plan, PlannedItem, Step

_CURVE_ROWS = 10
_STOPS = {
    "effort": "The search stopped at its default effort; with --gap it goes on until it reaches that gap.",
    "time-limit": "The search stopped at the time limit.",
    "interrupted": "The search was interrupted.",
}


def plan_sections(plan: Plan) -> list[Section]:
    return [
        plan_answer(plan),
        plan_models(plan),
        plan_servers(plan),
        plan_panels(plan),
        plan_curve(plan),
        plan_tasks(plan),
    ]


def plan_verdict(plan: Plan) -> str:
    """The answer in one line."""
    bought = _bought(sum(server.new for server in plan.servers), len(plan.panels))
    if (target := _target(plan)) is not None and plan.share is not None:
        asked, answer = f"{100 * target:.10g}%", f"install {bought}, to serve {plan.share:.1%} of all tasks"
        if _missed(plan):
            return f"{asked} is not reached. For {_money(plan.cost)}, {answer}"
        return f"{asked} costs {_money(plan.cost)}: {answer}"
    return f"Install {bought}" + (
        f", to serve {_share(plan, plan.throughput)} of all tasks" if plan.trace.task_count else ""
    )


def plan_answer(plan: Plan) -> Section:
    facts = [*_panel_facts(plan), *_share_facts(plan), ("Cost", _cost(plan))]
    if plan.robust:
        facts.append(("Robust", ROBUST))
    facts += [
        ("Bound", _bound(plan)),
        ("Scope", plan.scope),
        ("Throughput", f"{plan.throughput:.3f} tasks per instance"),
    ]
    facts += [spectrum_fact(plan.spectrum_mhz)] if plan.servers else []
    facts += traffic_facts(plan.trace, plan.no_interval if plan.throughput else None)
    searched = plan.searched
    facts.append(
        ("Search", f"{searched.candidates:,} candidate panels and {searched.cuts:,} cuts in {plan.seconds:.1f} s")
    )
    lines = [plan.diagnosis, _STOPS.get(plan.stop)]
    return Section(plan_verdict(plan), list(filter(None, lines)), facts, lead=_whether_panels_pay(plan))


def plan_models(plan: Plan) -> Section:
    note = "Figures are shares of all tasks. The rivals are chosen anew under each model, with no bound."
    return models_section(plan.models, lambda throughput: _share(plan, throughput), note)


def plan_servers(plan: Plan) -> Section:
    servers = plan.servers
    columns = {
        "Server": [str(index) for index in range(len(servers))],
        "Status": ["new" if server.new else "existing" for server in servers],
        "Site": [server.site or "" for server in servers],
        **_places(servers),
        "z (m)": [exactly(server.z_m) for server in servers],
        "Capacity": [str(server.capacity) for server in servers],
        **_worth(servers),
    }
    note = "An item adds what the plan would lose without it, in tasks per instance. A server takes its panels along."
    if any(item.alternative for item in (*servers, *plan.panels)):
        note += (
            " Loses is the cost of moving it to the best other site, where a server gets as many panels, chosen anew."
        )
    return (
        Section("Servers", [note], tables=[table_of(columns, ("Status", "Site", "Street", "Other site"))])
        if servers
        else Section("Servers")
    )


def plan_panels(plan: Plan) -> Section:
    panels = plan.panels
    columns = {
        "Site": [panel.site for panel in panels],
        **_places(panels),
        "Altitude (m)": [exactly(panel.altitude_m) for panel in panels],
        "Tilt (°)": [exactly(panel.tilt_deg) for panel in panels],
        "Azimuth (°)": [exactly(panel.azimuth_deg) for panel in panels],
        "Server": [str(panel.server) for panel in panels],
        **_worth(panels),
    }
    note = f"Azimuths run clockwise from +y. A panel carries up to {counted(plan.beams, 'task')} at once."
    return (
        Section("Panels", [note], tables=[table_of(columns, ("Site", "Street", "Other site"))])
        if panels
        else Section("Panels")
    )


def plan_curve(plan: Plan) -> Section:
    title, steps = "At smaller budgets", _spread(plan.curve)
    columns = {
        "Cost": [_money(step.cost) for step in steps],
        "New servers": [str(step.servers) for step in steps],
        "Panels": [str(step.panels) for step in steps],
        "Throughput": [rounded(step.throughput) for step in steps],
        "Share": [_share(plan, step.throughput) for step in steps],
    }
    note = "Each of these plans comes from a short search at its budget, and has no bound."
    return Section(title, [note], tables=[table_of(columns, ())]) if len(steps) > 1 else Section(title)


def plan_tasks(plan: Plan) -> Section:
    known = plan.trace.task_count and "served" in plan.fates
    return Section("Tasks", tables=[fates_table(plan.fates, plan.served_by)] if known else [])


def _panel_facts(plan: Plan) -> Facts:
    """What counts is their gain over the same money in servers, and not over the plan's servers without them."""
    facts, alone = [], plan.servers_alone
    if plan.panels and plan.trace.task_count:
        rival = alone.throughput if alone else plan.existing
        more = (plan.throughput - rival) * plan.trace.instances / plan.trace.task_count
        gain, without = (
            _points(plan.over_servers or Advantage(share=more, interval=None)),
            _share(plan, plan.without_panels),
        )
        over = "the same money in servers" if alone else "no purchase, since the same money buys no server"
        facts.append(("Panels gain", f"{gain} over {over}. Without them, this plan serves {without}."))
    if alone and (plan.panels or alone.throughput != plan.throughput):
        found = f"{_share(plan, alone.throughput)} with {counted(alone.servers, 'new server')}"
        if alone.throughput < alone.upper_bound < plan.trace.task_count / plan.trace.instances:
            found += f"; no choice of so many beats {_at_most(plan, alone.upper_bound)}"
        facts.append(("Servers alone", found))
    return facts


def _share_facts(plan: Plan) -> Facts:
    if not plan.trace.task_count:
        return []
    facts = [("Share", _share(plan, plan.throughput) + _ends(plan.share_interval))]
    if (held := plan.holdout) and held.share is not None:
        gain = f", where the panels gain {_points(held.over_servers)}" if held.over_servers else ""
        facts.append(("Held out", f"{held.share:.1%}{_ends(held.share_interval)} on {held.source}{gain}"))
    elif held:
        facts.append(("Held out", f"{with_interval(held.throughput, held.interval)} on {held.source}"))
    if failure := plan.worst_failure:
        left = _share(plan, failure.throughput)
        facts.append(("Worst failure", f"{left} is still served without server {failure.server} and its panels"))
    if any(not server.new for server in plan.servers):
        facts.append(("Today", f"the existing servers serve {_share(plan, plan.existing)}"))
    return facts


def _ends(interval: Interval | None) -> str:
    return f" (95% interval {interval[0]:.1%} to {interval[1]:.1%})" if interval else ""


def _points(advantage: Advantage) -> str:
    spread = f" ± {50 * (advantage.interval[1] - advantage.interval[0]):.1f}" if advantage.interval else ""
    return f"{100 * advantage.share:.1f}{spread} points"


def _whether_panels_pay(plan: Plan) -> str:
    alone, settings = plan.servers_alone, plan.config.get("plan", {})
    if plan.models and plan.searched.panel_sites and plan.stop != "interrupted":
        return whether_panels_pay(plan.models, "" if plan.robust else ". To plan for them together, add --robust")
    if not plan.panels:
        wanted = settings.get("panels") or (
            settings.get("panels") is None and (settings.get("budget") or _target(plan))
        )
        searched = plan.searched.panel_sites and plan.throughput and plan.stop != "interrupted"
        return "Panels do not pay here." if wanted and searched else ""
    if alone and (alone.throughput, -alone.cost) >= (plan.throughput, -plan.cost):
        return "Panels do not pay here: the same money serves at least as much on servers alone."
    if plan.over_servers and plan.over_servers.interval and plan.over_servers.interval[0] <= 0:
        return "On other traffic, the panels may gain nothing."
    return ""


def _bound(plan: Plan) -> str:
    if plan.upper_bound <= plan.throughput:
        return "no plan serves more: proved"
    above, added = plan.upper_bound - plan.throughput, plan.throughput - plan.existing
    gap = f", a gap of {above / added:.1%}{' of what this plan adds' if plan.existing else ''}" if added > 0 else ""
    return f"no plan serves more than {_at_most(plan, plan.upper_bound)}{gap}"


def _at_most(plan: Plan, bound: float) -> str:
    """As a share, rounded up."""
    return f"{math.ceil(1000 * bound * plan.trace.instances / max(plan.trace.task_count, 1) - 1e-9) / 1000:.1%}"


def _target(plan: Plan) -> float | None:
    return None if plan.cost_lower_bound is None else plan.config.get("plan", {}).get("target")


def _missed(plan: Plan) -> bool:
    """Beyond the rounding of a mean."""
    return plan.share is not None and plan.share < (_target(plan) or 0) - 1e-12


def _cost(plan: Plan) -> str:
    budget, least = plan.config.get("plan", {}).get("budget"), plan.cost_lower_bound
    cost = _money(plan.cost) + ("" if budget is None else f" of a budget of {_money(budget)}")
    if least is None:
        return cost
    what = "serves as much" if _missed(plan) else "reaches the target"
    return (
        f"{cost}; no cheaper plan {what}: proved"
        if least >= plan.cost
        else f"{cost}; no plan under {_money(least)} {what}"
    )


def _places(items: Sequence[PlannedItem]) -> dict[str, list[str]]:
    return {
        "Street": [address(item.street, item.cross_street) for item in items],
        "Longitude": [rounded(item.lon_deg, 6) for item in items],
        "Latitude": [rounded(item.lat_deg, 6) for item in items],
        "x (m)": [rounded(item.x_m, 1) for item in items],
        "y (m)": [rounded(item.y_m, 1) for item in items],
    }


def _worth(items: Sequence[PlannedItem]) -> dict[str, list[str]]:
    others = [item.alternative for item in items]
    moves = {
        "Other site": [other.site if other else "" for other in others],
        "Loses": [rounded(other.loses) if other else "" for other in others],
    }
    worth = {"Load": [rounded(item.load) for item in items], "Adds": [rounded(item.adds) for item in items]}
    return worth | (moves if any(others) else {})


def _spread(curve: list[Step]) -> list[Step]:
    """The best step within each of a few evenly spaced budgets."""
    if len(curve) <= _CURVE_ROWS + 1:
        return curve
    budgets = [curve[-1].cost * (row + 1e-9) / _CURVE_ROWS for row in range(_CURVE_ROWS + 1)]
    rows = {max(sum(step.cost <= budget for step in curve) - 1, 0) for budget in budgets}
    return [curve[row] for row in sorted(rows)]


def _bought(servers: int, panels: int) -> str:
    return " and ".join(counted(*kind) for kind in ((servers, "server"), (panels, "panel")) if kind[0]) or "nothing"


def _money(amount: float) -> str:
    return f"{amount:,.15g}"


def _share(plan: Plan, throughput: float) -> str:
    return share(throughput * plan.trace.instances, plan.trace.task_count)
