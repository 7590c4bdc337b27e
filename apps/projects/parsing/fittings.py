"""Fittings from ordinary wording, and back: "2 x 90 deg. elbow, tee, strainer = 12 ft"."""

import re
from typing import Any

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity, tidy
from apps.hydraulics.rows import FittingLengthRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.vocabulary import FITTINGS, fitting_name

MAX_WORDING = 10_000
_FITTING_PATTERNS = (
    (r"(90|ninety)( (elbow|ell?|bend))?|(elbow|ell?|bend) 90|elbow|ell", "elbow_90"),
    (r"45( (elbow|ell?|bend))?|(elbow|ell?|bend) 45", "elbow_45"),
    (r"tee (on )?(run|through|thru|straight|line)|(run|through|thru|straight|line) tee", "tee_run"),
    (r"(branch |side )?(tee|t)( branch| side( outlet)?)?", "tee_branch"),
    (r"(close )?return( bend)?|180( bend)?", "return_bend"),
    (r"gate( valve)?|valve gate", "gate_valve_open"),
    (r"globe( valve)?|valve globe", "globe_valve_open"),
    (r"angle( valve)?|valve angle", "angle_valve_open"),
    (r"(swing )?check( valve)?|valve( swing)? check", "swing_check_valve_open"),
    (r"chem(igation)?( valve)?", "chemigation_valve"),
    (r"(frost free |yard )?hydrant( with stem| w stem| stem)?", "hydrant_with_stem"),
    (r"(sudden )?entrance", "sudden_entrance"),
    (r"(poppet )?foot( ?valve)?( (with |w )?(strainer|screen))?|valve foot", "foot_valve"),
    (r"(hinged|flapper) foot( ?valve)?( (with |w )?(strainer|screen))?", "hinged_foot_valve"),
    (r"(basket )?strainer", "strainer"),
    (r"pitless( adapt[eo]r| unit)?", "pitless_adapter"),
)
_SHORT_NAMES = {
    "elbow_90": "90",
    "elbow_45": "45",
    "tee_branch": "tee",
    "tee_run": "tee run",
    "return_bend": "return",
    "gate_valve_open": "gate",
    "globe_valve_open": "globe",
    "angle_valve_open": "angle",
    "swing_check_valve_open": "check",
    "hydrant_with_stem": "hydrant",
    "sudden_entrance": "entrance",
}
_FILLER = {"deg", "degree", "open", "wide", "fully", "flow", "standard", "std"}
_COUNT_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# A name that would otherwise be misread stands in brackets, with any closing bracket doubled.
_BRACKETED = r"\[(?:[^\]]|\]\])+\]"
_PIECE = re.compile(
    rf"""{_BRACKETED}
    | =\s*\d{{1,3}}(?:,\d{{3}})+\b                               # = 1,200
    | \b(?:elbow|ell|bend)s?,\s*(?:45|90)\s*(?:°|deg)            # elbow, 45°
    | \btees?,\s*(?:run|branch)(?!\s*tee)
    | ,\s*(?:wide\s|fully\s)?open\b(?=\s*(?:[,;=(x×]|$))
    | (?P<gap>[,;\n]|\s(?:and|&|\+)\s)""",
    re.VERBOSE | re.IGNORECASE,
)
_COUNTED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<count>\d{1,5}) ?(?:[x×*@]|ea\b\.?|each\b) ?(?P<name>.+)",
        r"\((?P<count>\d{1,5})\) ?(?P<name>.+)",
        r"(?P<name>.+?) ?(?:(?<![a-z])x|[×*:]) ?(?P<count>\d{1,5})",
        r"(?P<name>.+?) ?\((?P<count>\d{1,5})\)",
        # "90 tee" is a slip and not ninety tees, and "2 in strainer" is one strainer.
        r"(?!(?:45|90|180)\b)(?P<count>\d{1,5})[ -]+(?!in\b|inch|\d+/|deg)(?P<name>[^ -].*)",
        rf"(?P<count>{'|'.join(_COUNT_WORDS)}) (?!way)(?P<name>.+)",
    )
]


def _fitting_words(wording: str) -> str:
    words = re.findall(
        r"\d+s\b|[\d.]*\d|[^\W\d_]+", re.sub(r"(?<=\d)['’]s", "", tidy(wording).replace("º", ""))
    )
    singular = (re.sub(r"(?<=[a-z0-9]{2})(?<!s)s$", "", word) for word in words)
    return " ".join(word for word in singular if word not in _FILLER)


