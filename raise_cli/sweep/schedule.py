"""From flags or a study file to a checked list of points."""

import itertools
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from raise_cli.config import limits, models
from raise_cli.config.document import parse, read_document
from raise_cli.config.fields import ConfigSection, Number, Whole
from raise_cli.config.load import FILE_KEYS, Override, beside, build_config, locate, read_config
from raise_cli.config.plan import LAMPS, Planning
from raise_cli.config.schema import Config, changed
from raise_cli.config.validation import validate
from raise_cli.errors import InputError, quoted
from raise_cli.io.names import portable
from raise_cli.placement.methods.registry import method_names
from raise_cli.placement.options import Options
from raise_cli.planning.options import PlanOptions
from raise_cli.stored.base import Surface
from raise_cli.sweep.jobs import JobOptions
from raise_cli.sweep.of_runs import RunOptions, run_options
from raise_cli.sweep.rows import PLAN, SIMULATE
from raise_cli.traffic.source import ignored_keys

_Listed = BeforeValidator(lambda value: value if isinstance(value, list) else [value])


class StudyFile(ConfigSection):
    """The keys of a study file."""

    config: str | None = None
    set: dict[str, Any] = Field(default_factory=dict)
    vary: dict[str, Annotated[list[Any], _Listed]] = Field(default_factory=dict)
    methods: Annotated[list[str], _Listed] = Field(default_factory=list)
    seeds: Whole = Field(default=1, ge=1)
    surface: Surface | None = None
    gap: Number | None = None
    optimize_azimuth: bool | None = None
    design_instances: Whole | None = None
    simulate: bool = False
    plan: str | None = None
    policies: Annotated[list[str], _Listed] = Field(default_factory=list)


@dataclass
class Study:
    """What to sweep, before it is checked."""

    config: str | None = None
    overrides: list[Override] = field(default_factory=list)
    vary: dict[str, Override] = field(default_factory=dict)  # each with a list of values
    methods: list[str] = field(default_factory=list)
    seeds: int = 1
    options: dict[str, Any] = field(default_factory=dict)  # those that were given
    plan: str | None = None
    policies: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Point:
    """One combination of the varied values, with one traffic seed."""

    index: int
    values: tuple[str, ...]
    config: Config
    first_seed: bool


@dataclass(frozen=True)
class Schedule:
    vary: dict[str, list[str]]
    seeds: int
    methods: list[str]
    options: JobOptions
    points: list[Point]


def read_study(path: Path) -> Study:
    """A study file. File names in it are relative to it."""
    document = read_document(path)
    document.values |= {key: {} for key in ("set", "vary") if document.values.get(key) is None}
    file = validate(StudyFile, document)

    def located(name: Any) -> Any:
        return beside(path, name) if isinstance(name, str) else name

    def override(group: str, key: str, value: Any) -> Override:
        if tuple(key.split(".")) in FILE_KEYS:
            value = list(map(located, value)) if group == "vary" else located(value)
        return Override(key, value, document.origin((group, key)))

    def or_bundled(name: str) -> str:
        own = beside(path, name)
        return own if Path(own).exists() or locate(name) == Path(name) else str(locate(name))

    def policy(name: str) -> str:
        script, _, function = name.rpartition(":")
        return f"{beside(path, script)}:{function}" if script else name

    return Study(
        file.config and or_bundled(file.config),
        [override("set", *item) for item in file.set.items()],
        {key: override("vary", key, values) for key, values in file.vary.items()},
        [*file.methods, SIMULATE] if file.simulate else file.methods,
        file.seeds,
        file.model_dump(include=set(Options._fields), exclude_none=True),
        file.plan and or_bundled(file.plan),
        list(map(policy, file.policies)),
    )


def parse_vary(texts: Iterable[str]) -> dict[str, Override]:
    """Read each `key=v1,v2`, where the values are YAML."""
    vary: dict[str, Override] = {}
    for text in texts:
        key, _, values = (part.strip() for part in text.partition("="))
        if not values:
            raise InputError(f"--vary {quoted(text)} has no values. Write it like --vary servers.count=4,6.")
        if key in vary:
            raise InputError(f"--vary {key} is given twice. List all its values in one.")
        vary[key] = Override(key, parse(f"[{values}]", f"--vary {key}").values, f"--vary {key}")
    return vary


