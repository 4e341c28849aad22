"""Where an installer finds an item: its street, and what it is mounted on."""

from typing import Any

import numpy as np
import shapely

from raise_cli.arrays import Floats, cross, direction
from raise_cli.buildings.solids import ON_WALL_M
from raise_cli.planning.townscape import named_streets
from raise_cli.sites.land import Land
from raise_cli.sites.streets import LEAST_SINE

EXISTING_POLE = "existing pole"
_FROM_STREET_M = 45.0  # from its kerb; a little beyond the furthest facade that is proposed
_FROM_CORNER_M = 15.0  # from the kerb of the cross street; about the width of a corner house
_BRACKET_M = 0.45  # a proposed bracket is nearer to its wall than this, and a proposed pole is further


class Addresses:
    def __init__(self, land: Land) -> None:
        streets, self._town = named_streets(land), land.town
        self._names = np.array([street.name for street in streets], object)
        self._lines = np.array([street.shape for street in streets], object)
        self._half_widths_m = np.array([street.half_width_m for street in streets])
        self._index = shapely.STRtree(self._lines)
        self._buildings = shapely.STRtree(land.town.footprints if land.town else [])

    def of(self, at_m: Floats, azimuth_deg: float | None, pole: str | None) -> dict[str, Any]:
        """The stored fields of an item at x, y and z. `pole` is what its site is, if that is known to be a pole."""
        point, facing = shapely.Point(at_m[:2]), None
        mount = pole if pole == EXISTING_POLE else None
        if self._town and not mount and len(near := self._buildings.query(point, "dwithin", _BRACKET_M)):
            tallest = near[self._town.tops_m[near].argmax()]
            footprint = self._town.footprints[tallest]
            mount = "roof" if at_m[2] >= self._town.tops_m[tallest] and footprint.covers(point) else "facade"
            outward_m = at_m[:2] - shapely.get_coordinates(shapely.shortest_line(footprint, point))[0]
            if mount == "facade" and (apart_m := np.hypot(*outward_m)) > ON_WALL_M:
                facing = outward_m / apart_m
            elif mount == "facade" and azimuth_deg is not None:
                facing = np.array(direction(azimuth_deg))
        return {"mounted_on": mount or pole, **self._streets(point, facing)}

    def _streets(self, point: shapely.Point, facing: Floats | None) -> dict[str, str | None]:
        """The first street in front of a facade, or else the nearest; and one that crosses it close by."""
        near = np.sort(self._index.query(point, "dwithin", _FROM_STREET_M + self._half_widths_m.max(initial=0)))
        gaps_m = shapely.distance(self._lines[near], point) - self._half_widths_m[near]
        order = np.argsort(gaps_m, kind="stable")[: (gaps_m <= _FROM_STREET_M).sum()]
        if not len(order):
            return {}
        names, lines, gaps_m, own = self._names[near[order]], self._lines[near[order]], gaps_m[order], 0
        if facing is not None:
            ray = shapely.LineString(point.coords[0] + np.outer((0, 2 * _FROM_STREET_M), facing))
            own = int(np.nan_to_num(shapely.distance(shapely.intersection(lines, ray), point), nan=np.inf).argmin())
        along_m = shapely.line_locate_point(lines, point)
        before, after = (shapely.line_interpolate_point(lines, np.maximum(along_m + step, 0)) for step in (-1, 1))
        units = shapely.get_coordinates(after) - shapely.get_coordinates(before)
        units /= np.maximum(np.hypot(*units.T), 1e-9)[:, None]
        crossing = (names != names[own]) & (gaps_m <= _FROM_CORNER_M) & (abs(cross(units[own], units)) >= LEAST_SINE)
        return {"street": names[own], "cross_street": next(iter(names[crossing]), None)}
