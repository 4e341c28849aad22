"""Simulated annealing: servers are moved at random, now and then for the worse, and the panels follow them."""

import math

import numpy as np

from raise_cli.arrays import Ints
from raise_cli.planning.choice import Chooser, with_item
from raise_cli.planning.matching import Scored

# Round, as search.py explains:
_MOVES_PER_SERVER, _MOVES_PER_ROOT_TASK = 60, 5  # a move takes longer among more tasks, so a large plan gets fewer
_PANELS_PER_SERVER = 3  # more take longer too, and with none a move takes half as long
FEW_SERVERS = 16  # with fewer, each one matters, and annealing does about as well without a dive
_COOLING, _SERVERS_THAT_SETTLE = 0.5, 8  # the last temperature over the first; less for more, since all must settle
_PRIOR = 1.3  # the weight of a site's promise, in temperatures. Without it, plans on 1 km² served 0.2 to 0.6% less.
_PANELS_ANEW = 10  # the nearest
# As shares of what a server adds:
_HOT, _NOISE = 0.03, 0.03  # the first temperature, and that of the draw of a site
_HOPELESS = 0.06  # the neighbours' panels will not make up for a move that loses more


def annealed(chooser: Chooser, plan: Scored, effort: float = 1.0, seed: int = 0) -> Scored:
    """The best plan met with as many servers. Less effort starts cooler, to have time to settle."""
    existing, random = chooser.existing, np.random.default_rng(seed)
    servers, panels = chooser.counts(plan.items)
    if not (pairs := servers * (chooser.catalogue.servers - existing - servers)):
        return plan
    moves = min(_MOVES_PER_SERVER * servers, _MOVES_PER_ROOT_TASK * math.sqrt(chooser.matching.tasks))
    moves *= effort / max(panels / servers / _PANELS_PER_SERVER, 1 if panels or servers > FEW_SERVERS else 0.6)
    unit, most = max(plan.served - chooser.nothing.served, 1) / servers, chooser.allowance.panels_beside(servers)
    hot, best = _HOT * unit * math.sqrt(min(moves / servers / _MOVES_PER_SERVER, 1)), plan
    cooling = _COOLING * min(_SERVERS_THAT_SETTLE / servers, 1)
    for temperature in hot * cooling ** np.linspace(0, 1, math.ceil(min(moves, 3 * effort * pairs))):
        if chooser.done:
            break
        server = int(plan.items[existing + random.integers(servers)])
        rest, sites = chooser.without(plan.items, server), chooser.near(server)
        prior = _PRIOR * temperature * (chooser.promise[sites] - chooser.promise[server])
        drawn = chooser.matching.gains(rest, sites) + prior + _NOISE * unit * random.gumbel(size=len(sites))
        is_open = np.bincount(chooser.servers_of(plan.items), minlength=chooser.catalogue.servers)[sites] > 0
        if not is_open.all():
            at = np.where(is_open, -np.inf, drawn).argmax()
            least = plan.served - prior[at] - temperature * random.exponential()
            owners = np.append(sites[at], sites[is_open][1:])
            moved = _with_panels(chooser, with_item(rest, sites[at]), owners, most, least - _HOPELESS * unit, random)
            plan = moved if moved.served >= least else plan
            best = moved if moved.served > best.served else best
    return best


def _with_panels(
    chooser: Chooser, items: Ints, owners: Ints, most: int, hopeless: float, random: np.random.Generator
) -> Scored:
    """Choose panels up to `most`, and then choose the nearest anew unless that is hopeless.

    The owners are a server that has moved and then its neighbours, nearest first. Few of their candidates are ever
    chosen, so beside those only the first owner's are tried, and those of one neighbour.
    """
    if not most:
        return chooser.scored(items)
    catalogue, servers = chooser.catalogue, len(chooser.servers_of(items))
    known = np.array(sorted(panel for one in owners.tolist() for panel in chooser.chosen_panels[one]), np.int64)
    options = np.append(known, catalogue.panels_of(owners[:1]))
    plan = chooser.extended(items, options, most + servers - len(items), 1)
    if plan.served < hopeless:
        return plan
    rank, panels = np.full(catalogue.servers, len(owners)), plan.items[servers:]
    rank[owners] = np.arange(len(owners))
    far = np.argsort(rank[catalogue.server[panels]], kind="stable")[_PANELS_ANEW:]
    options = np.append(options, catalogue.panels_of(random.permutation(owners[1:])[:1]))
    anew = chooser.extended(np.append(items[:servers], np.sort(panels[far])), options, most - len(far), 1)
    return anew if anew.served > plan.served else plan


def refitted(chooser: Chooser, starts: dict[int, Scored], servers: int, effort: float) -> Scored:
    """The best plan found from those of other limits, with so many new servers, or more or fewer while that is better.

    `starts` has a plan for some numbers of servers, and gains those that are found.
    """

    def served_with(count: int) -> int:
        if chooser.most_served(count) < chooser.best.served:
            return 0
        plan, new = starts[min(starts, key=lambda other: (abs(other - count), -other))], count not in starts
        thinner = chooser.thinned(plan, chooser.servers_of(plan.items)[chooser.existing :])
        while chooser.counts(plan.items)[0] > count:
            plan = next(thinner)
        lacking = count - chooser.counts(plan.items)[0]
        grown = chooser.extended(plan.items, np.arange(chooser.catalogue.servers), lacking, chooser.tries)
        fresh = chooser.with_panels(chooser.servers_of(grown.items))
        plan = plan if plan.served >= fresh.served and chooser.allowance.allows(*chooser.counts(plan.items)) else fresh
        starts[count] = annealed(chooser, plan, 2 * effort if new else effort, len(plan.items)) if stride == 1 else plan
        return starts[count].served

    first = count = min(servers, chooser.allowance.servers)
    stride = 1 + first // FEW_SERVERS
    most = served_with(first)
    for step in (stride, -stride):
        while not chooser.done and (other := min(max(count + step, 0), chooser.allowance.servers)) != count:
            if (served := served_with(other)) <= most:
                break
            count, most = other, served
        if count != first:
            break
    return chooser.filled(annealed(chooser, chooser.best, effort / stride) if stride > 1 else chooser.best)
