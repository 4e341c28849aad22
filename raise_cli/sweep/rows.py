"""The rows of results.csv: one for each method of a result or policy of a run, or one for a plan."""

from collections.abc import Iterable, Iterator
from typing import Any

from raise_cli.stored.plan import Plan
from raise_cli.stored.result import Result
from raise_cli.stored.run import Latency, Run

#: What a point of a sweep gives.
Answer = Result | Plan | Run
#: The names, in place of a method, that make a sweep one of plans or of runs.
PLAN, SIMULATE = "plan", "simulate"

_PLACEMENT = ("seed", "method", "altitude_m", "tilt_deg", "throughput", "evaluations", "seconds")
_PLAN = ("seed", "method", "servers", "panels", "cost", "throughput", "upper_bound", "without_panels", "seconds")
_RUN = (
    *("seed", "policy", "tasks", "in_time", "late", "dropped", "share", "share_low", "share_high", "upper_bound"),
    *("p50_s", "p95_s", "p99_s", "energy_j", "handovers_per_trip", "outages_per_trip", "seconds"),
)


def columns_of(answers: Iterable[Answer], job: str | None) -> list[str]:
    """Those that every row has, and those that some of the answers call for."""
    answers = list(answers)
    results = [answer for answer in answers if isinstance(answer, Result)]
    targets = any(isinstance(answer, Plan) and answer.cost_lower_bound is not None for answer in answers)
    wanted = {
        "share": targets,
        "cost_lower_bound": targets,
        "site": any(entry.sites for result in results for entry in result.results),
        "azimuth_deg": any(result.options.get("optimize_azimuth") for result in results),
        "designed_throughput": any(result.surface == "shared" for result in results),
        "without_panel": any(result.physical for result in results),
    }
    return [
        *(_PLAN if job == PLAN else _RUN if job == SIMULATE else _PLACEMENT),
        *(name for name, needed in wanted.items() if needed),
    ]


def records_of(answer: Answer) -> Iterator[dict[str, Any]]:
    seed = {"seed": answer.config.get("traffic", {}).get("seed")}
    if isinstance(answer, Plan):
        bought = {"servers": sum(server.new for server in answer.servers), "panels": len(answer.panels)}
        yield dict(answer) | seed | bought | {"method": PLAN}
        return
    if isinstance(answer, Run):
        for one in answer.results:
            ends = dict(zip(("share_low", "share_high"), one.interval or (None, None), strict=True))
            latency = dict(one.latency) if one.latency else dict.fromkeys(Latency.model_fields)
            yield dict(answer) | dict(one) | ends | latency | {"method": one.policy}
        return
    for entry in answer.results:
        yield dict(entry) | seed | {"designed_throughput": entry.designed and entry.designed.shared_throughput}


def rows_of(answer: Answer, columns: list[str]) -> list[list[Any]]:
    return [[record[name] for name in columns] for record in records_of(answer)]
