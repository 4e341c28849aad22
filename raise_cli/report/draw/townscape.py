"""The ground and the street names of a map as a figure."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from raise_cli.arrays import Floats
from raise_cli.report.draw.marks import halo
from raise_cli.report.maps import look
from raise_cli.report.maps.layout import Layout

_NAME_PT = 6.0


def path_of(rings_m: list[Floats]) -> Path:
    return Path.make_compound_path(*(Path(np.vstack([ring, ring[:1]]), closed=True) for ring in rings_m))


def ground(axes: Axes, layout: Layout, pt_per_m: float) -> PathPatch | None:
    """Draws the water, the carriageways and the rails. Returns the carriageways, if there are any."""
    if layout.water_m:
        axes.add_artist(PathPatch(path_of(layout.water_m), facecolor=look.WATER, linewidth=0, zorder=0.4))
    width_pt = max(look.RAILS_M * pt_per_m, 0.8)
    for colour, share, dashes in ((look.RAILS, 1, "-"), ("white", 0.5, (0, (6, 6)))):
        rails = LineCollection(layout.rails_m, colors=colour, linewidths=share * width_pt, linestyles=[dashes])
        axes.add_collection(rails, autolim=False).set(zorder=2)
    if not layout.carriageways_m:
        return None
    path = path_of(layout.carriageways_m)
    axes.add_artist(roads := PathPatch(path, facecolor=look.ROAD, linewidth=0, zorder=0.6))
    axes.add_artist(PathPatch(path, fill=False, edgecolor=look.KERB, linewidth=min(0.4, 0.6 * pt_per_m), zorder=1.5))
    return roads


def street_names(axes: Axes, layout: Layout, px_per_m: float, pt_per_px: float, taken_px: Floats) -> None:
    """By the rule of web/names.js. A name for which the font lacks a letter is left out."""
    font, apart_px = FontProperties(size=_NAME_PT), look.NAMES_APART_PX
    letters, placed = get_font(findfont(font)).get_charmap(), list[tuple[str, Floats]]()
    low_px, high_px = np.transpose([axes.get_xlim(), axes.get_ylim()]) * px_per_m + [[apart_px / 2], [-apart_px / 2]]
    aside_px = min(apart_px / 2 + np.clip(layout.road.width_m * px_per_m / 2, 2, 12), look.NAME_ASIDE_M * px_per_m)
    for name, ends_m in layout.streets:
        start_px, end_px = ends_m[ends_m[:, 0].argsort()] * px_per_m
        length_px = np.hypot(*(end_px - start_px))
        if length_px < 2 * apart_px or not all(ord(letter) in letters for letter in name):
            continue
        half_px = text_to_path.get_text_width_height_descent(name, font, False)[0] / pt_per_px / 2
        if length_px * look.NAME_OVERHANG < 2 * half_px:
            continue
        cos, sin = unit = (end_px - start_px) / length_px
        row_px = np.outer(np.linspace(-half_px, half_px, int(4 * half_px / apart_px) + 2), unit)
        steps = int(np.clip(length_px / 2 - half_px, 0, np.hypot(*(high_px - low_px))) / (2 * apart_px))
        for step in sorted(range(-steps, steps + 1), key=abs):
            at_px = (start_px + end_px) / 2 + 2 * apart_px * step * unit + aside_px * np.array([-sin, cos])
            discs_px = at_px + row_px
            if (
                ((discs_px < low_px) | (discs_px > high_px)).any()
                or any(name == other and np.hypot(*(at_px - its_px)) < look.NAME_REPEAT_PX for other, its_px in placed)
                or (np.linalg.norm(discs_px[:, None] - taken_px, axis=2) < apart_px).any()
            ):
                continue
            taken_px = np.vstack([taken_px, discs_px])
            placed.append((name, at_px))
            x_m, y_m = at_px / px_per_m
            text = axes.text(x_m, y_m, name, rotation=np.degrees(np.arctan2(sin, cos)), rotation_mode="anchor")
            text.set(ha="center", va="center", size=_NAME_PT, color=look.NAME, path_effects=halo(1.6), zorder=5.5)
