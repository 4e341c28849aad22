"""One hop, from one altitude or over a box of placements. The panel's law comes from the PHYSICS record."""

import math

from raise_cli.kernels.jit import Record, helper, inlined

_CLOSEST_M2 = 1e-18  # keeps 1/d² finite for a point on the panel itself
_ROUNDING = 1e-10  # added to each side of a bound, relative to the hop's strength


@inlined
def look(physics: Record, point: Record, altitude_m: float, sight: Record) -> None:
    """Fill in everything about a hop that does not depend on where the panel faces."""
    height_m = altitude_m - point.z_m
    distance_m2 = max(point.reach_m * point.reach_m + height_m * height_m, _CLOSEST_M2)
    sight.nearness_per_m2 = 1 / distance_m2
    sight.strength = _strength(physics, distance_m2)
    scale = sight.strength * math.sqrt(sight.nearness_per_m2)
    sight.level = point.reach_m * scale
    sight.rise = height_m * scale
    sight.kept = physics.vehicle_root if altitude_m < point.over_vehicles_from_m else 1.0
    if altitude_m < point.clear_from_m:
        sight.los = 0.0
        sight.kept *= physics.building_root
    elif physics.los_a == 0:
        sight.los = 1.0
    else:
        elevation_deg = math.atan(height_m / max(point.reach_m, 1e-300)) * (180 / math.pi)
        sight.los = 1 / (1 + physics.los_a * math.exp(-physics.los_b * (elevation_deg - physics.los_a)))


@helper
def _strength(physics: Record, distance_m2: float) -> float:
    """The root of the gain of a hop along the panel's normal."""
    if physics.falloff == 1:
        return 1 / (distance_m2 + physics.near_m2)
    return math.exp(-physics.falloff * math.log(distance_m2 + physics.near_m2))


@helper
def from_root(root: float, pattern_power: float) -> float:
    """The gain that has this root, or none behind the panel."""
    root = max(root, 0.0)
    return root * (root if pattern_power > 1 else 1.0) * (root if pattern_power > 2 else 1.0)


@helper
def facing(point: Record, east: float, north: float) -> float:
    """The cosine of the horizontal angle between a point and the panel's azimuth."""
    return point.east * east + point.north * north


@helper
def gain_at(physics: Record, point: Record, sight: Record, box: Record) -> float:
    """A hop's gain in a box of size zero; equations 1 and 12 of docs/model.md."""
    level, rise = facing(point, box.east, box.north) * sight.level * sight.kept, sight.rise * sight.kept
    return from_root(level * box.cos_low + rise * box.sin_low, physics.pattern_power)


@helper
def gain_range(physics: Record, point: Record, low: Record, high: Record, box: Record) -> tuple[float, float]:
    """Bounds on a hop's gain over a box, from its sights at the box's two altitudes; equation 9."""
    ahead = facing(point, box.east, box.north)
    aside = abs(facing(point, box.north, -box.east)) * box.sin_half
    best_facing = 1.0 if ahead >= box.cos_half else ahead * box.cos_half + aside
    worst_facing = -1.0 if ahead <= -box.cos_half else ahead * box.cos_half - aside

    most = max(_peak(best_facing * low.level, low.rise, box), _peak(best_facing * high.level, high.rise, box))
    least = min(_dip(worst_facing * low.level, low.rise, box), _dip(worst_facing * high.level, high.rise, box))

    nearness_per_m2, strength = max(low.nearness_per_m2, high.nearness_per_m2), max(low.strength, high.strength)
    if box.low_m < point.z_m < box.high_m:  # the point is nearest from neither end
        distance_m2 = max(point.reach_m * point.reach_m, _CLOSEST_M2)
        nearness_per_m2, strength = 1 / distance_m2, _strength(physics, distance_m2)
    mu, span_m = 1 + physics.exponent / physics.pattern_power, box.high_m - box.low_m
    bulge = strength * (span_m * span_m * nearness_per_m2 * mu * (mu + 3) / 8 + _ROUNDING)
    most = min(most + bulge, strength * (1 + _ROUNDING)) * high.kept
    return from_root((least - bulge) * low.kept, physics.pattern_power), from_root(most, physics.pattern_power)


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
