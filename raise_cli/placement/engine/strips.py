"""The kernel for a grid: every tilt at one altitude, with the tilts in the inner, vectorised loops."""

import math
from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, fmin, helper, inlined, kernel
from raise_cli.placement.engine.completion import STRICT, ServerHop, TaskHops
from raise_cli.placement.engine.hop import facing, from_root, look
from raise_cli.placement.engine.layout import LOW, SIGHT
from raise_cli.placement.engine.link import (
    CriticalStep,
    blockage_cdf,
    critical_gain,
    critical_step,
    farthest_m2,
    in_range,
    rounding_margin,
    settle_unsure,
)
from raise_cli.placement.engine.matching import match, match_greedily
from raise_cli.placement.engine.packed import Packed, Positions, Scratch, private

#: Tilts for one call, at most: this keeps a Strip in the processor's cache.
TILTS = 256
_WORTH_SPREADING = 6  # unsure tilts of one link; fewer do not repay the pass over all tilts that spreading takes


class Fan(NamedTuple):
    """Some tilts at one azimuth."""

    cos: Floats
    sin: Floats
    east: float
    north: float


class Strip(NamedTuple):
    """One thread's working memory for a Fan. The last axis of the first six is the tilt."""

    server_gains: Floats
    weakest: Floats
    strongest: Floats
    masks: Ints
    unsure: Ints
    changed: Ints  # whether the links differ from those at the tilt before
    server_peaks: Floats
    seats: Ints
    sights: Record
    cdf: Floats


def strip_for(view: Packed, cells: int) -> Strip:
    tasks, servers = int(np.diff(view.first_task).max(initial=1)), len(view.servers)
    return Strip(
        private((servers, TILTS)),
        private(TILTS),
        private(TILTS),
        private((tasks, len(view.words), TILTS + 8), np.int64),  # staggered, since a matching reads down a column
        private(TILTS, np.int64),
        private(TILTS, np.int64),
        private(servers),
        private((tasks + 1, 2), np.int64)[:, 0],  # strided as in boxes.py, so that both use one compiled `match`
        private(cells, SIGHT),
        private(2 * cells),
    )


@helper
def aim(physics: Record, point: Record, altitude_m: float, fan: Fan, sight: Record) -> None:
    """Fill in a sight, with the fan's azimuth and the obstacles taken into its level and rise."""
    look(physics, point, altitude_m, sight)
    sight.level = facing(point, fan.east, fan.north) * sight.level * sight.kept
    sight.rise *= sight.kept


@inlined
def aim_cells(physics: Record, cells: Record, altitude_m: float, fan: Fan, sights: Record) -> float:
    """The same for a task's cells. Returns the most gain that any of them has at any tilt."""
    peak = 0.0
    for cell in range(len(cells)):
        sight = sights[cell]
        aim(physics, cells[cell], altitude_m, fan, sight)
        peak = max(peak, sight.level * sight.level + sight.rise * sight.rise)
    return from_root(math.sqrt(peak), physics.pattern_power)


@inlined
def tilted(sight: Record, fan: Fan, tilt: int, pattern_power: float) -> float:
    """The gain of a hop that has been aimed, at one of the fan's tilts."""
    return from_root(sight.level * fan.cos[tilt] + sight.rise * fan.sin[tilt], pattern_power)


@helper
def aim_servers(view: Packed, sights: Record, altitude_m: float, fan: Fan, gains: Floats) -> None:
    """Fill in each server's sight, and its ServerHop gain at each tilt."""
    physics = view.physics
    for server in range(len(view.servers)):
        sight = sights[server]
        aim(physics, view.servers[server], altitude_m, fan, sight)
        for tilt in range(len(fan.cos)):
            gains[server, tilt] = physics.snr_scale * tilted(sight, fan, tilt, physics.pattern_power)