def make_schedule(study: Study) -> Schedule:
    """Every point, each validated, in the order of the product with the seeds innermost."""
    varied, base = list(study.vary.values()), read_config(study.config)
    for one in varied:
        if not one.value:
            raise InputError(f"{one.origin}: {one.key} has no values. List some.")
    if (count := study.seeds * math.prod(len(one.value) for one in varied)) > limits.SWEEP_POINTS:
        raise InputError(f"The sweep has {count:,} points, and the limit is {limits.SWEEP_POINTS:,}. Split it.")
    if study.seeds > 1 and "traffic.seed" in study.vary:
        raise InputError("traffic.seed is varied and --seeds is given too. Keep one.")

    points: list[Point] = []
    for values in itertools.product(*(one.value for one in varied)):
        chosen = [one._replace(value=value) for one, value in zip(varied, values, strict=True)]
        config = build_config(base, [*study.overrides, *chosen])
        labels = tuple(_label(config, one) for one in chosen)
        for step in range(study.seeds):
            seeded = changed(config, "traffic", seed=(config.traffic.seed + step) % 2**31)
            points.append(Point(len(points), labels, seeded, step == 0))

    vary = {one.key: list(dict.fromkeys(point.values[at] for point in points)) for at, one in enumerate(varied)}
    for one in varied:
        if len(vary[one.key]) != len(one.value):
            raise InputError(f"{one.origin}: {one.key} has the same value twice. List each once.")
    runs = _of_runs(study)
    for key in [*vary, "traffic.seed"] if study.seeds > 1 else vary:
        if all(key in models.ignored_keys(point.config) for point in points):
            raise InputError(f"{key} has no effect under radio.model: {points[0].config.radio.model}. Drop it.")
        drawn = key == "traffic.seed" and any(
            point.config.simulation.seed is None if runs else point.config.task.probability < 1 for point in points
        )
        if not drawn and all(key in ignored_keys(point.config) for point in points):
            source = "a trace file" if points[0].config.traffic.trace else "this source of traffic"
            raise InputError(
                f"{key} has no effect on {source}. Drop {'it' if key in vary else '--seeds'} from the sweep."
            )
    methods, options = _job(study, [point.config for point in points if point.first_seed])
    if isinstance(options, RunOptions):
        points = [replace(point, config=options.settled(point.config)) for point in points]
    return Schedule(vary, study.seeds, methods, options, points)


def _named(study: Study) -> set[str]:
    return {name.strip().lower() for text in study.methods for name in text.split(",")}


def _of_runs(study: Study) -> bool:
    """A config may serve every job, so only the study's own settings of `simulation` ask for runs."""
    keys = [*study.vary, *(one.key for one in study.overrides if not study.methods)]
    return bool(
        SIMULATE in _named(study) or study.plan or study.policies or any(key.startswith("simulation.") for key in keys)
    )


def _job(study: Study, configs: list[Config]) -> tuple[list[str], JobOptions]:
    """The methods and options, checked against every config. With no method named, plan settings ask for plans."""
    named = _named(study)
    if _of_runs(study):
        if others := sorted(named - {SIMULATE}) + sorted(study.options):
            raise InputError(
                f"A sweep of runs does not take {quoted(others[0])}. Leave it out, and name policies with --policy. "
                "For another job, drop --simulate, --plan, --policy and the settings of simulation."
            )
        runs = run_options(study.policies, study.plan)
        if unused := [key for key in study.vary if all(runs.ignores(key, config) for config in configs)]:
            raise InputError(f"{unused[0]} has no effect on a run whose servers are given. Drop it from the sweep.")
        return [SIMULATE], runs
    if PLAN in named or (not named and any(config.plan != Planning() for config in configs)):
        if others := sorted(named - {PLAN}) + sorted(study.options.keys() - {"gap"}):
            raise InputError(f"A sweep of plans does not take {others[0]}. Leave it out, or name a method of `place`.")
        plan_options = PlanOptions(**study.options)
        for config in configs:
            plan_options.check(config)
        return [PLAN], plan_options

    methods, options = method_names(study.methods), Options(**study.options)
    if unused := [key for key in study.vary if key.startswith("plan.")]:
        raise InputError(f"{unused[0]} has no effect on a placement. Drop it, or use --method plan.")
    for config in configs:
        options.check(config, methods)
    usual = all(options.surface == Options().surface_for(config.radio) for config in configs)
    return methods, options._replace(surface=None) if usual else options


def _label(config: Config, override: Override) -> str:
    """A varied value as text, spelled the same however it was typed."""
    section, name = override.key.split(".")
    value = getattr(config, section).model_dump(mode="json", include={name}, exclude_none=True).get(name)
    if (section, name) in FILE_KEYS and value and value != LAMPS:
        return portable(Path(value), Path())
    return value if isinstance(value, str) else json.dumps(value, separators=(",", ":")).removesuffix(".0")
