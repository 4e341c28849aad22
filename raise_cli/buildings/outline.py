"""Buildings as a file draws them."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from raise_cli.arrays import Floats
from raise_cli.buildings import sizes
from raise_cli.config import limits
from raise_cli.errors import InputError
from raise_cli.traffic.trace import Georeference

WHOLE_QUERY = "End an Overpass query in `out geom;` or `(._;>;); out;`."


@dataclass(slots=True)
class Outline:
    """Polygons, each a shell followed by its holes."""

    name: str
    polygons: list[list[Floats]]
    lonlat: bool
    tags: dict[str, str]

    @property
    def rings(self) -> list[Floats]:
        return [ring for rings in self.polygons for ring in rings]


@dataclass
class Drawing:
    """All that a file holds."""

    path: Path
    outlines: list[Outline] = field(default_factory=list)
    zones: bool = False  # whether every polygon is wanted, and not only buildings
    others: int = 0  # shapes that are not buildings
    frame: Georeference | None = None  # that a SUMO file's metres are in
    crs: str | None = None  # the map projection that a GeoJSON file's coordinates are in
    bounds_deg: tuple[float, float, float, float] | None = None  # west, south, east and north of where it is whole
    incomplete: int = 0  # buildings that lack some or all of their nodes
    _rings: int = 0
    _corners: int = 0

    def count(self, corners: int) -> None:
        """Count a ring against the limits, before it takes its memory."""
        self._rings, self._corners = self._rings + 1, self._corners + corners
        if self._rings > sizes.RINGS or self._corners > limits.BUILDING_CORNERS:
            raise InputError(
                f"{self.path} has over {sizes.RINGS:,} outlines or {limits.BUILDING_CORNERS:,} corners, the limit. "
                "Cut it to the area."
            )


def footprints_of(drawing: Drawing) -> np.ndarray:
    """For each outline a shapely (multi)polygon: closed, untangled, and empty if it has no area."""
    rings: list[Floats] = []
    polygon_of_ring: list[int] = []
    outline_of_polygon: list[int] = []
    for index, outline in enumerate(drawing.outlines):
        for shell, *holes in outline.polygons:
            if len(shell) > 2:
                kept = [shell, *(hole for hole in holes if len(hole) > 2)]
                rings += kept
                polygon_of_ring += [len(outline_of_polygon)] * len(kept)
                outline_of_polygon.append(index)
    footprints = np.full(len(drawing.outlines), shapely.Polygon(), dtype=object)
    if rings:
        ring_of_corner = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
        polygons = shapely.polygons(
            shapely.linearrings(np.concatenate(rings), indices=ring_of_corner), indices=polygon_of_ring
        )
        owner = np.array(outline_of_polygon)
        alone = np.bincount(owner)[owner] == 1
        footprints[owner[alone]] = polygons[alone]
        if not alone.all():
            shapely.multipolygons(polygons[~alone], indices=owner[~alone], out=footprints)
    tangled = ~shapely.is_valid(footprints)
    sizes.check_tangles(drawing.path, footprints[tangled])
    footprints[tangled] = shapely.make_valid(footprints[tangled], method="structure", keep_collapsed=False)
    return footprints