@kernel
def served_at_altitude(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, greedy: Positions | None, totals: Ints
) -> None:
    """Add the tasks served at each tilt, over all instances, to `totals`."""
    tilts, changed = len(fan.cos), strip.changed
    limit_m2 = look_at_servers(view, scratch, strip, altitude_m, fan)
    for instance in range(len(view.first_task) - 1):
        first, kept = view.first_task[instance], 0
        for tilt in range(tilts):
            changed[tilt] = tilt == 0
        for task in range(first, view.first_task[instance + 1]):
            start, end = view.first_cell[task], view.first_cell[task + 1]
            near, wanted = in_range(view.cells, start, end, altitude_m, altitude_m, limit_m2), greedy is not None
            for word in range(len(view.words)):
                wanted |= view.fixed[task, word] != 0
            if near or wanted:
                fill_masks(strip.masks[kept], view.fixed[task], tilts)
            if near:
                wanted |= _judge_task(view, scratch, strip, altitude_m, fan, task, strip.masks[kept])
            strip.seats[kept] = -1
            kept += wanted

        served, seats = 0, strip.seats[:kept]
        for tilt in range(tilts if kept else 0):
            if changed[tilt]:
                masks = strip.masks[:kept, :, tilt]
                if greedy is None:
                    served = match(masks, view.words, view.capacities, seats, scratch.matching)
                else:
                    antennas_m, servers_m = greedy.antennas_m[first:], greedy.servers_m
                    served = match_greedily(
                        masks, view.words, view.capacities, seats, scratch.matching, antennas_m, servers_m, None
                    )
            totals[tilt] += served


@helper
def look_at_servers(view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan) -> float:
    """Fill in the servers' hops. Returns the squared distance beyond which no cell is of use."""
    aim_servers(view, scratch.server_sights[LOW], altitude_m, fan, strip.server_gains)
    best_server = 0.0
    for server in range(len(view.servers)):
        peak = 0.0
        for tilt in range(len(fan.cos)):
            peak = max(peak, strip.server_gains[server, tilt])
        strip.server_peaks[server] = critical_gain(view.physics, peak, scratch.server_sights[LOW, server].los)
        best_server = max(best_server, strip.server_peaks[server])
    return farthest_m2(view.physics, best_server)


@inlined
def fill_masks(masks: Ints, fixed: Ints, tilts: int) -> None:
    for word in range(len(fixed)):
        mask, value = masks[word], fixed[word]
        for tilt in range(tilts):
            mask[tilt] = value


@inlined
def _judge_task(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, task: int, masks: Ints
) -> bool:
    """Add a task's links through the panel to its masks, and mark the tilts where they change. False if it has none."""
    physics, start, end = view.physics, view.first_cell[task], view.first_cell[task + 1]
    cells, sights, cdf = view.cells[start:end], strip.sights[: end - start], strip.cdf[: 2 * (end - start)]
    peak = aim_cells(physics, cells, altitude_m, fan, sights)
    blockage_cdf(sights, cdf)

    filled = False
    for server in range(len(view.servers)):
        possible, critical = screen_link(view, scratch, strip, task, server, peak)
        if not possible:
            continue
        if not filled:
            filled = True
            extreme_gains(sights, fan, physics.pattern_power, strip.weakest, strip.strongest)
        unsure = _judge_tilts(strip, len(fan.cos), server, critical, masks[server >> 6])
        if unsure:
            _settle_tilts(physics, scratch, strip, fan, cells, server, critical, peak, unsure, masks[server >> 6])

    linked, changed = 0, strip.changed
    for word in range(len(view.words) if filled else 0):
        mask = masks[word]
        linked |= mask[0]
        for tilt in range(len(fan.cos) - 1):
            changed[tilt + 1] |= mask[tilt + 1] ^ mask[tilt]
            linked |= mask[tilt + 1]
    return linked != 0


@inlined
def screen_link(
    view: Packed, scratch: Scratch, strip: Strip, task: int, server: int, peak: float
) -> tuple[bool, CriticalStep]:
    """Whether a link, unless fixed, may be feasible at some tilt, and its critical step. `peak` is from aim_cells."""
    best_snr = strip.server_peaks[server] * peak
    if best_snr < view.physics.least_snr or view.fixed[task, server >> 6] >> (server & 63) & 1:
        return False, CriticalStep(0.0, 0.0, 0.0, 0.0, False)
    start, end = 2 * view.first_cell[task], 2 * view.first_cell[task + 1]
    server_los = scratch.server_sights[LOW, server].los
    critical = critical_step(view.physics, strip.cdf[: end - start], view.thresholds[start:end], server_los)
    return best_snr >= critical.short_snr, critical


