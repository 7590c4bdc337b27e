"""The separate lines that one table may hold."""

import re
from itertools import pairwise

from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.distances import wanders
from apps.exchange.surveys.shapes import STATIONS, Found, Line, Shot, numbered
from apps.hydraulics.text import plain

# "Control valve" and "base of hill" are on the line.
_CONTROL = re.compile(
    r"(?:t?bm|bench ?mark|cp)(?:\b|\d|_)"
    r"|(?:base|control|ctrl)[\W_]*(?:$|\d|[a-z]\b|p(?:oin)?t\b|sta|pin|nail|mon)",
    re.I,
)
# Field-to-finish codes that begin and end a figure.
_BEGINS = re.compile(r"\b(?:JST|BEG)\b")
_ENDS = re.compile(r"\b(?:JEND|END)\b")


def find_lines(found: Found, shots: list[Shot], layout: Layout) -> None:
    """Fill in `found.lines`, and the question if there are several."""
    named = _by_column(shots, layout)
    if found.position == STATIONS:
        _station_lines(found, named or [Line("", shots)], shots)
    else:
        _point_lines(found, named or _by_codes(shots, layout), shots)
    if len(found.lines) > 1 and not (found.question or found.unpicked):
        count = len(found.lines.keys() - {"all"})
        holds = f"{count:,} lines" if count > 1 else "a line, and points that are not on it"
        found.question = f"The file holds {holds}. Which is the pipeline?"


def _grouped(shots: list[Shot], names: list[str]) -> list[Line]:
    groups: dict[str, list[Shot]] = {}
    for shot, name in zip(shots, names, strict=True):
        groups.setdefault(name, []).append(shot)
    return [Line(name, each) for name, each in groups.items()]


def _by_column(shots: list[Shot], layout: Layout) -> list[Line]:
    if (column := layout.first("line")) is None:
        return []
    names, name = {}, ""
    for row in layout.table.rows:
        names[row.line] = name = row.text(column) or name  # People write a name once, on its first row.
    lines = _grouped(shots, [names[shot.line] for shot in shots])
    # A column headed "Line" may only number the rows.
    return lines if len(lines) <= len(shots) / 2 else []


def _station_lines(found: Found, named: list[Line], shots: list[Shot]) -> None:
    runs = []
    for line in named:
        if line.shots[0].x > line.shots[-1].x and all(a.x >= b.x for a, b in pairwise(line.shots)):
            found.warnings.append("The stations count down, so the rows are taken from last to first.")
            line.shots = line.shots[::-1]
        runs.append(Line(line.name, line.shots[:1]))
        for before, shot in pairwise(line.shots):
            if shot.x < before.x:
                found.question = found.question or (
                    f"The station goes back from {plain(before.x)} to {plain(shot.x)} at line {shot.line}. "
                    "Correct it if it is a slip; if not, which rows are the pipeline?"
                )
                runs.append(Line(line.name, []))
            runs[-1].shots.append(shot)
    found.lines = numbered([run for run in runs if len(run.shots) > 1] or runs[:1])
    if len(runs) > min(len(named), len(found.lines)):
        found.lines["all"] = Line("Every row, sorted by station", sorted(shots, key=lambda shot: shot.x))


def _by_codes(shots: list[Shot], layout: Layout) -> list[Line]:
    starts = {shot.line for shot in shots if _BEGINS.search(shot.code)}
    if len(starts) < 2:
        return []
    names = {row.line: row.text(layout.first("comment")) for row in layout.table.rows if row.line in starts}
    lines: list[Line] = []
    is_open = False
    for shot in shots:
        if shot.line in starts:
            lines.append(Line(names[shot.line], []))
            is_open = True
        if is_open:
            lines[-1].shots.append(shot)
            is_open = not _ENDS.search(shot.code)
    return lines


def _point_lines(found: Found, named: list[Line], shots: list[Shot]) -> None:
    if not named:
        control = {s.line: f"“{s.code[:40]}” marks a control point." for s in shots if _CONTROL.match(s.code)}
        ground = [shot for shot in shots if shot.line not in control]
        if len(ground) < 2:
            ground, control = shots, {}
        named = [Line("Without its control points" if control else "", ground)]
        found.unpicked = control
        if wanders(ground, found.position):
            coded = [each for each in _grouped(ground, [s.code for s in ground]) if len(each.shots) > 1]
            if len(coded) > 1:
                named = coded
                found.question = (
                    "In the file's order, the points do not follow one line. Which are the pipeline?"
                )
    found.lines = numbered([line for line in named if len(line.shots) > 1])
    if len(found.lines) != 1 or len(found.lines["1"].shots) < len(shots):
        found.lines["all"] = Line("Every point, in the file's order", shots)
