"""The tasks that each candidate panel links to its server: model/plans.py, compiled, for thousands of sites."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raise_cli.arrays import Floats, Ints, direction
from raise_cli.kernels import jit
from raise_cli.kernels.jit import Record, helper, kernel, lowest_bit
from raise_cli.model.plans import beam_radio
from raise_cli.placement.engine.hop import from_root, gain_at, look
from raise_cli.placement.engine.layout import BOX, POINT, SIGHT, physics_of
from raise_cli.placement.engine.link import farthest_m2
from raise_cli.placement.engine.packed import private
from raise_cli.planning.sites import Sites
from raise_cli.scene.scene import Scene
from raise_cli.sight.grid import Grid, Points, Vehicles
from raise_cli.sight.viewshed import SERVERS, TASKS, Viewshed, look_around, look_over_vehicles_at, viewshed_for

Tasks = NDArray[np.int32]

#: The columns of a table of candidates. SIZE is the number of its tasks.
SITE, POSE, SERVER, SIZE = range(4)

_FIRST_ROWS, _FIRST_LINKS = 1 << 12, 1 << 20
_ROUNDING = 1e-9


class Setting(NamedTuple):
    """What all threads read."""

    physics: Record
    cell_share: Floats
    travel_m: float  # no cell lies farther from its task's first
    vehicles: Vehicles
    servers: Points
    servers_m: Floats
    first_direct: Ints  # server s reaches `direct[first_direct[s] : first_direct[s + 1]]` without a panel
    direct: Tasks
    origins_m: Floats  # where each site looks from
    at_m: Floats
    usable: int  # the first so many servers may be given panels
    altitudes_m: Floats
    tilts: Floats  # site, tilt, and its sine and cosine
    azimuths: Floats  # site, azimuth, and its east and north


class _Work(NamedTuple):
    """One thread's memory."""

    apart_m2: Floats  # the squared horizontal distance of each task in sight
    indirect: Ints  # the tasks in sight and in range that do not reach the server directly
    bits: Ints  # pose, and a bit for each of those
    boxes: Record  # for each orientation
    server_gains: Floats  # the same
    points: Record  # the cells of one task, and last the server
    sights: Record
    sizes: Ints  # for each pose


def setting_of(
    scene: Scene, beams: int, direct: tuple[Ints, Tasks], sites: Sites, origins_m: Floats, usable: int
) -> Setting:
    tilts, azimuths = (np.stack(direction(angles_deg), axis=-1) for angles_deg in (sites.tilts_deg, sites.azimuths_deg))
    demand, sight = scene.demand, scene.sight
    physics = physics_of(beam_radio(scene.radio, beams), demand.upload)
    indexed = sight.vehicles(np.nanmin(sites.altitudes_m)), sight.indexed(scene.server_ends_m), scene.servers_m
    of_sites = origins_m, sites.at_m, usable, sites.altitudes_m, tilts, azimuths
    return Setting._make([physics, demand.cell_share, demand.travel_m, *indexed, *direct, *of_sites])


