"""What the servers and panels of a plan serve, on any traffic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Ints
from raise_cli.config.schema import Config, without_servers
from raise_cli.model.links import Assigned, Links, joined
from raise_cli.model.placement import Placement
from raise_cli.model.plans import beam_radio
from raise_cli.model.radio import NLOS_RELIEF_DB
from raise_cli.paths.panels import beam_links
from raise_cli.planning.catalogue import catalogue_of_plan
from raise_cli.planning.flows import Flows
from raise_cli.scene.fates import Fates, fates_of
from raise_cli.scene.scene import Scene, scene_of
from raise_cli.statistics.intervals import Intervals
from raise_cli.stored.base import Advantage, Gain, Interval, ModelScore
from raise_cli.stored.plan import Plan
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town

Series = NDArray[Any]


class MountedPanel(NamedTuple):
    site: str
    x_m: float
    y_m: float
    placement: Placement
    server: int


@dataclass(frozen=True, eq=False)
class Score:
    """Some panels, and all the servers of a scene. A series has the tasks served in each instance."""

    scene: Scene
    panels: Sequence[MountedPanel]
    beams: int
    robust: bool = False  # whether a series is the mean over the scene's models

    def under(self, model: str, relief_db: float = 0.0) -> "Score":
        """Never robust. No model changes a path through a panel."""
        scene = self.scene.under(model, relief_db)
        score = self if scene is self.scene and not self.robust else Score(scene, self.panels, self.beams)
        vars(score)["_reflected"] = self._reflected
        return score

    def through_panels(self, every: bool = False) -> list[Links]:
        """A table for each panel: of its feasible links or, with `every`, of all its paths."""
        beams, found = replace(self.scene, radio=beam_radio(self.scene.radio, self.beams)), []
        for index, (_, x_m, y_m, placement, server) in enumerate(self.panels):
            tasks, view = beams.in_sight_of(x_m, y_m, placement.altitude_m, server)
            links = beam_links(view, placement, server, index, every)
            found.append(links._replace(task=tasks[links.task]))
        return found

    @cached_property
    def links(self) -> Links:
        """The feasible ones. A pair with a direct link has no other."""
        direct, reflected, servers = self.scene.direct, self._reflected, len(self.scene.servers_m)
        needed = ~np.isin(reflected.task * servers + reflected.server, direct.task * servers + direct.server)
        return joined([direct, reflected.take(needed)])

    @cached_property
    def series(self) -> Series:
        if self.robust:
            return np.mean([score.series for score in self._models.values()], axis=0)
        return self._flows.per_instance(np.arange(self._flows.catalogue.items))

    @cached_property
    def without_panels(self) -> Series:
        """The series of the same servers."""
        if self.robust:
            return np.mean([score.without_panels for score in self._models.values()], axis=0)
        return self._flows.per_instance(np.arange(len(self.scene.servers_m)))

    @property
    def by_model(self) -> dict[str, ModelScore]:
        return {
            model: ModelScore(throughput=score.series.mean(), without_panels=score.without_panels.mean())
            for model, score in self._models.items()
        }

    @property
    def seats(self) -> Ints:
        """Each task's server, or -1."""
        return np.append(self._flows.catalogue.server, -1)[self._carriers]

    @property
    def through(self) -> Ints:
        """The panel that carries each task, or -1."""
        return np.append(self._flows.catalogue.site, -1)[self._carriers]

    @property
    def seats_without_panels(self) -> Ints:
        return self._flows.carriers(np.arange(len(self.scene.servers_m)))

    @cached_property
    def fates(self) -> Fates:
        """A task whose only links with room at the server run through full panels is put down to the shared surface."""
        return fates_of(self.scene, Assigned(self.links, self.seats), self.links_in, True)

    def links_in(self, scene: Scene) -> Links:
        return replace(self, scene=scene).links

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self.scene.config.area, self.scene.demand.trace)

    @property
    def share(self) -> float | None:
        """Of all tasks, if there are any."""
        return float(self.series.sum() / self.scene.demand.tasks) if self.scene.demand.tasks else None

    @property
    def share_interval(self) -> Interval | None:
        return self._interval_of_share(self.series, 0) if self.scene.demand.tasks else None

    def advantage(self, rival: Series) -> Advantage | None:
        """Over servers that serve this series, if the plan has panels."""
        if not (self.panels and (tasks := self.scene.demand.tasks)):
            return None
        more = self.series - rival
        return Advantage(share=more.sum() / tasks, interval=self._interval_of_share(more, -1))

    def _interval_of_share(self, series: Series, least: float) -> Interval | None:
        """That of a ratio, by the delta method: how many tasks arise hardly widens it."""
        tasks = np.diff(self.scene.demand.first_task)
        share = series.sum() / tasks.sum()
        interval = self.intervals.of(share + (series - share * tasks) / tasks.mean(), least)
        return interval and (interval[0], min(interval[1], 1.0))

    @cached_property
    def gain(self) -> Gain | None:
        """What the panels add to their servers, if there are any."""
        if not self.panels:
            return None
        added, doubt = self.series - self.without_panels, None
        if self.scene.models:
            weaker = self.under("statistical", NLOS_RELIEF_DB)
            doubt = (weaker.series - weaker.without_panels).mean()
        return Gain(throughput=added.mean(), interval=self.intervals.of(added, -math.inf), with_weaker_nlos_loss=doubt)

    @cached_property
    def _models(self) -> dict[str, "Score"]:
        return {model: self.under(model) for model in self.scene.models}

    @cached_property
    def _reflected(self) -> Links:
        return joined(self.through_panels())

    @cached_property
    def _flows(self) -> Flows:
        servers = np.array([panel.server for panel in self.panels], np.int64)
        return Flows(catalogue_of_plan(self.scene, self.links, servers, self.beams), self.scene.threads)

    @cached_property
    def _carriers(self) -> Ints:
        return self._flows.carriers(np.arange(self._flows.catalogue.items))


def score_plan(plan: Plan, config: Config, trace: Trace, town: "Town | None", threads: int | None) -> Score:
    """A stored plan under any config of the physical model. The config's own servers and sites play no part."""
    servers_m = np.array([(server.x_m, server.y_m, server.z_m) for server in plan.servers], float).reshape(-1, 3)
    servers = servers_m, np.array([server.capacity for server in plan.servers], np.int64)
    panels = [
        MountedPanel(one.site, one.x_m, one.y_m, Placement(one.altitude_m, one.tilt_deg, one.azimuth_deg), one.server)
        for one in plan.panels
    ]
    sites_m = np.array([(panel.x_m, panel.y_m) for panel in panels], float).reshape(-1, 2)
    scene = scene_of(without_servers(config), trace, town, threads, servers, sites_m)
    return Score(scene, panels, plan.beams, plan.robust and bool(scene.models))
