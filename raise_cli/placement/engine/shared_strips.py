"""The kernel for a grid on a shared surface, where every link's need changes at every tilt.

Each need is bracketed at all tilts at once, without a logarithm. The low ends give a count that cannot be beaten. If
its links also fit at their high ends, that is the count. Only otherwise are the needs worked out.
"""

from typing import NamedTuple

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined, kernel, lowest_bit
from raise_cli.model.assignment import SHARED_GAIN
from raise_cli.model.thresholds import SAFETY
from raise_cli.placement.engine.completion import STRICT
from raise_cli.placement.engine.layout import HIGH, LOW
from raise_cli.placement.engine.link import CriticalStep, blockage_cdf, in_range
from raise_cli.placement.engine.packed import Packed, Scratch, private
from raise_cli.placement.engine.rows import Side, feasible_among, task_hops
from raise_cli.placement.engine.sharing import NEED_SCALE, PRECISION, match_sharing
from raise_cli.placement.engine.strips import (
    Fan,
    Strip,
    aim_cells,
    extreme_gains,
    fill_masks,
    look_at_servers,
    screen_link,
    tilted,
)

# For one call: room for the default 91 tilts, and at most 64 MB of needs for each thread.
_MOST_TILTS, _MOST_NEEDS = 100, 2**22


class Brackets(NamedTuple):
    """One thread's working memory for an instance, beside a Strip. A row is a task that may have a link."""

    needs: Floats  # LOW or HIGH, row, server, tilt
    tasks: Ints  # row
    mean: Floats  # tilt: the arithmetic mean of one task's gains
    inverse_mean: Floats  # and that of their inverses
    reflected: Ints  # tilt: whether any row may have a link through the panel
    exact_needs: Floats  # as in boxes.py


