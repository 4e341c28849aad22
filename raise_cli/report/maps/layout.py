"""What stands where, in one form for a plan, a run and a result of `place`. Maps and exports are made from it."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from raise_cli.arrays import Floats, Ints, direction
from raise_cli.traffic import geo
from raise_cli.traffic.trace import Georeference

_WIDEST_LANES_M = 8.0


@dataclass(frozen=True)
class Item:
    """A server, a panel, or a site that was not chosen. Loads are in tasks per instance; None is unknown."""

    kind: Literal["server", "panel", "site"]
    number: int  # a server's or panel's index, or a site's rank
    x_m: float
    y_m: float
    z_m: float
    ground_m: float = 0.0
    new: bool = True
    site: str | None = None
    street: str | None = None
    cross_street: str | None = None
    mounted_on: str | None = None
    alternative: dict[str, Any] | None = None  # the best other site, as it is stored
    tilt_deg: float | None = None
    azimuth_deg: float | None = None
    servers: tuple[int, ...] = ()  # those to which a panel carries tasks
    capacity: int | None = None
    cost: float | None = None
    load: float | None = None
    adds: float | None = None
    throughput: float | None = None  # of a site
    reach: dict[str, list[int]] | None = None  # of a server: the squares of the road, by the kind of path to them

    @property
    def id(self) -> str:
        return f"{self.kind}-{self.number}"

    @property
    def at_m(self) -> Floats:
        return np.array([self.x_m, self.y_m])

    @property
    def facing(self) -> Floats:
        """The unit vector of its azimuth; +y for what has none."""
        return np.array(direction(self.azimuth_deg or 0))


@dataclass(frozen=True, eq=False)
class Road:
    """The squares of a grid in which tasks arise. Counts are over all instances."""

    side_m: float
    centres_m: Floats
    headings_deg: Floats
    tasks: Ints
    served: Ints
    without_panels: Ints | None = None
    fates: dict[str, Ints] = field(default_factory=dict)
    by_policy: dict[str, Ints] = field(default_factory=dict)  # of a run: the tasks in time, the best policy first

    @property
    def width_m(self) -> float:
        """Of the stroke that stands for a square."""
        return max(min(self.side_m, _WIDEST_LANES_M), self.side_m / 2)

    @property
    def units(self) -> Floats:
        """Along each square's traffic."""
        return np.column_stack(direction(self.headings_deg))


@dataclass(frozen=True, eq=False)
class Block:
    """A building. The first ring is its outline and the others are courtyards; no ring repeats its first corner."""

    name: str
    height_m: float
    rings_m: list[Floats]


@dataclass(frozen=True, eq=False)
class Layout:
    """`items` begins with the servers, in their order."""

    items: list[Item]
    road: Road
    blocks: list[Block]
    area_m: Floats
    georeference: Georeference | None = None
    credit: str | None = None
    carriageways_m: list[Floats] = field(default_factory=list)  # rings, with the inside on their left
    water_m: list[Floats] = field(default_factory=list)
    rails_m: list[Floats] = field(default_factory=list)
    streets: list[tuple[str, Floats]] = field(default_factory=list)  # straight stretches, the longest first

    @property
    def equipment(self) -> list[Item]:
        return [item for item in self.items if item.kind != "site"]

    @property
    def panels(self) -> list[Item]:
        return [item for item in self.items if item.kind == "panel"]

    @property
    def links(self) -> list[tuple[Item, Item]]:
        """Each panel with each of its servers."""
        return [(panel, self.items[server]) for panel in self.panels for server in panel.servers]

    @property
    def bounds_m(self) -> Floats:
        """The south-west and north-east corners of what a map shows at first."""
        places_m = np.array([item.at_m for item in self.items]).reshape(-1, 2)
        points_m = np.vstack([self.road.centres_m if len(self.road.tasks) else self.area_m, places_m])
        points_m = points_m if len(points_m) else np.zeros((1, 2))
        low_m, high_m = points_m.min(axis=0), points_m.max(axis=0)
        size_m = max((high_m - low_m).max(), 20)
        half_m = np.maximum((high_m - low_m) / 2 + 0.04 * size_m, (0.2 if self.blocks else 0.11) * size_m)
        return (low_m + high_m) / 2 + np.array([-half_m, half_m])

    def bearing_deg(self, x_m: float, y_m: float, azimuth_deg: float) -> float | None:
        """An azimuth at a point, clockwise from true north. None if the frame has no place on Earth there."""
        if not self.georeference:
            return None
        lon_deg, lat_deg = map(float, geo.unproject(self.georeference, x_m, y_m))
        turn_deg = geo.grid_north_deg(self.georeference.projection, lon_deg, lat_deg)
        return round(azimuth_deg + turn_deg, 2) % 360 if np.isfinite(turn_deg) else None


def no_road() -> Road:
    return Road(1.0, np.zeros((0, 2)), np.zeros(0), np.zeros(0, np.int64), np.zeros(0, np.int64))


def block_of(name: str, height_m: float, rings_m: list[Floats]) -> Block:
    """With its outline anticlockwise and its courtyards clockwise, so that the inside is always on the left."""
    rings_m = [ring for ring in rings_m if len(ring) > 2]
    turned = [ring if (_area_m2(ring) > 0) == (index == 0) else ring[::-1] for index, ring in enumerate(rings_m)]
    return Block(name, height_m, turned)


def _area_m2(ring_m: Floats) -> float:
    x_m, y_m = (ring_m - ring_m[0]).T
    return float(x_m[:-1] @ y_m[1:] - x_m[1:] @ y_m[:-1]) / 2
