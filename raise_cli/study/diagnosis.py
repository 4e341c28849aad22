"""Why nothing is served, and what would change that."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from raise_cli.arrays import heading
from raise_cli.config.ris import Mount
from raise_cli.config.schema import changed
from raise_cli.engine.evaluator import Evaluator
from raise_cli.errors import quoted
from raise_cli.model.placement import Box, Placement
from raise_cli.model.scene import Scene
from raise_cli.search.exact import exact
from raise_cli.search.problem import Problem
from raise_cli.study.street import Street

_MOST_EXTRA_DB = 150.0
_MOST_EXTRA_M = 300.0


def diagnose(street: Street, boxes: dict[Mount, Box], threads: int | None) -> str:
    """Sentences for a user whose search, or single placement, served no task."""
    config, trace = street.config, street.trace
    if not street.scene.trace.vehicles:
        if not trace.vehicles:
            return "There are no vehicles in the area. Raise traffic.arrival_rate_per_s, or give other traffic."
        return (
            f"There are no vehicles in the area. The traffic covers x {trace.x_m.min():.1f} to {trace.x_m.max():.1f} m "
            f"and y {trace.y_m.min():.1f} to {trace.y_m.max():.1f} m, from {trace.time_s[0]:.10g} s to "
            f"{trace.time_s[-1]:.10g} s. Move the area there."
        )
    if config.upload_s <= 0:
        return (
            f"No time is left to upload: computing takes {1000 * config.computing_s:.4g} ms of the "
            f"{1000 * config.task.deadline_s:.4g} ms deadline. Raise task.deadline_s or servers.tflops_per_task."
        )
    if not street.scene.capacities.any():
        return "Every server has capacity 0. Raise servers.capacity."

    def serves(scene: Scene, box: Box) -> bool:
        return exact(Problem(Evaluator(scene, threads), box, gap=1e18)).served > 0

    def serves_with(scene: Scene, box: Box, extra_db: float) -> bool:
        return serves(_stronger(scene, extra_db), box)

    # The site that comes closest speaks for all. The search for each needs only to beat the best before it.
    short_db, mount = math.inf, next(iter(boxes))
    for candidate, box in boxes.items():
        scene = street.seen_from(candidate)
        if serves(scene, box):
            return "This search missed the few placements that serve anything. Use --method exact."
        extra_db = _least(partial(serves_with, scene, box), min(short_db - 0.1, _MOST_EXTRA_DB))
        if extra_db < short_db:
            short_db, mount = extra_db, candidate
    scene, (low, high) = street.seen_from(mount), boxes[mount]

    sentences = [f"The site that comes closest is {quoted(mount.name)}."] if len(boxes) > 1 else []
    targets_m = (scene.antennas_m.mean(axis=0) + scene.servers_m.mean(axis=0)) / 2 - [mount.x_m, mount.y_m, 0]
    turned = Box(Placement(low.altitude_m, -90, -180), Placement(high.altitude_m, 90, 180))
    if math.isinf(short_db) or serves(scene, turned):
        tilt_deg = math.degrees(math.atan2(high.altitude_m - targets_m[2], math.hypot(*targets_m[:2])))
        sentences.append(
            "The panel is facing away from the vehicles or the servers. They lie at an azimuth of about "
            f"{np.rint(heading(*targets_m[:2])) % 360:.0f}°, and {tilt_deg:.0f}° down from {high.altitude_m:g} m; "
            "change the azimuth or the tilts allowed."
        )
    if street.town and serves(street.seen_from(mount, buildings=False), boxes[mount]):
        sentences.append(
            "Buildings block every link that would otherwise work. Try a site in sight of road and servers."
        )
    higher_m = _least(
        lambda extra: serves(scene, Box(low, high._replace(altitude_m=high.altitude_m + extra))), _MOST_EXTRA_M
    )
    if math.isfinite(higher_m):
        heights = f"No height from {low.altitude_m:g} to {high.altitude_m:g} m serves anything; going up"
        lead = "Going up at this tilt" if low == high else heights
        sentences.append(f"{lead}, the first tasks are served at {high.altitude_m + higher_m:.1f} m.")
    if math.isfinite(short_db):
        sentences.append(
            f"The link budget is short by {short_db:.1f} dB for even one task. Raise radio.transmit_power_dbm, "
            "enlarge the panel, or move the servers closer."
        )
    return " ".join(sentences)


def _stronger(scene: Scene, extra_db: float) -> Scene:
    power_dbm = scene.config.radio.transmit_power_dbm + extra_db
    return replace(scene, config=changed(scene.config, "radio", transmit_power_dbm=power_dbm))


def _least(works: Callable[[float], bool], most: float) -> float:
    """The least multiple of 0.1 up to `most` that works, given that all above it do and 0 does not."""
    low, high = 0, round(10 * most)
    if high <= 0 or not works(high / 10):
        return math.inf
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle / 10) else (middle, high)
    return high / 10