class Linker:
    """One thread's means of linking sites."""

    def __init__(self, setting: Setting, grid: Grid) -> None:
        turns, tasks = setting.tilts.shape[1] * setting.azimuths.shape[1], len(grid.task_row)
        poses, points = setting.altitudes_m.shape[1] * turns, int(np.diff(grid.first_cell).max(initial=0)) + 1
        work = _Work(
            *(np.zeros(tasks), np.zeros(tasks, np.int64), private((poses, tasks // 64 + 1), np.int64)),
            *(private(turns, BOX), private(turns), private(points, POINT), private(points, SIGHT)),
            private(poses, np.int64),
        )
        self._inputs = setting, grid, viewshed_for(grid, len(setting.servers_m)), work
        self._rows, self._tasks = np.empty((_FIRST_ROWS, 4), np.int64), np.empty(_FIRST_LINKS, np.int32)

    def link(self, start: int, end: int) -> tuple[Ints, Tasks]:
        """The candidates of a run of sites, and the tasks of each in turn."""
        while True:
            rows, links = jit.call(_link_sites, *self._inputs, start, end, self._rows, self._tasks)
            if rows <= len(self._rows) and links <= len(self._tasks):
                return self._rows[:rows].copy(), self._tasks[:links].copy()
            self._rows, self._tasks = np.empty((2 * rows, 4), np.int64), np.empty(2 * links, np.int32)


@kernel
def _link_sites(
    setting: Setting, grid: Grid, view: Viewshed, work: _Work, start: int, end: int, rows: Ints, tasks: Tasks
) -> tuple[int, int]:
    """Returns how many rows and tasks there are, even if they did not fit."""
    used_rows = used_tasks = 0
    for site in range(start, end):
        x_m, y_m, top_m = setting.origins_m[site, 0], setting.origins_m[site, 1], -math.inf
        for altitude_m in setting.altitudes_m[site]:
            top_m = altitude_m if altitude_m > top_m else top_m
        look_around(grid, setting.servers, view, x_m, y_m, top_m, math.inf)
        if not view.counts[SERVERS]:
            continue
        _orient(setting, site, work.boxes)
        for index in range(view.counts[TASKS]):
            antenna_m, at_m = grid.cells_m[grid.first_cell[view.tasks[index]]], setting.at_m[site]
            view.over_vehicles_from_m[view.tasks[index]] = math.nan if setting.physics.vehicle_root < 1 else -math.inf
            work.apart_m2[index] = (antenna_m[0] - at_m[0]) ** 2 + (antenna_m[1] - at_m[1]) ** 2
        for server in view.servers[: view.counts[SERVERS]]:
            if server >= setting.usable:
                continue
            words = (_link_poses(setting, grid, view, work, site, server) + 63) >> 6
            for pose in range(len(work.sizes)):
                size = work.sizes[pose]
                if not size or _dominated(work, pose, words):
                    continue
                if used_rows < len(rows) and used_tasks + size <= len(tasks):
                    row = rows[used_rows]
                    row[SITE], row[POSE], row[SERVER], row[SIZE] = site, pose, server, size
                    _list_tasks(work.bits[pose, :words], work.indirect, tasks[used_tasks:])
                used_rows, used_tasks = used_rows + 1, used_tasks + size
    return used_rows, used_tasks


@helper
def _orient(setting: Setting, site: int, boxes: Record) -> None:
    azimuths = setting.azimuths.shape[1]
    for turn in range(len(boxes)):
        box, tilt, azimuth = boxes[turn], setting.tilts[site, turn // azimuths], setting.azimuths[site, turn % azimuths]
        box.sin_low, box.cos_low, box.east, box.north = tilt[0], tilt[1], azimuth[0], azimuth[1]


@helper
def _link_poses(setting: Setting, grid: Grid, view: Viewshed, work: _Work, site: int, server: int) -> int:
    """Fill in the bits and the size of every pose, for one server. Returns the number of indirect tasks."""
    physics, boxes, gains, bits, sizes = setting.physics, work.boxes, work.server_gains, work.bits, work.sizes
    points, sights, share, turns = work.points, work.sights, setting.cell_share, len(work.boxes)
    x_m, y_m, clear_from_m = setting.at_m[site, 0], setting.at_m[site, 1], view.clear_from_m
    _place(points[-1], setting.servers_m[server], x_m, y_m, clear_from_m[len(share) + server], -math.inf)
    look(physics, points[-1], points[-1].z_m, sights[-1])  # from where the server is nearest
    strongest = physics.snr_scale * from_root(sights[-1].strength, physics.pattern_power)
    within_m = math.sqrt(farthest_m2(physics, strongest)) + setting.travel_m
    count = _find_indirect(setting, view, server, work, within_m * within_m)
    for task in work.indirect[:count]:
        if math.isnan(view.over_vehicles_from_m[task]):  # most tasks in sight never need this
            look_over_vehicles_at(
                grid, setting.vehicles, view, setting.origins_m[site, 0], setting.origins_m[site, 1], task
            )
    for pose in range(len(sizes)):
        sizes[pose] = 0
        for word in range((count + 63) >> 6):
            bits[pose, word] = 0
    enough_snr = math.expm1(physics.efficiency) * (1 + _ROUNDING)
    for level in range(setting.altitudes_m.shape[1]):
        altitude_m = setting.altitudes_m[site, level]
        best = _aim_at_server(physics, work, altitude_m)
        if not best > 0:
            continue
        range_m = math.sqrt(farthest_m2(physics, best))
        for index in range(count):
            task = work.indirect[index]
            first, cells, near = grid.first_cell[task], grid.first_cell[task + 1] - grid.first_cell[task], False
            for cell in range(cells):
                over_m = view.over_vehicles_from_m[task]
                _place(points[cell], grid.cells_m[first + cell], x_m, y_m, clear_from_m[first + cell], over_m)
                near |= points[cell].reach_m <= range_m
            if not near:
                continue
            for cell in range(cells):
                look(physics, points[cell], altitude_m, sights[cell])
            for turn in range(turns):
                if gains[turn] > 0 and _finishes(
                    physics, points, sights, boxes[turn], share[first : first + cells], gains[turn], enough_snr
                ):
                    bits[level * turns + turn, index >> 6] |= 1 << (index & 63)
                    sizes[level * turns + turn] += 1
    return count


@helper
def _find_indirect(setting: Setting, view: Viewshed, server: int, work: _Work, within_m2: float) -> int:
    """A task that reaches the server directly has no use for its panels."""
    direct, at, end, count = setting.direct, setting.first_direct[server], setting.first_direct[server + 1], 0
    for index in range(view.counts[TASKS]):
        if work.apart_m2[index] <= within_m2:
            task = view.tasks[index]
            while at < end and direct[at] < task:
                at += 1
            if at == end or direct[at] != task:
                work.indirect[count] = task
                count += 1
    return count


@helper
def _place(point: Record, at_m: Floats, x_m: float, y_m: float, clear_from_m: float, over_vehicles_m: float) -> None:
    dx, dy = at_m[0] - x_m, at_m[1] - y_m
    point.reach_m, point.z_m = math.sqrt(dx * dx + dy * dy), at_m[2]
    per_m = 1 / max(point.reach_m, 1e-300)
    point.east, point.north = dx * per_m, dy * per_m
    point.clear_from_m, point.over_vehicles_from_m = clear_from_m, over_vehicles_m


@helper
def _aim_at_server(physics: Record, work: _Work, altitude_m: float) -> float:
    """Fill in the SNR of a task's hop of gain 1, for each orientation that the site has. Returns the greatest."""
    best, point, sight = 0.0, work.points[-1], work.sights[-1]
    if math.isnan(altitude_m):
        return best
    look(physics, point, altitude_m, sight)
    for turn in range(len(work.boxes)):
        box = work.boxes[turn]
        missing = math.isnan(box.east + box.cos_low)
        work.server_gains[turn] = 0.0 if missing else physics.snr_scale * gain_at(physics, point, sight, box)
        best = max(best, work.server_gains[turn])
    return best


@helper
def _finishes(
    physics: Record, points: Record, sights: Record, box: Record, shares: Floats, scale: float, enough_snr: float
) -> bool:
    """Equation 13 of docs/model.md, at the wanted draw. The weakest and the strongest cell settle most uploads."""
    weakest, strongest = math.inf, 0.0
    for cell in range(len(shares)):
        gain = gain_at(physics, points[cell], sights[cell], box)
        weakest, strongest = min(weakest, gain), max(strongest, gain)
    if scale * weakest >= enough_snr or scale * strongest < physics.least_snr:
        return scale * weakest >= enough_snr
    total = 0.0
    for cell in range(len(shares)):
        total += shares[cell] * math.log1p(scale * gain_at(physics, points[cell], sights[cell], box))
    return total >= physics.efficiency


@helper
def _dominated(work: _Work, pose: int, words: int) -> bool:
    """Whether another pose has all its tasks and more, or the same and comes first. A site takes only one of them."""
    bits, sizes = work.bits, work.sizes
    for other in range(len(sizes)):
        if sizes[other] > sizes[pose] or (sizes[other] == sizes[pose] and other < pose):
            word = 0
            while word < words and not bits[pose, word] & ~bits[other, word]:
                word += 1
            if word == words:
                return True
    return False


@helper
def _list_tasks(bits: Ints, indirect: Ints, out: Tasks) -> None:
    count = 0
    for word in range(len(bits)):
        left = bits[word]
        while left:
            out[count] = indirect[64 * word + lowest_bit(left)]
            left, count = left & (left - 1), count + 1
