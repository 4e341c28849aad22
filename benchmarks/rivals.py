"""The planner against two rules of thumb, at equal cost on traffic that none of them saw."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import THREADS, Row
from raise_cli.arrays import Floats, Ints, offsets
from raise_cli.planning.allowance import Allowance
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.decision import quick_plan
from raise_cli.planning.matching import Matching

_JUNCTION_M = 50.0  # the tasks within this distance make a junction busy


def against_rules_of_thumb(
    catalogue: Catalogue, servers_m: Floats, junctions_m: Floats, tasks_m: Floats, allowance: Allowance
) -> Iterator[Row]:
    """All choose on the first half of the instances, and are scored on the second."""
    middle = catalogue.instances // 2
    seen, unseen = _part(catalogue, 0, middle), Matching(_part(catalogue, middle, catalogue.instances))
    unlimited = replace(seen, capacities=np.full(seen.servers, seen.first_task[-1]), beams=int(seen.first_task[-1]))
    near = np.linalg.norm(junctions_m[:, None] - tasks_m[: seen.first_task[-1]], axis=2) < _JUNCTION_M
    busiest = junctions_m[np.argsort(-near.sum(axis=1), kind="stable")]
    nearest = np.linalg.norm(busiest[:, None] - servers_m, axis=2).argmin(axis=1)
    rivals: dict[str, Ints] = {
        "static maximum coverage": quick_plan(unlimited, 0, allowance, THREADS).items,
        "servers at the busiest junctions": np.sort(list(dict.fromkeys(nearest.tolist()))[: allowance.servers]),
    }
    own = [unseen.served(quick_plan(seen, 0, allowance, THREADS).items)]
    assert allowance.budget
    step = allowance.budget / 20
    for name, items in rivals.items():
        served = unseen.served(items)
        while own[-1] >= served:
            own.append(
                unseen.served(quick_plan(seen, 0, allowance.within(allowance.budget - len(own) * step), THREADS).items)
            )
        saved = max(int(np.argmax(np.array(own) < served)) - 1, 0) / 20
        points = 100 * (own[0] - served) / unseen.tasks
        result = f"{points:.1f} points more, or as much for {saved:.0%} to {saved + 0.05:.0%} less"
        yield Row(f"Against {name}, on held-out traffic", result)


def _part(catalogue: Catalogue, first: int, end: int) -> Catalogue:
    first_task = catalogue.first_task[first : end + 1]
    kept = (catalogue.tasks >= first_task[0]) & (catalogue.tasks < first_task[-1])
    before, tasks = offsets(kept), (catalogue.tasks[kept] - first_task[0]).astype(np.int32)
    lists = {"start": before[catalogue.start], "end": before[catalogue.end], "tasks": tasks}
    return replace(catalogue, first_task=first_task - first_task[0], **lists)
