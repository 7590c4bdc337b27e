"""Pipes and fittings from ordinary wording: "1 1/4 sch 40 pvc", "2 x 90 deg. elbow"."""

import re
from functools import lru_cache
from typing import Any

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity, tidy
from apps.hydraulics import text
from apps.hydraulics.rows import FittingLengthRow, PipeRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.vocabulary import fitting_name

_FRACTION = r"(?:\d+[ -]+)?\d+/\d+"
_SIZE = rf"{_FRACTION}|\d*\.\d+|\d+"
_INCHES = r"""\s*(?:"|''|″|”|-?in(?:ch(?:es)?)?\b\.?)"""
_PIPE_WORDS = {
    "schedule": "sch",
    "sched": "sch",
    "sc": "sch",
    "poly": "pe",
    "hdpe": "pe",
    "polyethylene": "pe",
    "galv": "galvanized",
    "polybutylene": "pb",
    "drip": "tubing",
    "pipe": "",
    "pr": "",
    "dia": "",
}
_CLASS_WORDS = ("sch", "sdr", "sidr", "dr", "class")


def _words(wording: str) -> list[str]:
    """Words and numbers, with a class joined to its number: `sdr26`."""
    words = [_PIPE_WORDS.get(word, word) for word in re.findall(r"[a-z]+|\d+(?:\.\d+)?", wording)]
    joined = re.sub(rf"\b({'|'.join(_CLASS_WORDS)}) (?=\d)", r"\1", " ".join(filter(None, words)))
    return re.sub(r"\bclass(\d+)|\b(\d+) psi\b", lambda found: f"{found[1] or found[2]}psi", joined).split()


@lru_cache(maxsize=4096)
def _words_of(row: PipeRow) -> frozenset[str]:
    words = _words(tidy(f"{row.series} {row.material} {row.material_code} {row.sizing}"))
    words += [part for word in words for part in re.findall(r"[a-z]+|[\d.]+", word)]
    # The trade says SDR for polyethylene's DR as well.
    words += [f"s{word}" for word in words if row.material == "PE" and re.fullmatch(r"dr[\d.]*", word)]
    return frozenset([*words, f"{row.rating_psi or 0:g}psi"])


def _split_size(wording: str) -> tuple[float | None, str]:
    not_a_class = "".join(f"(?<!{word} )" for word in (*_CLASS_WORDS, "schedule"))
    for pattern in (
        rf"^({_SIZE})(?:{_INCHES})?(?![\d./]|\s*psi)",
        rf"{not_a_class}(?<![\w./])({_SIZE}){_INCHES}",
        rf"{not_a_class}(?<![\w./])({_FRACTION}|\d?\d(?:\.\d+)?|\.\d+)(?![\w./])",
    ):
        if found := re.search(pattern, wording):
            try:
                return parse_quantity(found[1]), f"{wording[: found.start()]} {wording[found.end() :]}"
            except BadInput:
                break
    return None, wording


def _fits(words: list[str], row: PipeRow, whole: bool) -> bool:
    known = _words_of(row)
    return all(
        word in known or (not whole and any(each.startswith(word) for each in known)) for word in words
    )


def _pipe_rows(lookup: Lookup) -> list[PipeRow]:
    return [row for series in lookup.names(PipeRow) for row in lookup.series(series)]


def search_pipes(wording: str, lookup: Lookup, legacy: bool = False) -> list[PipeRow]:
    """Pipes that fit what has been typed so far, in the table's order."""
    nominal_in, rest = _split_size(tidy(wording[:200]))
    words = _words(rest)
    return [
        row
        for row in _pipe_rows(lookup)
        if nominal_in in (None, row.nominal_in)
        and (row.status == "current" or (legacy and row.status == "legacy"))
        and _fits(words, row, whole=False)
    ]


def match_pipe(wording: str, lookup: Lookup) -> PipeRow:
    """The one pipe that the wording means. Raises BadInput with the choices if there are several."""
    shown = f"“{wording.strip()[:60]}”"
    wording = tidy(wording[:200])
    rows = [row for row in _pipe_rows(lookup) if row.status != "retired"]
    nominal_in, rest = _split_size(wording)
    words = _words(rest)
    if nominal_in is None or not words:
        raise BadInput(f"{shown} needs a size and a kind of pipe, such as 1-1/4 PVC Sch 40.")
    sized = [row for row in rows if row.nominal_in == nominal_in]
    found = [row for row in sized if _fits(words, row, True)] or [r for r in sized if _fits(words, r, False)]
    if not found:
        kind = [row for row in rows if _fits(words, row, True)]
        if not kind:
            raise BadInput(f"No pipe in the tables matches {shown}.")
        made = ", ".join(text.size(each) for each in sorted({row.nominal_in for row in kind}))
        raise BadInput(f"{shown} is not made in {text.size(nominal_in)} in; its sizes are {made}.")
    found = [row for row in found if row.status == "current"] or found
    # "PVC SDR 26" is that series, and not PVC PIP SDR 26; "SDR 26" is not PE's DR 26 while PVC has it.
    found = [row for row in found if set(_words(tidy(row.series))) <= set(words)] or found
    found = [
        row for row in found if not {w for w in words if w.startswith("sdr")} - set(_words(tidy(row.series)))
    ] or found
    if len(found) > 1:
        labels = [row.label for row in found[:4]] + ([f"{len(found) - 4} more"] if len(found) > 4 else [])
        raise BadInput(f"{shown} could be {text.listed(labels, 'or')}. Say which.")
    return found[0]


