"""Finding a form's tables among its title blocks, under headings that take up to four rows."""

import re
from functools import lru_cache

from apps.common.tabular import Heading, Row, Sheet, Table
from apps.common.tabular.units import words

_SEARCHED_ROWS = 300
_MOST_COLUMNS = 60
_MOST_HEADING_ROWS = 4
# Copies of the forms differ in wording, so a heading is known by a phrase. The first that fits is taken.
_PHRASES = {
    "notes": r"^notes?\b|\bnotes?$",
    "field": r"^field( no| number)?$",
    "role": r"pipe name|main sub ?main header",
    "well": r"^well( pipe)?$",
    "main": r"^main$",
    "submain": r"^sub ?main$",
    "header": r"^header( or( other)?)?$",
    "working_psi": r"working pressure",
    "flow": r"^(q )?gpm$|design capacity",
    "c": r"^c( factor)?$",
    "bore_in": r"^(pipe )?(i ?d|inside)\b|^dia in$",
    "size": r"pipe (dia|size)",
    "class": r"type of material",
    "pipe": r"type of pipe|pipe material",
    "velocity_fps": r"^v$|velocity|ft (sec|s)\b",
    "fitting_count": r"\b(no|number|qty) of fitting|^no of$|^fittings? (no|number|qty)\b",
    "fitting": r"fittings? type|type of fitting",
    "fitting_length_ft": r"equiv",
    "evaluated_100ft": r"total length",
    "evaluated_ft": r"evaluation",
    "start": r"start elev|elevation start",
    "elevation": r"\bend elev|elevation end",
    "total_head_ft": r"total head|\bhf he\b",
    "rise": r"elevation (diff|loss)|^he\b",
    "friction_psi_per_100ft": r"friction.* psi.* 100",
    "friction_ft_per_100ft": r"friction.* 100",
    "friction_ft": r"friction (loss|head).* (ft|2 31)\b|friction head|^pipeline friction loss$",
    "friction_psi": r"friction loss.* psi\b",
    "length": r"\blength\b",
    "total_head_psi": r"^psi$",
}
MARKS = ("well", "main", "submain", "header")  # columns in which a mark gives the row's type


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    said = words(text)
    return next((key for key, phrase in _PHRASES.items() if re.search(phrase, said)), "")


def _headings(rows: list[Row]) -> list[Heading]:
    """Read down each column. A heading that is merged across columns stands in the first of them only."""
    found: list[Heading] = []
    over = ""
    for column in range(min(max(len(row.cells) for row in rows), _MOST_COLUMNS)):
        cells = [" ".join(row.text(column)[:200].replace(" ; ", " ").split()) for row in rows]
        over = cells[0] or over
        # A banner over several columns is no part of the first one's heading.
        tries = [" ".join(filter(None, cells[top:])) for top in range(len(cells))]
        text = tries[0]
        if text and not cells[0]:
            tries.append(f"{over} {text}")
        taken = {each.key for each in found}
        key = next((key for each in tries if (key := _key(each)) and key not in taken), "")
        found.append(Heading(column, text, key, True))
    return found


def _is_a_form(keys: set[str]) -> bool:
    has_role = "role" in keys or {"main", "submain"} <= keys
    return has_role and {"length", "fitting", "pipe", "size", "flow"} <= keys


def _is_wordy(row: Row) -> bool:
    return not any(not isinstance(cell, str) or re.fullmatch(r"-?[\d.,]+", cell) for cell in row.cells)


def find_parts(sheet: Sheet) -> list[Table]:
    """Each table of a form, with the rows down to the next. 430 C has two: the well, and the lines."""
    rows, blocks, top = sheet.rows, [], 0
    while top < min(len(rows), _SEARCHED_ROWS):
        if not _is_wordy(rows[top]):
            top += 1
            continue
        end = next((n for n in range(top, len(rows)) if n > _SEARCHED_ROWS or not _is_wordy(rows[n])), None)
        end = end or len(rows)
        if block := _best_block(rows, top, end):
            blocks.append(block)
        top = block[1] if block else end
    stops = [first for first, _, _ in blocks[1:]] + [len(rows)]
    return [
        Table(sheet, rows[first], headings, rows[last:stop])
        for (first, last, headings), stop in zip(blocks, stops, strict=False)
    ]


def _best_block(rows: list[Row], top: int, end: int) -> tuple[int, int, list[Heading]] | None:
    """Among rows of words, the fewest that head the most columns."""
    wide = [n for n in range(top, end) if len(rows[n].cells) > 6]
    best, most = None, 0
    for height in range(1, _MOST_HEADING_ROWS + 1):
        for first in sorted({n - up for n in wide[:20] for up in range(height)}):
            if top <= first <= end - height:
                headings = _headings(rows[first : first + height])
                keys = {each.key for each in headings} - {""}
                if len(keys) > most and _is_a_form(keys):
                    best, most = (first, first + height, headings), len(keys)
    if best:
        # A last row of units heads no new column, but belongs to the headings.
        first, last, headings = best
        while last < end and last - first < _MOST_HEADING_ROWS and _is_units(rows[last]):
            last, headings = last + 1, _with_units(headings, rows[last])
        best = first, last, headings
    return best


def _is_units(row: Row) -> bool:
    return sum(map(bool, row.cells)) > 2 and all(len(row.text(n)) < 25 for n in range(len(row.cells)))


def _with_units(headings: list[Heading], row: Row) -> list[Heading]:
    return [
        Heading(each.column, f"{each.text} {row.text(each.column)}".strip(), each.key, True)
        for each in headings
    ]


def part_name(table: Table) -> str:
    return "From the well to the pressure tank" if "well" in table.matches else "Main, submains and headers"
