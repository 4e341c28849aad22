"""A sweep's folder: what it was made with, each finished point, and the table of them all."""

import itertools
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from filelock import FileLock, Timeout
from pydantic import Field, model_validator

from raise_cli.config import limits
from raise_cli.config.load import FILE_KEYS, named_files
from raise_cli.errors import InputError
from raise_cli.feedback import log
from raise_cli.io.files import PARTIAL, check_folder, real, require_file, write_text, write_whole
from raise_cli.io.names import discreet
from raise_cli.io.spreadsheet import write_csv
from raise_cli.stored.base import FORMAT_VERSION, Remark, Stored, read_stored, to_json
from raise_cli.stored.plan import load_plan
from raise_cli.stored.result import load_result
from raise_cli.stored.run import load_run
from raise_cli.sweep.of_runs import RunOptions
from raise_cli.sweep.rows import PLAN, SIMULATE, Answer, columns_of, rows_of
from raise_cli.sweep.schedule import Schedule
from raise_cli.traffic.read.layouts import meta_files
from raise_cli.traffic.store import digest_of, file_digest
from raise_cli.traffic.sumo.scenario import read_scenario

MANIFEST = "sweep.json"
_LOCK = ".lock"


class Manifest(Stored):
    """What a sweep was asked to do. It holds only what differs from the defaults, so later releases agree with it."""

    format_version: int = FORMAT_VERSION
    vary: dict[str, Annotated[list[Remark], Field(min_length=1)]]
    seeds: int = Field(ge=1)
    methods: list[str] = Field(min_length=1)
    options: dict[str, Any]
    settings: dict[str, Any]  # of the first point
    inputs: list[str]  # a digest of each trace, scenario, buildings file, plan and file of policies

    @property
    def points(self) -> int:
        return self.seeds * math.prod(map(len, self.vary.values()))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.points > limits.SWEEP_POINTS:
            raise ValueError(f"seeds and vary make more than {limits.SWEEP_POINTS:,} points")
        return self


@dataclass
class Sweep:
    """A sweep's folder and its finished points, by index. Their pictures are left on disk."""

    folder: Path
    manifest: Manifest
    results: dict[int, Answer]
    failures: dict[int, str]

    @property
    def of_runs(self) -> bool:
        return self.manifest.methods == [SIMULATE]

    def load(self, index: int) -> Answer:
        """A point from the disk, with its picture."""
        if self.of_runs:
            return load_run(self.path_of(index))
        return (load_plan if self.manifest.methods == [PLAN] else load_result)(self.path_of(index))

    def path_of(self, index: int, ending: str = ".json") -> Path:
        return self.folder / "points" / f"{index:06d}{ending}"

    def files(self) -> list[Path]:
        return [self.folder / MANIFEST, self.folder / "results.csv", *map(self.path_of, self.results)]

    def combinations(self) -> Iterator[tuple[tuple[str, ...], range]]:
        """Each combination of the varied values, with the indices of its seeds."""
        seeds = self.manifest.seeds
        for number, values in enumerate(itertools.product(*self.manifest.vary.values())):
            yield values, range(number * seeds, (number + 1) * seeds)

    def store(self, index: int, result: Answer) -> None:
        result.save(self.path_of(index))
        self.results[index] = result.model_copy(update={"picture": None})
        self.path_of(index, ".error.txt").unlink(missing_ok=True)
        self.failures.pop(index, None)

    def store_failure(self, index: int, message: str) -> None:
        message = discreet(message)
        write_text(self.path_of(index, ".error.txt"), message + "\n")
        self.failures[index] = message

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header and rows of results.csv."""
        columns = columns_of(self.results.values(), self.manifest.methods[0])
        rows = [
            [*values, *row]
            for values, indices in self.combinations()
            for index in indices
            if index in self.results
            for row in rows_of(self.results[index], columns)
        ]
        return [*self.manifest.vary, *columns], rows

    def write_table(self) -> None:
        with write_whole(self.folder / "results.csv") as file:
            write_csv(file, *self.table())


def load_sweep(folder: Path) -> Sweep:
    """Whatever is finished. A damaged point counts as missing."""
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder} is not a sweep folder: it has no {MANIFEST}. Name the --out of `raise sweep`.")
    sweep = Sweep(folder, read_stored(Manifest, folder / MANIFEST, "the record of a sweep"), {}, {})
    for index in range(sweep.manifest.points):
        if sweep.path_of(index).exists():
            try:
                sweep.results[index] = sweep.load(index).model_copy(update={"picture": None})
            except InputError as error:
                log.warning("A point counts as not run: %s", error)
        elif sweep.path_of(index, ".error.txt").exists():
            sweep.failures[index] = discreet(sweep.path_of(index, ".error.txt").read_text("utf-8", "replace").strip())
    return sweep


@contextmanager
def claimed(folder: Path, schedule: Schedule) -> Iterator[Sweep]:
    """Yield the schedule's folder, new or to resume, which no other run can use meanwhile."""
    manifest = _manifest(schedule)
    check_folder(folder)
    entries = real(folder).glob("*")  # taking the lock would empty a file of its name
    others = (not entry.name.startswith(".") or (entry.name == _LOCK and entry.stat().st_size) for entry in entries)
    if not (real(folder) / MANIFEST).exists() and any(others):
        raise InputError(f"{folder} has other files in it, and is not a sweep folder. Choose a new or empty --out.")
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / _LOCK).acquire(timeout=0)
    except Timeout:
        raise InputError(f"{folder} is in use by another sweep. Wait for it to end, or choose another --out.") from None
    with lock:
        if not (folder / MANIFEST).exists():
            write_text(folder / MANIFEST, to_json(manifest.model_dump(mode="json")))
        sweep = load_sweep(folder)
        if differences := _differences(sweep.manifest, manifest):
            raise InputError(
                f"{folder} holds a sweep with other settings ({', '.join(differences)}). "
                "Choose another --out, or delete the folder."
            )
        for leftover in (*folder.glob(PARTIAL), *folder.glob(f"points/{PARTIAL}")):
            with suppress(OSError):
                leftover.unlink()
        yield sweep


