"""The headings that survey tables use, and what each column may hold."""

_GROUND = (
    *("", "ground", "gnd", "grnd", "grd", "gr", "existing", "exist", "ex", "existing ground"),
    *("natural ground", "ng", "og", "eg", "surface", "point", "gps", "gnss", "dem", "lidar"),
)
_DATUMS = ("msl", "amsl", "asl", "navd", "navd88", "ngvd29", "ortho", "orthometric")
_GRIDS = ("utm", "grid", "local", "sp", "spc", "state plane", "point", "map")


def _either_order(names: tuple[str, ...], qualifiers: tuple[str, ...]) -> list[str]:
    pairs = [(name, qualifier) for name in names for qualifier in qualifiers]
    return [*names, *(f"{a} {b}" for a, b in pairs), *(f"{b} {a}" for a, b in pairs)]


def _angle(*names: str) -> list[str]:
    forms = ("dd", "deg", "degrees", "decimal", "decimal degrees", "dms", "ddm")
    return _either_order(names, (*forms, "wgs84", "nad83", "gps", "gnss", "global"))


ALIASES = {
    "station": [
        *("sta", "stn", "stat", "stations", "stationing", "chainage", "ch", "dist", "distance"),
        *("horizontal distance", "horiz dist", "hd", "cumulative distance", "cum dist", "total distance"),
        *("distance along line", "distance from start", "distance from source", "pipe station"),
    ],
    "elevation": [
        *(f"{where} {what}" for where in _GROUND for what in ("elevation", "elev", "el")),
        *_either_order(("elevation", "elev", "height", "ht", "alt", "altitude", "z"), _DATUMS),
        *("ele", "elv", "elevations", "ground", "ground level", "existing ground", "natural ground"),
        *("rl", "reduced level", "point z", "z coord", "z value", "rastervalu", "msl", "grd", "gnd"),
    ],
    "northing": [*_either_order(("northing", "north", "n", "y"), _GRIDS), "northings", "y coord"],
    "easting": [*_either_order(("easting", "east", "e", "x"), _GRIDS), "eastings", "x coord"],
    "latitude": _angle("latitude", "lat"),
    "longitude": _angle("longitude", "lon", "long", "lng"),
    "point": ["p", "pt", "pnt", "point id", "point no", "point number", "point name", "pt no", "id", "no"],
    "description": [
        *("d", "desc", "descr", "code", "feature code", "raw description", "note", "notes", "remarks"),
    ],
    "line": [
        *("line name", "alignment", "section", "xs name", "xs", "cross section", "profile", "route", "track"),
        *("line id", "line no", "line number", "profile id", "route id", "pipeline"),
    ],
    "comment": ["comments", "name"],
    "offset": ["off", "os", "offset lt rt", "offset l r", "offset distance", "offset from cl", "cl offset"],
    # These are read only to check the others.
    "label": ["code description", "full description", "point code", "pt name", "pt id", "feature", "ident"],
    "ellipsoidal": [
        *_either_order(("ellipsoidal", "ellipsoid", "ellip", "ell"), ("height", "ht", "elevation", "h")),
        "hae",
    ],
    "height_unit": ["antenna height units"],
    "coordinate_system": ["cs name", "crs"],
    "solution": [
        *_either_order(("solution", "fix", "quality", "status"), ("status", "type", "gps", "gnss", "rtk")),
        *("fix quality", "solution quality", "fix id", "position type", "q"),
    ],
    "vertical_error": [
        *("elevation rms", "vrms", "vsdv", "sdu", "z rms", "rms z"),
        *(
            f"{a} {b}"
            for a in ("vertical", "vert", "v", "vt")
            for b in ("rms", "precision", "prec", "accuracy")
        ),
    ],
    "rod": ["fs", "foresight", "bs", "backsight", "ifs", "rod reading"],
    "instrument": ["hi", "height of instrument", "instrument height", "inst ht", "hoi"],
}
ROLES = {
    "station": "Station",
    "elevation": "Elevation",
    "northing": "Northing",
    "easting": "Easting",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "offset": "Offset",
    "point": "Point",
    "description": "Description",
    "line": "Line name",
    "skip": "Not used",
}
POSITIONS = (("station",), ("easting", "northing"), ("longitude", "latitude"))
FIGURES = {"elevation", *(role for each in POSITIONS for role in each)}