def _standard_fitting(wording: str) -> str | None:
    words = _fitting_words(wording)
    return next((fitting for pattern, fitting in _FITTING_PATTERNS if re.fullmatch(pattern, words)), None)


def _known_fitting(wording: str, lookup: Lookup) -> str | None:
    if re.fullmatch(_BRACKETED, wording):
        return wording[1:-1].replace("]]", "]")
    names = lookup.names(FittingLengthRow)
    if standard := _standard_fitting(wording):
        return standard
    words = _fitting_words(wording)
    alike = [name for name in names if words and _fitting_words(name) == words]
    return next(
        (name for name in alike if wording in (name, fitting_name(name))), alike[0] if alike else None
    )


def _match_fitting(wording: str, lookup: Lookup) -> str:
    """The kind of fitting that the wording means. A plain tee is branch flow, as in the workbook."""
    if fitting := _known_fitting(wording, lookup):
        return fitting
    raise BadInput(
        f"“{wording[:60]}” is not a fitting in the tables. Type the maker's equivalent length after it, in "
        f"the form “{wording[:60]} = … ft”, or add a valve to the row's devices. The tables have "
        f"{', '.join(_written(each, False) for each in lookup.names(FittingLengthRow))}."
    )


def _items(wording: str) -> list[str]:
    items, start = [], 0
    for found in _PIECE.finditer(wording):
        if found["gap"]:
            items.append(wording[start : found.start()])
            start = found.end()
    return [item.strip() for item in (*items, wording[start:]) if item.strip()]


def _counted(wording: str, lookup: Lookup) -> tuple[int, str]:
    """Of the ways to read a count, the first that leaves a known fitting: "90 x 2" is two elbows."""
    readings = [
        (int(count) if count.isdecimal() else _COUNT_WORDS.index(count.casefold()) + 1, found["name"].strip())
        for pattern in _COUNTED
        if (found := pattern.fullmatch(wording)) and (count := found["count"]).isascii()
    ]
    known = (each for each in [(1, wording), *readings] if _known_fitting(each[1], lookup))
    return next(known, readings[0] if readings else (1, wording))


def parse_fittings(wording: str, lookup: Lookup) -> list[dict[str, Any]]:
    """A list such as "2 x 90, tee, check = 12 ft", as the design file holds it. Raises BadInput."""
    if len(wording) > MAX_WORDING:
        raise BadInput(f"The list of fittings is longer than the limit of {MAX_WORDING:,} characters.")
    fittings = []
    for item in _items(wording):
        name, typed, length = item.rpartition("=") if "=" in item.rpartition("]")[2] else (item, "", "")
        count, name = _counted(name.strip()[:300], lookup)
        if not name or not count:
            raise BadInput(f"“{item[:60]}” needs a fitting's name, and a count of at least 1.")
        if typed:
            length_ft = parse_quantity(length, "ft")
            fittings.append(
                {"type": _known_fitting(name, lookup) or name, "count": count, "length_ft": length_ft}
            )
        else:
            fittings.append({"type": _match_fitting(name, lookup), "count": count})
    return fittings


def _written(fitting: str, has_length: bool) -> str:
    if fitting in FITTINGS:
        return _SHORT_NAMES.get(fitting) or fitting_name(fitting)
    # With a length of its own it may be in no table, and then nothing would put its underscores back.
    name = fitting if has_length else fitting_name(fitting)
    is_plain = (
        re.fullmatch(r"[A-Za-z][\w.-]*(?: [\w.-]+)*", name)
        and _items(f"tee, {name} = 1") == ["tee", f"{name} = 1"]
        and _fitting_words(name)
        and not _standard_fitting(name)
        and not any(pattern.fullmatch(name) for pattern in _COUNTED)
    )
    return name if is_plain else f"[{fitting.replace(']', ']]')}]"


def fittings_text(fittings: list[dict[str, Any]]) -> str:
    """The wording that `parse_fittings` reads back."""
    return ", ".join(
        (f"{each['count']} x " if each.get("count", 1) != 1 else "")
        + _written(each["type"], each.get("length_ft") is not None)
        + (f" = {as_typed(each['length_ft'])} ft" if each.get("length_ft") is not None else "")
        for each in fittings
    )
