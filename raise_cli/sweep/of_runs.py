"""What a sweep of runs adds to its settings: a plan and policies. Both travel to the workers by their content."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, NamedTuple

from raise_cli.config.load import locate
from raise_cli.config.schema import Config, changed
from raise_cli.stored.plan import Plan, load_plan
from raise_cli.traffic.store import file_digest

if TYPE_CHECKING:
    from raise_cli.simulation.own import Policy


class PolicySource(NamedTuple):
    """A user's FILE.py:FUNCTION, as it was when the sweep began."""

    file: Path
    function: str
    content: bytes


class RunOptions(NamedTuple):
    policies: dict[str, PolicySource | None]  # by name; a built-in one has no source
    plan: Plan | None
    digests: list[str]  # of the plan's file and the policies'

    def plans_first(self, config: Config) -> bool:
        return not (self.plan or config.servers.count)

    def settled(self, config: Config) -> Config:
        """The config, checked, with the load that `simulate` would take."""
        from raise_cli.jobs.simulate import TELLING_LOAD
        from raise_cli.simulation.fit import check_equipment

        check_equipment(config, self.plan)
        if self.plans_first(config) and "load" not in config.simulation.model_fields_set:
            return changed(config, "simulation", load=TELLING_LOAD)
        return config

    def ignores(self, key: str, config: Config) -> bool:
        """A run samples the traffic in its own way, and a plan brings its own equipment."""
        if self.plan and key in ("servers.count", "servers.positions_m", "servers.capacity"):
            return True
        of_plans = key.startswith("plan.") or key in ("traffic.instances", "traffic.interval_s")
        return of_plans and not self.plans_first(config)

    @contextmanager
    def loaded(self) -> Iterator["list[Policy]"]:
        """Afresh, so that no point finds what another left in a policy's variables."""
        with TemporaryDirectory() as folder:
            yield [_function(name, source, Path(folder)) if source else name for name, source in self.policies.items()]


def run_options(policies: list[str], plan: str | None) -> RunOptions:
    from raise_cli.simulation.own import policies_named, policy_file

    names = [name for text in policies for name in ([text] if policy_file(text) else text.split(","))]
    sources = {
        name: PolicySource(file.absolute(), name.rpartition(":")[2], file.read_bytes())
        if (file := policy_file(name))
        else None
        for name in policies_named(names or "all")
    }
    digests = [hashlib.sha256(source.content).hexdigest() for source in sources.values() if source]
    if not plan:
        return RunOptions(sources, None, digests)
    stored = load_plan(file := locate(plan)).model_copy(update={"picture": None})
    return RunOptions(sources, stored, [*digests, file_digest(file)])


def _function(name: str, source: PolicySource, folder: Path) -> "Policy":
    """From the file itself, beside its neighbours, if this machine has it unchanged. Otherwise from a copy."""
    from raise_cli.simulation.own import policies_named

    file = source.file
    if not (os.path.isfile(file) and file.read_bytes() == source.content):  # noqa: PTH113 (never fails)
        (file := folder / file.name).write_bytes(source.content)
    found: Any = policies_named(f"{file}:{source.function}").popitem()[1]
    vars(named := partial(found))["__name__"] = name
    return named
