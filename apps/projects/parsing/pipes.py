"""Pipes from ordinary wording: "1 1/4 sch 40 pvc"."""

import re
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity, tidy
from apps.hydraulics import text
from apps.hydraulics.design import Pipe
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup

_FRACTION = r"(?:\d\d?[ -]+)?\d\d?/\d\d?"
_SIZE = rf"{_FRACTION}|\d*\.\d+|\d+"
_INCHES = r"""\s*(?:"|''|″|”|-?in(?:ch(?:es)?)?\b\.?)"""
_PIPE_WORDS = {
    **dict.fromkeys(("poly", "hdpe", "polyethylene"), "pe"),
    **dict.fromkeys(("galv", "galvanised"), "galvanized"),
    "polybutylene": "pb",
    "drip": "tubing",
    "tube": "tubing",
    # These say nothing about the bore or the rating.
    **dict.fromkeys(("pipe", "pr", "dia", "diameter", "nom", "nominal", "type", "plastic", "black"), ""),
    **dict.fromkeys(("white", "gasket", "gasketed", "bell", "belled", "end", "solvent", "weld"), ""),
}
_SPELLINGS = (
    (r"(?<![a-z])(?:schedule|sched|schd|sch|sc|s)[-.#/ ]*(?=\d)", " sch"),
    (r"(?<![a-z])(sdr|sidr|dr)[-.# ]*(?=\d)", r" \1"),
    (r"(?<![a-z])(?:class|cl)[-.# ]*(\d+)(?: ?psi)?", r" class\1"),
    (r"(?<![\w./])(\d{2,4})[ -]?(?:psi\b|#|lbs?\b)", r" psi\1"),
    (r"\bpe-?100\b", "iso"),  # a metric compound, and not a rating
    (r"\blay[ -]flat", "layflat"),
    (r"\bblack plastic\b", "pe"),
)


class SeveralPipes(BadInput):
    def __init__(self, shown: str, rows: list[PipeRow]) -> None:
        labels = [row.label for row in rows[:4]] + ([f"{len(rows) - 4} more"] if len(rows) > 4 else [])
        super().__init__(f"{shown} could be {text.listed(labels, 'or')}. Say which.")
        self.shown, self.rows = shown, rows


def _spelt(wording: str) -> str:
    """With each class joined to its number, `sdr26`, so that the number is not taken for a size."""
    wording = tidy(wording[:300])
    for pattern, spelling in _SPELLINGS:
        wording = re.sub(pattern, spelling, wording)
    return wording.strip()


def _words(spelt: str) -> list[str]:
    words = re.findall(r"(?:sch|sdr|sidr|dr|class|psi)\d+(?:\.\d+)?|[^\W\d_]+|\d+(?:\.\d+)?", spelt)
    return [each for word in words if (each := _PIPE_WORDS.get(word, word))]


@lru_cache(maxsize=4096)
def _words_of(row: PipeRow) -> frozenset[str]:
    words = _words(_spelt(f"{row.series} {row.material} {row.material_code} {row.sizing}"))
    words += [part for word in words for part in re.findall(r"[a-z]+|[\d.]+", word)]
    # The trade says SDR and DR for the same ratio, and "class" for the rating of pipe made to one.
    ratios = [word.removeprefix("s") for word in words if re.fullmatch(r"s?dr[\d.]*", word)]
    words += [*ratios, *(f"s{word}" for word in ratios)]
    if row.rating_psi:
        rating = f"{row.rating_psi:g}"
        words.append(f"psi{rating}")
        if "sch" not in words:
            words += [f"class{rating}", *([rating] if row.rating_psi >= 100 else [])]  # "1 poly 160"
    return frozenset(words)


def _split_size(spelt: str) -> tuple[float | None, str]:
    for pattern in (
        rf"(?<![\w./])({_SIZE}){_INCHES}",
        rf"^({_SIZE})(?![\d./])",
        rf"(?<![\w./])({_FRACTION}|\d?\d(?:\.\d+)?|\.\d+)(?![\w./])",
    ):
        if found := re.search(pattern, spelt):
            try:
                return parse_quantity(found[1]), f"{spelt[: found.start()]} {spelt[found.end() :]}"
            except BadInput:
                break
    return None, spelt


def _fits(words: list[str], row: PipeRow, endings: list[str]) -> bool:
    """Each word must be one of the row's, or begin one when its ending is added."""
    known = _words_of(row)
    return all(
        word in known or any(each.startswith(word + ending) for each in known)
        for word, ending in zip(words, endings, strict=True)
    )


def _pipe_rows(lookup: Lookup) -> list[PipeRow]:
    return [row for series in lookup.names(PipeRow) for row in lookup.series(series)]


def search_pipes(wording: str, lookup: Lookup, legacy: bool = False) -> list[PipeRow]:
    """Pipes that fit what has been typed so far, in the table's order."""
    nominal_in, rest = _split_size(_spelt(wording))
    words = _words(rest)
    return [
        row
        for row in _pipe_rows(lookup)
        if nominal_in in (None, row.nominal_in)
        and (row.status == "current" or (legacy and row.status == "legacy"))
        and _fits(words, row, [""] * len(words))
    ]


