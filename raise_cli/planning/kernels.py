"""Compiling the planner's kernels ahead of the work, so that neither its clock nor its time limit counts that."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from raise_cli.config.ris import Mount
from raise_cli.config.schema import Config, changed
from raise_cli.planning.catalogue import catalogue_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.matching import Matching
from raise_cli.planning.sites import sites_of
from raise_cli.scene.scene import scene_of
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town


@cache
def load_kernels(walls: bool = False) -> None:
    """By linking one vehicle to one panel and, with `walls`, tracing its paths."""
    state: dict[str, Any] = {"x_m": [0.0], "y_m": 0.0, "speed_mps": 0.0, "heading_deg": 90.0}
    trace = Trace.from_arrays(time_s=0.0, vehicle_id="car", **state, length_m=5.0, width_m=2.0, height_m=1.5)
    scene = scene_of(
        changed(Config(), "radio", model="physical", nlos_model="traced"), trace, _town() if walls else None, 1
    )
    sites = sites_of([Mount("", 0.0, -12.0, 0.0, (6.0, 6.0), (0.0, 0.0), (0.0, 0.0))])
    catalogue = catalogue_of(scene, sites, sites.at_m, 1, 1)
    Flows(catalogue, 1).batches(1)[0].cut_at(np.ones(catalogue.items, np.int64))
    Matching(catalogue).served(np.arange(0))


def _town() -> "Town":
    import shapely

    from raise_cli.buildings.town import Town

    return Town(Path(), [""], np.array([shapely.box(0, 90, 9, 99)]), np.ones(1), np.zeros(1))
