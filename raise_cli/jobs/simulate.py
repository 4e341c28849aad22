"""The job in time: from a config and perhaps a plan to a run of some policies."""

import os
import time
from collections.abc import Sequence
from contextlib import nullcontext
from itertools import chain
from pathlib import Path

import numpy as np

from raise_cli.arrays import Bools
from raise_cli.config.load import locate
from raise_cli.config.schema import Config, changed
from raise_cli.errors import InputError
from raise_cli.feedback import collected_remarks, log, progress
from raise_cli.io.files import check_writes
from raise_cli.planning.options import PlanOptions
from raise_cli.scene.advice import warn_of_settings
from raise_cli.scene.files import inputs_of
from raise_cli.scene.surroundings import Surroundings, surroundings_of
from raise_cli.simulation.arrivals import seed_key, tasks_per_frame
from raise_cli.simulation.bound import bound_of
from raise_cli.simulation.export import task_writer
from raise_cli.simulation.fit import check_district, check_equipment
from raise_cli.simulation.frames import Frames
from raise_cli.simulation.layout import IN_TIME, Records
from raise_cli.simulation.own import OwnPolicy, Policy, played_by, policies_named, policy_file
from raise_cli.simulation.policies import PRICED, PRICES
from raise_cli.simulation.stage import Stage, stage_of
from raise_cli.simulation.summary import Summary
from raise_cli.simulation.traffic import classes_of, fine_traffic
from raise_cli.sites.land import Land, land_of
from raise_cli.stored.base import versions
from raise_cli.stored.plan import DistrictPicture, Plan, PlannedServer, load_plan
from raise_cli.stored.run import PolicyResult, Run
from raise_cli.traffic.frame import frame_of
from raise_cli.traffic.ground import ground_of
from raise_cli.traffic.trace import Trace, select_instances

#: At load 1 a plan has room to spare, and most policies do alike.
TELLING_LOAD = 3.0
_MANY_TASKS = 1_000_000  # fewer are played before a progress bar could be read

File = str | os.PathLike[str]


def simulate(
    config: Config,
    policies: Policy | Sequence[Policy] = "all",
    *,
    plan: Plan | File | None = None,
    trace: Trace | None = None,
    tasks: File | None = None,
    picture: bool = True,
    threads: int | None = None,
) -> Run:
    """Run servers and panels through time, with queues, under policies that decide as each task arrives.

    Args:
        config: The settings, from `load_config`. They must use the physical model.
        policies: One or a list, each a built-in policy's name, "all", "FILE.py:FUNCTION" or a function. A function
            takes a task, and returns "drop", "local" or an index into `task.paths`. docs/simulate.md has the fields.
        plan: A plan or its file. By default, the config's servers and no panel. A config with a budget and no servers
            is planned first.
        trace: The traffic, in steps of 2 s or less. By default, that of the config.
        tasks: A CSV or .parquet file to write, with a row for each policy and task.
        picture: Whether the run holds the map that a report draws.
        threads: How many make the links. By default, one for each core. The run does not depend on it.

    Returns:
        Each policy's outcomes on the same arrivals, and an upper bound on the share that any policy has in time.
    """
    named = [one for one in (policies if isinstance(policies, list | tuple) else [policies]) if isinstance(one, str)]
    read = [None if plan is None or isinstance(plan, Plan) else locate(plan), *map(policy_file, named)]
    tasks_file = None if tasks is None else Path(tasks)
    check_writes([tasks_file], chain(read, inputs_of(config.model_dump())))
    return run_simulation(config, policies, plan_from(plan), trace, None, picture, threads, tasks_file)


def plan_from(plan: Plan | File | None) -> Plan | None:
    """A bare name may be that of the bundled plan."""
    return plan if plan is None or isinstance(plan, Plan) else load_plan(locate(plan))


