"""The site from the side."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from raise_cli.arrays import Floats, direction
from raise_cli.report.draw.marks import halo, label
from raise_cli.report.maps import look
from raise_cli.report.maps.layout import Item, Road
from raise_cli.report.maps.of_stored import layout_of
from raise_cli.report.words import FATE_NAMES
from raise_cli.stored.result import Picture, Result

_BUILDING: dict[str, Any] = {"facecolor": look.ROOF, "edgecolor": look.EAVES, "linewidth": 0.5}
_SERVER: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": look.INK, "label": "Server", "zorder": 6}
_PANEL: dict[str, Any] = {"markerfacecolor": look.SYMBOLS["panel"].fill, "markeredgecolor": look.INK, "zorder": 9}
_SECTION_M = 50  # buildings are cut this far to either side of the panel


def side_view(figure: Figure, result: Result) -> None:
    """Two elevations, along the area and across it through the panel, each above the fates of the tasks."""
    picture, layout = result.picture, layout_of(result)
    assert picture
    road, corners_m, servers_m = layout.road, layout.area_m, np.array(picture.servers_m)
    tasks_m, centre_m = np.array(picture.tasks).reshape(-1, 4)[:, :3], corners_m.mean(axis=0)
    ground_m = min(min(item.ground_m, item.z_m) for item in layout.items)
    bands_in = 0.2 * max(len(road.fates), 1)
    figure.set_size_inches(8, 3.1 + bands_in)
    grid = figure.subplots(2, 2, sharex="col", sharey="row", width_ratios=(2, 1), height_ratios=(2.2, bands_in))
    for (axes, bands), edge_m in zip(grid.T, corners_m[[1, 3]] - corners_m[0], strict=True):
        unit, across = edge_m / (np.linalg.norm(edge_m) or 1), axes is grid[0, 1]
        at_m = float((picture.ris_m - centre_m) @ unit)
        for top_m, start_m, end_m in _section(picture, unit) if across else []:
            axes.fill_between([at_m + start_m, at_m + end_m], ground_m, top_m, **_BUILDING)
        dots: dict[str, Any] = {"color": look.KERB, "markersize": 2, "rasterized": True, "label": "Vehicle's antenna"}
        axes.plot((tasks_m[:, :2] - centre_m) @ unit, tasks_m[:, 2], ".", **dots)
        axes.plot((servers_m[:, :2] - centre_m) @ unit, servers_m[:, 2], "s", **_SERVER)
        axes.axhline(ground_m, color="#555555", linewidth=0.8)
        axes.margins(0.05, 0.12)
        for panel in layout.panels:
            _panel(axes, panel, at_m, ground_m, unit if across else None)
        _bands(bands, road, (road.centres_m - centre_m) @ unit)
    names = FATE_NAMES | ({"served": "Served directly", "reflected": "Through the panel"} if result.physical else {})
    grid[1, 0].set_yticks(range(len(road.fates)), [label(names.get(fate, fate)) for fate in _order(road)], size=8)
    grid[1, 0].set(xlabel="Along the area, from its centre (m)", ylim=(max(len(road.fates), 1) - 0.5, -0.5))
    grid[1, 1].set(xlabel="Left of its axis (m)")
    grid[0, 0].set(ylabel="Altitude (m)")
    handles = grid[0, 0].get_legend_handles_labels()[0]
    if grid[0, 1].collections:
        handles.append(Patch(**_BUILDING, label="Building, in section"))
    figure.legend(handles=handles, loc="outside upper center", ncols=4).get_lines()[0].set_markersize(7)


def _order(road: Road) -> list[str]:
    return sorted(road.fates, key=lambda fate: fate not in ("served", "reflected"))


def _bands(axes: Axes, road: Road, places_m: Floats) -> None:
    """A band for each fate, whose thickness is its share of the tasks at that distance."""
    steps, step = np.unique(places_m // road.side_m, return_inverse=True)
    tasks = np.maximum(np.bincount(step, road.tasks), 1)
    for row, fate in enumerate(_order(road)):
        share = 0.85 * np.bincount(step, road.fates[fate]) / tasks
        colour = look.SYMBOLS[fate].fill if fate in look.SYMBOLS else look.SERVED
        axes.bar((steps + 0.5) * road.side_m, share, road.side_m, row - share / 2, color=colour)
        axes.axhline(row, color=look.ROAD, linewidth=0.5, zorder=0)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)


def _panel(axes: Axes, panel: Item, at_m: float, ground_m: float, unit: Floats | None) -> None:
    """The panel on its mast. Given the view's direction, an arrow shows where it faces."""
    place_m, (down, level) = (at_m, panel.z_m), direction(panel.tilt_deg or 0)
    axes.plot([at_m, at_m], [ground_m, panel.z_m], color="#555555", linewidth=0.8, linestyle=":")
    axes.plot(*place_m, "D", markersize=7, label="Panel", **_PANEL)
    if unit is None:
        text = axes.annotate(
            f"{panel.z_m:g} m, tilted {panel.tilt_deg:g}°", place_m, (8, 3), textcoords="offset points"
        )
        text.set(path_effects=halo(2), fontweight="bold", zorder=10)
        return
    normal = np.array([level * (panel.facing @ unit), -down])
    tip_m = tuple(place_m + 0.5 * max(panel.z_m - ground_m, 4) * normal)
    axes.annotate("", tip_m, place_m, arrowprops={"arrowstyle": "-|>", "color": "black"}, annotation_clip=False)


def _section(picture: Picture, left: Floats) -> list[tuple[float, float, float]]:
    """Where the vertical plane through the panel and across the road cuts buildings: top, from and to."""
    cuts = []
    for top_m, outline in picture.buildings:
        offsets = np.array(outline).reshape(-1, 2) - picture.ris_m
        along, side = offsets @ [left[1], -left[0]], offsets @ left
        crossing = np.flatnonzero((along[:-1] > 0) != (along[1:] > 0))
        way = along[crossing] / (along[crossing] - along[crossing + 1])
        at_m = np.sort(side[crossing] + way * (side[crossing + 1] - side[crossing]))
        pairs = zip(at_m[::2], at_m[1::2], strict=False)
        cuts += [(top_m, start, end) for start, end in pairs if start < _SECTION_M and end > -_SECTION_M]
    return cuts
