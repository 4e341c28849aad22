"""Throughput over altitude and tilt."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from raise_cli.report.draw.marks import THROUGHPUT, halo, label, method_style
from raise_cli.stored.result import Result


def landscape(figure: Figure, result: Result) -> None:
    assert result.picture
    grid, best, axes = result.picture.landscape, result.best, figure.subplots()
    throughput = np.array(grid.served) / max(result.trace.instances, 1)
    floor = (result.without_panel or 0) if result.physical else 0
    tilts, altitudes = (_edges(values) for values in (grid.tilts_deg, grid.altitudes_m))
    axes.set(xlabel="Tilt (°)", ylabel="Altitude (m)", xlim=tilts[[0, -1]], ylim=altitudes[[0, -1]])
    if throughput.max() > floor + 1e-9:
        mesh = axes.pcolormesh(tilts, altitudes, throughput, cmap="viridis", vmin=floor, rasterized=True)
        figure.colorbar(mesh, label=f"{THROUGHPUT}\n{floor:.3f} without the panel" if floor else THROUGHPUT)
    else:
        words = f"adds to the {floor:.3f} tasks\nper instance of direct links" if floor else "serves a task"
        axes.text(0.5, 0.5, f"No placement on this grid\n{words}", transform=axes.transAxes, ha="center", va="center")
        axes.set_facecolor("#f0f0f0")
    if not best:
        return
    here = [entry for entry in result.results if entry.site == best.site and entry.altitude_m is not None]
    places = np.array([(entry.tilt_deg, entry.altitude_m) for entry in here]) / [np.ptp(tilts), np.ptp(altitudes)]
    for order, entry in enumerate(here):
        mark, covered = method_style(entry.method), (np.hypot(*(places[:order] - places[order]).T) < 0.04).sum()
        axes.plot(
            [entry.tilt_deg or 0],
            [entry.altitude_m or 0],
            linestyle="none",
            marker=mark["marker"],
            markersize=8 + 2.5 * covered,  # methods often agree, and then their outlines nest
            markerfacecolor="none" if covered else mark["color"],
            markeredgecolor=mark["color"],
            markeredgewidth=0.9,
            path_effects=halo(1.8),
            label=label(entry.method),
            zorder=10 - order,
            clip_on=False,
        )
    if lead := best.rounded:
        ring: dict[str, Any] = {"markersize": 17, "mfc": "none", "mec": "black", "markeredgewidth": 0.9}
        axes.plot(lead.tilt_deg, lead.altitude_m, "o", label="to mount", clip_on=False, path_effects=halo(1.8), **ring)
    columns = len(here) + 1 if len(here) < 5 else 4
    legend = figure.legend(loc="outside upper center", ncols=columns, handletextpad=0, columnspacing=0.6)
    for line in legend.get_lines():
        line.set_markersize(7)


def _edges(centres: list[float]) -> np.ndarray:
    half = (centres[1] - centres[0]) / 2 if len(centres) > 1 else 0.5
    return np.append(np.array(centres) - half, centres[-1] + half)
