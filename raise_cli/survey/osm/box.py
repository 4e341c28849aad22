"""Rectangles in longitude and latitude, and how large a district may be."""

import math
import re
from typing import NamedTuple

from raise_cli.errors import InputError, quoted

LARGEST_KM2, LONGEST_KM = 30, 15
_DEGREE_M = 111_200
_EXAMPLE = "--bbox=-73.995,40.716,-73.983,40.724"

Point = tuple[float, float]  # longitude and latitude


class BoundingBox(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def __str__(self) -> str:
        return ",".join(f"{round(degrees, 5):.10g}" for degrees in self)

    @property
    def centre(self) -> Point:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    @property
    def size_km(self) -> tuple[float, float]:
        lon_m, lat_m = self._degrees_m
        return (self.east - self.west) * lon_m / 1000, (self.north - self.south) * lat_m / 1000

    @property
    def too_large(self) -> bool:
        return math.prod(self.size_km) > LARGEST_KM2 or max(self.size_km) > LONGEST_KM

    def holds(self, point: Point) -> bool:
        return self.west <= point[0] <= self.east and self.south <= point[1] <= self.north

    def meets(self, other: "BoundingBox") -> bool:
        across = self.west <= other.east and other.west <= self.east
        return across and self.south <= other.north and other.south <= self.north

    def grown(self, margin_m: float) -> "BoundingBox":
        lon_deg, lat_deg = (margin_m / degree_m for degree_m in self._degrees_m)
        return BoundingBox(self.west - lon_deg, self.south - lat_deg, self.east + lon_deg, self.north + lat_deg)

    def joined(self, other: "BoundingBox | None") -> "BoundingBox":
        return around([self[:2], self[2:], other[:2], other[2:]]) if other else self

    def cut_to(self, other: "BoundingBox") -> "BoundingBox":
        """The part of it that lies in a box that it meets."""
        return BoundingBox(*map(max, self[:2], other[:2]), *map(min, self[2:], other[2:]))

    def crossing(self, start: Point, end: Point) -> tuple[float, float] | None:
        """How far along a segment, from 0 to 1, it enters the box and leaves it."""
        enters, leaves = 0.0, 1.0
        for first, last, low, high in zip(start, end, self[:2], self[2:], strict=True):
            if first != last:
                near, far = sorted(((low - first) / (last - first), (high - first) / (last - first)))
                enters, leaves = max(enters, near), min(leaves, far)
            elif not low <= first <= high:
                return None
        return (enters, leaves) if enters < leaves else None

    @property
    def _degrees_m(self) -> tuple[float, float]:
        return _DEGREE_M * math.cos(math.radians(self.centre[1])), _DEGREE_M


WORLD = BoundingBox(-180, -90, 180, 90)


def around(points: list[Point]) -> BoundingBox:
    lons, lats = zip(*points, strict=True)
    return BoundingBox(min(lons), min(lats), max(lons), max(lats))


def parse_box(text: str) -> BoundingBox:
    """The value of --bbox, also as it is pasted from a web page."""
    try:
        box = BoundingBox(*map(float, re.split(r"[,;\s]+", text.replace("−", "-").strip("[]() \t"))))
    except (TypeError, ValueError):
        box = BoundingBox(*[math.nan] * 4)
    if not (WORLD.holds(box[:2]) and WORLD.holds(box[2:])):
        raise InputError(f"--bbox {quoted(text)} is not WEST,SOUTH,EAST,NORTH in degrees. Write it like {_EXAMPLE}.")
    if box.west >= box.east or box.south >= box.north:
        raise InputError(f"--bbox {box} is empty. West must be less than east, and south less than north.")
    if box.too_large:
        raise too_large("--bbox spans", box)
    return box


def too_large(subject: str, box: BoundingBox) -> InputError:
    middle = around([box.centre]).grown(500)
    return InputError(
        f"{subject} {box.size_km[0]:,.1f} × {box.size_km[1]:,.1f} km, and a district may have up to {LARGEST_KM2} km² "
        f"and {LONGEST_KM} km a side. Choose a part with --bbox WEST,SOUTH,EAST,NORTH. The square kilometre in the "
        f"middle is --bbox={middle}."
    )
