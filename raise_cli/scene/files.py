"""The files that a config reads, which no output may replace."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from raise_cli.config.load import named_files
from raise_cli.errors import RaiseError
from raise_cli.io.files import bundled


def inputs_of(settings: dict[str, Any]) -> Iterator[Path]:
    """The files that a dumped config names, and then those that come with them. Nothing is read until it is needed."""
    from raise_cli.traffic.read.layouts import meta_files
    from raise_cli.traffic.sumo.scenario import read_scenario
    from raise_cli.traffic.sumo.staging import linked_by

    named = named_files(settings)
    yield from named.values()
    if trace := named.get(("traffic", "trace")):
        yield from meta_files(trace).values()
    if path := named.get(("traffic", "sumo_config")):
        with suppress(RaiseError):  # a job reports a broken scenario itself, and a report does not need it to run
            scenario = read_scenario(path)
            yield from (file for files in scenario.files.values() for file in files)
            yield from scenario.emission_tables.rglob("*") if scenario.emission_tables else ()
            for file in scenario.inputs():
                yield file
                with suppress(RaiseError):  # some are not XML
                    yield from linked_by(file)
    elif not trace:
        yield from bundled("sumo_networks/road").iterdir()