@inlined
def extreme_gains(sights: Record, fan: Fan, power: float, weakest: Floats, strongest: Floats) -> None:
    """Fill in the gains of a task's weakest and strongest cell at each tilt."""
    cos, sin = fan.cos, fan.sin
    level, rise = sights[0].level, sights[0].rise
    for tilt in range(len(cos)):  # until the last loop, these are roots
        weakest[tilt] = strongest[tilt] = level * cos[tilt] + rise * sin[tilt]
    for cell in range(1, len(sights)):
        level, rise = sights[cell].level, sights[cell].rise
        for tilt in range(len(cos)):
            root = level * cos[tilt] + rise * sin[tilt]
            weakest[tilt], strongest[tilt] = fmin(weakest[tilt], root), -fmin(-strongest[tilt], -root)
    for tilt in range(len(cos)):
        weakest[tilt], strongest[tilt] = from_root(weakest[tilt], power), from_root(strongest[tilt], power)


@inlined
def _judge_tilts(strip: Strip, tilts: int, server: int, critical: CriticalStep, mask: Ints) -> int:
    """Set a server's bit at each tilt where its link is surely feasible. Marks and counts the unsure tilts."""
    weakest, strongest, unsure, server_gains = strip.weakest, strip.strongest, strip.unsure, strip.server_gains[server]
    short = critical.short_snr / critical.server_factor
    enough = critical.enough_snr / critical.server_factor if critical.suffices else np.inf
    bit, remaining = 1 << (server & 63), 0
    for tilt in range(tilts):
        sure = server_gains[tilt] * weakest[tilt] >= enough
        doubt = (server_gains[tilt] * strongest[tilt] >= short) & ~sure
        mask[tilt] |= bit if sure else 0
        unsure[tilt] = doubt
        remaining += doubt
    return remaining


@inlined
def _settle_tilts(
    physics: Record,
    scratch: Scratch,
    strip: Strip,
    fan: Fan,
    cells: Record,
    server: int,
    critical: CriticalStep,
    peak: float,
    remaining: int,
    mask: Ints,
) -> None:
    """Settle the `remaining` unsure tilts, each time by judging the middle one of their first run."""
    sights, gains, unsure = strip.sights[: len(cells)], scratch.gains[LOW], strip.unsure[: len(fan.cos)]
    server_gains, server_los = strip.server_gains[server], scratch.server_sights[LOW, server].los
    spreading, start, ratio = remaining >= _WORTH_SPREADING, 0, 0.0
    if spreading:
        ratio = rounding_margin(physics, len(cells), peak * strip.server_peaks[server] / critical.server_factor)
    while remaining > 0:  # each pass settles a tilt or more
        while not unsure[start]:
            start += 1
        end = start + 1
        while spreading and end < len(unsure) and unsure[end]:
            end += 1
        tilt = (start + end) >> 1
        for cell in range(len(cells)):
            gains[cell] = tilted(sights[cell], fan, tilt, physics.pattern_power)
        hops = TaskHops(cells, sights, gains, strip.weakest[tilt], strip.strongest[tilt])
        hop = ServerHop(server_gains[tilt], server_los)
        feasible = settle_unsure(physics, hops, hop, critical, STRICT, scratch.tables)
        bit = feasible << (server & 63)
        mask[tilt] |= bit
        unsure[tilt], remaining = 0, remaining - 1
        if spreading:
            remaining -= _spread(sights, fan, physics.pattern_power, server_gains, tilt, ratio, bit, unsure, mask)


@helper
def _spread(
    sights: Record,
    fan: Fan,
    power: float,
    server_gains: Floats,
    judged: int,
    ratio: float,
    bit: int,
    unsure: Ints,
    mask: Ints,
) -> int:
    """Pass a success on to the tilts at which every cell is stronger, or a failure to those at which all are weaker.

    The first and the last cell speak for those between. `bit` is 0 for a failure. Returns the number of tilts settled.
    """
    first, last, settled = sights[0], sights[len(sights) - 1], 0
    sign, scale = (1.0, server_gains[judged] * ratio) if bit else (-1.0, server_gains[judged] / ratio)
    first_snr, last_snr = scale * tilted(first, fan, judged, power), scale * tilted(last, fan, judged, power)
    for tilt in range(len(unsure) if min(first_snr, last_snr) > 0 else 0):
        first_lead = sign * (server_gains[tilt] * tilted(first, fan, tilt, power) - first_snr)
        last_lead = sign * (server_gains[tilt] * tilted(last, fan, tilt, power) - last_snr)
        follows = unsure[tilt] & (first_lead >= 0) & (last_lead >= 0)
        mask[tilt] |= bit if follows else 0
        unsure[tilt] ^= follows
        settled += follows
    return settled
