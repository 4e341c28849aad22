"""What a worker does. A job gets all that it needs as arguments and writes nothing to the sweep's folder."""

import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from typing import Any, NamedTuple

from raise_cli.config.schema import Config
from raise_cli.errors import RaiseError
from raise_cli.feedback import Remarks, collected_remarks
from raise_cli.placement.options import Options
from raise_cli.planning.options import PlanOptions
from raise_cli.scene.surroundings import Surroundings, surroundings_of
from raise_cli.stored.run import Run
from raise_cli.sweep.of_runs import RunOptions
from raise_cli.sweep.rows import Answer
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace

JobOptions = Options | PlanOptions | RunOptions


class Inputs(NamedTuple):
    """What the points of one group share."""

    trace: Trace
    surroundings: Surroundings
    remarks: Remarks
    snapshots: Trace | None = None  # for a run whose plan is made first


class Failure(NamedTuple):
    message: str


def attempt(job: Callable[..., Any], *arguments: Any) -> Any:
    """The job's value, or a Failure: one point must not end the sweep."""
    try:
        return job(*arguments)
    except Exception as error:
        return Failure(str(error) if isinstance(error, RaiseError) else f"{type(error).__name__}: {error}")


def inputs_key(config: Config, options: JobOptions) -> object:
    """Equal for points that share their inputs. The radio model decides whether simulated vehicles keep their sizes."""
    files = config.plan.keep_out, config.plan.server_sites, config.plan.panel_sites
    key = config.traffic, config.area, config.buildings, config.radio.model, bool(config.ris.sites), files
    if not isinstance(options, RunOptions):
        return key
    from raise_cli.simulation.traffic import followed_s

    return key, followed_s(config), config.simulation.frame_s, options.plans_first(config)


def gather_inputs(config: Config, options: JobOptions) -> Inputs:
    with collected_remarks() as remarks:
        if isinstance(options, RunOptions):
            from raise_cli.simulation.traffic import fine_traffic

            trace, snapshots = fine_traffic(config), load_traffic(config) if options.plans_first(config) else None
        else:
            trace, snapshots = load_traffic(config), None
        with_land = not isinstance(options, Options) or bool(config.ris.sites)
        return Inputs(trace, surroundings_of(config, trace, with_land), remarks, snapshots)


def solve(
    config: Config, methods: list[str], options: JobOptions, inputs: Inputs, picture: bool, threads: int
) -> Answer:
    answer: Answer
    if isinstance(options, RunOptions):
        answer = _run(config, options, inputs, picture, threads)
    elif isinstance(options, PlanOptions):
        from raise_cli.jobs.plan import run_plan

        answer = run_plan(config, options, inputs.trace, inputs.surroundings, picture, threads)
    else:
        from raise_cli.jobs.place import run_placement

        answer = run_placement(config, methods, options, inputs.trace, inputs.surroundings, picture, threads)
    warnings, caveats = inputs.remarks
    return answer.model_copy(update={"warnings": warnings + answer.warnings, "caveats": caveats + answer.caveats})


def _run(config: Config, options: RunOptions, inputs: Inputs, picture: bool, threads: int) -> Run:
    """Left to itself, a run would look for the config's traffic to plan on, and a worker may not see those files."""
    from raise_cli.jobs.plan import run_plan
    from raise_cli.jobs.simulate import run_simulation

    plan, made = options.plan, {}
    with collected_remarks() as remarks, redirect_stdout(sys.stderr), options.loaded() as policies:
        if inputs.snapshots and (config.traffic.trace or config.traffic.sumo_config):
            plan = run_plan(config, PlanOptions(), inputs.snapshots, inputs.surroundings, False, threads)
            made = {"equipment": "new plan"}
        run = run_simulation(config, policies, plan, inputs.trace, inputs.surroundings, picture, threads)
    return run.model_copy(update=remarks._asdict() | made)
