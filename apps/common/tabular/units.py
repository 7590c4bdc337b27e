"""The units that a heading, a title or a cell's format names."""

import re

_UNITS = {
    "ft": "(u ?s |(u ?s )?(survey|svy) |intl? |international |lin(ear)? )?(ft|feet|foot)"
    "( u ?s( survey)?| survey| intl?| international)?|usft|ussft|usfeet|ftus|sft|ift|lf",
    "m": "m|meters?|metres?|mtrs?|ma(sl|msl|od)",
    "km": "km|kilometers?|kilometres?",
    "mi": "mi|miles?",
    "yd": "yds?|yards?",
    "cm": "cm|centimet(er|re)s?",
    "mm": "mm|millimet(er|re)s?",
    "in": "in$|inch|inches",  # not the "in" of "in NAVD88"
    "psi": "psig?",
    "kPa": "kpa",
    "bar": "bars?",
    "gpm": "gpm|gal(lons)?( per)? min(ute)?",
    "gph": "gph|gal(lons)?( per)? (hr?|hour)",
    "gpd": "gpd|gal(lons)?( per)? day",
    "cfs": "cfs",
    "L/s": "l s|lps",
    "L/min": "l min|lpm",
    "m³/h": "m3 hr?",
}
# After a number, as in "per 100 ft", a unit is not the column's own.
_UNIT = re.compile(
    r"(?:\bin )?\b(?<!\b\d )(?<!\b\d0 )(?<!\b\d00 )(?<!\b\d000 )(?:"
    + "|".join(f"(?P<u{n}>{names})" for n, names in enumerate(_UNITS.values()))
    + r")\b"
)
_DATUMS = re.compile(r"\b(?:(?:a )?m s l|\d+ ?(?:m|ft|meter|foot) (?:dem|lidar|grid|contours?))\b")
_ALONE = re.compile(r"[(\[]?(?:m|meters?|metres?|km|cm|mm|yd|yards)[)\]]?", re.I)
_IN_A_SENTENCE = re.compile(
    r"\b(?:meters|metres?|metric|(?:units?\W+|in )(?:m|meter|yards|yds?))\b|\(m\)", re.I
)


def words(text: str) -> str:
    """
    >>> words("Ground Elev."), words("length_ft"), words("StationFt")
    ('ground elev', 'length ft', 'station ft')
    """
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).lower()))


def _phrases(text: str) -> list[str]:
    return [_DATUMS.sub("", words(each)).strip() for each in re.split(r"[()\[\],]", text[:200])]


def units_in(text: str) -> set[str]:
    found = (each for phrase in _phrases(text) for each in _UNIT.finditer(phrase))
    named = {list(_UNITS)[int(str(each.lastgroup)[1:])] for each in found}
    return named or ({"ft"} if re.search(r"\(['′]\)", text) else set())


def unit_in(text: str) -> str:
    """The one unit that the words name, or "".

    >>> unit_in("Elevation in metres"), unit_in("STA (US ft)"), unit_in("Elev (in.)"), unit_in("Z")
    ('m', 'ft', 'in', '')
    >>> unit_in("Elev (ft M.S.L.)"), unit_in("Elev (in NAVD88)"), unit_in("Loss (psi per 100 ft)")
    ('ft', '', 'psi')
    """
    named = units_in(text)
    return named.pop() if len(named) == 1 else ""


def without_units(text: str) -> str:
    return " ".join(" ".join(_UNIT.sub("", phrase) for phrase in _phrases(text)).split())


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(words(text)))


def denies_feet(text: str) -> bool:
    """Whether a title or a note gives lengths in another unit.

    >>> denies_feet("Distances in m"), denies_feet("Meters"), denies_feet("From the water meter")
    (True, True, False)
    """
    return bool(_ALONE.fullmatch(text) or _IN_A_SENTENCE.search(text[:500]))
