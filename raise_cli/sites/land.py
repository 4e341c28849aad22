"""All that a config's files say of where equipment may stand."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from raise_cli.arrays import Bools, Floats, Ints, direction
from raise_cli.buildings.credit import credit_of
from raise_cli.buildings.formats import is_osm, opened_map
from raise_cli.buildings.frames import scene_frame, window_deg
from raise_cli.buildings.solids import ON_WALL_M
from raise_cli.buildings.town import Town
from raise_cli.config.plan import LAMPS
from raise_cli.config.ris import Mount, Ris
from raise_cli.config.schema import Config
from raise_cli.errors import InputError, quoted
from raise_cli.feedback import caveat, log
from raise_cli.io.textstream import open_content
from raise_cli.sites.network import read_network
from raise_cli.sites.poles import Poles, read_poles
from raise_cli.sites.streets import UNMAPPED, Feature, StreetMap
from raise_cli.sites.zones import read_zones
from raise_cli.traffic.area import contains, corners
from raise_cli.traffic.sumo.scenario import scenario_files
from raise_cli.traffic.trace import Georeference

IN_BUILDING, KEPT_OUT = "in a building", "in plan.keep_out"
# A pole keeps this far from a kerb, a track or a bank, so that no mirror strikes it, and from a wall.
_FROM_KERBS_M, _FROM_WALLS_M = 0.9, 0.5
#: No site is looked for further than this outside the area.
AROUND_M = 100.0
_RADII_M, _BEARINGS_DEG = np.arange(1.0, 21.0), np.arange(0.0, 360.0, 15.0)  # in which a signal's pole is looked for
_NAMED = 3


@dataclass(frozen=True, eq=False)
class Land:
    town: Town | None
    network: StreetMap | None = None
    map: StreetMap | None = None
    keep_out: tuple[Feature, ...] = ()
    server_poles: Poles | None = None
    panel_poles: Poles | None = None
    credit: str | None = None  # that a picture of `area.map` owes

    @cached_property
    def features(self) -> list[Feature]:
        """The roads, rails and water, and after them where the data ends: the map's, if it has roads."""
        sources = [source for source in (self.map, self.network) if source]
        ends = next((source.ends for source in sources if source.roads), [])
        return [*(feature for source in sources for feature in source.features), *ends]

    def is_free(self, points_m: Floats, on_wall: bool = False) -> Bools:
        """For a pole, or else for a bracket, which needs no room around it."""
        points, free = shapely.STRtree(shapely.points(points_m)), np.ones(len(points_m), bool)
        free[self._meetings(points, 0 if on_wall else _FROM_KERBS_M)[1]] = False
        if town := self.town:
            roofed = town.footprints if town.roofed is None else town.roofed
            free[points.query(roofed, "dwithin", 0 if on_wall else _FROM_WALLS_M)[1]] = False
        return free

    def allowed(self, names: list[str], points_m: Floats, setting: str) -> Ints:
        """Those of the user's own sites that are outside `keep_out`. One on other forbidden ground gets a warning."""
        points, kinds = shapely.STRtree(shapely.points(points_m[:, :2])), {}
        if town := self.town:
            for building, at in points.query(town.footprints, "contains").T.tolist():
                depth_m = shapely.distance(town.footprints[building].boundary, points.geometries[at])
                if depth_m > ON_WALL_M and points_m[at, 2] < town.tops_m[building]:
                    kinds[at] = IN_BUILDING
        for feature, at in sorted(self._meetings(points, 0.0).T.tolist(), reverse=True):
            if (kind := self._taken[feature].kind) != UNMAPPED:
                kinds[at] = kind
        if kept_out := [at for at, kind in kinds.items() if kind == KEPT_OUT]:
            caveat(f"{setting}: {len(kept_out):,} of {len(names):,} sites are {KEPT_OUT}, and are left out.")
        if doubtful := [f"{quoted(names[at])} {kind}" for at, kind in sorted(kinds.items()) if kind != KEPT_OUT]:
            listed = ", ".join([*doubtful[:_NAMED], "…"] if len(doubtful) > _NAMED else doubtful)
            log.warning(
                "%s: %d of %d sites seem to be where nothing can stand: %s. They are kept; check their positions.",
                *(setting, len(doubtful), len(names), listed),
            )
        return np.delete(np.arange(len(names)), kept_out)

    def allowed_mounts(self, ris: Ris) -> list[Mount]:
        mounts = ris.mounts
        at_m = np.array([(mount.x_m, mount.y_m, mount.altitudes_m[0]) for mount in mounts])
        return [mounts[index] for index in self.allowed([str(mount.name) for mount in mounts], at_m, "ris.sites")]

    def _meetings(self, points: shapely.STRtree, clearance_m: float) -> Ints:
        """The pairs of one of `_taken` and a point on it."""
        shapes = np.array([feature.shape for feature in self._taken], object)
        return points.query(shapes, "dwithin", np.array([one.half_width_m for one in self._taken]) + clearance_m)

    @cached_property
    def _taken(self) -> list[Feature]:
        return [*self.keep_out, *self.features]


