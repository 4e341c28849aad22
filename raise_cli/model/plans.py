"""What a plan of servers and panels serves, one link and one instance at a time; see docs/plans.md.

Slow, and the standard that the planner's kernels are held to.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Bools, Ints
from raise_cli.model.assignment import SHARED_GAIN
from raise_cli.model.links import Links
from raise_cli.model.placement import Placement
from raise_cli.model.radio import RadioModel
from raise_cli.model.reference import Paths
from raise_cli.model.upload import completion_probability
from raise_cli.model.view import SiteView


class Panel(NamedTuple):
    """One panel of a plan. `scene` holds every task and every server of the plan, as its site sees them."""

    view: SiteView
    placement: Placement
    server: int


def beam_radio(radio: RadioModel, beams: int) -> RadioModel:
    """The radio of one beam, of a panel that carries up to `beams` tasks at once."""
    return replace(radio, snr_scale=radio.snr_scale * (SHARED_GAIN / beams if beams > 1 else 1))


def reached(panel: Panel, beams: int) -> Bools:
    """For each task, whether a beam of the panel links it to the panel's server."""
    demand = panel.view.demand
    paths = Paths(replace(panel.view, radio=beam_radio(panel.view.radio, beams)), panel.placement)
    chances = [completion_probability(demand.upload, paths.of(task, panel.server)) for task in range(demand.tasks)]
    return np.array(chances) >= demand.upload.probability


def served(first_task: Ints, capacities: Ints, direct: Links, panels: Sequence[tuple[Bools, int]], beams: int) -> Ints:
    """The maximum flow of each instance: from a task to a server, either directly or through a panel of that server.

    Each of `panels` is what it has `reached`, and its server.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_flow

    source, sink, first_server, first_panel = 0, 1, 2, 2 + len(capacities)
    flows = []
    for start, end in pairwise(first_task):
        first = first_panel + len(panels)
        arcs = np.zeros((first + end - start,) * 2, np.int32)
        arcs[source, first:] = 1
        own = direct.take(direct.of_tasks(start, end))
        arcs[first + own.task - start, first_server + own.server] = 1
        for node, (tasks, server) in enumerate(panels, first_panel):
            arcs[first:, node] = tasks[start:end]
            arcs[node, first_server + server] = beams
        arcs[first_server:first_panel, sink] = capacities
        flows.append(maximum_flow(csr_array(arcs), source, sink).flow_value)
    return np.array(flows, np.int64)
