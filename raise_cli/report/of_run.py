"""The sections that describe a run."""

from collections.abc import Callable

from raise_cli.report.page import Section, table_of
from raise_cli.stored.base import Interval
from raise_cli.stored.run import PolicyResult, Run

_EQUIPMENT = {"config": "from the config", "plan": "from the plan", "new plan": "planned first, as `raise plan` would"}
_ALIKE = 0.01  # a share by which queues, or a better policy, are too little to act on


def run_sections(run: Run) -> list[Section]:
    return [run_answer(run), run_policies(run), run_costs(run), run_servers(run)]


def run_verdict(run: Run) -> str:
    """The answer in one line."""
    found = f"{run.best.share:.1%} of tasks are in time at load {run.load:g}"
    return f"Use {run.best.policy}: {found}" if len(run.results) > 1 else f"Under {run.best.policy}, {found}"


def run_answer(run: Run) -> Section:
    best, facts = run.best, []
    if others := [result for result in _ranked(run) if result is not best]:
        second, interval = others[0], others[0].behind_best_interval
        doubt = ", which may be chance" if not interval or interval[0] <= 0 else ""
        within = f" (95% interval {_span(interval)})" if interval else ""
        facts.append(("Lead", f"{_points(second.behind_best)} points over {second.policy}{within}{doubt}"))
    facts.append(("Bound", f"no policy can exceed {run.upper_bound:.1%}, {_points(best.below_bound)} points more"))
    if run.snapshot_share is not None:
        facts.append(("Snapshots", f"the plan serves {run.snapshot_share:.1%} of its own, which stand for load 1"))
    items = f"{_counted(len(run.servers), 'server')} and {_counted(len(run.panels), 'panel')}"
    facts.append(("Equipment", f"{items}, {_EQUIPMENT[run.equipment]}"))
    facts.append(("Tasks", f"{run.tasks:,} in {run.duration_s:g} s, from {_counted(run.trips, 'trip')}"))
    return Section(run_verdict(run), [_what_limits(run)], facts)


def run_policies(run: Run) -> Section:
    by_class = {
        f"Of {name}": lambda one, name=name: f"{one.class_shares.get(name, 0):.1%}"
        for name in (run.best.class_shares if len(run.classes) > 1 else ())
    }
    columns = {
        "In time": lambda one: f"{one.share:.1%}",
        "95% interval": lambda one: _span(one.interval),
        "Behind best": lambda one: "" if one is run.best else _points(one.behind_best),
        "Paired interval": lambda one: _span(one.behind_best_interval),
        "To bound": lambda one: _points(one.below_bound),
        "Late": lambda one: f"{one.late / run.tasks:.1%}",
        "Dropped": lambda one: f"{one.dropped / run.tasks:.1%}",
    }
    return _by_policy(
        run, "Policies", columns | by_class, "All met the same arrivals and shadowing. Gaps are in points."
    )


def run_costs(run: Run) -> Section:
    columns = {
        "p50 (ms)": lambda one: f"{1000 * one.latency.p50_s:.1f}" if one.latency else "",
        "p95 (ms)": lambda one: f"{1000 * one.latency.p95_s:.1f}" if one.latency else "",
        "p99 (ms)": lambda one: f"{1000 * one.latency.p99_s:.1f}" if one.latency else "",
        "Energy (mJ)": lambda one: f"{1000 * one.energy_j:,.1f}",
        "Handovers": lambda one: f"{one.handovers_per_trip:.1f}",
        "Outages": lambda one: f"{one.outages_per_trip:.2f}",
        "Trips with one": lambda one: f"{one.trips_with_outage:.0%}",
    }
    note = "Latency is of the tasks in time. Energy is for a task; handovers, and outages of 1 s or more, for a trip."
    return _by_policy(run, "Latency and costs", columns, note)


def run_servers(run: Run) -> Section:
    columns = {
        "Server": [str(index) for index in range(len(run.servers))],
        "Site": [server.site or "" for server in run.servers],
        "Seats": [str(server.capacity) for server in run.servers],
    }
    columns |= {f"{one.policy} ": [f"{load:.0%}" for load in one.server_loads] for one in _ranked(run)}
    return Section("Seats in use", tables=[table_of(columns, ("Server", "Site"))])


def _what_limits(run: Run) -> str:
    """The largest of the three gaps between the best policy and all tasks."""
    gaps = {
        "have no path good enough even with empty queues. Move or add servers or panels": 1 - run.reachable,
        "find no seat or beam under any policy. Add seats or servers": run.reachable - run.upper_bound,
        "lie between this policy and the bound, which a better one may narrow": run.best.below_bound,
    }
    words, gap = max(gaps.items(), key=lambda item: item[1])
    if gap < _ALIKE:
        return "The equipment copes with this load. Raise --load to find where it stops coping."
    return f"The largest loss: {gap:.1%} of tasks {words}."


def _by_policy(run: Run, title: str, columns: dict[str, Callable[..., str]], note: str) -> Section:
    ranked = _ranked(run)
    cells = {"Policy": [one.policy for one in ranked]} | {name: list(map(of, ranked)) for name, of in columns.items()}
    return Section(title, [note], tables=[table_of(cells, ("Policy",))])


def _ranked(run: Run) -> list[PolicyResult]:
    return sorted(run.results, key=lambda result: -result.in_time)


def _points(share: float) -> str:
    return f"{100 * share:z.1f}"


def _span(interval: Interval | None) -> str:
    return " to ".join(map(_points, interval or ()))


def _counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}" if number == 1 else f"{number:,} {thing}s"
