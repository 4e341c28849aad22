"""Flags that several commands share, and what they do."""

import sys
from collections.abc import Callable
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from typer import Option

from raise_cli.feedback import log

if TYPE_CHECKING:
    from raise_cli.config.load import Override
    from raise_cli.config.schema import Config
    from raise_cli.report.page import Section
    from raise_cli.stored.plan import Plan
    from raise_cli.stored.result import Result
    from raise_cli.stored.run import Run

Answer = TypeVar("Answer", "Result", "Plan", "Run")

ConfigFile = Annotated[
    str | None,
    Option("--config", metavar="FILE", help="Settings, or a bundled name such as urban.yaml (the default)."),
]
Settings = Annotated[
    list[str] | None, Option("--set", metavar="SECTION.KEY=VALUE", help="Change one setting. Repeatable.")
]
TraceFile = Annotated[
    Path | None, Option("--trace", metavar="FILE", help="Use this traffic: CSV, Parquet or FCD XML, gzipped or not.")
]
AllowTruncated = Annotated[bool, Option("--allow-truncated", help="Read a cut-off trace up to its last whole step.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]
Threads = Annotated[
    int | None, Option(min=1, max=1024, metavar="N", help="Threads to use. Default: one for each core.")
]
Methods = Annotated[
    list[str] | None,
    Option(
        "--method", metavar="M", help="exact (the default), grid, hill-climb, ga, greedy, sumrate or all. Repeatable."
    ),
]
SurfaceKind = Annotated[
    str | None,
    Option(
        "--surface",
        metavar="ideal|shared",
        help="ideal grants each link the whole panel. Default: shared under the physical model, or else ideal.",
    ),
]
Gap = Annotated[float | None, Option(metavar="FRACTION", help="Let exact stop within this fraction of the optimum.")]
OptimizeAzimuth = Annotated[bool, Option("--optimize-azimuth", help="Also search the direction that the panel faces.")]
Altitude = Annotated[float | None, Option(metavar="M", help="Of the panel's centre.")]
Tilt = Annotated[float | None, Option(metavar="DEG", help="0 faces the horizon and 90 the ground.")]
Azimuth = Annotated[float | None, Option(metavar="DEG", help="Clockwise from +y. Default: that of the config.")]
SiteName = Annotated[str | None, Option(metavar="NAME", help="Which of ris.sites.")]
Jobs = Annotated[
    int | None, Option(min=1, max=4096, metavar="N", help="Points to run at once. Default: one for each core.")
]
Scheduler = Annotated[str | None, Option(metavar="URL", help="Run on the Dask cluster of this scheduler.")]


def overrides_from(
    settings: list[str] | None, trace: Path | None = None, allow_truncated: bool = False
) -> "list[Override]":
    from raise_cli.config.load import Override, parse_override

    overrides = [parse_override(text) for text in settings or []]
    if trace:
        overrides.append(Override("traffic.trace", trace, "--trace"))
    if allow_truncated:
        overrides.append(Override("traffic.allow_truncated", True, "--allow-truncated"))
    return overrides


def config_from(file: str | None, settings: list[str] | None, trace: Path | None, allow_truncated: bool) -> "Config":
    from raise_cli.config.load import build_config, read_config

    return build_config(read_config(file), overrides_from(settings, trace, allow_truncated))


def check_outputs(file: str | None, config: "Config", *outputs: Path | None, also_read: Path | None = None) -> None:
    """Refuse, before the work starts, missing inputs, and outputs that cannot be written or would replace an input."""
    from raise_cli.config.load import locate, named_files
    from raise_cli.io.files import check_writes, require_file
    from raise_cli.scene.files import inputs_of

    settings = config.model_dump()
    for path in named_files(settings).values():
        require_file(path)
    check_writes(outputs, chain([locate(file) if file else None, also_read], inputs_of(settings)))


def deliver(answer: Answer, sections: "Callable[[Answer], list[Section]]", out: Path | None, as_json: bool) -> None:
    """Save a result, a plan or a run, and print it."""
    try:
        if out:
            answer.save(out)
            log.info("Wrote %s.", out)
    finally:  # a full disk must not cost the answer
        show(as_json, lambda: answer.model_dump(mode="json", context=out), lambda: sections(answer))


def show(as_json: bool, document: Callable[[], Any], sections: "Callable[[], list[Section]]") -> None:
    """Print what a command has found, in the form that --json chooses."""
    from raise_cli.report.plain import print_sections

    if as_json:
        print_json(document())
    else:
        print_sections(sections())


def as_objects(header: list[str], rows: list[list[Any]]) -> list[dict[str, Any]]:
    """A table's rows, for JSON."""
    return [dict(zip(header, row, strict=True)) for row in rows]


def print_json(value: Any) -> None:
    from raise_cli.stored.base import to_json

    sys.stdout.write(to_json(value))
