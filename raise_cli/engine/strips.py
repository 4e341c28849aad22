"""The kernel for a grid: every tilt at one altitude, with the tilts in the inner, vectorised loops."""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.completion import STRICT, completes
from raise_cli.engine.hop import facing, gain, look
from raise_cli.engine.jit import Record, helper, inlined, kernel
from raise_cli.engine.layout import SIGHT
from raise_cli.engine.link import blockage_odds, close_call, deciding_level, dependable, farthest_m2, in_range
from raise_cli.engine.matching import match, match_greedily
from raise_cli.engine.world import Positions, Scratch, World, private

#: Tilts for one call, at most: this keeps a Strip in the processor's cache.
TILTS = 256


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
    changed: Ints
    server_peaks: Floats
    seats: Ints
    sights: Record
    odds: Floats


def strip_for(world: World, cells: int) -> Strip:
    vehicles, servers = int(np.diff(world.first_vehicle).max(initial=1)), len(world.servers)
    return Strip(
        private((servers, TILTS)),
        private(TILTS),
        private(TILTS),
        private((vehicles, len(world.words), TILTS), np.int64),
        private(TILTS, np.int64),
        private(TILTS, np.int64),
        private(servers),
        private((vehicles + 1, 2), np.int64)[:, 0],  # strided as in boxes.py, so that both use one compiled `match`
        private(cells, SIGHT),
        private(2 * cells),
    )


@helper
def fan_servers(world: World, sights: Record, altitude: float, fan: Fan, gains: Floats) -> None:
    """Fill in each server's sight, and its gain times the link budget at each tilt."""
    for server in range(len(world.servers)):
        point, sight = world.servers[server], sights[server]
        look(world.physics, point, altitude, sight)
        level = facing(point, fan.east, fan.north) * sight.level
        for tilt in range(len(fan.cos)):
            gains[server, tilt] = world.physics.budget * gain(level, sight.rise, fan.cos[tilt], fan.sin[tilt])


@kernel
def served_at_altitude(
    world: World, scratch: Scratch, strip: Strip, altitude: float, fan: Fan, greedy: Positions | None, totals: Ints
) -> None:
    """Add the tasks served at each tilt, over all instances, to `totals`."""
    physics, tilts, server_sights = world.physics, len(fan.cos), scratch.server_sights[0]
    fan_servers(world, server_sights, altitude, fan, strip.server_gains)
    best_server = 0.0
    for server in range(len(world.servers)):
        peak = 0.0
        for tilt in range(tilts):
            peak = max(peak, strip.server_gains[server, tilt])
        strip.server_peaks[server] = dependable(physics, peak, server_sights[server].los)
        best_server = max(best_server, strip.server_peaks[server])
    limit_m2 = farthest_m2(physics, best_server)

    for instance in range(len(world.first_vehicle) - 1):
        first, end = world.first_vehicle[instance], world.first_vehicle[instance + 1]
        changed, kept = strip.changed, 0
        for tilt in range(tilts):
            changed[tilt] = 0
        for vehicle in range(first, end):
            first_cell, end_cell = world.first_cell[vehicle], world.first_cell[vehicle + 1]
            if in_range(world.cells, first_cell, end_cell, altitude, altitude, limit_m2) or greedy is not None:
                linked = _judge_vehicle(world, scratch, strip, altitude, fan, vehicle, strip.masks[kept])
                strip.seats[kept] = -1
                kept += linked or greedy is not None

        served, seats = 0, strip.seats[:kept]
        for tilt in range(tilts if kept else 0):
            if changed[tilt]:
                masks = strip.masks[:kept, :, tilt]
                if greedy is None:
                    served = match(masks, world.words, world.capacities, seats, scratch.matching)
                else:
                    antennas = greedy.antennas[first:]
                    served = match_greedily(
                        masks, world.words, world.capacities, seats, scratch.matching, antennas, greedy.servers, None
                    )
            totals[tilt] += served


@inlined
def _judge_vehicle(
    world: World, scratch: Scratch, strip: Strip, altitude: float, fan: Fan, vehicle: int, masks: Ints
) -> bool:
    """Fill in a vehicle's masks at each tilt and mark the tilts where they change. False if they are all empty."""
    physics, tilts, cos, sin = world.physics, len(fan.cos), fan.cos, fan.sin
    start, end = world.first_cell[vehicle], world.first_cell[vehicle + 1]
    cells, sights, odds = world.cells[start:end], strip.sights[: end - start], strip.odds[: 2 * (end - start)]
    weakest, strongest, unsure, gains = strip.weakest, strip.strongest, strip.unsure, scratch.gains[0]

    peak = 0.0
    for cell in range(len(cells)):
        sight = sights[cell]
        look(physics, cells[cell], altitude, sight)
        sight.level *= facing(cells[cell], fan.east, fan.north)
        peak = max(peak, sight.level * sight.level + sight.rise * sight.rise)
    peak *= np.sqrt(peak)
    blockage_odds(sights, odds)

    fanned, linked = False, 0
    for word in range(len(world.words)):
        mask = masks[word]
        for tilt in range(tilts):
            mask[tilt] = 0
        for server in range(64 * word, min(64 * word + 64, len(world.servers))):
            if strip.server_peaks[server] * peak < physics.least_snr:
                continue
            server_los, server_gains = scratch.server_sights[0, server].los, strip.server_gains[server]
            index, factor, certain = deciding_level(physics, odds, server_los)
            level = world.levels[2 * start + index]
            if strip.server_peaks[server] * peak < level.short:
                continue
            if not fanned:
                fanned = True
                for tilt in range(tilts):
                    weakest[tilt], strongest[tilt] = np.inf, 0.0
                for cell in range(len(cells)):
                    ahead, rise = sights[cell].level, sights[cell].rise
                    for tilt in range(tilts):
                        value = gain(ahead, rise, cos[tilt], sin[tilt])
                        weakest[tilt], strongest[tilt] = min(weakest[tilt], value), max(strongest[tilt], value)

            bit, short, enough = 1 << (server & 63), level.short / factor, level.enough / factor if certain else np.inf
            remaining = 0
            for tilt in range(tilts):
                sure = server_gains[tilt] * weakest[tilt] >= enough
                doubt = (server_gains[tilt] * strongest[tilt] >= short) & ~sure
                mask[tilt] |= bit if sure else 0
                unsure[tilt] = doubt
                remaining += doubt
            tilt = -1
            for _ in range(remaining):
                tilt += 1
                while not unsure[tilt]:
                    tilt += 1
                for cell in range(len(cells)):
                    gains[cell] = gain(sights[cell].level, sights[cell].rise, cos[tilt], sin[tilt])
                verdict = close_call(cells, gains, weakest[tilt], strongest[tilt], server_gains[tilt] * factor, level)
                feasible = verdict > 0
                if verdict == 0 or (feasible and not certain):
                    feasible = completes(
                        physics, cells, sights, gains, server_gains[tilt], server_los, STRICT, scratch.sums
                    )
                mask[tilt] |= bit if feasible else 0

        if fanned:
            changed = strip.changed
            changed[0] |= mask[0]
            linked |= mask[0]
            for tilt in range(tilts - 1):
                changed[tilt + 1] |= mask[tilt + 1] ^ mask[tilt]
                linked |= mask[tilt + 1]
    return linked != 0
