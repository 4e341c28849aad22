"""Everything that a plan can be made of, and the tasks that each thing reaches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from raise_cli.arrays import Floats, Ints, offsets, ranges
from raise_cli.config import limits
from raise_cli.errors import InputError
from raise_cli.feedback import progress
from raise_cli.kernels.threads import default_threads, for_each
from raise_cli.model.links import DIRECT, Links
from raise_cli.planning.candidates import POSE, SERVER, SITE, SIZE, Linker, Setting, Tasks, setting_of
from raise_cli.planning.sites import Sites
from raise_cli.scene.scene import Scene
from raise_cli.sight.grid import Grid

_SITES_AT_ONCE = 32
_MANY_SITES = 10_000  # more take long enough for a log to tell of their progress


@dataclass(frozen=True, eq=False)
class Catalogue:
    """The items are the servers, and then the candidate panels in order of server and site.

    Item i reaches `tasks[start[i] : end[i]]`, in rising order: a server directly, and a panel those that its server
    does not.
    """

    first_task: Ints  # of each instance
    capacities: Ints  # of each server
    beams: int
    server: Ints  # of each item; a server's is itself
    site: Ints  # of each item; -1 for a server
    pose: Ints
    start: Ints
    end: Ints
    tasks: Tasks

    @property
    def servers(self) -> int:
        return len(self.capacities)

    @property
    def items(self) -> int:
        return len(self.server)

    @property
    def instances(self) -> int:
        return len(self.first_task) - 1

    @cached_property
    def sites(self) -> int:
        return int(self.site.max(initial=-1)) + 1

    @cached_property
    def first_panel(self) -> Ints:
        """Of each server, followed by the number of items."""
        return self.servers + offsets(np.bincount(self.server[self.servers :], minlength=self.servers))

    @cached_property
    def pair(self) -> Ints:
        """For each panel, a number that it shares with those of the same site and server; -1 for a server."""
        new = np.diff(self.server[self.servers :] * self.sites + self.site[self.servers :], prepend=-1) != 0
        return np.concatenate([np.full(self.servers, -1), np.cumsum(new) - 1])

    @cached_property
    def reached(self) -> Ints:
        """In each instance, the tasks that any item reaches."""
        reached = np.zeros(self.first_task[-1], bool)
        reached[self.tasks[: self.end.max(initial=0)]] = True
        return np.diff(offsets(reached)[self.first_task])

    def panels_of(self, servers: Ints) -> Ints:
        first = self.first_panel
        return np.concatenate([servers[:0], *map(np.arange, first[servers].tolist(), first[servers + 1].tolist())])

    def without_panels(self) -> "Catalogue":
        names = "server", "site", "pose", "start", "end"
        return replace(self, **{name: getattr(self, name)[: self.servers] for name in names})

    def tasks_of(self, item: int) -> Tasks:
        return self.tasks[self.start[item] : self.end[item]]


def catalogue_of(
    scene: Scene, sites: Sites, origins_m: Floats, beams: int, usable: int, reached: list[Tasks] | None = None
) -> Catalogue:
    """The first `usable` of the scene's servers may have panels. `origins_m` is where each site looks from.

    `reached` has the tasks that each server reaches directly, if they are known.
    """
    reached = reached or [links.task.astype(np.int32) for links in scene.direct_by_server()]
    direct, found = _packed(reached), []
    if usable and scene.demand.tasks and sites.names:
        setting = setting_of(scene, beams, direct, sites, origins_m, usable)
        found = _candidates(setting, scene.sight.grid, scene.threads or default_threads())
    return _assembled(scene, beams, direct, found)


def catalogue_of_plan(scene: Scene, links: Links, panel_servers: Ints, beams: int) -> Catalogue:
    """Of the scene's servers and some panels, whose links are known. A panel's site is its number."""
    servers, panels = len(scene.servers_m), np.arange(len(panel_servers))
    item = np.where(links.panel == DIRECT, links.server, servers + links.panel)
    sizes, tasks = np.bincount(item, minlength=servers + len(panels)), links.task[np.argsort(item, kind="stable")]
    first, rows = offsets(sizes[:servers]), np.column_stack([panels, 0 * panels, panel_servers, sizes[servers:]])
    return _assembled(scene, beams, (first, tasks[: first[-1]]), [(rows, tasks[first[-1] :])])


def side_by_side(common: Catalogue, reached: Sequence[list[Tasks]]) -> Catalogue:
    """A copy of every instance for each model, given what each server reaches directly under each.

    The servers of `common` reach the tasks that they reach under all, so its panels have every task that any needs.
    """
    tasks, sizes, parts = int(common.first_task[-1]), np.zeros(common.items, np.int64), []
    _check_links(len(reached) * len(common.tasks))
    for server in range(common.servers):
        parts.append(np.concatenate([own[server] + copy * tasks for copy, own in enumerate(reached)]))
        sizes[server] = len(parts[-1])
    for server in range(common.servers):
        panels = common.panels_of(np.array([server]))
        counts = common.end[panels] - common.start[panels]
        linked, panel = common.tasks[ranges(common.start[panels], counts)], np.repeat(np.arange(len(panels)), counts)
        needed = [~np.isin(linked, own[server], kind="table") for own in reached]
        panel = np.concatenate([panel[kept] for kept in needed])
        linked = np.concatenate([linked[kept] + copy * tasks for copy, kept in enumerate(needed)])
        parts.append(linked[np.argsort(panel, kind="stable")])
        sizes[panels] = np.bincount(panel, minlength=len(panels))
    first, first_task = offsets(sizes), offsets(np.tile(np.diff(common.first_task), len(reached)))
    return replace(common, first_task=first_task, start=first[:-1], end=first[1:], tasks=_packed(parts)[1])


def _check_links(count: int) -> None:
    if count > limits.PLAN_LINKS:
        raise InputError(
            f"The candidate panels have more than {limits.PLAN_LINKS:,} links to tasks, which is the limit. Lower "
            "traffic.instances or task.probability, use a smaller area, or list fewer sites."
        )


def _packed(lists: list[Tasks]) -> tuple[Ints, Tasks]:
    return offsets(np.array(list(map(len, lists)), np.int64)), np.concatenate([np.zeros(0, np.int32), *lists])


def _assembled(scene: Scene, beams: int, of_servers: tuple[Ints, Any], found: list[tuple[Ints, Any]]) -> Catalogue:
    (first_direct, direct), servers = of_servers, len(scene.servers_m)
    rows = np.concatenate([np.zeros((0, 4), np.int64), *(rows for rows, _ in found)])
    first = len(direct) + offsets(rows[:, SIZE])
    tasks, end = np.empty(first[-1], np.int32), first[-1]
    tasks[: len(direct)] = direct
    while found:  # one by one, so that the links are never held twice
        part = found.pop()[1]
        tasks[end - len(part) : end], end = part, end - len(part)
    order, none = np.argsort(rows[:, SERVER], kind="stable"), np.full(servers, -1)
    return Catalogue(
        scene.demand.first_task,
        scene.capacities,
        beams,
        np.concatenate([np.arange(servers), rows[order, SERVER]]),
        np.concatenate([none, rows[order, SITE]]),
        np.concatenate([none, rows[order, POSE]]),
        np.concatenate([first_direct[:-1], first[order]]),
        np.concatenate([first_direct[1:], first[order + 1]]),
        tasks,
    )


def _candidates(setting: Setting, grid: Grid, threads: int) -> list[tuple[Ints, Tasks]]:
    count = len(setting.at_m)
    starts = range(0, count, _SITES_AT_ONCE)
    linkers = [Linker(setting, grid) for _ in range(min(threads, len(starts)))]
    found, links = {}, [0] * len(linkers)

    def work(thread: int, start: int) -> None:
        end = min(start + _SITES_AT_ONCE, count)
        found[start] = linkers[thread].link(start, end)
        links[thread] += len(found[start][1])
        _check_links(sum(links))
        advance(end - start)

    with progress("Linking sites", count if len(starts) > 1 else 0, lines=count > _MANY_SITES) as advance:
        for_each(starts, work, threads)
    return [found.pop(start) for start in starts]
