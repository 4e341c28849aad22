"""A map as a figure. It is laid out by hand, in inches, since strokes on the road have widths in metres."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from raise_cli.arrays import Floats, direction
from raise_cli.report.draw.marks import halo, label
from raise_cli.report.draw.townscape import ground, path_of, street_names
from raise_cli.report.maps import look
from raise_cli.report.maps.layout import Layout, Road
from raise_cli.report.maps.look import SYMBOLS, Symbol, View

_WIDTH_IN, _TALLEST_IN, _GAP_IN, _TITLE_IN, _LEGEND_ROW_IN = 8.0, 6.6, 0.08, 0.26, 0.22
_PT_PER_PX = 0.65
_HALO = halo(2.2)
_LINK: dict[str, Any] = {"color": look.INK, "linewidth": 0.8, "linestyle": (0, (3, 2))}


def street_map(figure: Figure, make_layout: Callable[[], Layout], names: tuple[str, ...]) -> None:
    """The named views that the layout has, side by side or one under another, with one legend and one colour bar."""
    layout = make_layout()
    known = look.views_of(layout)
    views = [known[name] for name in names if name in known] or [known["with"]]
    size_m = np.ptp(layout.bounds_m, axis=0)
    columns = len(views) if size_m[0] < 1.6 * size_m[1] else 1
    rows, title_in = len(views) // columns, _TITLE_IN if len(views) > 1 or layout.road.by_policy else 0
    width_in = (_WIDTH_IN - _GAP_IN) / columns - _GAP_IN
    height_in = min(width_in * size_m[1] / size_m[0], _TALLEST_IN / rows)

    handles = _handles(layout, views)
    below_in = 2 * _GAP_IN + _LEGEND_ROW_IN * max(-(-len(handles) // 2), 2)
    total_in = below_in + rows * (height_in + title_in + _GAP_IN)
    figure.set_layout_engine("none")
    figure.set_size_inches(_WIDTH_IN, total_in)

    def add_axes(*box_in: float) -> Axes:
        return figure.add_axes(tuple(np.divide(box_in, (_WIDTH_IN, total_in) * 2)))

    for index, view in enumerate(views):
        row, column = divmod(index, columns)
        bottom_in = total_in - (row + 1) * (height_in + title_in + _GAP_IN)
        axes = add_axes(_GAP_IN + column * (width_in + _GAP_IN), bottom_in, width_in, height_in)
        _view(axes, layout, view, np.array([width_in, height_in]))
        title = f"Tasks in time under {label(view.title, 60)}" if layout.road.by_policy else view.title
        axes.set_title(title if title_in else "", loc="left", fontweight="bold", fontsize=10, pad=4)
    if layout.credit:
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1.5}
        credit = axes.text(0.995, 0.005, label(layout.credit, 120), transform=axes.transAxes, bbox=box)
        credit.set(ha="right", va="bottom", size=5, zorder=20)
    corner = 0, (below_in - 0.04) / total_in
    figure.legend(handles=handles, loc="upper left", bbox_to_anchor=corner, ncols=2, borderaxespad=0.2, columnspacing=1)
    if any(view.shares is not None for view in views):
        shades = ScalarMappable(Normalize(0, 100), LinearSegmentedColormap.from_list("share", look.RAMP))
        bar = figure.colorbar(shades, add_axes(_WIDTH_IN - 2.45, below_in - 0.38, 2.2, 0.11), orientation="horizontal")
        bar.ax.set_title(look.share_words(layout.road), size=8, pad=3)
        bar.ax.tick_params(labelsize=8, length=2)


def _view(axes: Axes, layout: Layout, view: View, size_in: Floats) -> None:
    bounds_m, road = layout.bounds_m, layout.road
    m_per_in = (np.ptp(bounds_m, axis=0) / size_in).max()
    low_m, high_m = bounds_m.mean(axis=0) + np.outer((-0.5, 0.5), size_in * m_per_in)
    axes.set(xlim=(low_m[0], high_m[0]), ylim=(low_m[1], high_m[1]), xticks=[], yticks=[], facecolor=look.LAND)
    axes.spines[:].set(visible=True, color=look.EAVES, linewidth=0.6)
    _road(axes, road, view, 72 / m_per_in, ground(axes, layout, 72 / m_per_in))
    blocks = sorted((block for block in layout.blocks if block.rings_m), key=lambda block: block.height_m)
    paths = [path_of(block.rings_m) for block in blocks]
    roofs = PathCollection(paths, facecolors=look.ROOF, edgecolors=look.EAVES, linewidths=0.3)
    axes.add_collection(roofs, autolim=False).set(zorder=0.5)
    px_per_m = 72 / m_per_in / _PT_PER_PX
    _marks(axes, road, view, px_per_m)
    items_px = _items(axes, layout, view, m_per_in / 72) / _PT_PER_PX
    street_names(axes, layout, px_per_m, _PT_PER_PX, _kept_clear(items_px, low_m * px_per_m, high_m * px_per_m))
    _scale_bar(axes, low_m, m_per_in, size_in[0])
    _compass(axes, *look.north_of(layout))


def _kept_clear(items_px: Floats, low_px: Floats, high_px: Floats) -> Floats:
    """Points around the items and their tags, and on the scale bar, the credit and the compass."""
    around_px = (items_px[:, None] + [(-6, -6), (-6, 6), (6, -6), (6, 6)]).reshape(-1, 2)
    across_px = np.arange(0, (high_px - low_px)[0], 10)
    foot_px = [(x, y) for x in across_px for y in ((6, 18, 30) if x < across_px[-1] / 4 else (6,))]
    return np.vstack([around_px, low_px + foot_px, high_px - [(22, 16), (22, 30), (22, 44)]])


def _road(axes: Axes, road: Road, view: View, pt_per_m: float, carriageways: PathPatch | None) -> None:
    """The kerb, then long strokes that close the gaps, then short ones that keep each square's own shade in sight.

    Where the carriageways are known, the strokes fill them, and only a lane's width is drawn beyond them.
    """
    order, width_pt = np.argsort(road.tasks, kind="stable"), max(road.width_m * pt_per_m, 2.5)
    centres_m, units = road.centres_m[order], road.units[order]
    colours = np.array(look.colours_of(view, road))[order].tolist()

    def strokes(reach: float, stroke_pt: float, shades: list[str], cap: str) -> LineCollection:
        ends_m = np.stack([centres_m - reach * road.side_m * units, centres_m + reach * road.side_m * units], axis=1)
        lines = LineCollection(list(ends_m), linewidths=stroke_pt, colors=shades, capstyle=cap, zorder=1)
        axes.add_collection(lines, autolim=False)
        return lines

    if carriageways:
        strokes(0.5, max(look.LANE_M * pt_per_m, 2), colours, "butt").set(zorder=0.55)
        for reach, sides in ((0.3, 1.4), (0.1, 0.8)):
            strokes(reach, sides * road.side_m * pt_per_m, colours, "round").set_clip_path(carriageways)
    else:
        strokes(0.4, width_pt + 0.9, [look.KERB], "round")
        strokes(0.4, width_pt, colours, "round")
        strokes(0.5, 0.8 * width_pt, colours, "butt")


def _marks(axes: Axes, road: Road, view: View, px_per_m: float) -> None:
    places_px, free = road.centres_m * px_per_m, np.ones(len(road.tasks), bool)
    scale = float(np.clip(px_per_m * road.width_m / 10, 0.65, 1))
    for name, squares in view.marks.items():
        kept = []
        for square in squares:
            if free[square]:
                kept.append(square)
                free &= np.hypot(*(places_px - places_px[square]).T) >= look.MARKS_APART_PX * scale
        axes.plot(*road.centres_m[kept].T, **_marker(SYMBOLS[name], scale=scale), zorder=4)


def _items(axes: Axes, layout: Layout, view: View, m_per_pt: float) -> Floats:
    """Returns the places of the items and their tags, in points."""
    for panel, server in layout.links if view.panels else []:
        axes.plot([panel.x_m, server.x_m], [panel.y_m, server.y_m], **_LINK, path_effects=halo(1.8, 0.8), zorder=5)
    room_px = np.sqrt(np.ptp(layout.bounds_m, axis=0).prod() / max(len(layout.items), 1)) / m_per_pt / _PT_PER_PX
    scale, crowded = float(np.clip(room_px / look.ROOMY_PX, 0.6, 1)), room_px < look.ROOMY_PX / 1.5
    shown = [item for item in layout.items if view.panels or item.kind == "server"]
    taken_pt = [item.at_m / m_per_pt for item in shown]
    for item, at_pt in zip(shown, list(taken_pt), strict=True):
        style = _marker(SYMBOLS[look.symbol_name(item)], item.azimuth_deg or 0, scale)
        axes.plot(item.x_m, item.y_m, **style, zorder={"site": 6, "panel": 7, "server": 8}[item.kind])
        if (tag := look.tag_of(item, layout)) and not (crowded and item.kind == "panel"):
            offset_pt = _clearest(at_pt, np.array(taken_pt), item.azimuth_deg) * (0.7 if item.kind == "site" else 1)
            taken_pt.append(at_pt + offset_pt)
            text = axes.annotate(tag, (item.x_m, item.y_m), tuple(offset_pt), textcoords="offset points", zorder=9)
            text.set(ha="center", va="center", size=7, weight="bold", path_effects=_HALO, color=look.INK)
    return np.reshape(taken_pt, (-1, 2))


def _clearest(at_pt: Floats, taken_pt: Floats, azimuth_deg: float | None) -> Floats:
    """Where a tag has most room: above its item if it can be, or behind a panel."""
    first_deg = 0 if azimuth_deg is None else azimuth_deg + 180
    offsets_pt = np.column_stack(direction(first_deg + np.array([0, 45, -45, 90, -90, 180]))) * (13, 10)
    apart_pt = np.linalg.norm(at_pt + offsets_pt[:, None] - taken_pt, axis=2)
    others = (taken_pt != at_pt).any(axis=1)
    return offsets_pt[apart_pt[:, others].min(axis=1, initial=14).argmax()]


def _marker(symbol: Symbol, azimuth_deg: float = 0, scale: float = 1) -> dict[str, Any]:
    corners = np.array([*symbol.corners, symbol.corners[0]])
    return {
        "marker": MarkerStyle(Path(corners, closed=True), transform=Affine2D().rotate_deg(-azimuth_deg)),
        "markersize": 2 * abs(corners).max() * symbol.radius_px * _PT_PER_PX * scale,
        "markerfacecolor": symbol.fill,
        "markeredgecolor": symbol.edge,
        "markeredgewidth": 0.8 if symbol.radius_px > 6 else 0.4,
        "linestyle": "none",
    }


def _handles(layout: Layout, views: list[View]) -> list[Any]:
    handles = []
    for symbol in look.legend_of(layout, views):
        marker = _marker(symbol, scale=0.8 if symbol.radius_px > 10 else 1) if symbol.corners else {}
        line = Line2D([], [], label=symbol.label, **marker)
        if symbol.shade:
            line.set(linestyle="-", linewidth=7, color=symbol.shade, solid_capstyle="butt")
        handles.append(line)
        if symbol == SYMBOLS["panel"] and layout.links:
            handles.append(Line2D([], [], label=look.LINK, **_LINK))
    return handles


def _scale_bar(axes: Axes, corner_m: Floats, m_per_in: float, width_in: float) -> None:
    most_m = m_per_in * width_in / 5
    power_m = 10 ** np.floor(np.log10(most_m))
    length_m = max(step * power_m for step in (1, 2, 5) if step * power_m <= most_m * 1.001)
    x_m, y_m = corner_m + 0.16 * m_per_in
    (bar,) = axes.plot([x_m, x_m + length_m], [y_m, y_m], color=look.INK, linewidth=2, solid_capstyle="butt")
    bar.set(path_effects=halo(4), zorder=20)
    text = axes.annotate(f"{length_m:,g} m", (x_m + length_m / 2, y_m), (0, 4), textcoords="offset points", zorder=20)
    text.set(ha="center", size=8, path_effects=_HALO)


def _compass(axes: Axes, letter: str, azimuth_deg: float) -> None:
    unit, corner = np.array(direction(azimuth_deg)), np.array([-14, -24])
    for text, offset_pt, style in (
        ("\N{UPWARDS ARROW}", corner, {"rotation": -azimuth_deg, "size": 15}),
        (letter, corner + 13 * unit, {"size": 8, "weight": "bold"}),
    ):
        note = axes.annotate(text, (1, 1), tuple(offset_pt), "axes fraction", "offset points", zorder=20)
        note.set(ha="center", va="center", path_effects=_HALO, **style)
