"""The servers and panels of a plan, as `evaluate` and `links` look at them."""

from typing import Any

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.errors import InputError
from raise_cli.jobs.equipment import Equipment
from raise_cli.model.assignment import assign_most
from raise_cli.model.links import Assigned, Links
from raise_cli.planning.scoring import Score
from raise_cli.scene.scene import Scene
from raise_cli.stored.base import Gain, ModelScore


class Planned(Equipment):
    """The config's own servers and sites play no part."""

    def __init__(self, score: Score) -> None:
        super().__init__(score.scene, shared=True)
        self._score, self._beams = score, score.beams

    @property
    def fields(self) -> dict[str, Any]:
        through = self._score.through
        loads = np.bincount(through[through >= 0], minlength=len(self._score.panels)) / self.scene.demand.instances
        return {"panel_loads": loads.tolist()}

    def assigned(self, greedy: bool) -> Assigned:
        if greedy:
            raise InputError("A plan is scored under optimal assignment, or a policy in Python. Leave out greedy.")
        return Assigned(self._score.links, self._score.seats)

    def links_in(self, scene: Scene) -> Links:
        return self._score.links_in(scene)

    def _through_panels(self) -> list[Links]:
        return self._score.through_panels(every=True)

    def gain(self, series: Ints, greedy: bool) -> Gain | None:
        return self._score.gain

    def by_model(self, greedy: bool) -> dict[str, ModelScore]:
        return self._score.by_model

    def means(self) -> tuple[Floats, Floats] | None:
        return (self._score.series, self._score.without_panels) if self._score.robust else None

    def overload(self, tasks: Ints, servers: Ints) -> str | None:
        links, panels = self._score.links, len(self._score.panels)
        costs = np.full((len(tasks), panels), np.inf)
        for row, (task, server) in enumerate(zip(tasks, servers, strict=True)):
            own = links.take(links.of_tasks(task, task + 1))
            costs[row, own.panel[own.server == server]] = 0
        if (carried := int((assign_most(costs, np.full(panels, self._beams)) >= 0).sum())) < len(tasks):
            return (
                f"{len(tasks)} of its links need a panel, and with {self._beams} beams each they carry only {carried}"
            )
        return None
