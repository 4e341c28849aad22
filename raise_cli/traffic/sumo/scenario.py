"""Users' own SUMO scenarios. SUMO runs on stand-ins for their files, and never learns where their outputs would go."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from raise_cli.config.area import Area
from raise_cli.config.traffic import Traffic
from raise_cli.errors import InputError, printable, quoted
from raise_cli.io.textstream import open_content, xml_elements
from raise_cli.traffic import geo
from raise_cli.traffic.store import Entry, file_digest
from raise_cli.traffic.sumo.health import Health
from raise_cli.traffic.sumo.options import Role, expanded, read_options, role_of
from raise_cli.traffic.sumo.process import SumoError, scratch_folder
from raise_cli.traffic.sumo.run import SumoRun, sampling_options, started
from raise_cli.traffic.sumo.sampler import sample
from raise_cli.traffic.sumo.staging import NOWHERE, Stage, included_by, located
from raise_cli.traffic.trace import Georeference

_CONFIGURATION = "scenario.sumocfg"
_CLOCK = ("begin", "0"), ("step-length", "1")  # options, with their defaults


@dataclass(frozen=True)
class Scenario:
    """A SUMO configuration file without its outputs. Options go by their full names."""

    path: Path
    settings: dict[str, str]
    files: dict[str, list[Path]]
    emission_tables: Path | None

    def inputs(self) -> list[Path]:
        """The scenario's files, included ones too. Sweep folders store a digest that depends on this order."""
        found = {self.path.resolve(): self.path}
        for files in self.files.values():
            found |= {file.resolve(): file for file in files}
        read = {file for option, files in self.files.items() if role_of(option) is Role.INPUT for file in files}
        pending = [file for file in found.values() if file in read]
        while pending:
            documents, entities = included_by(pending.pop())
            found |= {file.resolve(): file for file in entities}
            for file in documents:
                if file.resolve() not in found:
                    found[file.resolve()] = file
                    pending.append(file)
        return list(found.values())

    def fingerprint(self) -> list[Any]:
        """All that the traffic depends on, with environment variables filled in."""
        tables = sorted(self.emission_tables.rglob("*")) if self.emission_tables else []
        files = [*self.inputs(), *(file for file in tables if file.suffix in (".veh", ".csv") and file.is_file())]
        counts = {option: len(named) for option, named in self.files.items()}
        return [self.settings, counts, [file_digest(file) for file in files]]

    def georeference(self) -> Georeference | None:
        """Where the network lies on Earth, if it says."""
        for network in self.files.get("net-file", [])[:1]:
            with open_content(network) as content:
                for name, attributes, _, _ in xml_elements(content):
                    if name in ("location", "edge"):
                        return geo.from_location(attributes)
        return None


def read_scenario(path: Path) -> Scenario:
    settings: dict[str, str] = {}
    files: dict[str, list[Path]] = {}
    tables = "PHEMlight"  # SUMO's default
    for option, value in read_options(path):
        if option in settings or option in files:
            raise InputError(f"{path} sets {option} twice, which SUMO refuses. Keep one.")
        role = role_of(option)
        if role is Role.SETTING:
            settings[option] = expanded(value)
        elif role is Role.TABLES:
            tables = value
        elif role is not Role.DROPPED:
            files[option] = _files(path, option, value)
    return Scenario(path, settings, files, located(tables, path.parent))


@contextmanager
def running(scenario: Scenario, seed: int, traffic: Traffic | None = None) -> Iterator[SumoRun]:
    """Yield a run of the scenario, which writes nothing outside a temporary folder.

    It is quicker if it is told the `traffic` settings by which it will be sampled.
    """
    arguments = ["--configuration-file", _CONFIGURATION, "--seed", str(seed), "--random", "false", "--no-warnings"]
    arguments += _sampling_options(scenario.settings, traffic) if traffic else []
    with scratch_folder() as folder:
        stage = Stage(folder)
        _configuration(scenario, stage).write(folder / _CONFIGURATION, "utf-8")
        try:
            with started(arguments, folder) as run:
                yield run
        except SumoError as error:
            message = stage.with_real_names(str(error)).replace(_CONFIGURATION, scenario.path.name)
            raise InputError(f"{scenario.path}: {message}\nCorrect the scenario so that `sumo -c` runs it.") from error


