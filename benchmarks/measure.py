"""Timing and memory, measured so that a machine whose speed drifts still gives fair ratios."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from raise_cli import Config, Trace, load_config, load_traffic
from raise_cli.model.placement import box_of
from raise_cli.model.view import SiteView
from raise_cli.placement.engine.evaluator import Evaluator
from raise_cli.placement.methods.problem import Outcome, Problem
from raise_cli.placement.methods.registry import method
from raise_cli.placement.options import Options
from raise_cli.placement.ranking import search
from raise_cli.scene.scene import scene_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.traffic.fields import SIZES

RAISE = [sys.executable, "-m", "raise_cli"]
THREADS = 2
#: Whether to measure the long rows too. A group puts those under `if LONG:`.
LONG = "--long" in sys.argv

# The peak of a child includes that of the process that forked it, so a small one does the forking.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))
"""


class Row(NamedTuple):
    measure: str
    result: str
    target: str = ""
    met: bool | None = None


def seconds(job: Callable[[], Any]) -> float:
    started = time.perf_counter()
    job()
    return time.perf_counter() - started


def in_turns(jobs: list[Callable[[], Any]], rounds: int) -> list[float]:
    """The median time of each job. They take turns, after one round that is not counted."""
    times = [[seconds(job) for job in jobs] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def command(*arguments: Any, **environment: str) -> str:
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def peak_mb(*arguments: Any) -> float:
    """The peak resident memory of a command."""
    return float(command(sys.executable, "-c", _PEAK, *arguments))


def view_of(config: Config, trace: Trace) -> SiteView:
    return scene_of(config, trace).seen_from(config.ris.mounts[0])


def searcher(
    name: str, config: Config, trace: Trace | None = None, threads: int = THREADS, shared: bool = False
) -> Callable[[], Outcome]:
    """One search from a laid-out scene, with a new evaluator each time."""
    view = view_of(config, trace or load_traffic(config))
    return lambda: method(name)(Problem(Evaluator(view, threads, shared), box_of(config.ris.mounts[0]), config.search))


def exact_from_traffic(config: Config, trace: Trace) -> Outcome:
    """The winner of `exact` on an ideal surface, with all that comes before it: demand, direct links and sightlines."""
    boxes = {mount: box_of(mount) for mount in config.ris.mounts}
    return search(
        scene_of(config, trace, surroundings_of(config, trace).town, THREADS), boxes, ["exact"], Options("ideal")
    )[0].winner[1]


def overlaid(long: Trace, times: int, shift_m: float = 0.0) -> Trace:
    """Parts of a long trace, far apart in time, laid over each other. Each is moved `shift_m` along x from the last.

    The first part stays where it is, and the others go to both sides of it.
    """
    part, instance = np.divmod(long.instance, long.instances // times)
    return Trace.from_arrays(
        time_s=long.time_s[instance],
        vehicle_id=long.vehicle_id + "-" + part.astype(str).astype(object),
        x_m=long.x_m + shift_m * ((part + times // 2) % times - times // 2),
        **{name: getattr(long, name) for name in ("y_m", "z_m", "speed_mps", "heading_deg", *SIZES)},
    )


def roads() -> dict[str, Config]:
    return {
        f"{road}, {count} servers": load_config(f"{road}.yaml", {"servers.count": count})
        for road in ("urban", "highway")
        for count in (4, 6)
    }
