"""GPX tracks, routes and waypoints, and KML lines. Both give degrees, and elevations in meters."""

import re
from dataclasses import dataclass, field
from math import isfinite
from statistics import median
from xml.parsers import expat

from apps.common.errors import BadInput
from apps.common.tabular.containers import refuse_doctype
from apps.common.tabular.sheets import MAX_ROWS
from apps.exchange.choices import Choices, LeftOut
from apps.exchange.surveys.shapes import DEGREES, Found, Line, Shot, numbered
from apps.exchange.units import unit_options

_MAX_TAGS = 2_000_000
_GPX_POINTS = ("trkpt", "rtept", "wpt")
_KML_LINES = ("LineString", "Track")
_TUPLE = re.compile(r"[^\s,]+(?:\s*,\s*[^\s,]+)*")
_TOO_MANY = f"The file has more points than the limit of {MAX_ROWS:,}."


@dataclass
class _Trace:
    name: str = ""
    shots: list[Shot] = field(default_factory=list)
    altitude_mode: str = ""


class _Reader:
    """Reads as the parser goes, so that a large file is never held as a tree."""

    def __init__(self) -> None:
        self.root = ""
        self.traces: list[_Trace] = []
        self.waypoints = _Trace("Waypoints")
        self.left_out: list[LeftOut] = []
        self._open: list[str] = []
        self._text: list[str] = []
        self._line = self._count = self._skipped_lines = 0
        self._point: tuple[int, str, str] = (0, "", "")
        self._elevation = self._name = ""
        self._placemark = _Trace()  # holds the name and mode that its lines share
        self._first_of_placemark = 0
        self._parser = parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.StartDoctypeDeclHandler = refuse_doctype

    def read(self, text: str) -> None:
        start = len(text) - len(text.lstrip())
        self._skipped_lines = text.count("\n", 0, start)
        try:
            self._parser.Parse(text[start:], True)
        except expat.ExpatError as error:
            raise BadInput(
                f"The file is cut off or damaged at line {error.lineno + self._skipped_lines}: "
                f"{expat.ErrorString(error.code)}."
            ) from None

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._open.append(tag)
        self._text.clear()
        self._line = self._parser.CurrentLineNumber + self._skipped_lines
        if not self.root:
            self.root = tag.lower()
            if self.root not in ("gpx", "kml", "document", "folder", "placemark"):
                raise BadInput("The file is XML or a web page, but not GPX or KML.")
        if len(self._open) > 200 or len(self.traces) > MAX_ROWS:
            raise BadInput("The file nests too deeply, or holds too many lines.")
        if tag in _GPX_POINTS:
            self._point = self._line, attributes.get("lon", ""), attributes.get("lat", "")
            self._elevation = self._name = ""
        elif tag in ("trk", "rte", *_KML_LINES):
            self.traces.append(_Trace())
        elif tag == "Placemark":
            self._placemark, self._first_of_placemark = _Trace(), len(self.traces)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        parent = self._open[-1] if self._open else ""
        if tag == "ele":
            self._elevation = "".join(self._text)
        elif tag == "name" and parent in _GPX_POINTS:
            self._name = "".join(self._text)
        elif tag in _GPX_POINTS:
            trace = self.traces[-1] if tag != "wpt" and self.traces else self.waypoints
            self._add(trace, *self._point, self._elevation, self._name)
        elif tag == "coord" and parent == "Track":
            self._add(self.traces[-1], self._line, *"".join(self._text).replace(",", " ").split()[:3])
        elif tag == "coordinates" and parent == "LineString":
            self._add_tuples("".join(self._text))
        elif tag in ("name", "altitudeMode") and parent in (
            "trk",
            "rte",
            *_KML_LINES,
            "Placemark",
            "MultiTrack",
        ):
            trace = self._placemark if parent in ("Placemark", "MultiTrack") else self.traces[-1]
            setattr(
                trace, "name" if tag == "name" else "altitude_mode", " ".join("".join(self._text).split())
            )
        elif tag == "Placemark":
            for trace in self.traces[self._first_of_placemark :]:
                trace.name = self._placemark.name
                trace.altitude_mode = trace.altitude_mode or self._placemark.altitude_mode

    def _add_tuples(self, text: str) -> None:
        line, at = self._line, 0
        for found in _TUPLE.finditer(text):
            line, at = line + text.count("\n", at, found.start()), found.start()
            parts = found[0].split(",", 3)
            self._add(self.traces[-1], line, *(parts if len(parts) <= 3 else ()))

    def _add(
        self, trace: _Trace, line: int, lon: str = "", lat: str = "", elevation: str = "", name: str = ""
    ) -> None:
        self._count += 1
        if self._count > MAX_ROWS:
            raise BadInput(_TOO_MANY)
        x, y = _number(lon), _number(lat)
        if x is None or y is None or abs(x) > 180 or abs(y) > 90 or not (x or y):
            self.left_out.append(LeftOut(line, "It has no usable latitude and longitude."))
        else:
            trace.shots.append(Shot(line, x, y, _number(elevation), name))


