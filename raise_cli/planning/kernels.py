"""Compiling the planner's kernels ahead of the work, so that neither its clock nor its time limit counts that."""

from functools import cache
from typing import Any

import numpy as np

from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config, changed
from raise_cli.planning.catalogue import catalogue_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.sites import sites_of
from raise_cli.scene.scene import scene_of
from raise_cli.traffic.trace import Trace


@cache
def load_kernels() -> None:
    """By linking one vehicle to one panel."""
    state: dict[str, Any] = {"x_m": [0.0], "y_m": 0.0, "speed_mps": 0.0, "heading_deg": 90.0}
    trace = Trace.from_arrays(time_s=0.0, vehicle_id="car", **state, length_m=5.0, width_m=2.0, height_m=1.5)
    scene = scene_of(changed(Config(), "radio", model="physical"), trace, None, 1)
    sites = sites_of([Mount("", 0.0, -12.0, 0.0, (6.0, 6.0), (0.0, 0.0), (0.0, 0.0))])
    catalogue = catalogue_of(scene, sites, sites.at_m, 1, 1)
    Flows(catalogue, 1).cut_at(np.ones(catalogue.items, np.int64))
