"""What a task is offered, and what becomes of it.

Tasks book in order of arrival and nobody overtakes, so a task's fate is known as it arrives, with no heap of events.
"""

import math

import numpy as np

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import Record, helper, inlined
from raise_cli.simulation.chance import shadowing
from raise_cli.simulation.layout import DROPPED, FIRST_PATH, IN_TIME, LATE, LOCAL, NO_SERVER, Queues, World

#: In bit/s/Hz: NR's highest modulation and coding.
MOST_EFFICIENCY = 7.4
_ENOUGH_DB = 10 * math.log10(2**MOST_EFFICIENCY - 1)


@helper
def efficiency(snr_db: float) -> float:
    """In bit/s/Hz."""
    return MOST_EFFICIENCY if snr_db >= _ENOUGH_DB else math.log2(1 + math.exp(snr_db * (math.log(10) / 10)))


@inlined
def rate_bps(world: World, seed: np.uint64, task: Record, server: int, panel: int, frame: int) -> float:
    """With its shadowing, and 0 while the path is not among the vehicle's best. A trip's last paths outlast it."""
    rules, paths = world.rules[0], world.paths[min(task.row + frame - task.frame, task.last_row)]
    for place in range(len(paths)):
        if paths[place].server == server and paths[place].panel == panel:
            draw = shadowing(world.keys[task.vehicle] ^ seed, server, panel, frame * rules.frame_s / rules.shadowing_s)
            return rules.bandwidth_hz * efficiency(paths[place].snr_db + paths[place].sigma_db * draw)
    return 0.0


@inlined
def uploaded_s(
    world: World, seed: np.uint64, task: Record, server: int, panel: int, now_s: float, by_s: float
) -> float:
    """When an upload that begins now ends. Infinite if that is after `by_s`."""
    frame_s, bits = world.rules[0].frame_s, world.kinds[task.kind].bits
    frame = max(int(now_s / frame_s), task.frame)
    while now_s < by_s:
        rate, end_s = rate_bps(world, seed, task, server, panel, frame), min((frame + 1) * frame_s, by_s)
        if bits <= rate * (end_s - now_s):
            return now_s + bits / rate
        bits, now_s, frame = bits - rate * (end_s - now_s), end_s, frame + 1
    return math.inf


@inlined
def offer_paths(world: World, queues: Queues, run: int, task: Record) -> int:
    """Fill in the offers from mean SNRs and exact waits. Returns how many paths the task has."""
    rules, kind, vehicle = world.rules[0], world.kinds[task.kind], queues.vehicles[run, task.vehicle]
    free_s, heads, first, now_s = queues.free_s[run], queues.heads[run], world.first_slot, task.arrival_s
    for place in range(world.paths.shape[1]):
        path, offer = world.paths[task.row, place], queues.offers[run, place]
        if path.server == NO_SERVER:
            return place
        server, beams = np.int64(path.server), rules.servers + path.panel
        offer.server, offer.panel, offer.snr_db, offer.sigma_db = server, path.panel, path.snr_db, path.sigma_db
        offer.seats = first[server + 1] - first[server]
        offer.free_seats = _free_slots(free_s[first[server] : first[server + 1]], heads[server], now_s)
        offer.seat_wait_s = max(free_s[first[server] + heads[server]] - now_s, 0.0)
        offer.beam_wait_s = max(free_s[first[beams] + heads[beams]] - now_s, 0.0) if path.panel >= 0 else 0.0
        offer.wait_s = max(offer.seat_wait_s, offer.beam_wait_s, vehicle.radio_free_s - now_s)
        offer.handover_s = 0.0 if vehicle.server == server or vehicle.server == NO_SERVER else rules.handover_s
        offer.upload_s = kind.bits / (rules.bandwidth_hz * efficiency(offer.snr_db))
        offer.latency_s = offer.wait_s + offer.handover_s + offer.upload_s + kind.server_s
    return world.paths.shape[1]


@inlined
def serve(world: World, queues: Queues, run: int, task: Record, action: int, fate: Record) -> None:
    """Book what the action needs, until the task is done or due. Times that do not apply are NaN."""
    rules, kind, vehicle = world.rules[0], world.kinds[task.kind], queues.vehicles[run, task.vehicle]
    due_s, start_s, sent_s, done_s = task.arrival_s + kind.deadline_s, math.inf, math.nan, math.inf
    fate.action, fate.server, fate.panel, fate.handover, fate.energy_j = action, NO_SERVER, -1, 0, 0.0
    if action == LOCAL:
        start_s = max(task.arrival_s, vehicle.processor_free_s)
        done_s = start_s + kind.local_s
        vehicle.processor_free_s = max(start_s, min(done_s, due_s))
        fate.energy_j = rules.local_w * (vehicle.processor_free_s - start_s)
    elif action >= FIRST_PATH:
        offer, free_s, heads = queues.offers[run, action - FIRST_PATH], queues.free_s[run], queues.heads[run]
        server, panel, first = offer.server, offer.panel, world.first_slot
        beams = rules.servers + panel
        start_s = max(task.arrival_s, vehicle.radio_free_s, free_s[first[server] + heads[server]])
        start_s = max(start_s, free_s[first[beams] + heads[beams]]) if panel >= 0 else start_s
        sending_s = start_s + offer.handover_s
        sent_s = uploaded_s(world, queues.cursors[run].seed, task, server, panel, sending_s, due_s)
        done_s, sent_s = sent_s + kind.server_s, min(sent_s, due_s)
        vehicle.radio_free_s = max(vehicle.radio_free_s, sent_s)
        _book(free_s, heads, first, server, min(done_s, due_s))
        if panel >= 0:
            _book(free_s, heads, first, beams, sent_s)
        fate.server, fate.panel, fate.energy_j = server, panel, rules.transmit_w * max(sent_s - sending_s, 0.0)
        if start_s < due_s:
            fate.handover, vehicle.server = vehicle.server != server and vehicle.server != NO_SERVER, server
    fate.outcome = DROPPED if action < LOCAL else IN_TIME if done_s <= due_s and start_s < due_s else LATE
    started = start_s < due_s
    fate.start_s, fate.uploaded_s, fate.finish_s = (
        (start_s, sent_s, min(done_s, due_s)) if started else (math.nan, math.nan, math.nan)
    )


@helper
def _free_slots(ring_s: Floats, head: int, now_s: float) -> int:
    low, size = 0, len(ring_s)
    high = size
    while low < high:
        middle = (low + high) >> 1
        if ring_s[head + middle if head + middle < size else head + middle - size] <= now_s:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _book(free_s: Floats, heads: Ints, first_slot: Ints, pool: int, until_s: float) -> None:
    """The slot that comes free first becomes the ring's last, and moves ahead of those that come free later."""
    ring_s, at = free_s[first_slot[pool] : first_slot[pool + 1]], heads[pool]
    until_s = max(until_s, ring_s[at])
    heads[pool] = at + 1 if at + 1 < len(ring_s) else 0
    while at != heads[pool] and ring_s[at - 1] > until_s:
        ring_s[at] = ring_s[at - 1]
        at = at - 1 if at else len(ring_s) - 1
    ring_s[at] = until_s
