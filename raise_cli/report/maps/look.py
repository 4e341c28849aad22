"""How a layout looks: its colours, symbols and views. The figure and the page's script both draw exactly this.

No meaning rests on hue alone. The road darkens steadily as its share falls, and every symbol has a shape of its own.
"""

from dataclasses import dataclass, replace

import numpy as np

from raise_cli.arrays import Floats, Ints, direction
from raise_cli.errors import printable
from raise_cli.report.maps.layout import Item, Layout, Road
from raise_cli.report.words import FATE_NAMES

INK, LAND, KERB, ROAD, ROOF, EAVES = "#1b1f24", "#fbfaf7", "#8e98a3", "#e3e7eb", "#e9e4da", "#b9b2a5"
WATER, RAILS, NAME = "#cfe5e3", "#6e7781", "#39414a"
#: From no task served to all, in equal steps.
RAMP = ("#74121e", "#ab3648", "#b2689f", "#94a3dc", "#a5d8f0")
SERVED = "#56b4e9"
MARKS_APART_PX = 13  # a mark closer than this to another is left out
ROOMY_PX = 110  # items that are closer than this on average are drawn smaller, and at last panels lose their tags
RAILS_M = 2.0  # about the length of a sleeper
LANE_M = 3.0  # traffic is drawn this wide where it strays from the carriageways
NAMES_APART_PX = 13  # a line of text, and its halo
NAME_REPEAT_PX = 420  # a street is named two or three times across a screen
NAME_ASIDE_M = 15.0  # further from its street, a name could be taken for that of the next
NAME_OVERHANG = 1.2  # a name may be this much longer than its stretch
_YELLOW = "#f7df2e"
_NOTABLE = 0.25  # the share of a square's tasks that earns it a mark
_NUMBERED_SITES = 5


@dataclass(frozen=True)
class Symbol:
    """Corners lie around the origin, with +y the way it faces. The radius is in CSS pixels."""

    label: str
    corners: tuple[tuple[float, float], ...]
    fill: str
    edge: str
    radius_px: float
    shade: str | None = None  # of the road under it, where that goes with it


def loss_label(fate: str) -> str:
    return f"Lost: {FATE_NAMES.get(fate, fate).lower()}"


def _polygon(sides: int, first_deg: float = 0, inner: float = 1) -> tuple[tuple[float, float], ...]:
    """With every other corner at `inner`, which makes a star."""
    reach = np.where(np.arange(sides) % 2, inner, 1)
    x, y = direction(first_deg + 360 * np.arange(sides) / sides)
    return tuple(zip((reach * x).round(2).tolist(), (reach * y).round(2).tolist(), strict=True))


def _band(label: str, shade: str) -> Symbol:
    return Symbol(label, (), shade, shade, 0, shade)


_DISC, _SQUARE = _polygon(16), _polygon(4, 45)
_HALF_ARROW = ((0.62, -0.2), (0.62, 0.14), (0.14, 0.14), (0.14, 0.5), (0.4, 0.5))
_ARROW = (*_HALF_ARROW, (0, 1.1), *((-x, y) for x, y in reversed(_HALF_ARROW)))
SYMBOLS = {
    "server": Symbol("Existing server", _SQUARE, "#ffffff", INK, 8),
    "new_server": Symbol("New server", _SQUARE, INK, "#ffffff", 9.5),
    "panel": Symbol("Panel, and the way it faces", _ARROW, _YELLOW, INK, 14),
    "site": Symbol("Other site", _DISC, "#ffffff", "#57606a", 4),
    "scarce": Symbol("Under half served", _polygon(8, 45, 0.3), "#ffffff", "#ffffff", 4, RAMP[1]),
    "helped": Symbol("Helped by a panel", _polygon(4), _YELLOW, INK, 4.5),
    "reflected": Symbol("Served through the panel", _polygon(4), _YELLOW, INK, 4.5),
    "weak_signal": Symbol(loss_label("weak_signal"), _DISC, "#57606a", "#57606a", 3.2),
    "blockage": Symbol(loss_label("blockage"), _polygon(3), "#e69f00", "#7a5400", 5),
    "buildings": Symbol(loss_label("buildings"), _polygon(8, 0, 0.4), "#d55e00", "#d55e00", 5.5),
    "vehicles": Symbol(loss_label("vehicles"), _polygon(3, 180), "#0072b2", "#0072b2", 5),
    "full_servers": Symbol(loss_label("full_servers"), _SQUARE, "#cc79a7", "#7d3a5f", 4.5),
    "shared_surface": Symbol(loss_label("shared_surface"), _polygon(4), "#009e73", "#009e73", 5),
}
SYMBOLS["late"] = replace(SYMBOLS["scarce"], label="Under half in time")
_BY_LAW = "Through or round buildings, by the statistical law"
#: How a server's signal arrives, by the kinds of model/links.py. The shades darken in this order.
PATHS = {
    "none": _band("Not reached", ROAD),
    "panel": Symbol("By a panel", _polygon(4), _YELLOW, INK, 4.5, "#efcb1f"),
    "los": Symbol("In sight", _DISC, "#ffffff", INK, 2.6, SERVED),
    "reflected": Symbol("Reflected", _polygon(3), "#ffffff", INK, 4.8, "#009e73"),
    "corner": Symbol("Round a corner", _SQUARE, "#ffffff", INK, 4, "#a84400"),
    "statistical": Symbol(_BY_LAW, _polygon(8, 0, 0.35), "#ffffff", "#ffffff", 4.5, "#46327e"),
}
_RAILS = Symbol("Rails", ((-1, -0.15), (1, -0.15), (1, 0.15), (-1, 0.15)), "#ffffff", RAILS, 10)
_WATER = _band("Water", WATER)
LINK = "Link to its server"


