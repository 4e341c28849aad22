"""Made-up catalogues that are small enough to try every plan."""

from itertools import combinations, product

import numpy as np

from raise_cli.arrays import offsets
from raise_cli.config.plan import Planning
from raise_cli.planning.allowance import allowance_of
from raise_cli.planning.catalogue import Catalogue


def catalogue_from(first_task, capacities, beams, direct, panels):
    """`direct` has the tasks of each server, and `panels` a server, a site and tasks for each, in order."""
    lists, servers = [*direct, *(tasks for *_, tasks in panels)], len(capacities)
    first = offsets(np.array([len(tasks) for tasks in lists], np.int64))
    server = np.array([*range(servers), *(server for server, *_ in panels)])
    site = np.array([-1] * servers + [site for _, site, _ in panels])
    tasks = np.concatenate(lists).astype(np.int32)
    return Catalogue(
        np.array(first_task), np.array(capacities), beams, server, site, 0 * site, first[:-1], first[1:], tasks
    )


def random_catalogue(random, servers=4, sites=4, instances=5, crowd=9, capacities=(0, 6), sight=(0, 0.15, 0.3), base=0):
    """`base` tasks more reach the first server only, which takes them all. Beside them, plans differ by little."""
    first_task = offsets(random.integers(0, crowd, instances))

    def some(chance):
        return np.flatnonzero(random.random(first_task[-1]) < chance)

    chance = random.choice(sight)
    direct = [some(chance) for _ in range(servers)]
    pairs = [pair for pair in product(range(servers), range(sites)) for _ in range(random.choice([0, 0, 1, 1, 2]))]
    panels = [(server, site, np.setdiff1d(some(0.25), direct[server])) for server, site in pairs]
    capacities = random.integers(*capacities, servers)
    if base:
        direct[0], capacities[0] = first_task[-1] + np.arange(base), base
        first_task = np.append(first_task, first_task[-1] + base)
    return catalogue_from(first_task, capacities, int(random.integers(1, 4)), direct, panels)


def random_allowance(random):
    limits = {"servers": random.choice([None, 0, 1, 2]), "panels": random.choice([None, 0, 1, 2, 3])}
    costs = {"panel_cost": random.choice([0, 0.1, 0.4, 1.5]), "server_cost": random.choice([0, 1, 1, 1])}
    return allowance_of(Planning(**limits, **costs, budget=random.choice([None, 0.3, 1.2, 2, 2.4, 3.1])))


def every_plan(catalogue, existing, allowance):
    for count in range(catalogue.servers - existing + 1):
        for new in combinations(range(existing, catalogue.servers), count):
            servers = [*range(existing), *new]
            usable = np.isin(catalogue.server, servers)
            options = [[None, *np.flatnonzero(usable & (catalogue.site == site))] for site in range(catalogue.sites)]
            for chosen in product(*options) if allowance.allows(count, 0) else ():
                panels = sorted(item for item in chosen if item is not None)
                if allowance.allows(count, len(panels)):
                    yield np.array(servers + panels, np.int64)


def is_allowed(catalogue, existing, allowance, items):
    sites = [site for site in catalogue.site[items] if site >= 0]
    has_servers = {*range(existing), *catalogue.server[items]} <= set(items)
    distinct = len(set(items)) == len(items) and len(set(sites)) == len(sites)
    return has_servers and distinct and allowance.allows(len(items) - len(sites) - existing, len(sites))
