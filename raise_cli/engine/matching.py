"""Assignment within one instance.

`masks[vehicle, word]` has a bit for each server that the vehicle can use. `words` is a tuple as long as a row of
`masks`: its length is part of its type, so the loops over it are unrolled. `seats` holds each vehicle's server, or -1.
"""

from raise_cli.arrays import Floats, Ints
from raise_cli.engine.jit import helper, lowest_bit
from raise_cli.model.assignment import SHARED_BUDGET

Words = tuple[int, ...]


@helper
def match(masks: Ints, words: Words, capacities: Ints, seats: Ints, scratch: Ints) -> int:
    """A maximum matching, which keeps as many of the given `seats` as it can. Returns its size."""
    room, via, free, seen = scratch[0], scratch[1], scratch[2], scratch[3]
    for word in range(len(words)):
        free[word] = 0
    for server in range(len(capacities)):
        room[server] = capacities[server]
    served = 0
    for vehicle in range(len(masks)):
        server = seats[vehicle]
        if server >= 0 and masks[vehicle, server >> 6] >> (server & 63) & 1:
            room[server] -= 1
            served += 1
        else:
            seats[vehicle] = -1
    for server in range(len(capacities)):
        free[server >> 6] |= (room[server] > 0) << (server & 63)

    waiting = 0
    for vehicle in range(len(masks)):
        wanted = 0
        for word in range(len(words)):
            if seats[vehicle] < 0:
                wanted |= masks[vehicle, word]
                choice = masks[vehicle, word] & free[word]
                if choice:
                    server = 64 * word + lowest_bit(choice)
                    seats[vehicle] = server
                    room[server] -= 1
                    free[word] ^= (room[server] == 0) << (server & 63)
                    served += 1
        waiting += wanted != 0 and seats[vehicle] < 0

    for _ in range(waiting):
        # Grow the set of servers that a waiting vehicle can reach by displacing others, until one has room.
        for word in range(len(words)):
            seen[word] = 0
        found, grew = -1, True
        while grew and found < 0:
            grew = False
            for vehicle in range(len(masks)):
                server = seats[vehicle]
                if server < 0 or seen[server >> 6] >> (server & 63) & 1:
                    for word in range(len(words)):
                        new = masks[vehicle, word] & ~seen[word]
                        seen[word] |= new
                        if new & free[word]:
                            found = 64 * word + lowest_bit(new & free[word])
                        while new:
                            via[64 * word + lowest_bit(new)] = vehicle
                            new &= new - 1
                            grew = True
        if found < 0:
            break
        room[found] -= 1
        free[found >> 6] ^= (room[found] == 0) << (found & 63)
        served += 1
        while found >= 0:
            vehicle = via[found]
            seats[vehicle], found = found, seats[vehicle]
    return served


@helper
def match_greedily(
    masks: Ints,
    words: Words,
    capacities: Ints,
    seats: Ints,
    scratch: Ints,
    antennas: Floats,
    servers: Floats,
    needs: Floats | None,
) -> int:
    """In order, each vehicle takes the nearest feasible server with room. Returns the number served.

    With `needs`, whose side 1 holds each link's least array gain, the links also share a surface's budget.
    """
    room = scratch[0]
    for server in range(len(capacities)):
        room[server] = capacities[server]
    served, spent = 0, 0.0
    for vehicle in range(len(masks)):
        nearest, shortest = -1, 0.0
        for word in range(len(words)):
            options = masks[vehicle, word]
            while options:
                server = 64 * word + lowest_bit(options)
                options &= options - 1
                allowed = room[server] > 0
                if needs is not None:
                    allowed &= served == 0 or spent + needs[1, vehicle, server] <= SHARED_BUDGET
                if allowed:
                    distance = 0.0
                    for axis in range(3):
                        offset = servers[server, axis] - antennas[vehicle, axis]
                        distance += offset * offset
                    if nearest < 0 or distance < shortest:
                        nearest, shortest = server, distance
        seats[vehicle] = nearest
        if nearest >= 0:
            room[nearest] -= 1
            served += 1
            if needs is not None:
                spent += needs[1, vehicle, nearest]
    return served
