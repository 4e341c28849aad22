"""From the structures of a map to prisms that stand on the ground.

A hop has one least clear altitude only if every obstacle is solid from the ground up. So what has open space under it
is left out, and a raised part is kept where it rests on others.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely

from raise_cli.arrays import Bools, Floats, Ints
from raise_cli.buildings import tags
from raise_cli.buildings.outline import Drawing, Outline, footprints_of
from raise_cli.buildings.sizes import check_overlaps
from raise_cli.config.area import Buildings

_LOWEST_GAP_M = 2.0  # less than this under a structure is a plinth, not open space
_TALLEST_STILTS_M = 20.0  # a part that begins higher stands on floors that are not drawn
_SLIVER_M = 0.5  # a narrower strip is left over from loose drawing
_NEARLY_ALL, _HARDLY_ANY = 0.9, 0.1  # shares of a footprint


@dataclass
class Prism:
    """A structure. Its heights are above the ground."""

    outline: Outline
    footprint: shapely.Geometry
    base_m: float
    height_m: float
    guessed: bool  # the file gives no height
    part: bool
    open: bool

    @property
    def raised(self) -> bool:
        return self.base_m >= _LOWEST_GAP_M


def prisms_of(drawing: Drawing, settings: Buildings) -> tuple[list[Prism], Counter[str], np.ndarray]:
    """The solid prisms in the file's order, how many were left out for each reason, and all roofed ground."""
    left_out: Counter[str] = Counter()
    prisms = _above_ground(drawing, settings, left_out)
    roofed = _footprints(prisms)
    check_overlaps(drawing.path, roofed)
    for whole, parts in _parts_of_buildings(prisms):
        _give_way(whole, parts, settings.level_height_m)
    left_out["replaced"] = sum(prism.footprint.is_empty for prism in prisms)
    left_out["raised"] = _rest_on_others(prisms, settings.level_height_m)
    return [prism for prism in prisms if not prism.footprint.is_empty], left_out, roofed


def _above_ground(drawing: Drawing, settings: Buildings, left_out: Counter[str]) -> list[Prism]:
    footprints = footprints_of(drawing)
    prisms, seen = [], set()
    for outline, footprint, shape in zip(
        drawing.outlines, footprints, shapely.to_wkb(shapely.normalize(footprints)), strict=True
    ):
        prism, buried = _prism(outline, footprint, settings), tags.is_underground(outline.tags)
        key = shape, prism.base_m, prism.height_m, prism.part, prism.open, buried
        if footprint.is_empty:
            left_out["flat"] += 1
        elif key in seen:
            left_out["repeated"] += 1
        elif buried:
            left_out["underground"] += 1
        elif prism.open and not prism.raised:
            left_out["open"] += 1
        else:
            prisms.append(prism)
        seen.add(key)
    return prisms


def _prism(outline: Outline, footprint: shapely.Geometry, settings: Buildings) -> Prism:
    base_m, given_m = (read(outline.tags, settings.level_height_m) for read in (tags.base_m, tags.height_m))
    storey_m = min(settings.level_height_m, settings.default_height_m)
    height_m = given_m or (storey_m if tags.is_low(outline.tags) else settings.default_height_m)
    if base_m and height_m <= base_m:  # then the height is its own, not that of its top
        height_m = base_m + (given_m or settings.level_height_m)
    part, is_open = tags.is_part(outline.tags), tags.is_open(outline.tags)
    return Prism(outline, footprint, base_m or 0.0, height_m, given_m is None, part, is_open)


def _parts_of_buildings(prisms: list[Prism]) -> list[tuple[Prism, list[Prism]]]:
    """Each building that has parts, with them. A part lies in its building, or else mostly so."""
    parts, wholes = ([prism for prism in prisms if prism.part == part] for part in (True, False))
    if not parts or not wholes:
        return []
    pieces, outlines = _footprints(parts), _footprints(wholes)
    part, whole = shapely.STRtree(outlines).query(pieces, "intersects")
    inside = shapely.area(shapely.intersection(pieces[part], outlines[whole])) > shapely.area(pieces[part]) / 2
    found: dict[int, list[Prism]] = {}
    for one, owner in zip(part[inside], whole[inside], strict=True):
        found.setdefault(owner, []).append(parts[one])
    return [(wholes[owner], found[owner]) for owner in sorted(found)]