def simulate_scenario(scenario: Scenario, traffic: Traffic, area: Area) -> Entry:
    """The traffic in the area, and what its user should know of the run."""
    with running(scenario, traffic.seed, traffic) as run:
        begin_s, end_s = run.simulation.getTime(), run.simulation.getEndTime()
        (west, south), (east, north) = run.simulation.getNetBoundary()
        health = Health(run)
        trace = sample(run, traffic, area, watch=health.watch)
        messages = health.messages(trace)
    last_s = end_s if end_s >= 0 else run.end_s
    if not trace.vehicles:
        problem = (
            "No vehicle lies in the area at the sampled times" if trace.instances else "The warm-up leaves nothing"
        )
        raise InputError(
            f"{problem}. {scenario.path} runs from {begin_s:.10g} s to {last_s:.10g} s and covers x {west:.1f} to "
            f"{east:.1f} m, y {south:.1f} to {north:.1f} m. Move the area or lower traffic.warmup_s, or let "
            "`raise init --sumo-config` find a busy road."
        )
    return Entry(replace(trace, georeference=scenario.georeference()), messages)


def _sampling_options(settings: dict[str, str], traffic: Traffic) -> list[str]:
    """None where the clock is not known in advance, as a saved state has its own, or where every step is needed."""
    from sumolib.miscutils import parseTime

    # SUMO follows interpolated positions from step to step only as it writes them.
    if not settings.keys() & {"load-state", "meso-interpolate-pos"}:
        with suppress(ValueError, TypeError, OverflowError):  # SUMO will name the fault
            begin_ms, step_ms = (parseTime(settings.get(*option), 1000) for option in _CLOCK)
            return sampling_options(traffic, int(begin_ms + 0.5) / 1000, max(int(step_ms + 0.5), 1) / 1000)
    return []


def _files(path: Path, option: str, value: str) -> list[Path]:
    """The files in an option's list. A variable in it may hold one name with a comma, or several names."""
    files = []
    for item in value.split(","):
        for name in [item] if located(item, path.parent) else re.split("[,;]", expanded(item.strip())):
            if (file := located(name, path.parent)) and file.is_file():
                files.append(file)
            elif name.strip() and role_of(option) is not Role.UNREAD:
                raise InputError(
                    f"{path}: {option} names {quoted(item.strip(), 200)}, but there is no file "
                    f"{printable(str(path.parent / name.strip()))}. Check the name and the folder."
                )
    return files


def _configuration(scenario: Scenario, stage: Stage) -> "ElementTree.ElementTree[ElementTree.Element]":
    options = {option: value for option, value in scenario.settings.items() if "device.fcd." not in option}
    options["device.ssm.file"] = NOWHERE  # or else each vehicle with the device opens a file
    for option, files in scenario.files.items():
        if (role := role_of(option)) is not Role.UNREAD:
            options[option] = ",".join(map(stage.add if role is Role.INPUT else stage.link, files))
    if scenario.emission_tables:
        options["phemlight-path"] = stage.link(scenario.emission_tables) + "/"
    root = ElementTree.Element("configuration")
    root.extend(ElementTree.Element(option, value=value) for option, value in options.items())
    return ElementTree.ElementTree(root)


def scenario_files(traffic: Traffic) -> dict[str, list[Path]]:
    """Those of the config's scenario, by option. A caller who brings the trace needs no scenario that runs."""
    with suppress(InputError):
        return read_scenario(traffic.sumo_config).files if traffic.sumo_config else {}
    return {}
