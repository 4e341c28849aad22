"""The main job: from a config to the best placement."""

import platform
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import TYPE_CHECKING, Any

import numpy as np

from raise_cli._version import __version__
from raise_cli.arrays import Ints
from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config
from raise_cli.engine.evaluator import Evaluator
from raise_cli.feedback import collected_warnings, log
from raise_cli.model.placement import Box, Placement, box_of
from raise_cli.search.registry import method_names
from raise_cli.search.tolerance import tolerance
from raise_cli.study.diagnosis import diagnose
from raise_cli.study.evaluating import per_instance
from raise_cli.study.holdout import hold_out
from raise_cli.study.options import Options
from raise_cli.study.picture import evenly_spaced, picture_of
from raise_cli.study.result import Designed, Holdout, MethodResult, Result, Surface, Tolerance
from raise_cli.study.searching import Run, search
from raise_cli.study.statistics import block_interval
from raise_cli.study.street import Street
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town

_KEPT = 0.99
_NEAR_BOUND = 0.005  # of the range


def place(
    config: Config,
    methods: str | Iterable[str] = "exact",
    *,
    trace: Trace | None = None,
    surface: Surface = "ideal",
    gap: float = 0.0,
    time_limit_s: float | None = None,
    optimize_azimuth: bool = False,
    holdout: bool = False,
    design_instances: int = 100,
    picture: bool = True,
    threads: int | None = None,
) -> Result:
    """Find the placement that serves the most tasks, on `trace` or else on the config's traffic.

    The arguments match the flags of `raise place`. Without `picture`, the result leaves out what only a report draws.
    """
    options = Options(surface, gap, time_limit_s, optimize_azimuth, holdout, design_instances)
    return run_placement(config, method_names(methods), options, trace, None, picture, threads)


def run_placement(
    config: Config,
    names: list[str],
    options: Options,
    trace: Trace | None,
    town: "Town | None",
    picture: bool,
    threads: int | None,
) -> Result:
    """`place`, for callers that may have read the buildings already."""
    options.check(config, names)
    with collected_warnings() as warnings:
        trace, unseen, source = (
            hold_out(config, trace) if options.holdout else (trace or load_traffic(config), None, "")
        )
        street = Street(config, trace, town)
        boxes = {mount: box_of(mount, options.optimize_azimuth) for mount in config.ris.mounts}
        runs = search(street, boxes, names, options, threads)
        placed = any(run.winner[1].served for run in runs)
        judge = _Judge(street, options, threads)
        held_out = (_Judge(Street(config, unseen, street.town), options, threads), source) if unseen else None
        result = Result(
            config=config.model_dump(mode="json"),
            trace=street.summary,
            results=[judge.entry(run, held_out) if placed else run.summary(trace.instances, False) for run in runs],
            surface=options.surface,
            options={name: value for name, value in options._asdict().items() if name != "surface"},
            diagnosis=None if placed else diagnose(street, boxes, threads),
            versions=_versions(),
        )

        chosen = result.results.index(result.best) if result.best else 0
        mount, outcome = runs[chosen].winner
        evaluator, entries = judge.evaluator(mount), list(result.results)
        if result.best:
            _warn_of_bounds(boxes[mount], outcome.placement)
            entries[chosen] = result.best.model_copy(
                update={"tolerance": _tolerance(evaluator, boxes[mount], runs[chosen])}
            )
        drawn = picture_of(street, mount, evaluator, outcome.placement, names[chosen] == "greedy") if picture else None
    return result.model_copy(update={"results": entries, "warnings": warnings, "picture": drawn})


class _Judge:
    """Looks closely at the placements that methods chose."""

    def __init__(self, street: Street, options: Options, threads: int | None) -> None:
        self._street, self._options, self._threads = street, options, threads
        self._evaluators: dict[Mount, Evaluator] = {}
        self._designs: dict[tuple[Mount, Placement], Designed] = {}

    def evaluator(self, mount: Mount) -> Evaluator:
        if mount not in self._evaluators:
            shared = self._options.surface == "shared"
            self._evaluators = {mount: Evaluator(self._street.seen_from(mount), self._threads, shared)}
        return self._evaluators[mount]

    def series(self, run: Run) -> Ints:
        mount, outcome = run.winner
        evaluator = self.evaluator(mount)
        return per_instance(evaluator.scene, evaluator.links(outcome.placement, run.method == "greedy").seats)

    def entry(self, run: Run, held_out: "tuple[_Judge, str] | None") -> MethodResult:
        extras: dict[str, Any] = {"interval": block_interval(self.series(run))}
        if held_out:
            series, source = held_out[0].series(run), held_out[1]
            extras["holdout"] = Holdout(
                source=source, instances=len(series), throughput=series.mean(), interval=block_interval(series)
            )
        if self._options.surface == "shared":
            extras["designed"] = self._designed(run.winner[0], run.winner[1].placement)
        return run.summary(self._street.trace.instances, True).model_copy(update=extras)

    def _designed(self, mount: Mount, placement: Placement) -> Designed:
        from raise_cli.study.designing import Design

        if (mount, placement) not in self._designs:
            design = Design(Evaluator(self.evaluator(mount).scene, self._threads), placement)
            instances = evenly_spaced(self._street.trace.instances, self._options.design_instances)
            self._designs[mount, placement] = design.count(instances)[0]
        return self._designs[mount, placement]


def _tolerance(evaluator: Evaluator, box: Box, run: Run) -> Tolerance | None:
    if run.method == "greedy":  # adding a link can lower a greedy count, so boxes cannot bound it
        return None
    outcome = run.winner[1]
    altitude_m, tilt_deg = tolerance(evaluator, box, outcome.placement, _KEPT * outcome.served)
    return Tolerance(keeps=_KEPT, altitude_m=altitude_m, tilt_deg=tilt_deg)


def _warn_of_bounds(box: Box, placement: Placement) -> None:
    for field, low, high, value in zip(Placement._fields, *box, placement, strict=True):
        name, unit = field.split("_")
        for end, bound in (("min", low), ("max", high)):
            physical = (name == "tilt" and abs(bound) == 90) or (name == "azimuth" and np.isclose(high - low, 360))
            if low < high and abs(value - bound) <= _NEAR_BOUND * (high - low) and not physical:
                log.warning(
                    "The best %s sits on its bound, %s_%s_%s = %g. A wider range may serve more.",
                    *(name, name, end, unit, bound),
                )


def _versions() -> dict[str, str]:
    versions = {"raise-vec": __version__, "python": platform.python_version()}
    for package in ("eclipse-sumo", "numpy", "numba", "scipy", "pymoo"):
        with suppress(PackageNotFoundError):
            versions[package] = version(package)
    return versions
