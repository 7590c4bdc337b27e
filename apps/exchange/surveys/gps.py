"""GPX tracks, routes and waypoints, and KML lines and points. Both give degrees, and elevations in meters."""

import re
from datetime import datetime, timedelta
from math import isfinite
from xml.parsers import expat

from apps.common.errors import BadInput
from apps.common.tabular.containers import refuse_doctype
from apps.common.tabular.sheets import MAX_ROWS
from apps.exchange.choices import Choices, LeftOut
from apps.exchange.surveys.shapes import DEGREES, Found, Shot
from apps.exchange.surveys.traces import Trace, add_lines
from apps.exchange.units import unit_options

_MAX_TAGS = 2_000_000
_GPX_POINTS = ("trkpt", "rtept", "wpt")
_KML_LINES = ("LineString", "Track")
_TUPLE = re.compile(r"[^\s,]+(?:\s*,\s*[^\s,]+)*")
_KML_DEFAULT_MODE = "clampToGround"
_PAUSE = timedelta(hours=1)
_TOO_MANY = f"The file has more points than the limit of {MAX_ROWS:,}."


class _Reader:
    """Reads as the parser goes, so that a large file is never held as a tree."""

    def __init__(self) -> None:
        self.root = ""
        self.traces: list[Trace] = []
        self.waypoints = Trace("Waypoints")
        self.left_out: list[LeftOut] = []
        self._open: list[str] = []
        self._text: list[str] = []
        self._line = self._count = self._skipped_lines = 0
        self._point: tuple[int, str, str] = (0, "", "")
        self._details: dict[str, str] = {}  # the text of each tag in a GPX point
        self._last_time: datetime | None = None
        self._pins = Trace()  # a placemark's points, until its name and mode are known
        self._placemark = Trace()  # holds the name and mode that its lines share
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
                raise BadInput(
                    "The file is XML or a web page, but not GPX or KML. Export it as one of those, or as CSV."
                )
        if len(self._open) > 200 or len(self.traces) > MAX_ROWS:
            raise BadInput("The file nests too deeply, or holds too many lines.")
        if tag in _GPX_POINTS:
            self._point = self._line, attributes.get("lon", ""), attributes.get("lat", "")
            self._details = {}
        elif tag == "trkseg" and self.traces:
            self.traces[-1].restarts.add(len(self.traces[-1].shots))
        elif tag in ("trk", "rte", *_KML_LINES):
            self.traces.append(Trace())
        elif tag == "Placemark":
            self._placemark, self._first_of_placemark = Trace(), len(self.traces)

    def _end(self, _: str) -> None:
        tag = self._open.pop()
        parent = self._open[-1] if self._open else ""
        if tag == "ele" or parent in _GPX_POINTS:
            self._details[tag] = "".join(self._text).strip()
        elif tag in _GPX_POINTS:
            self._add_gpx_point(tag)
        elif tag == "coordinates" and parent == "Point":
            self._add_tuples(self._pins, "".join(self._text))
        elif tag == "altitudeMode" and parent == "Point":
            self._pins.altitude_mode = "".join(self._text).strip()
        elif tag == "coord" and parent == "Track":
            self._add(self.traces[-1], self._line, *"".join(self._text).replace(",", " ").split()[:3])
        elif tag == "coordinates" and parent == "LineString":
            self._add_tuples(self.traces[-1], "".join(self._text))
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
                trace.altitude_mode = (
                    trace.altitude_mode or self._placemark.altitude_mode or _KML_DEFAULT_MODE
                )
            self._add_pins()

    def _add_gpx_point(self, tag: str) -> None:
        trace = self.traces[-1] if tag != "wpt" and self.traces else self.waypoints
        details, number = self._details, len(trace.shots)
        name = details.get("name", "")
        if tag != "trkpt" and not any(map(str.isalpha, name)):
            name = details.get("desc") or name  # A receiver numbers its waypoints.
        self._add(trace, *self._point, details.get("ele", ""), name)
        if details.get("fix") in ("2d", "none") and len(trace.shots) > number:
            trace.shots[-1] = trace.shots[-1]._replace(fault=f"fix: {details['fix']}")
        if tag == "trkpt" and (time := _time(details.get("time", ""))):
            if self._last_time and abs(time - self._last_time) > _PAUSE:
                trace.pauses.add(number)
            self._last_time = time

    def _add_pins(self) -> None:
        mode = self._pins.altitude_mode or _KML_DEFAULT_MODE
        for shot in self._pins.shots:
            z = None if mode.startswith("relative") else shot.z
            self.waypoints.shots.append(shot._replace(code=self._placemark.name, z=z))
            if mode.startswith("clamp"):
                self.waypoints.altitude_mode = mode
        self._pins = Trace()

    def _add_tuples(self, trace: Trace, text: str) -> None:
        line, at = self._line, 0
        for found in _TUPLE.finditer(text):
            line, at = line + text.count("\n", at, found.start()), found.start()
            parts = found[0].split(",", 3)
            self._add(trace, line, *(parts if len(parts) <= 3 else ()))

    def _add(
        self, trace: Trace, line: int, lon: str = "", lat: str = "", elevation: str = "", name: str = ""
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


def _time(text: str) -> datetime | None:
    try:
        return datetime.fromisoformat(text[:19]).replace(tzinfo=None)
    except ValueError:
        return None


def read_gps(text: str, choices: Choices) -> Found:
    if text.count("<") > _MAX_TAGS:
        raise BadInput(f"The file has more XML tags than the limit of {_MAX_TAGS:,}.")
    reader = _Reader()
    reader.read(text)
    kind = "GPX" if reader.root == "gpx" else "KML"
    found = Found(kind, DEGREES, {}, "m", left_out=reader.left_out)
    add_lines(found, reader.traces, reader.waypoints)
    found.vertical_unit = choices.choose(
        "vertical_unit", "Vertical unit", unit_options(), "m", f"{kind} is in meters"
    )
    return found
