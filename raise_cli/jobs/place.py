"""The main job: from a config to the best placement."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.feedback import collected_remarks
from raise_cli.model.placement import Box, Placement, box_of
from raise_cli.placement.diagnosis import diagnose, limits_of_direct_links
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.registry import method_names
from raise_cli.placement.methods.rounding import roundest
from raise_cli.placement.methods.tolerance import tolerance
from raise_cli.placement.options import Options
from raise_cli.placement.picture import evenly_spaced, picture_of
from raise_cli.placement.ranking import Run, search
from raise_cli.placement.worth import Worth
from raise_cli.scene.advice import spectrum_mhz, warn_of_bounds, warn_of_near_field, warn_of_settings
from raise_cli.scene.scene import Scene, scene_of
from raise_cli.scene.surroundings import Surroundings, surroundings_of
from raise_cli.statistics.holdout import hold_out
from raise_cli.stored.base import ModelScore, Surface, versions
from raise_cli.stored.result import Designed, Holdout, MethodResult, Result, Rounded, Tolerance
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.sites.land import Land

_KEPT = 0.99


def place(
    config: Config,
    methods: str | Iterable[str] = "exact",
    *,
    trace: Trace | None = None,
    surface: Surface | None = None,
    gap: float = 0.0,
    time_limit_s: float | None = None,
    optimize_azimuth: bool = False,
    holdout: bool = False,
    design_instances: int = 100,
    picture: bool = True,
    threads: int | None = None,
) -> Result:
    """Find the altitude and tilt at which one panel lets the most tasks be served.

    Args:
        config: The settings, from `load_config`.
        methods: One or more of "exact", "grid", "hill-climb", "ga", "greedy" and "sumrate", or "all".
        trace: The traffic. By default, that of the config.
        surface: "ideal" grants each link the panel's whole gain; with "shared", all links share one phase profile.
            By default, ideal under the paper's model and shared under the physical one.
        gap: "exact" may stop once its bound is within this fraction of its throughput.
        time_limit_s: "exact" stops after this many seconds.
        optimize_azimuth: Whether to search the direction in which the panel faces, too.
        holdout: Whether to score each placement on traffic that the search did not see, too.
        design_instances: On how many instances a shared surface is checked with real phase profiles.
        picture: Whether the result holds what only a report draws.
        threads: How many to use. By default, one for each core. The result does not depend on it.

    Returns:
        An entry for each method. Throughputs are in tasks per instance, altitudes in metres and angles in degrees.
    """
    options = Options(surface, gap, time_limit_s, optimize_azimuth, holdout, design_instances)
    return run_placement(config, method_names(methods), options, trace, None, picture, threads)


def run_placement(
    config: Config,
    names: list[str],
    options: Options,
    trace: Trace | None,
    surroundings: Surroundings | None,
    picture: bool,
    threads: int | None,
) -> Result:
    """`place`, for callers that may have read the surroundings already."""
    options.check(config, names)
    options = options._replace(surface=(surface := options.surface_for(config.radio)))
    with collected_remarks() as remarks:
        warn_of_settings(config)
        trace, unseen, source = hold_out(config, trace, options.holdout)
        town, land = surroundings or surroundings_of(config, trace, bool(config.ris.sites))
        scene = scene_of(config, trace, town, threads)
        judge = _Judge(scene, options, unseen, source)
        worth, boxes = judge.worth, {mount: box_of(mount, options.optimize_azimuth) for mount in _mounts(scene, land)}
        runs = search(scene, boxes, names, options, worth.floor)
        placed = any(run.winner[1].served > run.floor for run in runs)
        result = Result(
            config=config.model_dump(mode="json"),
            trace=scene.summary,
            results=[judge.entry(run) if placed else judge.entry_without_panel(run) for run in runs],
            surface=surface,
            options={name: value for name, value in options._asdict().items() if name != "surface"},
            diagnosis=None if placed else _diagnosis(scene, boxes, runs, options.time_limit_s),
            versions=versions(),
            without_panel=worth.direct().mean(),
            spectrum_mhz=spectrum_mhz(scene.capacities, config.radio),
            no_interval=worth.intervals.withheld,
        )

        chosen, entries = result.results.index(result.best) if result.best else 0, list(result.results)
        (mount, outcome), greedy = runs[chosen].winner, names[chosen] == "greedy"
        if result.best:
            entries[chosen] = result.best.model_copy(update=judge.for_installers(runs[chosen], boxes[mount]))
        shown = outcome.placement, greedy, (lead := entries[chosen].rounded)
        panel = lead and (mount, Placement(lead.altitude_m, lead.tilt_deg, lead.azimuth_deg))
        models = worth.by_model(panel, greedy) if panel else _elsewhere(worth, boxes, names[chosen], options)
        drawn = picture_of(scene, mount, worth.evaluator(mount), *shown) if picture else None
    return result.model_copy(update={"results": entries, "models": models, **remarks._asdict(), "picture": drawn})


def _mounts(scene: Scene, land: "Land | None") -> list[Mount]:
    """A site inside a building is refused before the work, and one on other forbidden ground gets a warning."""
    ris = scene.config.ris
    for mount in ris.mounts:
        scene.origin_m(mount)
    if not (mounts := land.allowed_mounts(ris) if land and ris.sites else ris.mounts):
        raise InputError("Every one of ris.sites is in plan.keep_out. Add a site outside it.")
    return mounts


def _elsewhere(worth: Worth, boxes: dict[Mount, Box], name: str, options: Options) -> dict[str, ModelScore]:
    """The scores of an answer without a panel. Another model may find a use for one."""
    scores = worth.by_model(None, name == "greedy")
    for model, score in scores.items():
        if (other := worth.under(model)) is not worth:
            (run,) = search(other.scene, boxes, [name], options, other.floor)
            if (served := run.winner[1].served) > run.floor:
                scores[model] = score.model_copy(update={"other_with_panels": served / other.scene.demand.instances})
    return scores


def _diagnosis(scene: Scene, boxes: dict[Mount, Box], runs: list[Run], time_limit_s: float | None) -> str:
    if runs[0].floor:
        return limits_of_direct_links(scene)
    spent_s = sum(run.seconds for run in runs if run.method == "exact")
    return diagnose(scene, boxes, math.inf if time_limit_s is None else time_limit_s - spent_s)


class _Judge:
    """Looks closely at the placements that methods chose."""

    def __init__(self, scene: Scene, options: Options, unseen: Trace | None, source: str) -> None:
        shared = options.surface == "shared"
        self.worth, self._options, self._source = Worth(scene, shared), options, source
        self._held_out = unseen and Worth(scene_of(scene.config, unseen, scene.town, scene.threads), shared)
        self._designs: dict[tuple[Mount, Placement], Designed] = {}

    def entry(self, run: Run) -> MethodResult:
        mount, outcome = run.winner
        where = mount, outcome.placement, run.method == "greedy"
        extras = _scored(self.worth, *where) | {"without_panel": float(self.worth.direct(where[2]).mean())}
        if held_out := self._held_out:
            instances = held_out.scene.demand.instances
            extras["holdout"] = Holdout(source=self._source, instances=instances, **_scored(held_out, *where))
        if self._options.surface == "shared":
            extras["designed"] = self._designed(mount, outcome.placement)
        del extras["throughput"]
        return run.summary(self.worth.scene.demand.instances, True).model_copy(update=extras)

    def entry_without_panel(self, run: Run) -> MethodResult:
        direct = self.worth.direct(run.method == "greedy")
        extras: dict[str, Any] = {"without_panel": float(direct.mean())}
        if run.floor:
            extras |= {"throughput": extras["without_panel"], "interval": self.worth.intervals.of(direct)}
        return run.summary(len(direct), False).model_copy(update=extras)

    def for_installers(self, run: Run, box: Box) -> dict[str, Any]:
        """The fields that only the recommended entry has."""
        (mount, outcome), scene, greedy = run.winner, self.worth.scene, run.method == "greedy"
        optimum, evaluator = outcome.placement, self.worth.evaluator(mount)
        warn_of_bounds(box, optimum)
        warn_of_near_field((mount.x_m, mount.y_m, optimum.altitude_m), scene.radio.elements, scene.servers_m)
        placement = roundest(evaluator, box, optimum, run.floor + _KEPT * (outcome.served - run.floor), greedy)
        fields: dict[str, Any] = {
            "rounded": Rounded(**placement._asdict(), **_scored(self.worth, mount, placement, greedy))
        }
        if not greedy:  # adding a link can lower a greedy count, so boxes cannot bound it
            altitude_m, tilt_deg = tolerance(evaluator, box, optimum, _KEPT * outcome.served)
            fields["tolerance"] = Tolerance(keeps=_KEPT, altitude_m=altitude_m, tilt_deg=tilt_deg)
        return fields

    def _designed(self, mount: Mount, placement: Placement) -> Designed:
        from raise_cli.placement.designs import Design

        if (mount, placement) not in self._designs:
            worth, scene = self.worth, self.worth.scene
            design = Design(Evaluator(worth.evaluator(mount).view, scene.threads), placement)
            instances = evenly_spaced(scene.demand.instances, self._options.design_instances)
            self._designs[mount, placement] = design.count(instances, worth.direct() if worth.physical else None)[0]
        return self._designs[mount, placement]


def _scored(worth: Worth, mount: Mount, placement: Placement, greedy: bool) -> dict[str, Any]:
    series = worth.series(mount, placement, greedy)
    gain = worth.gain(series, mount, placement, greedy)
    return {"throughput": series.mean(), "interval": worth.intervals.of(series), "gain": gain}
