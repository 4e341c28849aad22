"""What a task is offered, and what becomes of it.

Tasks book in order of arrival and nobody overtakes, so a task's fate is known as it arrives, with no heap of events.
"""

import math

import numpy as np

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import Record, helper, inlined
from raise_cli.simulation.chance import shadowing
from raise_cli.simulation.layout import DROPPED, FIRST_PATH, IN_TIME, LATE, LOCAL, NO_SERVER, Queues, World

#: In bit/s/Hz: NR's highest modulation and coding.
MOST_EFFICIENCY = 7.4
_ENOUGH_DB = 10 * math.log10(2**MOST_EFFICIENCY - 1)
_MEMORY_S = 2.0  # of a server's demand: hundreds of tasks, and a fraction of a traffic light's phase


@helper
def efficiency(snr_db: float) -> float:
    """In bit/s/Hz."""
    return MOST_EFFICIENCY if snr_db >= _ENOUGH_DB else math.log2(1 + math.exp(snr_db * (math.log(10) / 10)))


@inlined
def rate_bps(world: World, seed: np.uint64, task: Record, path: Record, frame: int) -> float:
    """With its shadowing, and 0 while the path is not among the vehicle's best. A trip's last paths outlast it."""
    rules, paths = world.rules[0], world.paths[min(task.row + frame - task.frame, task.last_row)]
    for place in range(len(paths)):
        if paths[place].server == path.server and paths[place].panel == path.panel:
            periods = frame * rules.frame_s / rules.shadowing_s
            draw = shadowing(world.keys[task.vehicle] ^ seed, path.server, path.panel, periods)
            return rules.bandwidth_hz * efficiency(paths[place].snr_db + paths[place].sigma_db * draw)
    return 0.0


@inlined
def uploaded_s(world: World, seed: np.uint64, task: Record, path: Record, now_s: float, by_s: float) -> float:
    """When an upload that begins now ends. Infinite if that is after `by_s`."""
    frame_s, bits = world.rules[0].frame_s, world.kinds[task.kind].bits
    frame = max(int(now_s / frame_s), task.frame)
    while now_s < by_s:
        rate, end_s = rate_bps(world, seed, task, path, frame), min((frame + 1) * frame_s, by_s)
        if bits <= rate * (end_s - now_s):
            return now_s + bits / rate
        if not rate and task.row + frame - task.frame >= task.last_row:
            break
        bits, now_s, frame = bits - rate * (end_s - now_s), end_s, frame + 1
    return math.inf


@inlined
def demand_at(pool: Record, now_s: float) -> float:
    """The share of a server's seats that recent tasks would hold if each took its strongest path."""
    return pool.demand / (1 + (now_s - pool.asked_s) / _MEMORY_S)


@inlined
def offer_paths(world: World, queues: Queues, run: int, task: Record) -> int:
    """Fill in the offers from mean SNRs and exact waits. Returns how many paths the task has."""
    rules, kind, vehicle = world.rules[0], world.kinds[task.kind], queues.vehicles[run, task.vehicle]
    free_s, pools, now_s = queues.free_s[run], queues.pools[run], task.arrival_s
    for place in range(world.paths.shape[1]):
        path, offer = world.paths[task.row, place], queues.offers[run, place]
        if path.server == NO_SERVER:
            return place
        seats = pools[path.server]
        offer.server, offer.panel, offer.snr_db, offer.sigma_db = path.server, path.panel, path.snr_db, path.sigma_db
        offer.seats, offer.demand = seats.end - seats.first, demand_at(seats, now_s)
        at, busy, backlog_s = seats.head, 0, 0.0
        while busy < offer.seats:
            at = (at if at > seats.first else seats.end) - 1
            if free_s[at] <= now_s:
                break
            busy, backlog_s = busy + 1, backlog_s + free_s[at] - now_s
        offer.free_seats, offer.backlog_s = offer.seats - busy, backlog_s / offer.seats
        offer.seat_wait_s = max(free_s[seats.head] - now_s, 0.0)
        offer.beam_wait_s = max(free_s[pools[rules.servers + path.panel].head] - now_s, 0.0) if path.panel >= 0 else 0.0
        offer.wait_s = max(offer.seat_wait_s, offer.beam_wait_s, vehicle.radio_free_s - now_s)
        offer.handover_s = 0.0 if vehicle.server == path.server or vehicle.server == NO_SERVER else rules.handover_s
        offer.upload_s = kind.bits / (rules.bandwidth_hz * efficiency(offer.snr_db))
        offer.latency_s = offer.wait_s + offer.handover_s + offer.upload_s + kind.server_s
    return world.paths.shape[1]


