"""Where to mount a roadside reconfigurable intelligent surface. docs/python.md describes this API.

The names in `__all__` are public. Everything else in the package may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from raise_cli._version import __version__
from raise_cli.errors import InputError, RaiseError

if TYPE_CHECKING:
    from raise_cli.config.load import load_config
    from raise_cli.config.schema import Config
    from raise_cli.jobs.evaluate import evaluate
    from raise_cli.jobs.links import links
    from raise_cli.jobs.place import place
    from raise_cli.jobs.plan import plan
    from raise_cli.jobs.simulate import simulate
    from raise_cli.stored.evaluation import Evaluation
    from raise_cli.stored.plan import Plan, load_plan
    from raise_cli.stored.result import Result, load_result
    from raise_cli.stored.run import Run, load_run
    from raise_cli.traffic.source import load_traffic
    from raise_cli.traffic.trace import Trace
    from raise_cli.traffic.write import write_trace

__all__ = [
    "Config",
    "Evaluation",
    "InputError",
    "Plan",
    "RaiseError",
    "Result",
    "Run",
    "Trace",
    "__version__",
    "evaluate",
    "links",
    "load_config",
    "load_plan",
    "load_result",
    "load_run",
    "load_traffic",
    "place",
    "plan",
    "simulate",
    "write_trace",
]

_HOMES = {
    "Config": "config.schema",
    "Evaluation": "stored.evaluation",
    "Plan": "stored.plan",
    "Result": "stored.result",
    "Run": "stored.run",
    "Trace": "traffic.trace",
    "evaluate": "jobs.evaluate",
    "links": "jobs.links",
    "load_config": "config.load",
    "load_plan": "stored.plan",
    "load_result": "stored.result",
    "load_run": "stored.run",
    "load_traffic": "traffic.source",
    "place": "jobs.place",
    "plan": "jobs.plan",
    "simulate": "jobs.simulate",
    "write_trace": "traffic.write",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
