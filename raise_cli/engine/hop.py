"""One hop, from one altitude or over a box of placements."""

import math

from raise_cli.engine.jit import Record, helper

_CLOSEST_M2 = 1e-18
_ROUNDING = 1e-10  # added to each side of a bound, relative to the hop's strength


@helper
def look(physics: Record, point: Record, altitude: float, sight: Record) -> None:
    """Fill in everything about a hop that does not depend on where the panel faces."""
    height = altitude - point.z
    sight.nearness = 1 / max(point.reach * point.reach + height * height, _CLOSEST_M2)
    sight.strength = math.exp(math.log(sight.nearness) * physics.exponent / 6)
    scale = sight.strength * math.sqrt(sight.nearness)
    sight.level = point.reach * scale
    sight.rise = height * scale
    if altitude < point.clear_from:
        sight.los = 0.0
    else:
        elevation = math.atan(height / max(point.reach, 1e-300)) * (180 / math.pi)
        sight.los = 1 / (1 + physics.los_a * math.exp(-physics.los_b * (elevation - physics.los_a)))


@helper
def gain(level: float, rise: float, cos_tilt: float, sin_tilt: float) -> float:
    """F / d^α; equation 1 of docs/model.md."""
    root = max(level * cos_tilt + rise * sin_tilt, 0.0)
    return root * root * root


@helper
def facing(point: Record, east: float, north: float) -> float:
    """The cosine of the horizontal angle between a point and the panel's azimuth."""
    return point.east * east + point.north * north


@helper
def gain_range(physics: Record, point: Record, low: Record, high: Record, box: Record) -> tuple[float, float]:
    """Bounds on a hop's gain over a box, from its sights at the box's two altitudes; equation 9."""
    ahead = facing(point, box.east, box.north)
    aside = abs(facing(point, box.north, -box.east)) * box.sin_half
    best_facing = 1.0 if ahead >= box.cos_half else ahead * box.cos_half + aside
    worst_facing = -1.0 if ahead <= -box.cos_half else ahead * box.cos_half - aside

    most = max(_peak(best_facing * low.level, low.rise, box), _peak(best_facing * high.level, high.rise, box))
    least = min(_dip(worst_facing * low.level, low.rise, box), _dip(worst_facing * high.level, high.rise, box))

    nearness, strength = max(low.nearness, high.nearness), max(low.strength, high.strength)
    if box.low < point.z < box.high:
        nearness = 1 / max(point.reach * point.reach, _CLOSEST_M2)
        strength = math.exp(math.log(nearness) * physics.exponent / 6)
    power = 1 + physics.exponent / 3
    span = box.high - box.low
    bulge = strength * (span * span * nearness * power * (power + 3) / 8 + _ROUNDING)
    most, least = max(min(most + bulge, strength * (1 + _ROUNDING)), 0.0), max(least - bulge, 0.0)
    return least * least * least, most * most * most


@helper
def _peak(level: float, rise: float, box: Record) -> float:
    """The greatest level·cos θ + rise·sin θ over the box's tilts."""
    if rise * box.cos_low >= level * box.sin_low and rise * box.cos_high <= level * box.sin_high:
        return math.sqrt(level * level + rise * rise)  # rising at one end and falling at the other
    return max(level * box.cos_low + rise * box.sin_low, level * box.cos_high + rise * box.sin_high)


@helper
def _dip(level: float, rise: float, box: Record) -> float:
    """The least of the same, if that is positive: the function is concave there."""
    return min(level * box.cos_low + rise * box.sin_low, level * box.cos_high + rise * box.sin_high)