@inlined
def serve(world: World, queues: Queues, run: int, task: Record, paths: int, action: int, fate: Record) -> None:
    """Book what the action needs, until the task is done or due. Times that do not apply are NaN."""
    rules, kind, vehicle = world.rules[0], world.kinds[task.kind], queues.vehicles[run, task.vehicle]
    free_s, pools, offers = queues.free_s[run], queues.pools[run], queues.offers[run]
    if paths:
        asked, wanted_s = pools[offers[0].server], min(offers[0].upload_s + kind.server_s, kind.deadline_s)
        asked.demand, asked.asked_s = offers[0].demand + wanted_s / (_MEMORY_S * offers[0].seats), task.arrival_s
    due_s, start_s, sent_s, done_s = task.arrival_s + kind.deadline_s, math.inf, math.nan, math.inf
    fate.action, fate.server, fate.panel, fate.handover, fate.energy_j = action, NO_SERVER, -1, 0, 0.0
    if action == LOCAL:
        start_s = max(task.arrival_s, vehicle.processor_free_s)
        done_s = start_s + kind.local_s
        vehicle.processor_free_s = max(start_s, min(done_s, due_s))
        fate.energy_j = rules.local_w * (vehicle.processor_free_s - start_s)
    elif action >= FIRST_PATH:
        path = world.paths[task.row, action - FIRST_PATH]
        seats, beams = pools[path.server], pools[rules.servers + path.panel]
        start_s = max(task.arrival_s, vehicle.radio_free_s, free_s[seats.head])
        start_s = max(start_s, free_s[beams.head]) if path.panel >= 0 else start_s
        sending_s = start_s + offers[action - FIRST_PATH].handover_s
        sent_s = uploaded_s(world, queues.cursors[run].seed, task, path, sending_s, due_s)
        done_s, sent_s = sent_s + kind.server_s, min(sent_s, due_s)
        vehicle.radio_free_s = max(vehicle.radio_free_s, sent_s)
        _book(free_s, seats, min(done_s, due_s))
        if path.panel >= 0:
            _book(free_s, beams, sent_s)
        fate.server, fate.panel = path.server, path.panel
        fate.energy_j = rules.transmit_w * max(sent_s - sending_s, 0.0)
        if start_s < due_s:
            fate.handover, vehicle.server = vehicle.server != path.server and vehicle.server != NO_SERVER, path.server
    fate.outcome = DROPPED if action < LOCAL else IN_TIME if start_s < due_s and done_s <= due_s else LATE
    fate.start_s = fate.uploaded_s = fate.finish_s = math.nan
    if start_s < due_s:
        fate.start_s, fate.uploaded_s, fate.finish_s = start_s, sent_s, min(done_s, due_s)


@helper
def _book(free_s: Floats, pool: Record, until_s: float) -> None:
    """The slot that comes free first becomes the ring's last, and moves ahead of those that come free later."""
    at = pool.head
    until_s, pool.head = max(until_s, free_s[at]), at + 1 if at + 1 < pool.end else pool.first
    while at != pool.head:
        before = (at if at > pool.first else pool.end) - 1
        if free_s[before] <= until_s:
            break
        free_s[at], at = free_s[before], before
    free_s[at] = until_s
