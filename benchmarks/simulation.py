"""Tasks in time: against SimPy, CartPole, SUMO and the bound. Every job runs on one core."""

from collections.abc import Iterator
from pathlib import Path

import gymnasium
import numpy as np

from benchmarks import towns
from benchmarks.measure import LONG, RAISE, Row, command, in_turns, peak_mb, seconds
from benchmarks.simpy_model import Model
from raise_cli import Config, Plan, load_config, plan, simulate
from raise_cli.jobs.simulate import plan_from, staged
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.simulation.arrivals import seed_key
from raise_cli.simulation.policies import STRONGEST
from raise_cli.simulation.traffic import fine_traffic
from raise_cli.traffic.sumo.process import sumo_home

NAME = "raise_cli.gym:Offloading-v0"
PLAN = "district-plan.json"


def district(load: float = 3, duration_s: float = 60) -> Config:
    settings = {"simulation.load": load, "simulation.classes": "mixed", "simulation.duration_s": duration_s}
    return load_config("district.yaml", settings)


def rows(folder: Path) -> Iterator[Row]:
    yield against_simpy()
    yield from environments()
    for load, points in ((3, 5), (5, 10)):
        run = simulate(district(load), plan=PLAN, picture=False, threads=1)
        result = f"{100 * run.best.below_bound:.1f} points: {run.best.share:.1%} against {run.upper_bound:.1%}"
        measure = f"district.yaml at load {load}, mixed classes: `{run.best.policy}` below the bound"
        yield Row(measure, result, str(points), 100 * run.best.below_bound <= points)

    short_s, long_s = in_turns([lambda s=s: simulate(district(3, s), plan=PLAN, threads=1) for s in (20, 200)], 1)
    result = f"{long_s / short_s:.1f} times ({long_s:.1f} s against {short_s:.1f} s)"
    yield Row("200 s against 20 s of district.yaml, with all policies", result, "11", long_s <= 11 * short_s)
    if LONG:
        file, town = folder / "in-time.yaml", towns.write_map(towns.draw_town(1), folder / "town.osm")
        command(
            *RAISE, "init", "--osm", town, "--trips-per-hour", 4300, "--set", "task.probability=0.24", "--out", file
        )
        yield from square_kilometre(file, plan(load_config(file), budget=9, picture=False), folder)


def against_simpy() -> Row:
    stage = staged(district(), plan_from(PLAN), None, None, 1)
    tasks = stage.tasks(1, 2, 22)
    actions = stage.played(tasks, 1, 0, STRONGEST)["action"].tolist()
    jobs = [lambda: stage.played(tasks, 1, 0, STRONGEST), lambda: Model(stage, seed_key(1)).run(tasks, actions)]
    own_s, simpy_s = in_turns(jobs, 3)
    result = f"{simpy_s / own_s:.0f} times ({len(tasks) / own_s:,.0f} against {len(tasks) / simpy_s:,.0f})"
    return Row("Tasks a second under `strongest`, against SimPy", result, "50", simpy_s >= 50 * own_s)


def environments() -> Iterator[Row]:
    """Random actions. The times include every reset, and the drawing of arrivals."""
    steps, count = 25_600, 64
    single, pole = gymnasium.make(NAME, threads=1), gymnasium.make("CartPole-v1")
    vector = gymnasium.make_vec(NAME, count, threads=1)
    actions = np.random.default_rng(0).integers(6, size=(steps // 3, count))

    def one_by_one(env: gymnasium.Env) -> None:
        env.reset(seed=1)
        for action in (actions.ravel()[:steps] % env.action_space.n).tolist():
            if any(env.step(action)[2:4]):
                env.reset()

    def together() -> None:
        vector.reset(seed=1)
        for row in actions:
            vector.step(row)

    times_s = in_turns([lambda: one_by_one(single), lambda: one_by_one(pole), together], 3)
    own, poles, many = np.array([steps, steps, actions.size]) / times_s
    result = f"{own / poles:.1f} times ({own:,.0f} against {poles:,.0f})"
    yield Row("Environment steps a second, against CartPole-v1", result, "1", own >= poles)
    yield Row("64 environments as a vector, against one", f"{many / own:.1f} times ({many:,.0f})", "3", many >= 3 * own)


def square_kilometre(file: Path, chosen: Plan, folder: Path) -> Iterator[Row]:
    yield against_sumo(load_config(file, {"simulation.duration_s": 600}), chosen)
    chosen.save(folder / "simulated.json")
    flags = "simulate", "--config", file, "--plan", folder / "simulated.json", "--load", 3, "--threads", 1, "--duration"
    short_s, long_s = in_turns([lambda s=s: command(*RAISE, *flags, s) for s in (60, 600)], 1)
    memory = peak_mb(*RAISE, *flags, 600, "--out", folder / "run.json")
    result = f"{long_s / short_s:.1f} times ({long_s:.1f} s); {memory:.0f} MB"
    yield Row(
        "600 s against 60 s of it at load 3, as commands", result, "11; 1 GB", long_s <= 11 * short_s and memory < 1024
    )


def against_sumo(config: Config, chosen: Plan) -> Row:
    """SUMO's time for the traffic's warm-up is left out."""
    trace, warmup_s = fine_traffic(config), config.traffic.warmup_s
    surroundings = surroundings_of(config, trace)
    sumo = (
        sumo_home() / "bin" / "sumo",
        "-c",
        config.traffic.sumo_config,
        "--step-length",
        0.1,
        "--no-step-log",
        "--end",
    )
    jobs = [lambda: staged(config, chosen, trace, surroundings, 1), lambda: command(*sumo, warmup_s + 600)]
    own_s, sumo_s = in_turns(jobs, 1)
    sumo_s -= seconds(lambda: command(*sumo, warmup_s))
    result = f"{own_s / sumo_s:.2f} times ({own_s:.1f} s against {sumo_s:.1f} s)"
    return Row("Links for 10 minutes of 1 km², against SUMO at 0.1 s steps", result, "1", own_s <= sumo_s)
