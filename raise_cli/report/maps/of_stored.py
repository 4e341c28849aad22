"""The layouts of stored plans, runs and results."""

import math
from dataclasses import fields, replace
from typing import Literal

import numpy as np

from raise_cli.arrays import Floats, heading
from raise_cli.placement.mounted import squares_of
from raise_cli.report.maps.layout import Block, Item, Layout, Road, block_of, no_road
from raise_cli.report.words import address
from raise_cli.stored.mounted import Squares
from raise_cli.stored.plan import Plan, PlannedItem
from raise_cli.stored.result import Picture, Result
from raise_cli.stored.run import Run


def layout_of(source: Plan | Run | Result) -> Layout:
    """A result must have its picture."""
    if isinstance(source, Run):
        return _of_run(source)
    return _of_plan(source) if isinstance(source, Plan) else _of_result(source)


def _of_run(run: Run) -> Layout:
    """What its items carry and add in a plan's snapshots says nothing of the run."""
    layout, others = _of_plan(run), sorted(run.results, key=lambda result: -result.in_time)[1:]
    counts = {one.policy: np.array(own) for one in others if (own := one.curves and one.curves.in_time_by_square)}
    road = replace(layout.road, without_panels=None, by_policy={run.best.policy: layout.road.served} | counts)
    return replace(layout, road=road, items=[replace(item, load=None, adds=None) for item in layout.items])


def _of_plan(plan: Plan | Run) -> Layout:
    items = [_item("server", index, server, server.z_m) for index, server in enumerate(plan.servers)]
    for index, panel in enumerate(plan.panels):
        items.append(replace(_item("panel", index, panel, panel.altitude_m), servers=(panel.server,)))
    frame = plan.georeference
    if not (picture := plan.picture):
        return Layout(items, no_road(), [], np.zeros((0, 2)), frame)
    for index, (_, reach) in enumerate(zip(plan.servers, picture.reach, strict=False)):
        items[index] = replace(items[index], reach=reach)
    roads = picture.roads
    tasks, served, without = np.array([roads.tasks, roads.served, roads.served_without_panels], np.int64)
    centres_m, headings_deg = np.column_stack([roads.x_m, roads.y_m]), np.array(roads.heading_deg, float)
    road = Road(roads.side_m, centres_m, headings_deg, tasks, served, without if plan.panels else None)
    blocks = [
        block_of(each.name, each.top_m - each.ground_m, list(map(_ring, [each.outline_m, *each.holes_m])))
        for each in picture.buildings
    ]
    scape = picture.townscape
    paved, water, rails = (list(map(_ring, lines)) for lines in (scape.carriageways_m, scape.water_m, scape.rails_m))
    stretches = sorted(scape.streets, key=lambda stretch: -math.dist(*stretch.ends_m))
    streets = [(name, np.array(stretch.ends_m)) for stretch in stretches if (name := address(stretch.name))]
    return Layout(items, road, blocks, np.array(picture.area_m), frame, picture.credit, paved, water, rails, streets)


def _item(kind: Literal["server", "panel"], number: int, planned: PlannedItem, z_m: float) -> Item:
    """With every stored field that an item has by the same name."""
    shared = planned.model_dump(include={field.name for field in fields(Item)})
    shared["z_m"] = z_m
    return Item(kind, number, **shared)


def _ring(flat_m: list[float]) -> Floats:
    return np.array(list(zip(flat_m[::2], flat_m[1::2], strict=False))).reshape(-1, 2)


def _of_result(result: Result) -> Layout:
    picture = result.picture
    assert picture
    ground_m = picture.mounted.grounds_m[-1] if picture.mounted else _lowest_ground_m(result, picture)
    items = [*_servers(result, picture, ground_m), *_panel(result, picture, ground_m), *_sites(result, ground_m)]
    road = _road(picture)
    road = road if result.best else replace(road, without_panels=None)
    return Layout(
        items, road, _blocks(picture, ground_m), np.array(picture.area_m), picture.georeference, picture.credit
    )


def _lowest_ground_m(result: Result, picture: Picture) -> float:
    antenna_m = result.config.get("radio", {}).get("vehicle_antenna_height_m", 0)
    return min((task[2] - antenna_m for task in picture.tasks), default=0.0)


def _servers(result: Result, picture: Picture, ground_m: float) -> list[Item]:
    capacity, count = result.config.get("servers", {}).get("capacity"), len(picture.servers_m)
    capacities = capacity if isinstance(capacity, list) else [capacity] * count
    items = [
        Item("server", index, *at_m, ground_m, new=False, capacity=own)
        for index, (at_m, own) in enumerate(zip(picture.servers_m, capacities + [None] * count, strict=False))
    ]
    if not (mounted := picture.mounted):
        return items
    return [
        replace(item, ground_m=own_m, load=tasks / max(result.trace.instances, 1))
        for item, own_m, (tasks, _) in zip(items, mounted.grounds_m, mounted.by_server, strict=False)
    ]


def _panel(result: Result, picture: Picture, ground_m: float) -> list[Item]:
    if not (best := result.best):
        return []
    lead = best.rounded or best
    panel = Item("panel", 0, *picture.ris_m, lead.altitude_m or 0, ground_m, site=best.site)
    panel = replace(panel, tilt_deg=lead.tilt_deg or 0, azimuth_deg=lead.azimuth_deg or 0)
    if not (mounted := picture.mounted):
        return [panel]
    carried = [tasks for _, tasks in mounted.by_server]
    servers, load = tuple(np.flatnonzero(carried).tolist()), sum(carried) / max(result.trace.instances, 1)
    return [replace(panel, servers=servers, load=load, adds=lead.gain.throughput if lead.gain else None)]


def _sites(result: Result, ground_m: float) -> list[Item]:
    """Those that the panel is not at."""
    best = result.best
    ranked = [
        Item("site", rank, site.x_m, site.y_m, ground_m, ground_m, site=site.name, throughput=site.throughput)
        for rank, site in enumerate((best or result.results[0]).sites, 1)
    ]
    return [site for site in ranked if not best or site.site != best.site]


def _road(picture: Picture) -> Road:
    squares = picture.mounted.squares if picture.mounted else _sampled(picture)
    fates = {fate: np.array(counts, np.int64) for fate, counts in squares.fates.items()}
    nothing, without = np.zeros(len(squares.x_m), np.int64), squares.served_without_panel
    return Road(
        squares.side_m,
        np.column_stack([squares.x_m, squares.y_m]),
        np.array(squares.heading_deg, float),
        sum(fates.values(), nothing),
        fates.get("served", nothing) + fates.get("reflected", nothing),
        None if without is None else np.array(without, np.int64),
        fates,
    )


def _sampled(picture: Picture) -> Squares:
    """For a picture that has only its sample of tasks, which are taken to drive along the area."""
    area_m, tasks = np.array(picture.area_m), np.array(picture.tasks).reshape(-1, 4)
    headings_deg = np.full(len(tasks), heading(*(area_m[1] - area_m[0])))
    return squares_of(area_m, tasks[:, :2], headings_deg, tasks[:, 3].astype(np.int64), None)


def _blocks(picture: Picture, ground_m: float) -> list[Block]:
    details = picture.building_details or [("", ground_m, [])] * len(picture.buildings)
    return [
        block_of(name, top_m - own_m, [np.array(ring[:-1]) for ring in (outline, *holes)])
        for (top_m, outline), (name, own_m, holes) in zip(picture.buildings, details, strict=True)
    ]
