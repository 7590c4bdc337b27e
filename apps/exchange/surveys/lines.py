"""The separate lines that one table may hold."""

import re
from itertools import pairwise

from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.distances import stations, wanders
from apps.exchange.surveys.shapes import STATIONS, Found, Line, Shot, numbered
from apps.exchange.surveys.strays import control_points
from apps.hydraulics.text import plain

# Field-to-finish codes that begin and end a figure.
_BEGINS = re.compile(r"\b(?:JST|BEG)\b")
_ENDS = re.compile(r"\b(?:JEND|END)\b")


def find_lines(found: Found, shots: list[Shot], layout: Layout) -> None:
    """Fill in `found.lines`, and the question if there are several."""
    named = named_lines(shots, layout, found.position)
    if found.position == STATIONS:
        _station_lines(found, named or [Line("", shots)], shots)
    else:
        _point_lines(found, named or _by_codes(shots, layout), shots, layout)
    if len(found.lines) > 1 and not (found.question or found.unpicked):
        count = len(found.lines.keys() - {"all"})
        holds = f"{count:,} lines" if count > 1 else "a line, and points that are not on it"
        found.question = f"The file holds {holds}. Which is the pipeline?"


def _grouped(shots: list[Shot], names: list[str]) -> list[Line]:
    groups: dict[str, list[Shot]] = {}
    for shot, name in zip(shots, names, strict=True):
        groups.setdefault(name, []).append(shot)
    return [Line(name, each) for name, each in groups.items()]


def named_lines(shots: list[Shot], layout: Layout, position: str) -> list[Line]:
    """The lines that a column names or numbers, if one does."""
    return _by_column(shots, layout) or _by_id(shots, layout, position)


def _by_id(shots: list[Shot], layout: Layout, position: str) -> list[Line]:
    """A GIS gives each point its line's ID, and may list the points of several lines by station."""
    if position == STATIONS and all(a.x < b.x for a, b in pairwise(shots)):
        return []
    columns = layout.roles.get("point", [])[:1]
    if position == STATIONS:
        columns += [heading.column for heading in layout.table.unknown[:5]] + layout.roles.get("comment", [])[
            :1
        ]
    rows = {row.line: row for row in layout.table.rows}
    for column in columns:
        names = [rows[shot.line].text(column) for shot in shots]
        if "" in names or not 1 < len(set(names)) <= len(shots) / 2:
            continue
        lines = _grouped(shots, names)
        if position == STATIONS:
            start = min(shot.x for shot in shots)
            fits = all(a.x < b.x for line in lines for a, b in pairwise(line.shots))
            fits = fits and sum(line.shots[0].x == start for line in lines) > 1
        else:
            fits = (
                sum(stations(line.shots, position)[-1] for line in lines)
                < 0.6 * stations(shots, position)[-1]
            )
        if fits and all(len(line.shots) > 1 for line in lines):
            heading = layout.table.headings[column].text[:20] or "Line"
            return [
                Line(f"{heading} {each.name}" if each.name.isdigit() else each.name, each.shots)
                for each in lines
            ]
    return []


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


def _control_points(shots: list[Shot], layout: Layout) -> dict[int, str]:
    """By line. A control point may be marked in its name, its code or its description."""
    rows = {row.line: row for row in layout.table.rows}
    columns = {n for role in ("point", "label", "comment") for n in layout.roles.get(role, [])[:3]}
    texts = ([rows[shot.line].text(n) for shot in shots] for n in sorted(columns))
    control = control_points([[shot.code for shot in shots], *texts])
    return {shots[n].line: why for n, why in control.items()} if len(shots) - len(control) > 1 else {}


def _point_lines(found: Found, named: list[Line], shots: list[Shot], layout: Layout) -> None:
    if len(named) < 2:
        found.unpicked = control = _control_points(shots, layout)
        ground = [shot for shot in (named[0].shots if named else shots) if shot.line not in control]
        named = [Line("Without its control points" if control else named[0].name if named else "", ground)]
        if ground and wanders(ground, found.position):
            coded = [each for each in _grouped(ground, [s.code for s in ground]) if len(each.shots) > 1]
            if len(coded) > 1:
                named = coded
                found.question = (
                    "In the file's order, the points do not follow one line. Which are the pipeline?"
                )
    found.lines = numbered([line for line in named if len(line.shots) > 1])
    if len(found.lines) != 1 or len(found.lines["1"].shots) < len(shots):
        found.lines["all"] = Line("Every point, in the file's order", shots)
