"""What a worker does. A job gets all that it needs as arguments and writes nothing to the sweep's folder."""

from collections.abc import Callable
from typing import Any, NamedTuple

from raise_cli.config.schema import Config
from raise_cli.errors import RaiseError
from raise_cli.feedback import Remarks, collected_remarks
from raise_cli.placement.options import Options
from raise_cli.planning.options import PlanOptions
from raise_cli.scene.surroundings import Surroundings, surroundings_of
from raise_cli.sweep.rows import Answer
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace


class Inputs(NamedTuple):
    """What the points of one group share."""

    trace: Trace
    surroundings: Surroundings
    remarks: Remarks


class Failure(NamedTuple):
    message: str


def attempt(job: Callable[..., Any], *arguments: Any) -> Any:
    """The job's value, or a Failure: one point must not end the sweep."""
    try:
        return job(*arguments)
    except Exception as error:
        return Failure(str(error) if isinstance(error, RaiseError) else f"{type(error).__name__}: {error}")


def gather_inputs(config: Config, with_land: bool) -> Inputs:
    with collected_remarks() as remarks:
        trace = load_traffic(config)
        return Inputs(trace, surroundings_of(config, trace, with_land), remarks)


def solve(
    config: Config, methods: list[str], options: Options | PlanOptions, inputs: Inputs, picture: bool, threads: int
) -> Answer:
    from raise_cli.jobs.place import run_placement
    from raise_cli.jobs.plan import run_plan

    answer: Answer
    if isinstance(options, PlanOptions):
        answer = run_plan(config, options, inputs.trace, inputs.surroundings, picture, threads)
    else:
        answer = run_placement(config, methods, options, inputs.trace, inputs.surroundings, picture, threads)
    warnings, caveats = inputs.remarks
    return answer.model_copy(update={"warnings": warnings + answer.warnings, "caveats": caveats + answer.caveats})