def run_simulation(
    config: Config,
    policies: Policy | Sequence[Policy],
    plan: Plan | None,
    trace: Trace | None,
    surroundings: Surroundings | None,
    picture: bool,
    threads: int | None,
    tasks_file: Path | None = None,
) -> Run:
    """`simulate`, for callers that may have read the surroundings already. The trace is that of `fine_traffic`."""
    chosen = policies_named(policies)
    with collected_remarks() as remarks:
        started_s, stage = time.perf_counter(), staged(config, plan, trace, surroundings, threads)
        frames, used = stage.frames, stage.plan
        land = _land(stage, surroundings) if picture else None
        tasks = stage.tasks(stage.seed, frames.warmup_s, frames.end_s)
        counted = tasks[np.searchsorted(tasks["arrival_s"], frames.warmup_s) :]
        if not len(counted):
            raise InputError("No task arrives in this run. Raise simulation.load or simulation.duration_s.")
        summary, bound = Summary(stage, counted), bound_of(stage.world, counted, seed_key(stage.seed))
        upper_bound, results, outcomes = bound.in_time / len(counted), [], []
        with task_writer(tasks_file, stage, counted) if tasks_file else nullcontext() as write:
            for name, policy in chosen.items():
                fates, prices = _played(stage, tasks, name, policy)
                results.append(summary.result(name, fates, upper_bound).model_copy(update={"prices": prices}))
                outcomes.append((fates["outcome"] == IN_TIME, fates["panel"] >= 0))
                if write:
                    write(name, fates)
        results, shown = _compared(summary, results, outcomes, land)
    return Run(
        kind="run",
        tasks=len(counted),
        upper_bound=upper_bound,
        reachable=bound.reachable / len(counted),
        results=results,
        load=stage.config.simulation.load,
        seed=stage.seed,
        start_s=frames.origin_s + frames.warmup_s,
        duration_s=round(frames.end_s - frames.warmup_s, 9),
        trips=summary.trips,
        classes=list(classes_of(config)),
        servers=used.servers if used else _own_servers(stage),
        panels=used.panels if used else [],
        beams=stage.score.beams,
        equipment="plan" if plan else "new plan" if used else "config",
        snapshot_share=used.throughput * used.trace.instances / max(used.trace.task_count, 1) if used else None,
        config=stage.config.model_dump(mode="json"),
        trace=stage.score.scene.summary,
        georeference=frame_of(config.area, frames.trace),
        versions=versions(),
        picture=shown,
        seconds=time.perf_counter() - started_s,
        **remarks._asdict(),
    )


def staged(
    config: Config, plan: Plan | None, trace: Trace | None, surroundings: Surroundings | None, threads: int | None
) -> Stage:
    """Checks all that it can before the slow parts: reading buildings, planning, and making links."""
    check_equipment(config, plan)
    warn_of_settings(config)
    if (planning := not (plan or config.servers.count)) and "load" not in config.simulation.model_fields_set:
        config = changed(config, "simulation", load=TELLING_LOAD)
    trace = trace or fine_traffic(config)
    if plan:
        check_district(config, plan, frame_of(config.area, trace))
    frames = Frames(config, trace)
    tasks_per_frame(config, frames)
    surroundings = surroundings or surroundings_of(config, trace, planning)
    if planning:
        check_equipment(config, plan := _new_plan(config, trace, surroundings, threads))
    return stage_of(config, plan, frames, surroundings.town, threads)


def _new_plan(config: Config, trace: Trace, surroundings: Surroundings, threads: int | None) -> Plan:
    """On the snapshots that `raise plan` takes. A config that names no traffic takes them from the trace."""
    from raise_cli.jobs.plan import run_plan

    log.info("The config has no servers, so a plan is made first. To reuse one, save it with `raise plan --out`.")
    named, apart = (
        config.traffic.trace or config.traffic.sumo_config,
        max(trace.instances // config.traffic.instances, 1),
    )
    snapshots = None if named else select_instances(trace, np.arange(0, trace.instances, apart))
    return run_plan(config, PlanOptions(), snapshots, surroundings if surroundings.land else None, False, threads)


def _land(stage: Stage, surroundings: Surroundings | None) -> Land:
    known = surroundings.land if surroundings else None
    return known or land_of(stage.config, stage.score.scene.town, stage.frames.trace.georeference)


def _played(stage: Stage, tasks: Records, name: str, policy: int | OwnPolicy) -> tuple[Records, dict[str, float]]:
    if callable(policy):
        return played_by(policy, name, stage, tasks), {}
    with progress(f"Playing {name}", None if len(tasks) > _MANY_TASKS else 0):
        if policy != PRICED:
            return stage.played(tasks, stage.seed, stage.frames.warmup_s, policy), {}
        prices = stage.tuned_prices(stage.seed)
        fates = stage.played(tasks, stage.seed, stage.frames.warmup_s, policy, prices)
        return fates, dict(zip(PRICES, prices.tolist(), strict=True))


def _compared(
    summary: Summary, results: list[PolicyResult], outcomes: list[tuple[Bools, Bools]], land: Land | None
) -> tuple[list[PolicyResult], DistrictPicture | None]:
    """Adds how far each policy is behind the best and, given the land, where its tasks are in time."""
    best, compared = outcomes[int(np.argmax([result.in_time for result in results]))], []
    for result, own in zip(results, outcomes, strict=True):
        behind, curves = best[0].astype(np.int64) - own[0], result.curves
        if land and curves:
            curves = curves.model_copy(update={"in_time_by_square": summary.roads(*own).served})
        interval = None if own is best else summary.interval(behind, -1)
        more = {"behind_best": float(behind.mean()), "behind_best_interval": interval, "curves": curves}
        compared.append(result.model_copy(update=more))
    return compared, summary.picture(*best, land) if land else None


def _own_servers(stage: Stage) -> list[PlannedServer]:
    config, scene = stage.config, stage.score.scene
    ground = ground_of(config.area, scene.trace, config.buildings.ground_m)
    return [
        PlannedServer(x_m=x_m, y_m=y_m, z_m=z_m, ground_m=float(ground.z_m(x_m, y_m)), new=False, capacity=capacity)
        for (x_m, y_m, z_m), capacity in zip(scene.servers_m.tolist(), scene.capacities.tolist(), strict=True)
    ]
