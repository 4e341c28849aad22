"""Kernels that give real numbers, not counts: the sum rate, and each link's probability or need."""

import math

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import kernel
from raise_cli.placement.engine.completion import STRICT, ServerHop, completes, completion
from raise_cli.placement.engine.hop import from_root
from raise_cli.placement.engine.layout import LOW
from raise_cli.placement.engine.logarithm import log1p
from raise_cli.placement.engine.packed import Packed, Scratch
from raise_cli.placement.engine.rows import task_hops
from raise_cli.placement.engine.sharing import least_need
from raise_cli.placement.engine.strips import Fan, Strip, aim, aim_servers, tilted


@kernel
def sum_rate_at_altitude(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, totals: Floats
) -> None:
    """Add the expected ln(1 + SNR) of all paths through the panel, at each tilt, to `totals`."""
    physics, sight, gains = view.physics, strip.sights[0], strip.strongest
    nlos, power, margin = physics.nlos_factor, physics.pattern_power, physics.margin
    aim_servers(view, scratch.server_sights[LOW], altitude_m, fan, strip.server_gains)
    for task in range(len(view.first_cell) - 1):
        aim(physics, view.cells[view.first_cell[task]], altitude_m, fan, sight)
        level, rise = sight.level, sight.rise
        for tilt in range(len(totals)):
            gains[tilt] = from_root(level * fan.cos[tilt] + rise * fan.sin[tilt], power) / margin
        for server in range(len(view.servers)):
            server_los, server_gains = scratch.server_sights[LOW, server].los, strip.server_gains[server]
            both, neither = sight.los * server_los, (1 - sight.los) * (1 - server_los)
            one = sight.los * (1 - server_los) + (1 - sight.los) * server_los
            for tilt in range(len(totals)):
                snr = gains[tilt] * server_gains[tilt]
                totals[tilt] += both * log1p(snr) + one * log1p(snr * nlos) + neither * log1p(snr * nlos * nlos)


@kernel
def link_values(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, as_needs: bool, first: int, out: Floats
) -> None:
    """Fill `out[task - first, server]` with probabilities, or needs, through the panel at the fan's first tilt."""
    physics, gains, tables = view.physics, scratch.gains[LOW], scratch.tables
    aim_servers(view, scratch.server_sights[LOW], altitude_m, fan, strip.server_gains)
    for row in range(len(out)):
        cells = view.cells[view.first_cell[first + row] : view.first_cell[first + row + 1]]
        sights = strip.sights[: len(cells)]
        for cell in range(len(cells)):
            aim(physics, cells[cell], altitude_m, fan, sights[cell])
            gains[cell] = tilted(sights[cell], fan, 0, physics.pattern_power)
        task = task_hops(cells, sights, gains)
        for index in range(len(view.servers)):
            server = ServerHop(strip.server_gains[index, 0], scratch.server_sights[LOW, index].los)
            if not as_needs:
                out[row, index] = completion(physics, task, server, tables)
            elif completes(physics, task, server, STRICT, tables):
                out[row, index] = least_need(physics, task, server, STRICT, (1e-100, 1.0), 0.0, tables)
            else:
                out[row, index] = math.inf
