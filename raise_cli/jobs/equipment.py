"""What `evaluate` and `links` look at: the servers alone, one panel, or a plan."""

from functools import cached_property
from typing import Any

from raise_cli.arrays import Floats, Ints
from raise_cli.config.ris import Mount
from raise_cli.model.assignment import SHARED_GAIN
from raise_cli.model.links import Assigned, Links, joined
from raise_cli.model.placement import Box, Placement
from raise_cli.placement.diagnosis import diagnose, plain_cause
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.outcomes import assigned_at, assigned_without_panel, links_at
from raise_cli.placement.worth import Worth
from raise_cli.scene.advice import warn_of_near_field
from raise_cli.scene.scene import Scene
from raise_cli.stored.base import Gain, ModelScore


class Equipment:
    """A scene's servers, with no panel. Subclasses add panels."""

    def __init__(self, scene: Scene, shared: bool = False) -> None:
        self.scene, self.shared, self.worth = scene, shared, Worth(scene, shared)

    @property
    def fields(self) -> dict[str, Any]:
        """Those of an Evaluation that say what was evaluated."""
        return {}

    def assigned(self, greedy: bool) -> Assigned:
        return assigned_without_panel(self.scene, greedy)

    def links_in(self, scene: Scene) -> Links:
        """The links that the same equipment would have in a variant of the scene."""
        return scene.direct

    def paths(self) -> Links:
        """Every path that has a signal, feasible or not."""
        return joined([*self.scene.direct_by_server(every=True), *self._through_panels()])

    def _through_panels(self) -> list[Links]:
        return []

    def gain(self, series: Ints, greedy: bool) -> Gain | None:
        """What the panels add, given the tasks that each instance serves with them."""
        return None

    def by_model(self, greedy: bool) -> dict[str, ModelScore]:
        return self.worth.by_model(None, greedy)

    def means(self) -> tuple[Floats, Floats] | None:
        """For a robust plan, what each instance serves in the mean over the models, with its panels and without."""
        return None

    def overload(self, tasks: Ints, servers: Ints) -> str | None:
        """Why the panels cannot carry all these feasible links at once, if they cannot. None of them is direct."""
        return None

    def diagnosis(self) -> str:
        """Why nothing is served."""
        remedy = "Add or move a server." if self.worth.physical else "The paper's model has no direct links."
        return plain_cause(self.scene) or f"No task has a feasible link. {remedy}"


class OnePanel(Equipment):
    def __init__(self, scene: Scene, shared: bool, mount: Mount, placement: Placement) -> None:
        super().__init__(scene, shared)
        self._mount, self._placement = mount, placement
        self._evaluator: Evaluator = self.worth.evaluator(mount)
        warn_of_near_field((mount.x_m, mount.y_m, placement.altitude_m), scene.radio.elements, scene.servers_m)

    @property
    def fields(self) -> dict[str, Any]:
        return self._placement._asdict() | {"site": self._mount.name}

    def assigned(self, greedy: bool) -> Assigned:
        return assigned_at(self.scene, self._evaluator, self._placement, greedy)

    def links_in(self, scene: Scene) -> Links:
        return links_at(self._mount, self._placement, scene)

    def _through_panels(self) -> list[Links]:
        return [self._evaluator.paths(self._placement)]

    def gain(self, series: Ints, greedy: bool) -> Gain | None:
        return self.worth.gain(series, self._mount, self._placement, greedy)

    def by_model(self, greedy: bool) -> dict[str, ModelScore]:
        return self.worth.by_model((self._mount, self._placement), greedy)

    def overload(self, tasks: Ints, servers: Ints) -> str | None:
        if self.shared and len(tasks) > 1 and (total := self._needs[tasks, servers].sum()) > SHARED_GAIN:
            return f"its {len(tasks)} links through the panel need {total:.2f} of its gain, and may share {SHARED_GAIN}"
        return None

    def diagnosis(self) -> str:
        return diagnose(self.scene, {self._mount: Box(self._placement, self._placement)})

    @cached_property
    def _needs(self) -> Floats:
        return self._evaluator.least_array_gains(self._placement)
