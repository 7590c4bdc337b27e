"""Horizontal distances along a line of points."""

from itertools import accumulate, pairwise
from math import cos, hypot, radians, sin, sqrt

from apps.exchange.surveys.shapes import DEGREES, STATIONS, Shot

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


def wanders(shots: list[Shot], position: str) -> bool:
    """Whether the path is far longer than the ground it covers, as a topographic survey's is."""
    xs, ys = [shot.x for shot in shots], [shot.y for shot in shots]
    corners = [Shot(0, min(xs), min(ys), None), Shot(0, max(xs), max(ys), None)]
    return stations(shots, position)[-1] > 4 * stations(corners, position)[-1]
