"""The built-in policies. Each gives every option a worth, and takes the first of the worthiest."""

import math

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import Record, helper, inlined
from raise_cli.simulation.chance import CHOICES, compiled_labelled, compiled_uniform
from raise_cli.simulation.layout import DROP, FIRST_PATH, LOCAL, Queues, World
from raise_cli.simulation.service import MOST_EFFICIENCY

POLICIES = ("local", "random", "strongest", "least-loaded", "earliest", "priced")
ALWAYS_LOCAL, RANDOM, STRONGEST, LEAST_LOADED, EARLIEST, PRICED = range(len(POLICIES))
#: What `priced` charges, in tasks, for holding each of these for as long as the shortest deadline.
PRICES = ("seat", "beam", "radio", "processor")


@inlined
def choose(world: World, queues: Queues, run: int, task: Record, paths: int, policy: int, prices: Floats) -> int:
    """The action. `prices` are for a second."""
    if policy == ALWAYS_LOCAL:
        return LOCAL
    if policy == STRONGEST:
        return FIRST_PATH if paths else DROP
    if policy == RANDOM:
        key = compiled_labelled(world.keys[task.vehicle] ^ queues.cursors[run].seed, CHOICES)
        return LOCAL + int((paths + 1) * compiled_uniform(compiled_labelled(key, int(task.arrival_s * 1e9))))
    kind, best, most = world.kinds[task.kind], DROP, 0.0 if policy == PRICED else -math.inf
    local_s = max(queues.vehicles[run, task.vehicle].processor_free_s - task.arrival_s, 0.0) + kind.local_s
    if policy != LEAST_LOADED and local_s <= kind.deadline_s:
        best, most = LOCAL, max(1 - prices[3] * kind.local_s, 0.0) if policy == PRICED else -local_s
    for place in range(paths):
        offer, worth = queues.offers[run, place], -math.inf
        if policy == LEAST_LOADED and offer.upload_s + kind.server_s <= kind.deadline_s:
            worth = offer.free_seats
        elif policy == EARLIEST and offer.latency_s <= kind.deadline_s:
            worth = -offer.latency_s
        elif policy == PRICED:
            worth = _priced(offer, kind, world.rules[0].bandwidth_hz, prices)
        if worth > most:
            best, most = FIRST_PATH + place, worth
    return best


@helper
def _priced(offer: Record, kind: Record, bandwidth_hz: float, prices: Floats) -> float:
    """The chance of being in time, less the price of what the task holds. A seat costs more as its server fills."""
    left_s = kind.deadline_s - kind.server_s - offer.wait_s - offer.handover_s
    if kind.bits > MOST_EFFICIENCY * bandwidth_hz * left_s:
        return -math.inf
    needed_db = 10 * math.log10(math.expm1(math.log(2) * kind.bits / (bandwidth_hz * left_s)))
    chance = math.erfc((needed_db - offer.snr_db) / (math.sqrt(2) * max(offer.sigma_db, 1e-9))) / 2
    sending_s, full = offer.handover_s + min(offer.upload_s, left_s + kind.server_s), 1 - offer.free_seats / offer.seats
    seat = prices[0] * full * full * (sending_s + kind.server_s + offer.wait_s - offer.seat_wait_s)
    return chance - seat - (prices[2] + (prices[1] if offer.panel >= 0 else 0.0)) * sending_s
