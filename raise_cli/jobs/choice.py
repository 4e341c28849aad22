"""From the arguments of `evaluate` and `links` to the equipment that they mean."""

import os
from typing import TYPE_CHECKING, NamedTuple

from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.jobs.equipment import Equipment, OnePanel
from raise_cli.placement.options import check_servers, checked_placement, mount_named
from raise_cli.scene.advice import warn_of_settings
from raise_cli.scene.scene import scene_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.stored.plan import Plan, load_plan
from raise_cli.traffic.source import load_traffic
from raise_cli.traffic.trace import Trace

if TYPE_CHECKING:
    from raise_cli.buildings.town import Town

PlanOrFile = Plan | str | os.PathLike[str]


class Choice(NamedTuple):
    """A placement, a plan, or neither."""

    altitude_m: float | None
    tilt_deg: float | None
    azimuth_deg: float | None
    site: str | None
    plan: PlanOrFile | None


def equipment_of(config: Config, choice: Choice, trace: Trace | None, shared: bool, threads: int | None) -> Equipment:
    """Checks the choice before any traffic is read or simulated."""

    def inputs() -> tuple[Config, Trace, "Town | None", int | None]:
        warn_of_settings(config)
        traffic = trace or load_traffic(config)
        return config, traffic, surroundings_of(config, traffic).town, threads

    altitude_m, tilt_deg, azimuth_deg, site, plan = choice
    placed = any(value is not None for value in (altitude_m, tilt_deg, azimuth_deg, site))
    if plan is not None:
        from raise_cli.jobs.planned import Planned
        from raise_cli.planning.options import check_model
        from raise_cli.planning.scoring import score_plan

        if placed:
            raise InputError("A plan has its own placements. Leave out the altitude, tilt, azimuth and site.")
        plan = plan if isinstance(plan, Plan) else load_plan(plan)
        check_model(config)
        return Planned(score_plan(plan, *inputs()))
    check_servers(config.servers)
    if not placed:
        return Equipment(scene_of(*inputs()))
    if altitude_m is None or tilt_deg is None:
        raise InputError("A placement takes both an altitude and a tilt. Give both.")
    mount = mount_named(config.ris, site)
    placement = checked_placement(mount, altitude_m, tilt_deg, azimuth_deg)
    return OnePanel(scene_of(*inputs()), shared, mount, placement)
