"""Paths by way of walls, and plans with them: in the made-up town, or in the district that $DISTRICT names."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from benchmarks.measure import LONG, RAISE, THREADS, Row, command, in_turns, peak_mb
from benchmarks.plans import scattered_town
from raise_cli import Config, load_config, load_traffic, plan
from raise_cli.config.schema import changed
from raise_cli.kernels.threads import for_each
from raise_cli.paths.tracing import Paths
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.district import district_of
from raise_cli.scene.scene import Scene, scene_of
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.traffic.area import corners
from raise_cli.traffic.trace import select_rows

_NO_CELLS = np.zeros(0, np.int64)
_SITES, _POINTS = 16, 1000


def rows(folder: Path) -> Iterator[Row]:
    file = Path(os.environ.get("DISTRICT") or scattered_town(folder, 1))
    config = load_config(file, {"radio.nlos_model": "traced", "plan.budget": 9})
    scene = _scene(config)
    one_s, two_s = in_turns([_tracing(scene, 1), _tracing(scene, 2)], 5)
    yield Row("One site's paths", f"{1e3 * one_s / _SITES:.1f} ms for {scene.demand.tasks:,} tasks")
    yield Row("Two threads against one", f"{one_s / two_s:.2f} times quicker", "1.7", one_s >= 1.7 * two_s)
    if python := os.environ.get("SIONNA_PYTHON"):
        yield from _against_sionna(python, scene, folder)
    if LONG:
        yield from _larger_town(folder)
        yield from _plans(file, config)


def _scene(config: Config) -> Scene:
    trace, allowance = load_traffic(config), allowance_of(config.plan)._replace(panels=0)
    return district_of(config, trace, surroundings_of(config, trace, True).land, allowance, THREADS).scene


def _central(scene: Scene) -> np.ndarray:
    apart_m = np.hypot(*(scene.servers_m[:, :2] - (scene.config.area.x_m, scene.config.area.y_m)).T)
    return scene.servers_m[np.argsort(apart_m)[:_SITES]]


def _tracing(scene: Scene, threads: int) -> partial:
    """Of the sites nearest to the middle, as a plan traces them."""
    direct = scene.radio.direct
    paths = Paths(scene.sight, direct.tracing, direct.vehicle_loss_db)
    most_db = direct.budget_db - direct.useful_snr_db(scene.demand.upload)
    return partial(for_each, _central(scene), lambda _, at_m: paths.to_all(at_m, _NO_CELLS, most_db), threads)


def _against_sionna(python: str, whole: Scene, folder: Path) -> Iterator[Row]:
    """Mirror paths alone, from the middle of the town to vehicles at rest within 450 m."""
    server_m, trace = _central(whole)[0], whole.demand.trace
    near = np.flatnonzero(np.hypot(trace.x_m - server_m[0], trace.y_m - server_m[1]) < 450)
    trace = select_rows(trace, np.isin(np.arange(trace.vehicles), near[:: len(near) // _POINTS][:_POINTS]))
    config = changed(changed(whole.config, "task", probability=1.0), "radio", corner_model="none")
    at_rest = replace(trace, speed_mps=0 * trace.speed_mps)
    scene = scene_of(config, at_rest, whole.town, 1, (server_m[None], np.ones(1, np.int64)))
    sight, tracing, points_m = scene.sight, scene.radio.direct.tracing, scene.demand.cells_m
    middle = np.array([*server_m[:2], 0])  # Sionna works in single precision
    np.savez(
        given := folder / "scene.npz",
        walls=sight.walls[: sight.solids.faces] - middle[[0, 1, 0, 1, 2]],
        server_m=server_m - middle,
        points_m=points_m - middle,
        frequency_ghz=tracing.frequency_ghz,
        bounces=tracing.bounces,
    )
    command(python, Path(__file__).with_name("sionna_paths.py"), given, folder / "sionna.npz")
    theirs, trace_one = np.load(folder / "sionna.npz"), partial(Paths(sight, tracing, 0).to_all, server_m, _NO_CELLS)
    (own_s,), own_db, traced = in_turns([trace_one], 9), np.full(len(points_m), np.inf), trace_one()
    times = theirs["seconds"] / own_s
    result = f"{times:,.0f} times quicker ({1e3 * own_s:.1f} ms against {theirs['seconds']:.0f} s)"
    yield Row(f"One site and {len(points_m):,} points, against Sionna RT", result, "500", times >= 500)
    own_db[traced.cells] = traced.losses_db[:, -1]
    hidden = sight.look(server_m[:2], (server_m[2],) * 2, np.arange(len(points_m))).cell_clear_from_m > server_m[2]
    own_db, their_db = own_db[hidden], theirs["losses_db"][hidden]
    close, extra = abs(own_db - np.minimum(their_db, 999))[their_db < 130] <= 0.5, (own_db < 130) & np.isinf(their_db)
    result = f"{close.mean():.1%} of {len(close)}; {extra.sum()} more have a path that Sionna lacks"
    yield Row("Of those behind buildings under 130 dB, within 0.5 dB", result, "95%", close.mean() >= 0.95)


def _larger_town(folder: Path) -> Iterator[Row]:
    """The middle square kilometre of the large town, alone and within it."""
    whole = _scene(load_config(scattered_town(folder, 10)))
    config, town = changed(whole.config, "area", length_m=1000, width_m=1000), whole.town
    inside = shapely.intersects(town.footprints, shapely.Polygon(corners(config.area)))
    middle = replace(town, footprints=town.footprints[inside], tops_m=town.tops_m[inside])
    servers = _central(whole), np.ones(_SITES, np.int64)
    scenes = [*(scene_of(config, whole.trace, one, 1, servers) for one in (middle, town)), whole]
    alone_s, within_s, whole_s = in_turns([_tracing(scene, 1) for scene in scenes], 5)
    met = within_s <= 1.5 * alone_s
    yield Row(
        "One site's paths, with 10 times the town around its traffic", f"{within_s / alone_s:.2f} times", "1.5", met
    )
    yield Row(
        "The same with traffic all over the town", f"{whole_s / alone_s:.2f} times", "1.5", whole_s <= 1.5 * alone_s
    )


def _plans(file: Path, traced: Config) -> Iterator[Row]:
    configs = changed(traced, "radio", nlos_model="statistical"), traced, changed(traced, "plan", robust=True)
    times_s = in_turns([partial(plan, config, picture=False, threads=THREADS) for config in configs], 1)
    for name, own_s, most in zip(("traced", "robust"), times_s[1:], (2, 4), strict=True):
        result = f"{own_s / times_s[0]:.1f} times ({own_s:.1f} s against {times_s[0]:.1f} s)"
        yield Row(f"A {name} plan against a statistical one", result, str(most), own_s <= most * times_s[0])
    memory_mb = peak_mb(*RAISE, "plan", "--config", file, "--budget", 9, "--robust", "--threads", THREADS)
    yield Row("Peak memory of the robust plan", f"{memory_mb:,.0f} MB", "1 GB", memory_mb < 1024)