def _manifest(schedule: Schedule) -> Manifest:
    @cache
    def digest(name: str, path: Path) -> str:
        require_file(path)
        files = read_scenario(path).inputs() if name == "sumo_config" else [path, *meta_files(path).values()]
        return digest_of([file_digest(file) for file in files])

    files = (
        (name, getattr(getattr(point.config, section), name))
        for point in schedule.points
        for section, name in FILE_KEYS
    )
    sections = schedule.points[0].config.model_dump(mode="json", exclude_defaults=True)
    if isinstance(given := schedule.options, RunOptions):  # a policy's file counts by its name and its digest
        options, digests = {"policies": [Path(name).name for name in given.policies]}, given.digests
    else:
        options = {name: value for name, value in given._asdict().items() if value != given._field_defaults[name]}
        digests = []
    return Manifest(
        vary=schedule.vary,
        seeds=schedule.seeds,
        methods=schedule.methods,
        options=options,
        settings={
            f"{section}.{name}": value
            for section, values in sections.items()
            for name, value in values.items()
            if (section, name) not in named_files(sections)
        },
        inputs=[*dict.fromkeys(digest(name, path) for name, path in files if isinstance(path, Path)), *digests],
    )


def _varied(manifest: Manifest) -> list[tuple[str, list[str]]]:
    """A file counts by its name and its digest, wherever it lies now."""
    return [
        (key, [Path(label).name for label in labels] if tuple(key.split(".")) in FILE_KEYS else labels)
        for key, labels in manifest.vary.items()
    ]


def _differences(stored: Manifest, wanted: Manifest) -> list[str]:
    differences = [name for name in ("seeds", "methods") if getattr(stored, name) != getattr(wanted, name)]
    if _varied(stored) != _varied(wanted):
        differences.append("the varied values")
    if stored.inputs != wanted.inputs:
        differences.append("the content of an input file")
    old, new = stored.settings | stored.options, wanted.settings | wanted.options
    if "buildings.ground_m" not in old and new.get("buildings.ground_m") == 0:  # the default of version 0.1
        del new["buildings.ground_m"]
    return differences + [key for key in old | new if old.get(key) != new.get(key)]
