"""Plans for a made-up town of 1 km², and for one of 10 km²."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import towns
from benchmarks.measure import LONG, RAISE, THREADS, Row, command, in_turns, peak_mb, seconds
from benchmarks.rivals import against_rules_of_thumb
from benchmarks.whole_milp import solve_whole
from raise_cli import Config, Plan, Trace, load_config, load_plan, load_traffic, plan, write_trace
from raise_cli.config.schema import changed
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.catalogue import Catalogue
from raise_cli.planning.choice import Chooser, with_item
from raise_cli.planning.district import district_of
from raise_cli.planning.flows import Flows
from raise_cli.planning.matching import Matching
from raise_cli.planning.search import BranchAndCut
from raise_cli.scene.surroundings import surroundings_of
from raise_cli.traffic import geo
from raise_cli.traffic.sumo.process import sumo_home
from raise_cli.traffic.trace import select_instances

_TRIPS_PER_HOUR = 6000
_BUDGET, _TASK_PROBABILITY = 9, 0.2
_PATIENCE = 1.1  # a run that would miss its target is cut short at this multiple of it


def rows(folder: Path) -> Iterator[Row]:
    file = folder / "simulated.yaml"
    town = towns.write_map(towns.draw_town(1), folder / "town.osm")
    load = f"task.probability={_TASK_PROBABILITY}"
    command(*RAISE, "init", "--osm", town, "--trips-per-hour", _TRIPS_PER_HOUR, "--set", load, "--out", file)
    config = load_config(file, {"plan.budget": _BUDGET})
    trace = load_traffic(config)
    yield from _together(file, config, trace)
    yield from _rules_of_thumb(config, trace)
    yield _threads(config, trace)
    if LONG:
        yield from _panels_alone(config, trace)
        yield _target(config, trace)
        yield from _ten_times(folder)


def _panels_alone(config: Config, trace: Trace) -> Iterator[Row]:
    """Every vehicle has a task, and the servers are the best eight that hold 40 each."""
    config = changed(changed(config, "task", probability=1.0), "servers", capacity=40)
    config = changed(config, "plan", budget=None, beams=4)
    servers = plan(config, servers=8, trace=trace, picture=False, threads=THREADS).servers
    config = changed(config, "servers", count=8, positions_m=tuple((one.x_m, one.y_m, one.z_m) for one in servers))
    config = changed(config, "plan", panels=20)
    found = plan(config, trace=trace, gap=0.01, time_limit_s=30, picture=False, threads=THREADS)
    added = found.throughput - found.existing
    gap = (found.upper_bound - found.throughput) / added
    result = f"{gap:.2%} of the {added:.1f} tasks that they add, in {found.seconds:.1f} s"
    yield Row("20 panels for 8 fixed servers: the gap", result, "1%", gap <= 0.01)
    yield _against_simpler_ways("The same", config, trace, found)

    catalogue = _catalogue(config, select_instances(trace, np.arange(20) * (trace.instances // 20)))

    def search() -> BranchAndCut:
        search = BranchAndCut(Chooser(catalogue, 8, allowance_of(config.plan)), 1)
        search.run(0.005)
        return search

    (own_s,), floor, done = in_turns([search], 3), Flows(catalogue).served(np.arange(8)), []
    whole_s = seconds(lambda: done.append(solve_whole(catalogue, 8, 20, floor, 0.005, _PATIENCE * 50 * own_s)))
    result = f"{'' if done[0] else 'more than '}{whole_s / own_s:.0f} times ({own_s:.2f} s against {whole_s:.0f} s)"
    yield Row("The same on 20 instances to 0.5%, against one whole MILP", result, "50", whole_s >= 50 * own_s)


def _together(file: Path, config: Config, trace: Trace) -> Iterator[Row]:
    out, sumo = file.with_suffix(".json"), sumo_home() / "bin" / "sumo"
    flags = "--config", file, "--budget", _BUDGET, "--threads", THREADS, "--out", out
    sumo_s = seconds(lambda: command(sumo, "-c", config.traffic.sumo_config, "--end", trace.time_s[-1]))
    whole_s, found = seconds(lambda: command(*RAISE, "plan", *flags)), load_plan(out)
    sizes = len(found.picture.buildings), found.searched.panel_sites, trace.vehicles // trace.instances, trace.instances
    yield Row("The town", "{:,} buildings, {:,} sites, {} vehicles, {} instances".format(*sizes))
    gap = found.upper_bound / found.throughput - 1
    yield Row("Servers and panels together: the gap", f"{gap:.2%} of {found.throughput:.1f} tasks", "2%", gap <= 0.02)
    result = f"{whole_s / sumo_s:.1f} times ({whole_s:.1f} s against {sumo_s:.1f} s)"
    yield Row("The whole warm command, against SUMO's own run of the traffic", result, "5", whole_s <= 5 * sumo_s)
    yield _against_simpler_ways("The same", config, trace, found)


def _target(config: Config, trace: Trace) -> Row:
    found = plan(config, target=0.9, trace=trace, picture=False, threads=THREADS)
    one_s = plan(config, budget=found.cost, trace=trace, picture=False, threads=THREADS).seconds
    result = f"{found.seconds / one_s:.1f} times; it costs {found.cost:g}, and at least {found.cost_lower_bound:g}"
    return Row("A target of 90%, against one plan at its cost", result, "4", found.seconds <= 4 * one_s)


def _rules_of_thumb(config: Config, trace: Trace) -> Iterator[Row]:
    allowance, land = allowance_of(config.plan), surroundings_of(config, trace, True).land
    district = district_of(config, trace, land, allowance, THREADS)
    corners_m = np.unique(np.vstack([line_m for line_m, _ in towns.draw_town(1).streets]), axis=0)
    junctions_m = np.column_stack(geo.project(trace.georeference, *geo.unproject(towns.FRAME, *corners_m.T)))
    places_m = district.scene.servers_m[:, :2], junctions_m, district.scene.demand.antennas_m[:, :2]
    yield from against_rules_of_thumb(district.catalogue(allowance), *places_m, allowance)


def _against_simpler_ways(name: str, config: Config, trace: Trace, found: Plan) -> Row:
    """The panels that are best alone get the plan's own servers."""
    catalogue, existing = _catalogue(config, trace), config.servers.count
    chooser = Chooser(catalogue, existing, allowance_of(config.plan))
    chooser.tries = catalogue.items
    greedy = chooser.filled(chooser.nothing).served / trace.instances

    positions_m = tuple((server.x_m, server.y_m, server.z_m) for server in found.servers)
    config = changed(config, "servers", count=len(positions_m), positions_m=positions_m)
    catalogue = _catalogue(changed(config, "plan", budget=None, panels=1), trace)
    flows, items = Matching(catalogue), np.arange(len(positions_m))
    panels = np.arange(catalogue.servers, catalogue.items)
    adds = np.array([flows.served(with_item(items, panel)) for panel in panels])
    ranked = panels[np.argsort(-adds, kind="stable")]
    best = ranked[np.sort(np.unique(catalogue.site[ranked], return_index=True)[1])[: len(found.panels)]]
    alone = flows.served(np.union1d(items, best)) / trace.instances
    result = f"{found.throughput:.2f} against {greedy:.2f} and {alone:.2f}"
    measure = f"{name}, against plain greedy choice and the panels that are best alone"
    return Row(measure, result, "never worse", found.throughput >= max(greedy, alone))


