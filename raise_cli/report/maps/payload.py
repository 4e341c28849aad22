"""A layout and its look as the JSON that the page's script reads. Positions are relative to the map's centre."""

from dataclasses import asdict
from typing import Any

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.errors import printable
from raise_cli.report.maps import look
from raise_cli.report.maps.layout import Item, Layout, Road
from raise_cli.report.words import address, exactly, rounded

_COLOURS = ("INK", "LAND", "KERB", "ROAD", "ROOF", "EAVES", "WATER", "RAILS", "NAME")


def payload_of(layout: Layout) -> dict[str, Any]:
    road, bounds_m, views = layout.road, layout.bounds_m, list(look.views_of(layout).values())
    centre_m = bounds_m.mean(axis=0)

    def flat(points_m: Floats) -> list[float]:
        return (points_m - centre_m).round(1).ravel().tolist()

    return {
        "size": np.ptp(bounds_m, axis=0).tolist(),
        "north": look.north_of(layout),
        "colours": {name.lower(): getattr(look, name) for name in _COLOURS},
        "naming": {
            "apart": look.NAMES_APART_PX,
            "repeat": look.NAME_REPEAT_PX,
            "overhang": look.NAME_OVERHANG,
            "aside": look.NAME_ASIDE_M,
        },
        "widths": {"rails": look.RAILS_M, "lane": look.LANE_M},
        "marksApart": look.MARKS_APART_PX,
        "roomy": look.ROOMY_PX,
        "ramp": look.RAMP,
        "words": {
            "share": look.share_words(road),
            "link": look.LINK,
            "when": "the run" if road.by_policy else "all instances",
        },
        "symbols": {name: asdict(symbol) for name, symbol in look.SYMBOLS.items()},
        "paths": {kind: asdict(symbol) for kind, symbol in look.PATHS.items()},
        "road": {
            "side": road.side_m,
            "width": road.width_m,
            "centres": flat(road.centres_m),
            "headings": road.headings_deg.tolist(),
            "order": np.argsort(road.tasks, kind="stable").tolist(),
            "tasks": road.tasks.tolist(),
            "counts": _counts(road, views),
        },
        "views": [_view(layout, view) for view in views],
        "blocks": [
            [printable(block.name), round(block.height_m, 1), *map(flat, block.rings_m)] for block in layout.blocks
        ],
        "carriageways": list(map(flat, layout.carriageways_m)),
        "water": list(map(flat, layout.water_m)),
        "rails": list(map(flat, layout.rails_m)),
        "streets": [[name, *flat(ends_m)] for name, ends_m in layout.streets],
        "items": [_item(layout, item, centre_m) for item in layout.items],
    }


def _counts(road: Road, views: list[look.View]) -> list[tuple[str, list[int]]]:
    """The lines of a square's note."""
    if road.by_policy:
        return [(f"In time under {printable(name)}", values.tolist()) for name, values in road.by_policy.items()]
    counts = {"Served": road.served}
    if road.without_panels is not None:
        pairs = zip(views, (road.served, road.without_panels), strict=False)
        counts = {f"Served {view.title.lower()}": served for view, served in pairs}
    if (reflected := road.fates.get("reflected")) is not None:
        counts |= {"Direct": road.served - reflected, "Through the panel": reflected}
    for fate, values in road.fates.items():
        if fate not in ("served", "reflected"):
            counts[printable(look.loss_label(fate))] = values
    return [(name, values.tolist()) for name, values in counts.items()]


def _view(layout: Layout, view: look.View) -> dict[str, Any]:
    return {
        "title": view.title,
        "colours": look.colours_of(view, layout.road),
        "graded": view.shares is not None,
        "marks": {name: squares.tolist() for name, squares in view.marks.items()},
        "panels": view.panels,
        "legend": list(map(asdict, look.legend_of(layout, [view]))),
    }


def _item(layout: Layout, item: Item, centre_m: Floats) -> dict[str, Any]:
    tag = look.tag_of(item, layout)
    title = f"Site of rank {item.number}" if item.kind == "site" else f"{item.kind.capitalize()} {tag}".strip()
    return {
        "kind": item.kind,
        "symbol": look.symbol_name(item),
        "at": [item.x_m - centre_m[0], item.y_m - centre_m[1], max(item.z_m - item.ground_m, 0)],
        "azimuth": item.azimuth_deg,
        "servers": item.servers,
        "reach": item.reach,
        "tag": tag,
        "title": f"{title} (new)" if item.kind == "server" and item.new else title,
        "facts": [(name, value) for name, value in _facts(layout, item).items() if value],
    }


def _facts(layout: Layout, item: Item) -> dict[str, str]:
    """The lines of an item's note."""

    def tasks(value: float | None) -> str:
        return "" if value is None else f"{rounded(value, 2)} tasks per instance"

    return {
        "Site": printable(item.site or ""),
        "Street": address(item.street, item.cross_street),
        "Mounted on": printable(item.mounted_on or ""),
        "Position": f"x {item.x_m:.1f} m, y {item.y_m:.1f} m",
        "Altitude": "" if item.kind == "site" else f"{item.z_m:g} m",
        "Tilt": exactly(item.tilt_deg, "° down"),
        "Azimuth": "" if item.azimuth_deg is None else f"{item.azimuth_deg:g}° from +y",
        "Server": ", ".join(look.tag_of(layout.items[index], layout) for index in item.servers),
        "Capacity": "" if item.capacity is None else f"{item.capacity} tasks at once",
        "Carries": tasks(item.load),
        "Adds": tasks(item.adds),
        "Other site": f"{printable(other['site'])}, losing {tasks(other['loses'])}"
        if (other := item.alternative)
        else "",
        "Throughput": tasks(item.throughput),
        "Cost": f"{item.cost:g}" if item.cost else "",
    }