def pipe_part(row: PipeRow) -> dict[str, Any]:
    """A table row as the design file and the models hold it."""
    return {"series": row.series, "nominal_in": row.nominal_in, "material_code": row.material_code}


_FITTING_PATTERNS = (
    (r"(90|ninety)( (elbow|ell?|bend))?|(elbow|ell?|bend) 90|elbow|ell", "elbow_90"),
    (r"45( (elbow|ell?|bend))?|(elbow|ell?|bend) 45", "elbow_45"),
    (r"tee (run|through|thru|straight)|(run|through|thru|straight) tee", "tee_run"),
    (r"(branch |side )?(tee|t)( branch| side)?", "tee_branch"),
    (r"(close )?return( bend)?|180( bend)?", "return_bend"),
    (r"gate( valve)?", "gate_valve_open"),
    (r"globe( valve)?", "globe_valve_open"),
    (r"angle( valve)?", "angle_valve_open"),
    (r"(swing )?check( valve)?", "swing_check_valve_open"),
    (r"chem(igation)?( valve)?", "chemigation_valve"),
    (r"hydrant( with stem| stem)?", "hydrant_with_stem"),
    (r"(sudden )?entrance", "sudden_entrance"),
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


def _fitting_words(wording: str) -> str:
    words = (
        re.sub(r"(?<=[a-z0-9]{2})(?<!s)s$", "", word)
        for word in re.findall(r"\d+s?\b|\d+|[a-z]+", tidy(wording))
    )
    return " ".join(word for word in words if word not in _FILLER)


def _known_fitting(wording: str, lookup: Lookup) -> str | None:
    words = _fitting_words(wording)
    for fitting in lookup.names(FittingLengthRow):
        if words == _fitting_words(fitting):
            return fitting
    return next((fitting for pattern, fitting in _FITTING_PATTERNS if re.fullmatch(pattern, words)), None)


def match_fitting(wording: str, lookup: Lookup) -> str:
    """The kind of fitting that the wording means. A plain tee is read as branch flow, as the workbook has it."""
    if fitting := _known_fitting(wording, lookup):
        return fitting
    raise BadInput(
        f"“{wording.strip()[:60]}” is not a fitting in the tables. They have "
        f"{', '.join(dict.fromkeys(_short_name(each) for each in lookup.names(FittingLengthRow)))}. "
        "For another, add its equivalent length: strainer = 12 ft."
    )


def parse_fittings(wording: str, lookup: Lookup) -> list[dict[str, Any]]:
    """A list such as "2 x 90, tee, check = 12 ft", as the design file holds it. Raises BadInput."""
    fittings = []
    # A comma also stands inside "tee, run flow", "gate valve, wide open" and "1,200".
    for item in re.split(
        r"[;\n]|,(?!\s*(?:(?:run|branch) flow|(?:wide )?open\b)|(?<=\d,)\d{3}\b)", wording, flags=re.I
    ):
        name, typed, length = (part.strip() for part in item.partition("="))
        if not (name or typed):
            continue
        count = "1"
        if found := re.fullmatch(r"(\d{1,5})\s*(?:[x×*@]|ea\b\.?)\s*(.+)", name, re.I):
            count, name = found.groups()
        elif found := re.fullmatch(r"(.+?)\s*(?:(?<![a-z])[x×*]\s*(\d{1,5})|\((\d{1,5})\))", name, re.I):
            name, count = found[1], found[2] or found[3]
        elif not _known_fitting(name, lookup) and (found := re.fullmatch(r"(\d{1,5})[\s-]+(.+)", name)):
            # "90 tee" is a slip, not ninety tees.
            if found[1] not in ("45", "90", "180"):
                count, name = found.groups()
        if typed:
            length_ft = parse_quantity(length, "ft")
            fittings.append(
                {"type": _known_fitting(name, lookup) or name, "count": int(count), "length_ft": length_ft}
            )
        else:
            fittings.append({"type": match_fitting(name, lookup), "count": int(count)})
    return fittings


def _short_name(fitting: str) -> str:
    return _SHORT_NAMES.get(fitting) or fitting_name(fitting)


def fittings_text(fittings: list[dict[str, Any]]) -> str:
    """The wording that `parse_fittings` reads back."""
    return ", ".join(
        (f"{each['count']} x " if each.get("count", 1) != 1 else "")
        + _short_name(each["type"])
        + (f" = {as_typed(each['length_ft'])} ft" if each.get("length_ft") is not None else "")
        for each in fittings
    )