def brackets_for(view: Packed) -> Brackets:
    tasks, servers = int(np.diff(view.first_task).max(initial=1)), len(view.servers)
    tilts = min(max(_MOST_NEEDS // max(tasks * servers, 1), 1), _MOST_TILTS)
    needs, exact_needs = private((2, tasks, servers, tilts)), private((2, tasks, servers))
    return Brackets(
        needs, private(tasks, np.int64), private(tilts), private(tilts), private(tilts, np.int64), exact_needs
    )


@kernel
def shared_at_altitude(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, brackets: Brackets, totals: Ints
) -> None:
    """Add the tasks served at each tilt, over all instances, to `totals`."""
    reflected, limit_m2 = brackets.reflected, look_at_servers(view, scratch, strip, altitude_m, fan)
    for instance in range(len(view.first_task) - 1):
        rows, without_panel = 0, -1
        for tilt in range(len(totals)):
            reflected[tilt] = 0
        for task in range(view.first_task[instance], view.first_task[instance + 1]):
            brackets.tasks[rows] = task
            linked = _set_fixed(view.fixed[task], len(totals), strip.masks[rows], brackets.needs[:, rows])
            start, end = view.first_cell[task], view.first_cell[task + 1]
            if in_range(view.cells, start, end, altitude_m, altitude_m, limit_m2):
                linked |= _bracket_task(view, scratch, strip, altitude_m, fan, brackets, rows)
            rows += linked

        seats = strip.seats[:rows]
        for tilt in range(len(totals) if rows else 0):
            if not reflected[tilt] and without_panel >= 0:
                totals[tilt] += without_panel
                continue
            masks = strip.masks[:rows, :, tilt]
            served = match_sharing(masks, brackets.needs[LOW, :, :, tilt], view, seats, scratch)
            if not _fit(seats, brackets.needs[HIGH, :, :, tilt]):
                _find_exact_needs(view, scratch, strip, altitude_m, fan, tilt, brackets, masks)
                served = match_sharing(masks, brackets.needs[LOW, :, :, tilt], view, seats, scratch)
            totals[tilt] += served
            without_panel = without_panel if reflected[tilt] else served


@inlined
def _set_fixed(fixed: Ints, tilts: int, masks: Ints, needs: Floats) -> bool:
    """Give a row its fixed links, which need nothing. Returns whether it has any."""
    fill_masks(masks, fixed, tilts)
    linked = False
    for word in range(len(fixed)):
        servers = fixed[word]
        while servers:
            server, linked = 64 * word + lowest_bit(servers), True
            servers &= servers - 1
            for tilt in range(tilts):
                needs[LOW, server, tilt] = needs[HIGH, server, tilt] = 0.0
    return linked


@inlined
def _bracket_task(
    view: Packed, scratch: Scratch, strip: Strip, altitude_m: float, fan: Fan, brackets: Brackets, row: int
) -> bool:
    """Add the links through the panel that a row may have, with their needs. False if it can have none."""
    physics, task = view.physics, brackets.tasks[row]
    start, end = view.first_cell[task], view.first_cell[task + 1]
    cells, sights, cdf = view.cells[start:end], strip.sights[: end - start], strip.cdf[: 2 * (end - start)]
    peak, filled = aim_cells(physics, cells, altitude_m, fan, sights), False
    blockage_cdf(sights, cdf)
    for server in range(len(view.servers)):
        possible, critical = screen_link(view, scratch, strip, task, server, peak)
        if not possible:
            continue
        if not filled:
            filled = True
            extreme_gains(sights, fan, physics.pattern_power, strip.weakest, strip.strongest)
            _mean_gains(cells, sights, fan, physics.pattern_power, brackets.mean, brackets.inverse_mean)
        _bracket_link(physics, strip, len(fan.cos), brackets, row, server, critical)
    return filled


@inlined
def _mean_gains(cells: Record, sights: Record, fan: Fan, power: float, mean: Floats, inverse_mean: Floats) -> None:
    for tilt in range(len(fan.cos)):
        mean[tilt] = inverse_mean[tilt] = 0.0
    for cell in range(len(cells)):
        sight, share = sights[cell], cells[cell].share
        for tilt in range(len(fan.cos)):
            gain = tilted(sight, fan, tilt, power)
            mean[tilt] += share * gain
            inverse_mean[tilt] += share / max(gain, 1e-300)


@inlined
def _bracket_link(
    physics: Record, strip: Strip, tilts: int, brackets: Brackets, row: int, server: int, critical: CriticalStep
) -> None:
    """`need_range` at each tilt, with the geometric mean replaced by the arithmetic and harmonic ones around it."""
    weakest, strongest, mean, inverse_mean = strip.weakest, strip.strongest, brackets.mean, brackets.inverse_mean
    low, high, server_gains = brackets.needs[LOW, row, server], brackets.needs[HIGH, row, server], strip.server_gains
    short = critical.short_snr / critical.server_factor * (1 - SAFETY)
    enough = critical.enough_snr / critical.server_factor * (1 + 2 * PRECISION) if critical.suffices else np.inf
    excess = critical.excess if physics.nlos_factor < 1 else 0.0
    for tilt in range(tilts):
        inverse_weakest = 1 / max(weakest[tilt], 1e-200)
        kept = max(1 - excess * (strongest[tilt] * inverse_weakest - 1), 1e-200)
        low[tilt] = short / (server_gains[server, tilt] * min(strongest[tilt], mean[tilt] / kept))
        high[tilt] = enough * min(inverse_weakest, inverse_mean[tilt] / kept) / server_gains[server, tilt]

    mask, reflected, bit = strip.masks[row, server >> 6], brackets.reflected, 1 << (server & 63)
    for tilt in range(tilts):
        possible = low[tilt] <= 1
        low[tilt] = max(np.floor(low[tilt] * NEED_SCALE), 1.0) / NEED_SCALE
        mask[tilt] |= bit if possible else 0
        reflected[tilt] |= possible


@inlined
def _fit(seats: Ints, needs: Floats) -> bool:
    """Whether the panel can meet the needs of some seats, even after each is rounded up."""
    spent, links = 0.0, 0
    for row in range(len(seats)):
        need = needs[row, seats[row]] if seats[row] >= 0 else 0.0
        spent, links = spent + need, links + (need != 0)
    return spent + links / NEED_SCALE <= (SHARED_GAIN if links > 1 else 1.0)


@helper
def _find_exact_needs(
    view: Packed,
    scratch: Scratch,
    strip: Strip,
    altitude_m: float,
    fan: Fan,
    tilt: int,
    brackets: Brackets,
    masks: Ints,
) -> None:
    """At one tilt, leave only the feasible links in the masks, and put their needs in place of the low ends."""
    physics, gains, exact = view.physics, scratch.gains[LOW], brackets.exact_needs
    for server in range(len(view.servers)):
        scratch.server_gains[LOW, server] = scratch.server_gains[HIGH, server] = strip.server_gains[server, tilt]
    for row in range(len(masks)):
        task = brackets.tasks[row]
        start, end = view.first_cell[task], view.first_cell[task + 1]
        cells, sights, cdf = view.cells[start:end], strip.sights[: end - start], strip.cdf[: 2 * (end - start)]
        for word in range(len(view.words)):
            servers = masks[row, word] ^ view.fixed[task, word]
            if not servers:
                continue
            aim_cells(physics, cells, altitude_m, fan, sights)
            blockage_cdf(sights, cdf)
            for cell in range(len(cells)):
                gains[cell] = tilted(sights[cell], fan, tilt, physics.pattern_power)
            side = Side(LOW, STRICT, task_hops(cells, sights, gains), cdf, view.thresholds[2 * start : 2 * end])
            servers = feasible_among(physics, scratch, side, word, servers, exact, row)
            masks[row, word] = servers | view.fixed[task, word]
            while servers:
                server = 64 * word + lowest_bit(servers)
                brackets.needs[LOW, row, server, tilt] = exact[LOW, row, server]
                servers &= servers - 1