def _give_way(whole: Prism, parts: list[Prism], level_height_m: float) -> None:
    """Cut an outline back to where it has no parts, unless it is the body that they stand on.

    Where all parts are raised, they are on stilts if they fill the outline, and otherwise mere details of it.
    """
    for part in parts:
        if part.guessed and not whole.guessed and whole.height_m > part.base_m:
            part.height_m, part.guessed = whole.height_m, False
        elif part.guessed and not part.raised and tags.is_low(whole.outline.tags):
            part.height_m = whole.height_m
    walled = [part for part in parts if not part.open]
    if not whole.guessed:
        walled = [part for part in walled if not part.raised or part.base_m < whole.height_m - level_height_m]
    if not walled:
        return
    _ground_towers(walled)
    rest = shapely.difference(whole.footprint, shapely.union_all(_footprints(walled)))
    if any(not part.raised for part in walled) or rest.area < _HARDLY_ANY * whole.footprint.area:
        whole.footprint = _without_slivers(rest)


def _ground_towers(parts: list[Prism]) -> None:
    """A tower that begins high up, tops its building and has few parts under it has lower floors that are not drawn."""
    grounded_m = max((part.height_m for part in parts if not part.raised), default=0)
    tree = shapely.STRtree(_footprints(parts))
    for tower in parts:
        if _TALLEST_STILTS_M <= tower.base_m < tower.height_m / 2 and tower.height_m > grounded_m:
            near = [parts[index] for index in np.sort(tree.query(tower.footprint))]
            lower = shapely.union_all(_footprints([part for part in near if part.base_m < tower.base_m]))
            if shapely.intersection(tower.footprint, lower).area < tower.footprint.area / 2:
                tower.base_m = 0.0


def _rest_on_others(prisms: list[Prism], level_height_m: float) -> int:
    """Cut each raised prism back to what is solid under it, lowest first. Returns how many lose more than an edge.

    A gap of less than a level comes from heights and levels that were mixed. A guessed height is taken to reach.
    """
    solid: Bools = np.array([not prism.raised for prism in prisms], bool)
    if solid.all():
        return 0
    reach_m: Floats = np.array([np.inf if prism.guessed else prism.height_m + level_height_m for prism in prisms])
    footprints = _footprints(prisms)
    tree, cut = shapely.STRtree(footprints.copy()), 0
    for index in sorted(np.flatnonzero(~solid), key=lambda index: prisms[index].base_m):
        prism = prisms[index]
        if prism.footprint.is_empty:
            continue
        under: Ints = np.sort(tree.query(prism.footprint))
        under = under[solid[under] & (reach_m[under] > prism.base_m)]
        resting = shapely.intersection(prism.footprint, shapely.union_all(footprints[under]))
        if resting.area < _NEARLY_ALL * prism.footprint.area:
            enough = resting.area > _HARDLY_ANY * prism.footprint.area
            prism.footprint = footprints[index] = _without_slivers(resting) if enough else shapely.Polygon()
            cut += 1
        solid[index] = True
    return cut


def _without_slivers(shape: shapely.Geometry) -> shapely.Geometry:
    core = shapely.buffer(shape, -_SLIVER_M / 2, join_style="mitre")
    grown = shapely.buffer(core, _SLIVER_M / 2, join_style="mitre")
    return grown if grown.is_valid else shapely.make_valid(grown, method="structure", keep_collapsed=False)


def _footprints(prisms: list[Prism]) -> np.ndarray:
    return np.array([prism.footprint for prism in prisms], dtype=object)
