"""A placement or a plan, task by task."""

from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.io.files import check_writes
from raise_cli.jobs.choice import Choice, PlanOrFile, equipment_of
from raise_cli.jobs.link_export import link_blocks, write_links
from raise_cli.jobs.policy import Policy, seats_by
from raise_cli.model.links import Assigned
from raise_cli.placement.options import check_surface
from raise_cli.scene.advice import spectrum_mhz
from raise_cli.scene.fates import fates_of
from raise_cli.scene.files import inputs_of
from raise_cli.scene.scene import Scene
from raise_cli.stored.base import Surface
from raise_cli.stored.evaluation import Evaluation, ServerLoad
from raise_cli.traffic.trace import Trace

Assignment = Literal["optimal", "greedy"]


def evaluate(
    config: Config,
    altitude_m: float | None = None,
    tilt_deg: float | None = None,
    *,
    plan: PlanOrFile | None = None,
    trace: Trace | None = None,
    azimuth_deg: float | None = None,
    site: str | None = None,
    assignment: Assignment | Policy = "optimal",
    surface: Surface = "ideal",
    links: str | Path | None = None,
    threads: int | None = None,
) -> Evaluation:
    """Score a placement, a plan or, given neither, the servers alone. Say what becomes of every task.

    Args:
        config: The settings, from `load_config`.
        altitude_m: The z of the panel's centre, in metres.
        tilt_deg: In degrees. 0 faces the horizon, and 90 the ground.
        plan: A `Plan` or its file, in place of a placement. Its servers take the place of the config's.
        trace: The traffic. By default, that of the config.
        azimuth_deg: In degrees clockwise from +y. By default, that of the site.
        site: The name of one of `ris.sites`.
        assignment: How tasks are given to servers: "optimal", "greedy", or a function that takes one instance and
            returns a server for each task, or -1. docs/python.md describes it.
        surface: "ideal" grants each link the panel's whole gain; with "shared", all links share one phase profile.
        links: A CSV or Parquet file to write every link to.
        threads: How many to use. By default, one for each core. The result does not depend on it.

    Returns:
        Throughputs and loads in tasks per instance, and the tasks counted by outcome.
    """
    if not callable(assignment) and assignment not in ("optimal", "greedy"):
        raise InputError(f"Unknown assignment {quoted(assignment)}. Choose optimal or greedy.")
    check_surface(surface)
    if links is not None:
        check_writes(
            [Path(links)],
            chain([Path(plan)] if isinstance(plan, str | PathLike) else [], inputs_of(config.model_dump())),
        )
    choice, greedy = Choice(altitude_m, tilt_deg, azimuth_deg, site, plan), assignment == "greedy"
    equipment = equipment_of(config, choice, trace, surface == "shared", threads)
    scene, worth, demand = equipment.scene, equipment.worth, equipment.scene.demand
    assigned, optimum = equipment.assigned(greedy), None
    series = demand.per_instance(assigned.seats >= 0)
    diagnosis = None if series.any() else equipment.diagnosis()
    fates = fates_of(scene, assigned, equipment.links_in, equipment.shared)
    if callable(assignment):
        optimum, assigned = series.mean(), Assigned(assigned.links, seats_by(assignment, equipment, assigned.links))
        series, fates = demand.per_instance(assigned.seats >= 0), fates.under_policy(scene, assigned)
    if links is not None:
        write_links(Path(links), link_blocks(scene, equipment.paths(), assigned.seats))
    means = None if callable(assignment) else equipment.means()
    served, without_panel = means or (series, worth.direct(greedy))
    return Evaluation(
        **equipment.fields,
        assignment=getattr(assignment, "__name__", "policy") if callable(assignment) else assignment,
        throughput=served.mean(),
        interval=worth.intervals.of(served),
        trace=scene.summary,
        tasks={fate: count for fate, count in fates.counts.items() if fate != "shared_surface" or equipment.shared},
        servers=loads_of(scene, assigned.seats),
        diagnosis=diagnosis,
        per_instance=served.tolist(),
        surface="shared" if equipment.shared else "ideal",
        without_panel=without_panel.mean(),
        gain=None if callable(assignment) else equipment.gain(series, greedy),
        optimum=optimum,
        served_by=fates.served_by,
        spectrum_mhz=spectrum_mhz(scene.capacities, config.radio),
        no_interval=worth.intervals.withheld,
        models={} if callable(assignment) else equipment.by_model(greedy),
        robust=means is not None,
    )


def loads_of(scene: Scene, seats: Ints) -> list[ServerLoad]:
    demand, seated = scene.demand, seats >= 0
    series = np.zeros((len(scene.servers_m), demand.instances), np.int32)
    np.add.at(series, (seats[seated], demand.instance[seated]), 1)
    return [
        ServerLoad(position_m=tuple(position_m), capacity=capacity, load=own.mean(), full=(own == capacity).mean())
        for position_m, capacity, own in zip(scene.servers_m.tolist(), scene.capacities.tolist(), series, strict=True)
    ]
