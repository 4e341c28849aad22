"""The built-in policies. Each gives every option a worth, and takes the first of the worthiest."""

import math

from raise_cli.arrays import Floats
from raise_cli.kernels.jit import Record, inlined
from raise_cli.simulation.chance import CHOICES, compiled_labelled, compiled_uniform
from raise_cli.simulation.layout import DROP, FIRST_PATH, LOCAL, Queues, World
from raise_cli.simulation.service import MOST_EFFICIENCY, demand_at

POLICIES = ("local", "random", "strongest", "least-loaded", "earliest", "priced")
ALWAYS_LOCAL, RANDOM, STRONGEST, LEAST_LOADED, EARLIEST, PRICED = range(len(POLICIES))
#: Those of `priced`, in tasks, with the values from which tuning starts: the best for district.yaml at load 3.
PRICES = {"backlog": 2.0, "seat": 0.2, "beam": 0.3, "radio": 0.05, "handover": 0.05, "faster": 2.0, "quieter": 0.3}
_BACKLOG, _SEAT, _BEAM, _RADIO, _HANDOVER, _FASTER, _QUIETER = range(len(PRICES))


@inlined
def choose(world: World, queues: Queues, run: int, task: Record, paths: int, policy: int, prices: Floats) -> int:
    """The action."""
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
        best, most = LOCAL, 1.0 if policy == PRICED else -local_s
    for place in range(paths):
        offer, worth = queues.offers[run, place], -math.inf
        if policy == LEAST_LOADED and offer.upload_s + kind.server_s <= kind.deadline_s:
            worth = offer.free_seats
        elif policy == EARLIEST and offer.latency_s <= kind.deadline_s:
            worth = -offer.latency_s
        elif policy == PRICED:
            worth = _priced(world, offer, kind, prices)
            if offer.handover_s and worth > -math.inf:
                worth += _moving(queues, run, task, paths, offer, prices)
        if worth > most:
            best, most = FIRST_PATH + place, worth
    return best


@inlined
def _priced(world: World, offer: Record, kind: Record, prices: Floats) -> float:
    """The chance of being in time, less the price of what the task holds, in units of the shortest deadline."""
    rules, left_s = world.rules[0], kind.deadline_s - kind.server_s - offer.wait_s - offer.handover_s
    if kind.bits > MOST_EFFICIENCY * rules.bandwidth_hz * left_s:
        return -math.inf
    needed_db = 10 * math.log10(math.expm1(math.log(2) * kind.bits / (rules.bandwidth_hz * left_s)))
    chance = math.erfc((needed_db - offer.snr_db) / (math.sqrt(2) * max(offer.sigma_db, 1e-9))) / 2
    sending_s = offer.handover_s + chance * min(offer.upload_s, left_s) + (1 - chance) * (left_s + kind.server_s)
    seated_s, backlog = offer.wait_s - offer.seat_wait_s + sending_s + kind.server_s, offer.backlog_s / rules.shortest_s
    seat = (prices[_SEAT] + prices[_BACKLOG] * backlog * backlog * backlog) * math.sqrt(offer.demand)
    sending = prices[_RADIO] + (prices[_BEAM] if offer.panel >= 0 else 0.0)
    return chance - (seat * seated_s + sending * sending_s) / rules.shortest_s


@inlined
def _moving(queues: Queues, run: int, task: Record, paths: int, offer: Record, prices: Floats) -> float:
    """What a handover is worth to the vehicle's later tasks: a faster upload, or a server that is less in demand."""
    last, faster = queues.vehicles[run, task.vehicle].server, 1.0
    for place in range(paths):
        own = queues.offers[run, place]
        if own.server == last:
            faster = (own.upload_s - offer.upload_s) / max(own.upload_s, offer.upload_s)
            break
    quieter = demand_at(queues.pools[run, last], task.arrival_s) - offer.demand
    return prices[_FASTER] * faster + prices[_QUIETER] * quieter - prices[_HANDOVER]