@dataclass(frozen=True, eq=False)
class View:
    """One state of the map. A road without `shares` is grey. `marks` has the squares that bear each symbol."""

    title: str
    shares: Floats | None
    marks: dict[str, Ints]
    panels: bool = True


def views_of(layout: Layout) -> dict[str, View]:
    """Those of "with", "without" and "causes" that the layout has the counts for. A run has a view for each policy."""
    road, count = layout.road, len(layout.panels)
    if road.by_policy:
        own = {printable(name): _shares(road, counts) for name, counts in road.by_policy.items()}
        return {
            f"policy {at}" if at else "with": View(name, shares, _squares({"late": shares < 0.5}))
            for at, (name, shares) in enumerate(own.items())
        }
    noun, shares = "panels" if count > 1 else "the panel", _shares(road, road.served)
    marks = {"scarce": shares < 0.5}
    if road.without_panels is not None:
        name = "reflected" if "reflected" in road.fates else "helped"
        marks[name] = _shares(road, road.fates.get("reflected", road.served - road.without_panels)) >= _NOTABLE
        marks["scarce"] &= ~marks[name]
    views = {"with": View(f"With {noun}" if count else "Tasks served", shares, _squares(marks))}
    if road.without_panels is not None:
        shares = _shares(road, road.without_panels)
        views["without"] = View(f"Without {noun}", shares, _squares({"scarce": shares < 0.5}), panels=False)
    if road.fates:
        views["causes"] = View("Why tasks are lost", None, _causes(road))
    return views


def share_words(road: Road) -> str:
    return "Tasks in time (%)" if road.by_policy else "Tasks served (%)"


def _shares(road: Road, counts: Ints) -> Floats:
    return np.clip(counts / np.maximum(road.tasks, 1), 0, 1)


def _squares(marks: dict[str, np.ndarray]) -> dict[str, Ints]:
    """The rarest mark comes first, so that it is the last to be crowded out."""
    rarest = sorted(marks, key=lambda name: marks[name].sum())
    return {name: np.flatnonzero(marks[name]) for name in rarest if marks[name].any()}


def _causes(road: Road) -> dict[str, Ints]:
    """The commonest cause of loss, on each square that loses a notable share."""
    lost = {fate: counts for fate, counts in road.fates.items() if fate in SYMBOLS and fate != "reflected"}
    if not lost or not len(road.tasks):
        return {}
    commonest, notable = np.argmax(list(lost.values()), axis=0), _shares(road, road.tasks - road.served) >= _NOTABLE
    return _squares({fate: notable & (commonest == index) for index, fate in enumerate(lost)})


def colours_of(view: View, road: Road) -> list[str]:
    """Of each square."""
    if view.shares is None:
        return [ROAD] * len(road.tasks)
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in RAMP])
    mixed = [np.interp(view.shares, np.linspace(0, 1, len(RAMP)), channel) for channel in stops.T]
    return [f"#{bytes(rgb).hex()}" for rgb in np.column_stack(mixed).round().astype(int).tolist()]


def symbol_name(item: Item) -> str:
    return "new_server" if item.kind == "server" and item.new else item.kind


def tag_of(item: Item, layout: Layout) -> str:
    """The short text beside an item."""
    if item.kind == "site":
        return str(item.number) if layout.panels and item.number <= _NUMBERED_SITES and item.throughput else ""
    return f"{item.kind[0].upper()}{item.number}" if item.cost is not None or item.kind == "server" else ""


def legend_of(layout: Layout, views: list[View]) -> list[Symbol]:
    """The symbols that some of these views show."""
    panels = any(view.panels for view in views)
    used = {symbol_name(item) for item in layout.items if panels or item.kind == "server"}
    used |= {name for view in views for name in view.marks}
    symbols = {name: symbol for name, symbol in SYMBOLS.items() if name in used}
    if "server" in symbols and all(item.cost is None for item in layout.items):
        symbols["server"] = replace(symbols["server"], label="Server")
    ground = {_band("Road with no task", ROAD): layout.carriageways_m, _RAILS: layout.rails_m, _WATER: layout.water_m}
    return [*symbols.values(), *(symbol for symbol, drawn in ground.items() if drawn)]


def north_of(layout: Layout) -> tuple[str, float]:
    """The compass's letter, and its azimuth: true north if the frame has a place on Earth, and otherwise +y."""
    x_m, y_m = layout.bounds_m.mean(axis=0)
    bearing_deg = layout.bearing_deg(x_m, y_m, 0)
    return ("+y", 0.0) if bearing_deg is None else ("N", -bearing_deg)
