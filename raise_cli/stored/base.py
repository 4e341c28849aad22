"""What all stored files share.

They have to open in every later release: a new field needs a default, and any other change needs a new format version
and a migration in `read_stored`.
"""

import json
import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, PlainSerializer, ValidationError

from raise_cli._version import __version__
from raise_cli.config import limits
from raise_cli.errors import InputError
from raise_cli.io.files import read_text, real
from raise_cli.io.names import discreet

FORMAT_VERSION = 1

Surface = Literal["ideal", "shared"]
Interval = tuple[float, float]
Point = tuple[float, float]
#: Text that may quote a path.
Remark = Annotated[str, AfterValidator(discreet), PlainSerializer(discreet)]
#: What became of a task, in the order of the codes that pictures hold. A reflected task is served through a panel, in
#: a model that has direct links too; counts include it in "served".
FATES = (
    "served",
    "weak_signal",
    "blockage",
    "buildings",
    "full_servers",
    "shared_surface",
    "vehicles",
    "reflected",
    "policy",
)

_NUMBER_LIST = re.compile(r"\[\n[-+.,e\d\s]+\]")


def _both_paths(counts: dict[str, int]) -> dict[str, int]:
    if counts and not counts.keys() >= {"direct", "panel"}:
        raise ValueError("it must count direct and panel")
    return counts


#: The tasks served by each kind of path. It is empty in a model without direct links.
ServedBy = Annotated[dict[str, int], AfterValidator(_both_paths)]


class Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class TraceSummary(Stored):
    instances: int
    vehicles: int  # states in the area, over all instances
    sha256: str
    tasks: int | None = None  # those of them that have a task; None stands for all

    @property
    def task_count(self) -> int:
        return self.vehicles if self.tasks is None else self.tasks


class Gain(Stored):
    """What panels add to the direct links, in tasks per instance."""

    throughput: float
    interval: Interval | None  # of the difference, instance by instance
    with_weaker_nlos_loss: float | None = None  # the gain under the statistical model with 10 dB less loss


class Advantage(Stored):
    """The share of all tasks that a plan serves, less that which the same money serves on servers alone."""

    share: float
    interval: Interval | None  # of the difference, instance by instance


class ModelScore(Stored):
    """An answer under one model of what lies behind buildings, in tasks per instance."""

    throughput: float
    without_panels: float
    servers_alone: float | None = None  # the same money on servers, chosen under this model
    other_with_panels: float | None = None  # for an answer without panels: the best found with some, if it serves more


def to_json(value: Any) -> str:
    """Indented JSON, with each list of numbers on one line."""
    return _NUMBER_LIST.sub(lambda found: f"[{' '.join(found[0][1:-1].split())}]", json.dumps(value, indent=2)) + "\n"


Model = TypeVar("Model", bound=Stored)


def read_stored(model: type[Model], path: Path, what: str) -> Model:
    """A JSON file that this or an earlier release wrote."""
    try:
        values = json.loads(read_text(path, limits.RESULT_MB), parse_int=_whole)
        found = int(values["format_version"])
        if found > FORMAT_VERSION:
            raise InputError(f"{path} has format version {found}, from a newer release. Upgrade raise-vec.")
        return model.model_validate(values, context=real(path))
    except ValidationError as error:
        fault = error.errors()[0]
        problem = f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}"
    except (json.JSONDecodeError, RecursionError) as error:
        problem = f"not valid JSON, {error}"
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError):
        problem = "it has no format_version"
    raise InputError(f"{path} is not {what} ({problem}). Give another file, or run the command that wrote it again.")


def _whole(text: str) -> float:
    """A number too long for 64 bits becomes a float, which no field takes for a count."""
    return int(text) if len(text) < 19 else float(text)


def versions(*others: str) -> dict[str, str]:
    """Of this package, and those that shape an answer."""
    found = {"raise-vec": __version__, "python": platform.python_version()}
    for package in ("eclipse-sumo", "numpy", "numba", "scipy", "pymoo", *others):
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found
