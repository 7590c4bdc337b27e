"""Survey and drawing formats that are not read, each refused by name with what to export instead."""

import re
from zipfile import ZipFile

from apps.common.errors import BadInput

_POINTS = "Export the line's points as CSV, with point, northing, easting, elevation and description."
_FROM_CAD = f"{_POINTS} A profile's station and elevation report will also do."
_FROM_GIS = "Export the line with its elevations as GeoJSON or KML, or its points as CSV."
_FROM_GPS = "Export the track as GPX."
_SHAPEFILE = "a shapefile", _FROM_GIS
_BY_FIRST_BYTES = {
    b"AutoCAD Binary DXF": ("a DXF drawing", _FROM_CAD),
    b"\x00\x00\x27\x0a": _SHAPEFILE,
    b"SQLite format 3": ("a GeoPackage or another database", _FROM_GIS),
    b"LASF": ("a lidar point cloud", "Sample it along the line, and export that profile as CSV."),
}
_BY_TEXT = {
    r"\A(?:999\n.*\n)*0\nSECTION\n": ("a DXF drawing", _FROM_CAD),
    r"<(?:\w+:)?LandXML[\s>]": ("LandXML", _FROM_CAD),
    r"<JOBFile[\s>]": ("a Trimble JobXML file", _POINTS),
    r"(?m)^JB,NM": ("a data collector's raw file (RW5)", _POINTS),
    r"<TrainingCenterDatabase[\s>]": ("a Garmin TCX file", _FROM_GPS),
    r"(?m)^\$G[PNL](?:GGA|RMC),": ("a receiver's NMEA log", _FROM_GPS),
    r'"esriGeometry|"spatialReference"': ("Esri JSON", _FROM_GIS),
}


def _refusal(what: str, instead: str) -> BadInput:
    return BadInput(f"The file is {what}, which Gradeline does not read. {instead}")


def refuse_binary(content: bytes) -> None:
    for start, advice in _BY_FIRST_BYTES.items():
        if content.startswith(start):
            raise _refusal(*advice)
    if re.match(rb"AC10\d\d\0", content):
        raise _refusal("a DWG drawing", _FROM_CAD)
    if content[8:12] == b".FIT":
        raise _refusal("a Garmin FIT file", _FROM_GPS)


def refuse_archive(archive: ZipFile) -> None:
    if any(name.lower().endswith(".shp") for name in archive.namelist()):
        raise _refusal(*_SHAPEFILE)


def refuse_text(text: str) -> None:
    start = "\n".join(line.strip() for line in text[:2000].splitlines() if line.strip()) + "\n"
    for pattern, advice in _BY_TEXT.items():
        if re.search(pattern, start):
            raise _refusal(*advice)