def land_of(config: Config, town: Town | None, frame: Georeference | None) -> Land:
    """`frame` is that of the traffic."""
    area, plan, land = config.area, config.plan, Land(town)
    if networks := scenario_files(config.traffic).get("net-file"):
        window = shapely.Polygon(corners(area)).buffer(AROUND_M).envelope
        land = replace(land, network=read_network(networks, window))
    if plan.keep_out:
        zones = read_zones(plan.keep_out, area, frame)
        land = replace(land, keep_out=tuple(Feature(KEPT_OUT, zone) for zone in zones))
    land, lamps = _with_map(land, config, frame)
    lists: dict[object, Poles | None] = {
        name: read_poles(name, area, frame) if isinstance(name, Path) else lamps
        for name in dict.fromkeys(filter(None, (plan.server_sites, plan.panel_sites)))
    }
    return replace(land, server_poles=lists.get(plan.server_sites), panel_poles=lists.get(plan.panel_sites))


def _with_map(land: Land, config: Config, frame: Georeference | None) -> tuple[Land, Poles | None]:
    """The map is `area.map`, or else the buildings' file if that is one. Its poles are found only if asked for."""
    area, path, lamps = config.area, config.area.map or config.buildings.file, None
    wanted = LAMPS in (config.plan.server_sites, config.plan.panel_sites)
    if area.map or (path and _is_map(path)):
        from raise_cli.sites.extract import extract_of
        from raise_cli.sites.osm import poles_of, street_map_of

        assert path
        with opened_map(path) as source:
            extract = extract_of(source, window_deg(path, area, frame))
        frame = scene_frame(path, area, frame, None)
        land = replace(land, map=street_map_of(extract, frame), credit=credit_of(path) if area.map else None)
        if wanted:
            posts, signals = (poles_of(extract, frame, kind) for kind in ("street_lamp", "traffic_signals"))
            lamps = _joined(posts, _at_the_kerb(signals, land))
            lamps = lamps.take(np.flatnonzero(contains(area, lamps.at_m[:, 0], lamps.at_m[:, 1], AROUND_M)))
    if wanted and not (lamps and lamps.names):
        lack = (
            f"{path} has none near the area"
            if lamps
            else "the config has no map. Set area.map to an OpenStreetMap file"
        )
        raise InputError(f'"lamps" stands for the map\'s street lamps and signals, and {lack}. Or give a pole list.')
    return land, lamps


def _is_map(path: Path) -> bool:
    with open_content(path) as content:
        return is_osm(content)


def _at_the_kerb(signals: Poles, land: Land) -> Poles:
    """A map draws a signal in the middle of its road. Its pole is taken to be on the nearest free ground."""
    around_m = (_RADII_M[:, None, None] * np.column_stack(direction(_BEARINGS_DEG))).reshape(-1, 2)
    tried_m = (signals.at_m[:, None] + np.vstack([(0, 0), around_m])).round(2)
    free = land.is_free(tried_m.reshape(-1, 2)).reshape(tried_m.shape[:2])
    moved = signals._replace(at_m=tried_m[np.arange(len(free)), free.argmax(axis=1)])
    return moved.take(np.flatnonzero(free.any(axis=1)))


def _joined(one: Poles, other: Poles) -> Poles:
    return Poles(one.names + other.names, np.vstack([one.at_m, other.at_m]), np.append(one.heights_m, other.heights_m))


def _meetings(points_m: Floats, shapes: np.ndarray, reach_m: Floats) -> Ints:
    """The pairs of a shape and a point that lies within its reach."""
    return shapely.STRtree(shapely.points(points_m)).query(shapes, "dwithin", reach_m)
