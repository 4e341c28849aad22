"""Which server takes each task at one placement, and why the others are lost."""

from functools import partial
from itertools import pairwise

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.config.ris import Mount
from raise_cli.model.assignment import assign_most
from raise_cli.model.links import DIRECT, Assigned, Links
from raise_cli.model.placement import Placement
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.worth import seats_without_panel
from raise_cli.scene.fates import Fates, fates_of
from raise_cli.scene.scene import Scene


def fates_at(scene: Scene, mount: Mount, evaluator: Evaluator, placement: Placement, greedy: bool) -> Fates:
    """At one placement. `evaluator` is that of the whole scene from the site."""
    assigned = assigned_at(scene, evaluator, placement, greedy)
    return fates_of(scene, assigned, partial(links_at, mount, placement), evaluator.shared)


def assigned_at(scene: Scene, evaluator: Evaluator, placement: Placement, greedy: bool) -> Assigned:
    links, seats = evaluator.assigned(placement, greedy)
    if greedy:
        return Assigned(links, seats)
    # A shared surface has the gain for the links that the predictor chose, and no others.
    usable = links.take((links.panel == DIRECT) | (seats[links.task] == links.server)) if evaluator.shared else links
    return Assigned(links, nearest_seats(scene, usable))


def assigned_without_panel(scene: Scene, greedy: bool) -> Assigned:
    return Assigned(scene.direct, seats_without_panel(scene, True) if greedy else nearest_seats(scene, scene.direct))


def links_at(mount: Mount, placement: Placement, scene: Scene) -> Links:
    return Evaluator(scene.seen_from(mount), scene.threads).assigned(placement).links


def nearest_seats(scene: Scene, links: Links) -> Ints:
    """Of the assignments that serve the most, the one with the fewest links through a panel and then the shortest
    distances, so that no server is favoured."""
    demand, seats = scene.demand, np.full(scene.demand.tasks, -1)
    distances_m = np.linalg.norm(demand.antennas_m[links.task] - scene.servers_m[links.server], axis=1)
    crowd = np.diff(demand.first_task).max() + 1
    costs = (distances_m / (distances_m.max(initial=0) or 1) / crowd + (links.panel != DIRECT)) / 2
    for start, end in pairwise(demand.first_task):
        seats[start:end] = assign_most(links.table(start, end, len(scene.servers_m), costs), scene.capacities)
    return seats
