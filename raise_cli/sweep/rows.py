"""The rows of results.csv: one for each method of a result, or one for a plan."""

from collections.abc import Iterable, Iterator
from typing import Any

from raise_cli.stored.plan import Plan
from raise_cli.stored.result import Result

#: What a point of a sweep gives.
Answer = Result | Plan
#: The name, in place of a method, that makes a sweep run plans.
PLAN = "plan"

_PLACEMENT = ("seed", "method", "altitude_m", "tilt_deg", "throughput", "evaluations", "seconds")
_PLAN = ("seed", "method", "servers", "panels", "cost", "throughput", "upper_bound", "without_panels", "seconds")


def columns_of(answers: Iterable[Answer], plans: bool = False) -> list[str]:
    """Those that every row has, and those that some of the answers call for."""
    results = [answer for answer in answers if isinstance(answer, Result)]
    wanted = {
        "site": any(entry.sites for result in results for entry in result.results),
        "azimuth_deg": any(result.options.get("optimize_azimuth") for result in results),
        "designed_throughput": any(result.surface == "shared" for result in results),
        "without_panel": any(result.physical for result in results),
    }
    return [*(_PLAN if plans else _PLACEMENT), *(name for name, needed in wanted.items() if needed)]


def records_of(answer: Answer) -> Iterator[dict[str, Any]]:
    seed = {"seed": answer.config.get("traffic", {}).get("seed")}
    if isinstance(answer, Plan):
        bought = {"servers": sum(server.new for server in answer.servers), "panels": len(answer.panels)}
        yield dict(answer) | seed | bought | {"method": PLAN}
        return
    for entry in answer.results:
        yield dict(entry) | seed | {"designed_throughput": entry.designed and entry.designed.shared_throughput}


def rows_of(answer: Answer, columns: list[str]) -> list[list[Any]]:
    return [[record[name] for name in columns] for record in records_of(answer)]