def _catalogue(config: Config, trace: Trace) -> Catalogue:
    allowance = allowance_of(config.plan)
    return district_of(config, trace, surroundings_of(config, trace, True).land, allowance, THREADS).catalogue(
        allowance
    )


def _threads(config: Config, trace: Trace) -> Row:
    allowance, land = allowance_of(config.plan), surroundings_of(config, trace, True).land
    districts = [district_of(config, trace, land, allowance, threads) for threads in (1, 2)]
    one_s, two_s = in_turns([lambda district=district: district.catalogue(allowance) for district in districts], 3)
    result = f"{one_s / two_s:.2f} times ({two_s:.2f} s against {one_s:.2f} s)"
    return Row("Visibility and links, two threads against one", result, "1.7", one_s >= 1.7 * two_s)


def _ten_times(folder: Path) -> Iterator[Row]:
    """Both towns get scattered traffic, since SUMO would take minutes over the larger."""
    found = []
    for km2 in (1, 10):
        out = folder / f"{km2}.json"
        flags = "--config", scattered_town(folder, km2), "--threads", THREADS, "--out", out
        memory_mb = peak_mb(*RAISE, "plan", *flags)
        found.append(load_plan(out))
    small, large = found
    for name, small_s, large_s in (
        ("links", small.searched.links_s, large.searched.links_s),
        ("the plan", small.seconds, large.seconds),
    ):
        result = f"{large_s / small_s:.1f} times ({large_s:.0f} s against {small_s:.1f} s)"
        yield Row(f"10 times the area, vehicles and budget: {name}", result, "12", large_s <= 12 * small_s)
    yield Row("The same: memory", f"{memory_mb:,.0f} MB", "2 GB", memory_mb <= 2048)
    command(*RAISE, "plan", *flags, "--gap", 0, "--time-limit", 10 * large.seconds)
    short = 1 - large.throughput / (longer := load_plan(out).throughput)
    result = f"{short:.2%} ({large.throughput:.1f} against {longer:.1f})"
    yield Row("The same: short of a search ten times as long", result, "0.5%", short <= 0.005)


def scattered_town(folder: Path, km2: int) -> Path:
    town, file = towns.draw_town(km2), folder / f"scattered-{km2}.yaml"
    write_trace(towns.scattered_traffic(town), file.with_suffix(".parquet"))
    middle_m, side_m = town.side_m / 2, town.side_m + 140
    lon_deg, lat_deg = map(float, geo.unproject(towns.FRAME, middle_m, middle_m))
    place = {"lon_deg": lon_deg, "lat_deg": lat_deg, "projection": towns.FRAME.projection}
    settings = load_config("district.yaml").model_dump(mode="json", include={"radio", "servers", "task"})
    settings["task"]["probability"] = _TASK_PROBABILITY
    settings |= {
        "traffic": {"trace": file.with_suffix(".parquet").name, "warmup_s": 0, "interval_s": 0},
        "buildings": {"file": towns.write_map(town, file.with_suffix(".osm")).name},
        "area": {"x_m": middle_m, "y_m": middle_m, "length_m": side_m, "width_m": side_m, **place},
        "plan": {"budget": _BUDGET * km2},
    }
    file.write_text(json.dumps(settings))
    return file
