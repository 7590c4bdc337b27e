"""Points that are in a survey but not on its line: control points, placeholders and side shots."""

import re
from collections.abc import Iterable
from math import hypot
from statistics import median

from apps.exchange.choices import Choices, LeftOut
from apps.exchange.surveys.shapes import DEGREES, STATIONS, Shot
from apps.hydraulics.text import counted, plain

SIDE_SHOTS = {"skip": "Leave them out", "read": "Read them as on the line"}
SIDE_SHOT_FT = 10
# "Control valve", "check valve" and "base of hill" are on the line.
_CONTROL = re.compile(
    r"(?:(?:chk|ck|check|close|closing|tie)(?:[\W_]*(?:shot|in|on|to|at))*[\W_]*|(?:rtk|gps|gnss|ngs)[\W_]*)?"
    r"(?:(?:t?bm|bench ?mark|g?cp|opus|back ?sight)(?:\b|\d|_)"
    r"|(?:base|control|ctrl)[\W_]*(?:$|\d|[a-z]\b|p(?:oin)?t\b|sta|pin|nail|mon))"
    r"|(?:chk|check)[\W_]*(?:$|\d+$|shot|p(?:oin)?t\b|in$)"
    r"|(?:prs|vrs|rtcm)[\W_]*(?:ref\W*)?\d",
    re.I,
)
_NO_DATA = (-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -32767, -32768, -99999, -999999, -1_000_000)
_NO_ELEVATION = (32767, 65535, 99999, 999999)
_OFFSET = re.compile(
    r"(?:[lr]t?|left|right)?\.? ?[-+−]?(\d[\d,]*\.?\d*|\.\d+) ?(?:'|′|ft|m)?\.? ?(?:[lr]t?|left|right)?\.?",
    re.I,
)


def is_no_data(value: float) -> bool:
    """Whether a figure is one that programs write for a missing one."""
    return value in _NO_DATA or abs(value) > 1e20


def without_no_data(shots: list[Shot], left_out: list[LeftOut]) -> list[Shot]:
    """The shots, with no elevation where theirs stands for no data."""
    typical = median([shot.z for shot in shots if shot.z is not None] or [0])
    kept = []
    for shot in shots:
        # There is real ground at 9,999 ft.
        if (z := shot.z) and (is_no_data(z) or z in _NO_ELEVATION or (z == 9999 and typical < 8000)):
            left_out.append(LeftOut(shot.line, f"Its elevation, {z:g}, stands for no data."))
            shot = shot._replace(z=None)
        kept.append(shot)
    return kept


def control_points(columns: Iterable[list[str]]) -> dict[int, str]:
    """Why each control point is taken for one, by its place in the lists.

    Each of `columns` has a text for every point: first their descriptions, then their names and codes.
    """
    reasons: dict[int, str] = {}
    for number, texts in enumerate(columns):
        marks = {text for text in set(texts) if _CONTROL.match(text[:80])}
        marked = {n: f"“{text[:40]}” marks a control point." for n, text in enumerate(texts) if text in marks}
        # CP1, CP2 and so on may be the names of centerline points.
        if number == 0 or len(marked) <= 2 * len(texts) / 3:
            reasons = marked | reasons
    return reasons


def without_placeholders(shots: list[Shot], position: str, left_out: list[LeftOut]) -> list[Shot]:
    """The shots, less the rows of zeros that a template or a receiver with no fix leaves."""
    blanks = _blank_stations(shots) if position == STATIONS else _blank_coordinates(shots, position)
    blanks |= {shot.line for shot in shots if is_no_data(shot.x) or is_no_data(shot.y)}
    left_out += [LeftOut(line, "It is a placeholder, with no real position.") for line in sorted(blanks)]
    return [shot for shot in shots if shot.line not in blanks]


def _blank_stations(shots: list[Shot]) -> set[int]:
    zeros = {shot.line for shot in shots if shot.x == 0 and shot.z == 0}
    real = [shot for shot in shots if shot.line not in zeros and shot.z is not None]
    if not zeros or len(real) < 2:
        return set()
    if min(shot.z or 0 for shot in real) > 50:
        return {line for line in zeros if line > real[0].line or real[0].x == 0}
    # On an assumed datum, a line may start at 0, 0, or count down to it.
    return {line for line in zeros if line > real[-1].line} if real[0].x < real[-1].x else set()


def _blank_coordinates(shots: list[Shot], position: str) -> set[int]:
    """A local grid may start at 0, 0, so a zero counts only far from the other points."""
    zeros = [shot for shot in shots if not (shot.x and shot.y)]
    real = [shot for shot in shots if shot.x and shot.y]
    if not zeros or len(real) < 2:
        return set()
    xs, ys = [shot.x for shot in real], [shot.y for shot in real]
    far = 1 if position == DEGREES else max(5 * hypot(max(xs) - min(xs), max(ys) - min(ys)), 2000)
    x, y = median(xs), median(ys)
    return {shot.line for shot in zeros if hypot(shot.x - x, shot.y - y) > far}


def read_offset(text: str) -> float | None:
    """How far a shot is to either side, from the likes of -148.3', 25 RT or L 25.

    >>> read_offset("-148.30'"), read_offset("25' RT"), read_offset("CL")
    (148.3, 25.0, None)
    """
    found = _OFFSET.fullmatch(text[:40])
    return float(found[1].replace(",", "")) if found else None


def side_shots(shots: list[Shot], offsets_ft: dict[int, float], choices: Choices) -> list[LeftOut]:
    """The rows to leave out: those well off the line, or beside a nearer shot at the same station."""
    if not any(offsets_ft.values()):
        return []
    offsets = [offsets_ft.get(shot.line, 0.0) for shot in shots]
    # The whole line may run beside its baseline.
    line_ft = 0.0 if sum(each < SIDE_SHOT_FT for each in offsets) > 1 else median(offsets)
    away = [abs(each - line_ft) for each in offsets]
    nearest: dict[float, float] = {}
    for shot, away_ft in zip(shots, away, strict=True):
        nearest[shot.x] = min(away_ft, nearest.get(shot.x, away_ft))
    aside = [
        LeftOut(shot.line, f"It is a side shot{_named(shot)}, {plain(away_ft, 1)} ft off the line.")
        for shot, away_ft in zip(shots, away, strict=True)
        if away_ft >= SIDE_SHOT_FT or away_ft > nearest[shot.x] + 2
    ]
    reason = f"the file has {counted(len(aside), 'shot')} off the line"
    if aside and choices.choose("side_shots", "Side shots", SIDE_SHOTS, "skip", reason) == "skip":
        return aside
    return []


def _named(shot: Shot) -> str:
    return f" (“{shot.code[:40]}”)" if shot.code else ""