def _labelled(wording: str, catalog: "_Catalog") -> PipeRow | None:
    """The row that Gradeline itself wrote this way. It may be retired, since drafts still hold those."""
    wording = tidy(wording)
    rows = [
        row
        for series, name in catalog.tidy_series.items()
        if name in wording
        for row in catalog.by_series[series]
    ]
    found = [row for row in rows if wording in _labels(row)]
    # Where two share a label, the one in use and with a material code is the one that was meant.
    return min(found, key=lambda row: (row.status == "retired", not row.material_code), default=None)


@lru_cache(maxsize=4096)
def _labels(row: PipeRow) -> tuple[str, str]:
    named = {key: getattr(row, key) for key in ("material", "series", "nominal_in", "material_code")}
    return tidy(row.label), tidy(Pipe(inside_diameter_in=row.inside_diameter_in, **named).label)


class _Catalog:
    """A look-up's pipes, indexed once, so that a long table of them is matched quickly."""

    def __init__(self, lookup: Lookup) -> None:
        self.by_series: dict[str, list[PipeRow]] = {}
        self.by_size: dict[float, list[PipeRow]] = {}
        self.by_words: dict[frozenset[str], list[PipeRow]] = {}
        for row in _pipe_rows(lookup):
            self.by_series.setdefault(row.series, []).append(row)
            if row.status != "retired":
                self.by_size.setdefault(row.nominal_in, []).append(row)
                self.by_words.setdefault(_words_of(row), []).append(row)
        self.tidy_series = {series: tidy(series) for series in self.by_series}
        self.vocabulary = " " + " ".join({word for words in self.by_words for word in words})

    @staticmethod
    def of(lookup: Lookup) -> "_Catalog":
        if lookup not in _catalogs:
            _catalogs[lookup] = _Catalog(lookup)
        return _catalogs[lookup]


_catalogs: WeakKeyDictionary[Lookup, _Catalog] = WeakKeyDictionary()


def match_pipe(wording: str, lookup: Lookup) -> PipeRow:
    """The one pipe that the wording means. Raises BadInput, or SeveralPipes with the choices."""
    shown = f"“{wording.strip()[:60]}”"
    catalog = _Catalog.of(lookup)
    if '" ' in wording and (row := _labelled(wording[:400], catalog)):
        return row
    nominal_in, rest = _split_size(_spelt(wording))
    words = _words(rest)
    if nominal_in is None or not words:
        raise BadInput(f"{shown} needs a size and a kind of pipe, such as 1-1/4 PVC Sch 40.")
    # "Galvan" is galvanized and SDR 32 is 32.5, but Sch 4 is a slip.
    loose = ["." if word[-1].isdigit() else "" for word in words]
    if not all(f" {word}" in catalog.vocabulary for word in words):
        raise BadInput(f"No pipe in the tables matches {shown}.")
    sized = catalog.by_size.get(nominal_in, [])
    kind = [row for known, rows in catalog.by_words.items() if known.issuperset(words) for row in rows]
    found = [row for row in sized if _words_of(row).issuperset(words)] if kind else []
    if kind and not found:
        made = ", ".join(text.size(each) for each in sorted({row.nominal_in for row in kind}))
        raise BadInput(f"{shown} is not made in {text.size(nominal_in)} in; its sizes are {made}.")
    found = found or [row for row in sized if _fits(words, row, loose)]
    if not found:
        raise BadInput(f"No pipe in the tables matches {shown}.")
    return _plainest(found, words, shown)


def _plainest(found: list[PipeRow], words: list[str], shown: str) -> PipeRow:
    found = [row for row in found if row.status == "current"] or found
    series = {row.series: set(_words(_spelt(row.series))) for row in found}
    # "PVC SDR 26" is that series, and not PVC PIP SDR 26; "SDR 26" is not PE's DR 26 while PVC has it.
    found = [row for row in found if series[row.series] <= set(words)] or found
    ratios = {word for word in words if re.match(r"sdr\d", word)}
    found = [row for row in found if ratios <= series[row.series]] or found
    if len({row.material for row in found}) == 1:
        said = {*words, *_words(_spelt(found[0].material))}
        found = [row for row in found if series[row.series] <= said] or found
    # A series that only adds a rating to another's name, such as "… 21 psi", has to be asked for.
    unrated = {name: {word for word in its if not word.startswith("psi")} for name, its in series.items()}
    plain = [series[row.series] for row in found if series[row.series] == unrated[row.series]]
    found = [row for row in found if series[row.series] in plain or unrated[row.series] not in plain]
    if len(found) > 1:
        raise SeveralPipes(shown, found)
    return found[0]


def pipe_part(row: PipeRow) -> dict[str, Any]:
    """A table row as the design file and the models hold it."""
    return {"series": row.series, "nominal_in": row.nominal_in, "material_code": row.material_code}
