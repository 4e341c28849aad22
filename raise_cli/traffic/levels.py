"""Telling a street from the tunnels under it and the bridges over it, by the z of the traffic alone."""

from dataclasses import dataclass

import numpy as np

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.config.area import Area
from raise_cli.feedback import log
from raise_cli.traffic.area import levelled_z_m, to_area_frame, within
from raise_cli.traffic.trace import Trace

HEADROOM_M = 2.5  # no road runs closer than this above another
STEEPEST = 0.25  # the rise, for each metre, that is still put down to a slope

_PATCH_M = 4.0  # about the width of a lane
_NEIGHBOURS_M = 10.0  # reaches past an empty patch to the next
_RAMP_M = 150.0  # how far a tunnel or bridge is followed from where it crosses a street
_NOISE_M = 0.3  # z on one patch of a street varies by less
_MARGIN_M = 1.2  # between a level's traffic and the z limits that are proposed for it
_LEAST_SHARE = 0.02  # fewer vehicles than this are stray records, not a level


@dataclass(frozen=True)
class Patches:
    """Small pieces of road: the mean x, y, z and one heading of each, and the piece that each vehicle is on."""

    centres_m: Floats
    heading_deg: Floats
    of_vehicle: Ints
    on_street: Bools
    noisy: bool  # z scatters too much to tell levels apart, as a GPS receiver's does


def patches_of(trace: Trace) -> Patches:
    """Cut the roads of a trace, which must have vehicles, into pieces."""
    squares = np.floor(np.column_stack([trace.x_m, trace.y_m]) / _PATCH_M)
    order = np.lexsort([trace.heading_deg, trace.z_m, *squares.T])
    starts = np.append(True, np.diff(squares[order], axis=0).any(axis=1) | (np.diff(trace.z_m[order]) > HEADROOM_M))
    patch = np.empty(trace.vehicles, np.int64)
    patch[order] = np.cumsum(starts) - 1
    sizes = np.bincount(patch)
    centres_m = np.column_stack([np.bincount(patch, values) / sizes for values in (trace.x_m, trace.y_m, trace.z_m)])
    scatter_m = abs(trace.z_m - centres_m[patch, 2])[sizes[patch] > 1]
    noisy = bool(len(scatter_m) and np.median(scatter_m) > _NOISE_M)
    on_street = np.ones(len(sizes), bool) if noisy else _on_street(centres_m)
    return Patches(centres_m, trace.heading_deg[order][starts], patch, on_street, noisy)


def on_street(trace: Trace) -> Bools:
    """Which vehicles are neither in a tunnel under other traffic nor on a bridge over it."""
    if is_flat(trace):
        return np.ones(trace.vehicles, bool)
    patches = patches_of(trace)
    return patches.on_street[patches.of_vehicle]


def is_flat(trace: Trace) -> bool:
    return not trace.vehicles or not np.ptp(trace.z_m)


def one_level(area: Area, trace: Trace) -> Area:
    """The area, with z limits around its street if it also holds traffic on another level."""
    inside = within(area, trace)
    if is_flat(inside) or (patches := patches_of(inside)).noisy:
        return area
    street = patches.on_street[patches.of_vehicle]
    graded = area.model_copy(update={"grade_percent": _grade_percent(area, patches.centres_m[patches.on_street])})
    z_m = levelled_z_m(graded, inside)
    rising_m = np.sort(z_m[street])
    bands = np.split(rising_m, np.flatnonzero(np.diff(rising_m) > HEADROOM_M) + 1)
    bands = [band for band in bands if len(band) >= _LEAST_SHARE * len(rising_m)] or bands
    band = bands[_preference(np.array([np.median(band) for band in bands]), patches.centres_m[:, 2]).argmax()]
    low_m, high_m = round(band[0] - _MARGIN_M, 1), round(band[-1] + _MARGIN_M, 1)
    if np.mean((z_m < low_m) | (z_m > high_m)) < _LEAST_SHARE:
        return area
    return graded.model_copy(update={"z_min_m": float(low_m), "z_max_m": float(high_m)})


def warn_of_levels(area: Area, trace: Trace) -> None:
    """Say so if an area without z limits counts the traffic of a tunnel or a bridge with that of its street."""
    if area.z_min_m is None and area.z_max_m is None and (street := one_level(area, trace)) != area:
        log.warning(
            "The area holds traffic on more than one level, and all of it counts. To keep the street alone, set "
            "area.z_min_m to %g, area.z_max_m to %g and area.grade_percent to %g.",
            *(street.z_min_m, street.z_max_m, street.grade_percent),
        )


def _preference(z_m: Floats, all_z_m: Floats) -> Floats:
    """Greatest for the level that is the street.

    A network without terrain has its streets at z = 0. Elsewhere it is the top level, which alone is surely open.
    """
    return -abs(z_m) if np.mean(abs(all_z_m) < 0.05) >= 0.2 else z_m


def _on_street(centres_m: Floats) -> Bools:
    """Where two levels meet, one is the street. Along the roads from there, the nearer of the two decides."""
    from scipy.spatial import KDTree

    pairs = KDTree(centres_m[:, :2]).query_pairs(_NEIGHBOURS_M, output_type="ndarray")
    steps_m = centres_m[pairs[:, 0]] - centres_m[pairs[:, 1]]
    apart_m, rise_m = np.hypot(steps_m[:, 0], steps_m[:, 1]), abs(steps_m[:, 2])
    stacked = pairs[rise_m > HEADROOM_M + STEEPEST * apart_m]
    if not len(stacked):
        return np.ones(len(centres_m), bool)
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    ranks = np.argsort(_preference(centres_m[:, 2], centres_m[:, 2])[stacked], axis=1, kind="stable")
    other, street = np.take_along_axis(stacked, ranks, axis=1).T
    joined = rise_m <= _NOISE_M + STEEPEST * apart_m
    roads = csr_matrix((apart_m[joined] + _NOISE_M, tuple(pairs[joined].T)), shape=(len(centres_m),) * 2)
    to_other_m, to_street_m = (
        dijkstra(roads, directed=False, indices=np.unique(ends), limit=_RAMP_M, min_only=True)
        for ends in (other, street)
    )
    kept = np.isinf(to_other_m) | (to_street_m < to_other_m)
    return kept if kept.any() else ~kept


def _grade_percent(area: Area, centres_m: Floats) -> float:
    """The median slope between patches that lie half of the road apart."""
    along_m, _ = to_area_frame(area, centres_m[:, 0], centres_m[:, 1])
    order, half = np.argsort(along_m, kind="stable"), len(along_m) // 2
    behind, ahead = order[:half], order[len(order) - half :]
    run_m, rise_m = along_m[ahead] - along_m[behind], centres_m[ahead, 2] - centres_m[behind, 2]
    slopes = rise_m[run_m > _PATCH_M] / run_m[run_m > _PATCH_M]
    return round(100 * float(np.clip(np.median(slopes), -1, 1)), 1) + 0.0 if len(slopes) else 0.0
