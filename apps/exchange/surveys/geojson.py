"""GeoJSON lines and points: degrees and meters, unless the file names a projected system."""

import json
import re
from math import isfinite
from typing import Any

from apps.common.errors import BadInput
from apps.common.tabular.sheets import MAX_CELLS, MAX_ROWS
from apps.common.tabular.units import unit_in, without_units, words
from apps.exchange.choices import Choices, LeftOut
from apps.exchange.surveys import distances
from apps.exchange.surveys.headings import ALIASES
from apps.exchange.surveys.shapes import DEGREES, GRID, Found, Shot
from apps.exchange.surveys.traces import Trace, add_lines
from apps.exchange.units import FEET_IN, unit_options

_MOST_BRACKETS = 5 * MAX_ROWS  # A point with its own feature has four.
_MOST_DEPTH = 20
_GEOGRAPHIC = re.compile(r"CRS:?8[34]|\b(?:4326|4269|4979|6318|6319|4152|4759)\b", re.I)
_ELEVATIONS = set(ALIASES["elevation"])
_NAMES = ("name", "title", "description", "desc", "code", "label")


def read_geojson(text: str, choices: Choices) -> Found:
    document = _parse(text)
    system = _system(document)
    reader = _Reader(GRID if system and not _GEOGRAPHIC.search(system) else DEGREES)
    reader.add(document, {}, 0)
    found = Found("GeoJSON", reader.position, {}, "m", left_out=reader.left_out, numbering="point")
    found.coordinate_system = system
    shots = [shot for trace in (*reader.traces, reader.points) for shot in trace.shots]
    if not shots and reader.left_out:
        raise BadInput(
            "The GeoJSON file's coordinates are not longitudes and latitudes. Export it in WGS 84 "
            "(EPSG:4326)."
        )
    if reader.position == GRID:
        distances.refuse_web_mercator(shots)
        doubt = f"the file is in {system}"
        found.horizontal_unit = choices.length_unit("horizontal_unit", "coordinates", "", doubt)
        found.vertical_unit = choices.length_unit("vertical_unit", "elevations", "", doubt)
        choices.settle()
    elif reader.elevation_keys and not any(len(trace.shots) > 1 for trace in reader.traces):
        key, *others = reader.elevation_keys
        stated = unit_in(key) if unit_in(key) in FEET_IN and not others else ""
        doubt = f"come from the property “{key[:40]}”"
        found.vertical_unit = choices.length_unit("vertical_unit", "elevations", stated, doubt)
    else:
        found.vertical_unit = choices.choose(
            "vertical_unit", "Vertical unit", unit_options(), "m", "GeoJSON is in meters"
        )
    add_lines(found, reader.traces, reader.points)
    return found


def _parse(text: str) -> dict[str, Any]:
    # Parsing makes an object of each, so they are counted first.
    if text.count("[") + text.count("{") > _MOST_BRACKETS or text.count(",") > MAX_CELLS // 2:
        raise BadInput(f"The file has more points than the limit of {MAX_ROWS:,}, or too many properties.")
    try:
        document = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise BadInput(f"The file is cut off or damaged at line {error.lineno}: {error.msg}.") from None
    except RecursionError:
        raise BadInput("The file nests too deeply.") from None
    if not isinstance(document, dict) or not isinstance(document.get("type"), str):
        raise BadInput("The file is JSON, but not GeoJSON. Export the line as GeoJSON, or its points as CSV.")
    return document


def _system(document: dict[str, Any]) -> str:
    """The name that QGIS and ArcGIS write when a layer is not in WGS 84."""
    name = _dict(_dict(document.get("crs")).get("properties")).get("name")
    return _text(name).removeprefix("urn:ogc:def:crs:").replace("::", ":")


def _dict(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _text(value: Any) -> str:
    """JSON can hold half of a surrogate pair, which cannot be printed or stored."""
    return " ".join(value[:120].encode(errors="replace").decode().split()) if isinstance(value, str) else ""


def _number(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError):
        return None
    return number if isfinite(number) and not isinstance(value, bool) else None


class _Reader:
    def __init__(self, position: str) -> None:
        self.position = position
        self.traces: list[Trace] = []
        self.points = Trace("Waypoints")
        self.left_out: list[LeftOut] = []
        self.elevation_keys: dict[str, None] = {}  # the properties that gave points their elevations
        self._is_elevation: dict[str, bool] = {}
        self._count = 0

    def add(self, part: Any, properties: dict[str, Any], depth: int) -> None:
        if depth > _MOST_DEPTH:
            raise BadInput("The file nests too deeply.")
        part = _dict(part)
        kind, coordinates = part.get("type"), _list(part.get("coordinates"))
        if kind == "Feature":
            self.add(part.get("geometry"), _dict(part.get("properties")), depth + 1)
        elif kind in ("FeatureCollection", "GeometryCollection"):
            for each in _list(part.get("features") or part.get("geometries")):
                self.add(each, properties, depth + 1)
        elif kind in ("LineString", "MultiLineString"):
            for positions in [coordinates] if kind == "LineString" else coordinates:
                self.traces.append(Trace(_name(properties)))
                for each in _list(positions):
                    self._add_point(self.traces[-1], each)
        elif kind == "Point":
            self._add_point(self.points, coordinates, properties)
        elif kind == "MultiPoint":
            for each in coordinates:
                self._add_point(self.points, each)

    def _add_point(self, trace: Trace, position: Any, properties: dict[str, Any] | None = None) -> None:
        self._count += 1
        if max(self._count, len(self.traces)) > MAX_ROWS:
            raise BadInput(f"The file has more points than the limit of {MAX_ROWS:,}.")
        x, y, z = map(_number, [*_list(position)[:3], None, None, None][:3])
        most_x, most_y = (180, 90) if self.position == DEGREES else (1e9, 1e9)
        if x is None or y is None or abs(x) > most_x or abs(y) > most_y or not (x or y):
            self.left_out.append(LeftOut(self._count, "It has no usable position."))
            return
        if not z and properties and (key := self._elevation_key(properties)):
            z = _number(properties[key])
            self.elevation_keys[_text(key)] = None
        trace.shots.append(Shot(self._count, x, y, z, _name(properties) if properties else ""))

    def _elevation_key(self, properties: dict[str, Any]) -> str:
        for key in properties:
            if key not in self._is_elevation and len(self._is_elevation) < 500:
                self._is_elevation[key] = bool({words(key), without_units(key)} & _ELEVATIONS)
            if self._is_elevation.get(key):
                return key
        return ""


def _name(properties: dict[str, Any]) -> str:
    spellings = (each for key in _NAMES for each in (key, key.title(), key.upper()))
    return next((_text(properties[key]) for key in spellings if isinstance(properties.get(key), str)), "")
