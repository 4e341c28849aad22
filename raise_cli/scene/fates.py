"""What becomes of each task, and why."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.model.links import DIRECT, Assigned, Links
from raise_cli.scene.scene import Scene
from raise_cli.stored.base import FATES


@dataclass(frozen=True, eq=False)
class Fates:
    """For each task: its server or -1, and an index into FATES."""

    seats: Ints
    codes: Ints
    physical: bool

    @property
    def counts(self) -> dict[str, int]:
        """By each outcome that the radio model has."""
        counts = dict(zip(FATES, np.bincount(self.codes, minlength=len(FATES)).tolist(), strict=True))
        counts["served"] += counts.pop("reflected")
        del counts["blockage" if self.physical else "vehicles"]
        if not counts["policy"]:
            del counts["policy"]
        return counts

    @property
    def served_by(self) -> dict[str, int]:
        """By kind of path, in a model that has both."""
        kinds = {"direct": "served", "panel": "reflected"} if self.physical else {}
        return {kind: int((self.codes == FATES.index(fate)).sum()) for kind, fate in kinds.items()}

    def under_policy(self, scene: Scene, assigned: Assigned) -> "Fates":
        """With other seats on the same links. A task left out although its server has room is lost to the policy."""
        return _with_seats(scene, assigned, self.codes.copy(), "policy")


def fates_of(scene: Scene, assigned: Assigned, links_in: Callable[[Scene], Links], shared: bool) -> Fates:
    """A lost task is put down to the first obstacle that has to go before it has a feasible link.

    `links_in` gives the links that the same equipment would have in a scene with fewer obstacles.
    """
    codes = np.full(scene.demand.tasks, FATES.index("weak_signal"))
    if len(unlinked := np.delete(np.arange(len(codes)), assigned.links.task)):
        for fate, clearer in reversed(list(_clearings(replace(scene, sight=scene.sight.of_tasks(unlinked))))):
            codes[unlinked[links_in(clearer).task]] = FATES.index(fate)
    return _with_seats(scene, assigned, codes, "shared_surface" if shared else None)


def _with_seats(scene: Scene, assigned: Assigned, codes: Ints, despite_room: str | None) -> Fates:
    """Fill in the codes of the tasks that have a link."""
    (links, seats), demand, physical = assigned, scene.demand, scene.config.radio.has_direct_links
    codes[links.task] = FATES.index("full_servers")
    if despite_room:
        room = np.tile(scene.capacities, (demand.instances, 1))
        np.subtract.at(room, (demand.instance[seats >= 0], seats[seats >= 0]), 1)
        codes[links.task[room[demand.instance[links.task], links.server] > 0]] = FATES.index(despite_room)
    codes[seats >= 0] = FATES.index("served")
    if physical:
        codes[links.task[(seats[links.task] == links.server) & (links.panel != DIRECT)]] = FATES.index("reflected")
    return Fates(seats, codes, physical)


def _clearings(scene: Scene) -> Iterator[tuple[str, Scene]]:
    """Each kind of obstacle, and the scene without it and those before it."""
    if len(scene.demand.blockers.row) and scene.radio.vehicle_factor < 1:
        yield "vehicles", (scene := replace(scene, radio=scene.radio.without_vehicles()))
    if scene.town:
        yield "buildings", (scene := scene.without_buildings())
    if scene.radio.los_a:
        yield "blockage", replace(scene, radio=replace(scene.radio, los_a=0.0))
