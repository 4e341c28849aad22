"""Assignment within one instance.

`masks[task, word]` has a bit for each server that the task can use. `words` is a tuple as long as a row of
`masks`: its length is part of its type, so the loops over it are unrolled. `seats` holds each task's server, or -1.
"""

from raise_cli.arrays import Floats, Ints
from raise_cli.kernels.jit import helper, inlined, lowest_bit
from raise_cli.model.assignment import SHARED_GAIN
from raise_cli.placement.engine.layout import HIGH

Words = tuple[int, ...]

# The rows of `scratch`: each server's free slots; the task by which a search reached it; and, as masks, the servers
# that have room and those that the search has reached.
ROOM, VIA, FREE, SEEN = range(4)


@helper
def match(masks: Ints, words: Words, capacities: Ints, seats: Ints, scratch: Ints) -> int:
    """A maximum matching, which keeps as many of the given `seats` as it can. Returns its size."""
    room, via, free, seen = scratch[ROOM], scratch[VIA], scratch[FREE], scratch[SEEN]
    for word in range(len(words)):
        free[word] = 0
    for server in range(len(capacities)):
        room[server] = capacities[server]
    served = 0
    for task in range(len(masks)):
        server = seats[task]
        if server >= 0 and masks[task, server >> 6] >> (server & 63) & 1:
            room[server] -= 1
            served += 1
        else:
            seats[task] = -1
    slots = 0
    for server in range(len(capacities)):
        free[server >> 6] |= (room[server] > 0) << (server & 63)
        slots += room[server]
    if not slots:
        return served

    waiting = 0
    for task in range(len(masks)):
        wanted = 0
        for word in range(len(words)):
            if seats[task] < 0:
                wanted |= masks[task, word]
                choice = masks[task, word] & free[word]
                if choice:
                    server = 64 * word + lowest_bit(choice)
                    seats[task] = server
                    room[server] -= 1
                    free[word] ^= (room[server] == 0) << (server & 63)
                    served += 1
        waiting += wanted != 0 and seats[task] < 0

    for _ in range(waiting):
        found = _find_room(masks, words, seats, free, seen, via)
        if found < 0:
            break
        room[found] -= 1
        free[found >> 6] ^= (room[found] == 0) << (found & 63)
        served += 1
        shift_along(via, found, seats)
    return served


@inlined
def _find_room(masks: Ints, words: Words, seats: Ints, free: Ints, seen: Ints, via: Ints) -> int:
    """Grow the set of servers that a waiting task can reach by displacing others. Returns one with room, or -1."""
    for word in range(len(words)):
        seen[word] = 0
    found = -1
    for _ in range(len(via)):
        grew = False
        for task in range(len(masks)):
            server = seats[task]
            if server >= 0 and not seen[server >> 6] >> (server & 63) & 1:
                continue
            for word in range(len(words)):
                new = masks[task, word] & ~seen[word]
                seen[word] |= new
                grew |= new != 0
                if new & free[word]:
                    found = 64 * word + lowest_bit(new & free[word])
                while new:
                    via[64 * word + lowest_bit(new)] = task
                    new &= new - 1
        if found >= 0 or not grew:
            break
    return found


@helper
def shift_along(via: Ints, server: int, seats: Ints) -> None:
    """Move each task on an augmenting path to its next server, starting from the path's end."""
    for _ in range(len(via)):
        task = via[server]
        seats[task], server = server, seats[task]
        if server < 0:
            break


@helper
def match_greedily(
    masks: Ints,
    words: Words,
    capacities: Ints,
    seats: Ints,
    scratch: Ints,
    antennas_m: Floats,
    servers_m: Floats,
    needs: Floats | None,
) -> int:
    """In order, each task takes the nearest feasible server with room. Returns the number served.

    With `needs`, whose high side holds each link's need, the links also share a surface's gain.
    """
    room = scratch[ROOM]
    for server in range(len(capacities)):
        room[server] = capacities[server]
    served, spent = 0, 0.0
    for task in range(len(masks)):
        nearest, shortest = -1, 0.0
        for word in range(len(words)):
            options = masks[task, word]
            while options:
                server = 64 * word + lowest_bit(options)
                options &= options - 1
                allowed = room[server] > 0
                if needs is not None:
                    allowed &= spent == 0 or needs[HIGH, task, server] <= max(SHARED_GAIN - spent, 0.0)
                if allowed:
                    distance = 0.0
                    for axis in range(3):
                        offset = servers_m[server, axis] - antennas_m[task, axis]
                        distance += offset * offset
                    if nearest < 0 or distance < shortest:
                        nearest, shortest = server, distance
        seats[task] = nearest
        if nearest >= 0:
            room[nearest] -= 1
            served += 1
            if needs is not None:
                spent += needs[HIGH, task, nearest]
    return served
