"""Kernels that give real numbers, not counts: the sum rate, and each link's probability or need."""

import math

from raise_cli.arrays import Floats
from raise_cli.engine.completion import STRICT, completes, completion
from raise_cli.engine.hop import facing, gain, look
from raise_cli.engine.jit import kernel
from raise_cli.engine.logarithm import log1p
from raise_cli.engine.sharing import least_need
from raise_cli.engine.strips import Fan, Strip, fan_servers
from raise_cli.engine.world import Scratch, World


@kernel
def sum_rate_at_altitude(
    world: World, scratch: Scratch, strip: Strip, altitude: float, fan: Fan, totals: Floats
) -> None:
    """Add the expected ln(1 + SNR) of all links, at each tilt, to `totals`."""
    nlos, sight, gains = world.physics.nlos, strip.sights[0], strip.strongest
    fan_servers(world, scratch.server_sights[0], altitude, fan, strip.server_gains)
    for vehicle in range(len(world.first_cell) - 1):
        point = world.cells[world.first_cell[vehicle]]
        look(world.physics, point, altitude, sight)
        level, rise = facing(point, fan.east, fan.north) * sight.level, sight.rise
        for tilt in range(len(totals)):
            gains[tilt] = gain(level, rise, fan.cos[tilt], fan.sin[tilt])
        for server in range(len(world.servers)):
            server_los, server_gains = scratch.server_sights[0, server].los, strip.server_gains[server]
            both, neither = sight.los * server_los, (1 - sight.los) * (1 - server_los)
            one = sight.los * (1 - server_los) + (1 - sight.los) * server_los
            for tilt in range(len(totals)):
                snr = gains[tilt] * server_gains[tilt]
                totals[tilt] += both * log1p(snr) + one * log1p(snr * nlos) + neither * log1p(snr * nlos * nlos)


@kernel
def link_values(
    world: World, scratch: Scratch, strip: Strip, altitude: float, fan: Fan, as_needs: bool, first: int, out: Floats
) -> None:
    """Fill `out[vehicle - first, server]` with probabilities, or least array gains, at the fan's first tilt."""
    physics, gains = world.physics, scratch.gains[0]
    fan_servers(world, scratch.server_sights[0], altitude, fan, strip.server_gains)
    for row in range(len(out)):
        cells = world.cells[world.first_cell[first + row] : world.first_cell[first + row + 1]]
        sights = strip.sights[: len(cells)]
        for cell in range(len(cells)):
            look(physics, cells[cell], altitude, sights[cell])
            level = facing(cells[cell], fan.east, fan.north) * sights[cell].level
            gains[cell] = gain(level, sights[cell].rise, fan.cos[0], fan.sin[0])
        for server in range(len(world.servers)):
            server_gain, server_los = strip.server_gains[server, 0], scratch.server_sights[0, server].los
            work = scratch.sums
            if not as_needs:
                out[row, server] = completion(physics, cells, sights, gains, server_gain, server_los, work)
            elif completes(physics, cells, sights, gains, server_gain, server_los, STRICT, work):
                out[row, server] = least_need(
                    physics, cells, sights, gains, server_gain, server_los, STRICT, 1e-100, 1.0, 0.0, work
                )
            else:
                out[row, server] = math.inf
