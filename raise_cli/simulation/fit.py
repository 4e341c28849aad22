"""Refusing equipment that does not belong to a config's district, or that is missing."""

import math

import numpy as np
import shapely

from raise_cli.config.area import Area
from raise_cli.config.load import named_files
from raise_cli.config.schema import Config
from raise_cli.errors import InputError
from raise_cli.stored.plan import Plan
from raise_cli.traffic import geo
from raise_cli.traffic.area import corners
from raise_cli.traffic.trace import Georeference

_SAME_PLACE_M = 30.0  # about a street's width
_LEAST_OVERLAP = 0.5  # of two areas' union, if nothing else shows that they lie in one frame


def check_equipment(config: Config, plan: Plan | None) -> None:
    if not config.radio.has_direct_links:
        raise InputError(
            "A simulation needs the physical model. Start with `raise simulate --config district.yaml`, set "
            "radio.model to physical, or write a config for it with `raise init --model physical`."
        )
    if plan and not plan.servers:
        raise InputError("The plan has no server. Make one with a larger budget.")
    if not (plan or config.servers.count or config.plan.budget or config.plan.servers or config.plan.target):
        raise InputError(
            "The config has no servers. Give --plan, list yours in servers.positions_m, "
            "or set plan.budget to have a plan made first."
        )


def check_district(config: Config, plan: Plan, frame: Georeference | None) -> None:
    """Most districts count from a corner of their own, so coordinates that overlap prove little."""
    remedy = "Give the config that it was made for, or make a plan with `raise plan` and this config."
    here, there = config.area, {key: plan.config.get("area", {}).get(key) for key in Area.model_fields}
    own = Area.model_construct(**{key: value for key, value in there.items() if value is not None})
    one_frame = bool(
        {*named_files(plan.config).values()} & {path.resolve() for path in named_files(config.model_dump()).values()}
    )
    if frame and plan.georeference:
        at_m = geo.project(frame, *geo.unproject(plan.georeference, own.x_m, own.y_m))
        if not (one_frame := math.dist(map(float, at_m), (own.x_m, own.y_m)) <= _SAME_PLACE_M):
            raise InputError(f"The plan is of another district: its x and y lie elsewhere on Earth. {remedy}")
    areas = shapely.polygons(np.array([corners(here), corners(own)]))
    if shapely.intersection(*areas).area <= (0 if one_frame else _LEAST_OVERLAP * shapely.union(*areas).area):
        words = [f"{one.length_m:g} × {one.width_m:g} m around ({one.x_m:g}, {one.y_m:g})" for one in (own, here)]
        raise InputError(f"The plan is of another district: {words[0]}, where the config has {words[1]}. {remedy}")
