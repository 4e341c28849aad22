"""What a panel is worth: its throughput beside that of direct links alone."""

import math
from dataclasses import replace

from raise_cli.arrays import Ints
from raise_cli.config.ris import Mount
from raise_cli.model.placement import Placement
from raise_cli.model.radio import NLOS_RELIEF_DB, open_direct
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.scene.scene import Scene
from raise_cli.statistics.intervals import Intervals
from raise_cli.stored.base import Gain, ModelScore


def seats_without_panel(scene: Scene, greedy: bool = False) -> Ints:
    """An assignment on the direct links alone."""
    return Evaluator(scene.without_panel(), scene.threads).seats(Placement(0, 0, 0), greedy)


def served_directly(scene: Scene, greedy: bool = False) -> Ints:
    """The tasks that each instance serves with no panel."""
    return scene.demand.per_instance(seats_without_panel(scene, greedy) >= 0)


class Worth:
    """Scores placements in one scene, instance by instance."""

    def __init__(self, scene: Scene, shared: bool) -> None:
        self.scene, self._shared = scene, shared
        self.physical = scene.config.radio.has_direct_links
        self.intervals = Intervals(scene.config.area, scene.demand.trace)
        self._evaluators: dict[Mount, Evaluator] = {}
        self._direct: dict[bool, Ints] = {}
        self._variants: dict[Scene, Worth] = {}

    def evaluator(self, mount: Mount) -> Evaluator:
        """That of the whole scene from a site. Only the latest is kept."""
        if mount not in self._evaluators:
            self._evaluators = {mount: Evaluator(self.scene.seen_from(mount), self.scene.threads, self._shared)}
        return self._evaluators[mount]

    def series(self, mount: Mount, placement: Placement, greedy: bool) -> Ints:
        """The tasks that each instance serves."""
        return self.scene.demand.per_instance(self.evaluator(mount).seats(placement, greedy) >= 0)

    def direct(self, greedy: bool = False) -> Ints:
        """The same without the panel. The paper's model has no direct links, so there they are taken as open."""
        greedy &= self.physical
        if greedy not in self._direct:
            scene = self.scene
            if not self.physical:
                scene = replace(scene, radio=replace(scene.radio, direct=open_direct(scene.config.radio)))
            self._direct[greedy] = served_directly(scene, greedy)
        return self._direct[greedy]

    @property
    def floor(self) -> int:
        """The part of any placement's total that needs no panel."""
        return int(self.direct().sum()) if self.physical else 0

    def gain(self, series: Ints, mount: Mount, placement: Placement, greedy: bool) -> Gain | None:
        """What the placement that serves `series` adds, under a model that counts direct links."""
        if not self.physical:
            return None
        added, doubt = series - self.direct(greedy), None
        if self.scene.models:
            weaker = self.under("statistical", NLOS_RELIEF_DB)
            doubt = (weaker.series(mount, placement, greedy) - weaker.direct(greedy)).mean()
        return Gain(throughput=added.mean(), interval=self.intervals.of(added, -math.inf), with_weaker_nlos_loss=doubt)

    def by_model(self, panel: tuple[Mount, Placement] | None, greedy: bool) -> dict[str, ModelScore]:
        """A panel's price buys no server, so the servers alone are those that stand."""
        scores = {}
        for model in self.scene.models:
            alone = (worth := self.under(model)).direct(greedy).mean()
            throughput = worth.series(*panel, greedy).mean() if panel else alone
            scores[model] = ModelScore(throughput=throughput, without_panels=alone, servers_alone=alone)
        return scores

    def under(self, model: str, relief_db: float = 0.0) -> "Worth":
        if (scene := self.scene.under(model, relief_db)) is not self.scene and scene not in self._variants:
            self._variants[scene] = Worth(scene, self._shared)
        return self._variants.get(scene, self)