def _number(text: str) -> float | None:
    try:
        value = float(text[:60])
    except ValueError:
        return None
    return value if isfinite(value) else None


def read_gps(text: str, choices: Choices) -> Found:
    if text.count("<") > _MAX_TAGS:
        raise BadInput(f"The file has more XML tags than the limit of {_MAX_TAGS:,}.")
    reader = _Reader()
    reader.read(text)
    kind = "GPX" if reader.root == "gpx" else "KML"
    found = Found(kind, DEGREES, {}, "m", left_out=reader.left_out)
    traces = [each for each in reader.traces if len(each.shots) > 1]
    if not traces and len(reader.waypoints.shots) > 1:
        traces = [reader.waypoints]
    if not traces:
        raise BadInput(f"The {kind} file holds no track, route or line with two points.")
    lines, refusals = [], []
    for number, trace in enumerate(traces, 1):
        if why := _unusable(trace):
            refusals.append(f"“{trace.name[:60] or f'Line {number}'}” {why}.")
        else:
            lines.append(Line(trace.name[:120], _without_gaps(trace.shots, found.left_out)))
    if not lines:
        raise BadInput(
            f"The {kind} file has no ground elevations. {' '.join(refusals[:10])} "
            "Survey the line, or take its elevations from a terrain model."
        )
    found.warnings += [f"{each} It cannot be used." for each in refusals[:10]]
    if any(each.altitude_mode.startswith("clamp") and not _unusable(each) for each in traces):
        found.warnings.append(
            "The line is clamped to the ground, so maps ignore its altitudes. Check their source."
        )
    found.lines = numbered(lines)
    if len(lines) > 1:
        found.question = f"The file holds {len(lines):,} lines. Which is the pipeline?"
        found.lines["all"] = Line("All, joined end to end", [shot for line in lines for shot in line.shots])
    found.vertical_unit = choices.choose(
        "vertical_unit", "Vertical unit", unit_options(), "m", f"{kind} is in meters"
    )
    return found


def _unusable(trace: _Trace) -> str:
    if trace.altitude_mode.lower().startswith("relative"):
        return "has altitudes relative to the ground, which are not elevations"
    if all(shot.z is None for shot in trace.shots):
        return "has no elevations"
    return "" if any(shot.z for shot in trace.shots) else "has zero for every altitude"


def _without_gaps(shots: list[Shot], left_out: list[LeftOut]) -> list[Shot]:
    """Programs write 0 for an altitude that they do not know, so it is believed only near the sea."""
    inland = median(shot.z for shot in shots if shot.z) > 10
    kept = []
    for shot in shots:
        if shot.z is None:
            left_out.append(LeftOut(shot.line, "It has no elevation."))
        elif inland and not shot.z:
            left_out.append(LeftOut(shot.line, "Its altitude is zero, which stands for unknown."))
            shot = shot._replace(z=None)
        kept.append(shot)
    return kept
