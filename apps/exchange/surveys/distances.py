"""Horizontal distances along a line of points."""

from itertools import accumulate, pairwise
from math import cos, hypot, radians, sin, sqrt

from apps.common.errors import BadInput
from apps.exchange.surveys.shapes import DEGREES, STATIONS, Pair, Shot
from apps.exchange.units import FEET_IN, FT_PER_M

_EQUATOR_RADIUS_M = 6_378_137.0  # WGS 84
_ECCENTRICITY_SQUARED = 0.006_694_379_990_14


def ground_distance_m(lon1: float, lat1: float, lon2: float, lat2: float) -> float:
    """Between nearby points, from the ellipsoid's two radii of curvature at their mean latitude."""
    latitude = radians(lat1 + lat2) / 2
    w = 1 - _ECCENTRICITY_SQUARED * sin(latitude) ** 2
    prime_m = _EQUATOR_RADIUS_M / sqrt(w)
    meridian_m = prime_m * (1 - _ECCENTRICITY_SQUARED) / w
    east = radians((lon2 - lon1 + 180) % 360 - 180)
    return hypot(prime_m * cos(latitude) * east, meridian_m * radians(lat2 - lat1))


def stations(shots: list[Shot], position: str) -> list[float]:
    """In the file's horizontal unit, or in meters where it gives degrees."""
    if position == STATIONS:
        return [shot.x for shot in shots]
    if position == DEGREES:
        steps = (ground_distance_m(a.x, a.y, b.x, b.y) for a, b in pairwise(shots))
    else:
        steps = (hypot(b.x - a.x, b.y - a.y) for a, b in pairwise(shots))
    return list(accumulate(steps, initial=0.0))


def plan_ft(shots: list[Shot], position: str, unit: str) -> list[Pair]:
    """The points on a flat plan in feet, true enough over a farm to judge the line's shape."""
    if position != DEGREES:
        scale = FEET_IN[unit]
        return [(shot.x * scale, shot.y * scale) for shot in shots]
    x, y = shots[0].x, shots[0].y
    east_ft = ground_distance_m(0, y, 1, y) * FT_PER_M
    north_ft = ground_distance_m(0, y - 0.5, 0, y + 0.5) * FT_PER_M
    return [(((shot.x - x + 180) % 360 - 180) * east_ft, (shot.y - y) * north_ft) for shot in shots]


def is_web_mercator(easting: float, northing: float) -> bool:
    """Between the Aleutians and the Virgin Islands. No other grid there has such eastings."""
    return any(
        -20_100_000 < x < -7_000_000 and 1_900_000 < y < 12_000_000
        for x, y in ((easting, northing), (northing, easting))
    )


def refuse_web_mercator(shots: list[Shot]) -> None:
    if shots and is_web_mercator(shots[0].x, shots[0].y):
        raise BadInput(
            "The coordinates look like a web map's (Web Mercator), which stretches distances. "
            "Export them as latitude and longitude, UTM or state plane."
        )


def wanders(shots: list[Shot], position: str) -> bool:
    """Whether the path is far longer than the ground it covers, as a topographic survey's is."""
    xs, ys = [shot.x for shot in shots], [shot.y for shot in shots]
    corners = [Shot(0, min(xs), min(ys), None), Shot(0, max(xs), max(ys), None)]
    return stations(shots, position)[-1] > 4 * stations(corners, position)[-1]
