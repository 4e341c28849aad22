"""Every link as a table, for those who bring their own algorithm."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from raise_cli.config.schema import Config
from raise_cli.jobs.choice import Choice, PlanOrFile, equipment_of
from raise_cli.jobs.link_export import link_blocks
from raise_cli.traffic.trace import Trace


def links(
    config: Config,
    altitude_m: float | None = None,
    tilt_deg: float | None = None,
    *,
    plan: PlanOrFile | None = None,
    trace: Trace | None = None,
    azimuth_deg: float | None = None,
    site: str | None = None,
    threads: int | None = None,
) -> NDArray[Any]:
    """Every pair of a task and a server, with the better of its paths.

    The arguments are those of `evaluate`: a placement in metres and degrees, a plan, or neither for no panel.

    Returns:
        A structured NumPy array, which `pandas.DataFrame` takes as it is. Its fields are `instance`, `vehicle_id`,
        `server`, `completion_probability`, `assigned` (1 in an optimal assignment, or else 0), `path` ("direct" or
        "panel"), `snr_db`, `panel` (its index, or -1), `kind` (of path) and `sigma_db`. The SNR is that at the start
        of the upload, without shadowing or random blockage, and minus infinity where there is no signal.
    """
    equipment = equipment_of(config, Choice(altitude_m, tilt_deg, azimuth_deg, site, plan), trace, False, threads)
    seats = equipment.assigned(greedy=False).seats
    return np.concatenate(list(link_blocks(equipment.scene, equipment.paths(), seats)))
