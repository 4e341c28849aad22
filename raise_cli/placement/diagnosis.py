"""Why a panel serves nothing, and what would change that."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from raise_cli.arrays import heading
from raise_cli.config.ris import Mount
from raise_cli.errors import quoted
from raise_cli.model.links import Assigned
from raise_cli.model.placement import Box, Placement
from raise_cli.model.view import SiteView
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.exact import exact
from raise_cli.placement.methods.problem import Problem
from raise_cli.placement.worth import seats_without_panel
from raise_cli.scene.fates import fates_of
from raise_cli.scene.scene import Scene

_MOST_EXTRA_DB = 150.0
_MOST_EXTRA_M = 300.0
_EVALUATIONS = 2000  # for each question that is put to the exact method
_LIMITS = {
    "full_servers": "full servers; raise servers.capacity or add a server",
    "buildings": "buildings; add a server in sight of those streets, or try a site that sees both",
    "vehicles": "other vehicles in the way; raise the servers or add one",
    "weak_signal": "a weak signal; raise the power or the antenna gain, or add a server",
}


def diagnose(scene: Scene, boxes: dict[Mount, Box], time_limit_s: float = math.inf) -> str:
    """Sentences for a user whose search, or single placement, served no task."""
    try:
        return plain_cause(scene) or _Inquiry(scene, time_limit_s).cause(boxes)
    except TimeoutError:
        return "The time limit passed before a placement or a cause was found. Raise --time-limit, or leave it out."


def plain_cause(scene: Scene) -> str | None:
    """A reason why nothing can be served that takes no search."""
    config, trace = scene.config, scene.trace
    if not scene.demand.trace.vehicles:
        if not trace.vehicles:
            return "There are no vehicles in the area. Raise traffic.arrival_rate_per_s, or give other traffic."
        return (
            f"There are no vehicles in the area. The traffic covers x {trace.x_m.min():.1f} to {trace.x_m.max():.1f} m "
            f"and y {trace.y_m.min():.1f} to {trace.y_m.max():.1f} m, from {trace.time_s[0]:.10g} s to "
            f"{trace.time_s[-1]:.10g} s. Move the area there."
        )
    if not scene.demand.tasks:
        return "No vehicle has a task. Raise task.probability."
    if config.upload_s <= 0:
        return (
            f"No time is left to upload: computing takes {1000 * config.computing_s:.4g} ms of the "
            f"{1000 * config.task.deadline_s:.4g} ms deadline. Raise task.deadline_s or servers.tflops_per_task."
        )
    return None if scene.capacities.any() else "Every server has capacity 0. Raise servers.capacity."


def limits_of_direct_links(scene: Scene) -> str:
    """Sentences for a user whose direct links serve some tasks, and whose panel adds none."""
    counts = fates_of(
        scene, Assigned(scene.direct, seats_without_panel(scene)), lambda clearer: clearer.direct, False
    ).counts
    tasks = scene.demand.tasks
    if counts["served"] == tasks:
        return "Direct links serve every task, so only the traffic limits the throughput."
    lost = sorted((fate for fate in _LIMITS if counts[fate]), key=lambda fate: -counts[fate])
    sentences = [f"{counts[fate]:,} ({counts[fate] / tasks:.1%}) are lost to {_LIMITS[fate]}." for fate in lost]
    return " ".join([f"Direct links serve {counts['served'] / tasks:.1%} of the {tasks:,} tasks.", *sentences])


class _Inquiry:
    """Tries changes until something is served. Raises TimeoutError when its time is up."""

    def __init__(self, scene: Scene, time_limit_s: float) -> None:
        self._scene, self._deadline = scene, time.perf_counter() + time_limit_s

    def cause(self, boxes: dict[Mount, Box]) -> str:
        # The site that comes closest speaks for all. The search for each needs only to beat the best before it.
        short_db, mount = math.inf, next(iter(boxes))
        for candidate, box in boxes.items():
            view = self._scene.seen_from(candidate)
            if self._serves(view, box):
                return "This search missed the few placements that serve anything. Use --method exact."
            extra_db = _least(partial(self._serves, view, box), min(short_db - 0.1, _MOST_EXTRA_DB))
            if extra_db < short_db:
                short_db, mount = extra_db, candidate

        sentences = [f"The site that comes closest is {quoted(mount.name)}."] if len(boxes) > 1 else []
        sentences += self._obstacles(mount, boxes[mount], hopeless=math.isinf(short_db))
        if math.isfinite(short_db):
            sentences.append(
                f"The link budget is short by {short_db:.1f} dB for even one task. Raise radio.transmit_power_dbm, "
                "enlarge the panel, or move the servers closer."
            )
        return " ".join(sentences)

    def _obstacles(self, mount: Mount, box: Box, hopeless: bool) -> list[str]:
        scene, (low, high), sentences = self._scene, box, []
        view = scene.seen_from(mount)
        walled = scene.town and self._serves(scene.without_buildings().seen_from(mount), box)
        turned = Box(Placement(low.altitude_m, -90, -180), Placement(high.altitude_m, 90, 180))
        if (hopeless and not walled) or self._serves(view, turned):
            middle_m = (view.demand.antennas_m.mean(axis=0) + view.servers_m.mean(axis=0)) / 2
            east_m, north_m, down_m = (middle_m - [mount.x_m, mount.y_m, high.altitude_m]) * [1, 1, -1]
            tilt_deg = math.degrees(math.atan2(down_m, math.hypot(east_m, north_m)))
            sentences.append(
                "The panel is facing away from the vehicles or the servers. They lie at an azimuth of about "
                f"{np.rint(heading(east_m, north_m)) % 360:.0f}°, and {tilt_deg:.0f}° down from {high.altitude_m:g} m; "
                "change the azimuth or the tilts allowed."
            )
        if walled:
            sentences.append(
                "Buildings block every link that would otherwise work. Try a site in sight of road and servers."
            )
        higher_m = _least(
            lambda extra: self._serves(view, Box(low, high._replace(altitude_m=high.altitude_m + extra))),
            _MOST_EXTRA_M,
        )
        if math.isfinite(higher_m):
            heights = f"No height from {low.altitude_m:g} to {high.altitude_m:g} m serves anything; going up"
            lead = "Going up at this tilt" if low == high else heights
            sentences.append(f"{lead}, the first tasks are served at {high.altitude_m + higher_m:.1f} m.")
        return sentences

    def _serves(self, view: SiteView, box: Box, extra_db: float = 0.0) -> bool:
        evaluator = Evaluator(replace(view, radio=view.radio.stronger(extra_db)), self._scene.threads)
        left_s = self._deadline - time.perf_counter()
        if left_s <= 0:
            raise TimeoutError
        outcome = exact(Problem(evaluator, box, gap=1e18, time_limit_s=left_s, most_evaluations=_EVALUATIONS))
        self._deadline += evaluator.loading_s
        if outcome.stop == "time-limit":
            raise TimeoutError
        return outcome.served > 0


def _least(works: Callable[[float], bool], most: float) -> float:
    """The least multiple of 0.1 up to `most` that works, given that all above it do and 0 does not."""
    low, high = 0, round(10 * most)
    if high <= 0 or not works(high / 10):
        return math.inf
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle / 10) else (middle, high)
    return high / 10
