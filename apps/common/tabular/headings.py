"""Finding a table's heading row under its titles, and its columns by their usual names."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from apps.common.errors import BadInput
from apps.common.tabular import units
from apps.common.tabular.sheets import Row, Sheet, cell_text
from apps.common.tabular.units import words

OVERFLOWS = "It has more cells than it should. Put quotes around any that holds a comma."
_SEARCHED_ROWS = 100
_BRACKETED = re.compile(r"\(.*?\)|\[.*?\]")
# Words in a heading's brackets that change neither what its figures are nor their unit.
_HARMLESS = re.compile(
    r"(?!10+$)\d+|(navd|ngvd|nad|wgs|egm|geoid)\d*|a?msl|asl|above|mean|sea|level|datum|assumed|local"
    r"|ortho(metric)?|ground|existing|natural|surveyed|measured|gps|rtk|lidar|dem|from|in|at|of|end"
    r"|horiz(ontal)?|grid|state|plane|utm|zone|deg(rees)?|decimal|dd|design|nominal|approx|optional"
)
_FIGURE = re.compile(r"[-+−]?\.?\d")
_NOTES = ("note", "notes", "description", "desc", "remarks", "comment", "comments", "source")
_THOUSANDS = re.compile(r"-?[1-9]\d?,\d{3}(?:\.\d+)?")


@dataclass(frozen=True)
class Heading:
    column: int
    text: str
    key: str = ""  # what it heads, if that is known
    is_exact: bool = False  # known without leaving out any of its words

    @cached_property
    def unit(self) -> str:
        return units.unit_in(self.text)

    @property
    def remark(self) -> str:
        """What it says that is not understood, such as "chains" or "ft/m". It may change the figures."""
        if len(named := units.units_in(self.text)) > 1:
            return "/".join(sorted(named))
        if self.is_exact:
            return ""
        said = units.without_units("".join(_BRACKETED.findall(_spelt(self.text)))).split()
        is_letter = len("".join(said)) == 1  # as a form letters its columns
        return "" if is_letter or all(map(_HARMLESS.fullmatch, said)) else " ".join(said)


def _spelt(text: str) -> str:
    """Punctuation does not count in a heading, but "Elev +/-" is no elevation."""
    return re.sub(r"\+/-|[±Δ∆]", " change ", text[:200]) if "elev" in text.lower() else text[:200]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    headings: list[Heading]  # one for each column
    rows: list[Row]  # under the headings

    @cached_property
    def matches(self) -> dict[str, list[Heading]]:
        """By key; more than one when columns share a meaning."""
        found: dict[str, list[Heading]] = {}
        for heading in self.headings:
            if heading.key:
                found.setdefault(heading.key, []).append(heading)
        return found

    @property
    def titles(self) -> list[Row]:
        return [row for row in self.sheet.rows[:_SEARCHED_ROWS] if row.line < self.header.line]

    @property
    def unknown(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.text and not heading.key]

    def column(self, key: str, wanted: Callable[[Heading], bool] = bool) -> int | None:
        """None if the table has no such column. Raises BadInput if it has two."""
        found = list(filter(wanted, self.matches.get(key, [])))
        if len(found) > 1:
            raise BadInput(
                f"Line {self.header.line}: “{found[0].text}” and “{found[1].text}” head the same kind of "
                "column. Delete or rename one."
            )
        return found[0].column if found else None

    def overflows(self, row: Row, figures: Collection[int]) -> bool:
        """Whether a comma inside a cell may have moved the row's cells."""
        return (self.sheet.delimiter == "," and len(row.cells) > len(self.headings)) or self.spills(
            row, figures
        )

    def spills(self, row: Row, figures: Collection[int]) -> bool:
        """Whether an unquoted 1,250 among the `figures` columns has pushed a number into the notes."""
        return any(
            row.text(notes).replace(".", "", 1).isdigit()
            and any(_THOUSANDS.fullmatch(f"{row.text(n)},{row.text(n + 1)}") for n in figures if n < notes)
            for notes in self._notes_after_commas
        )

    @cached_property
    def _notes_after_commas(self) -> list[int]:
        return [
            each.column
            for each in self.headings
            if self.sheet.delimiter == "," and words(each.text) in _NOTES
        ]

    def why_not_feet(self, unread: Collection[int | None] = ()) -> str:
        """What suggests that a length with no unit is not in feet, or "". `unread` columns hold free text."""
        for heading in self.headings:
            if heading.unit in ("m", "km", "cm") and units.without_units(heading.text):
                return f"“{heading.text[:40]}” is metric"
        if units.denies_feet(self.sheet.name):
            return f"the sheet is named “{self.sheet.name[:40]}”"
        # A unit is noted over a table, beside it, under it or in a column of its own.
        for row in (*self.titles, self.header, *self.rows[:_SEARCHED_ROWS], *self.rows[-_SEARCHED_ROWS:]):
            free = unread if row.line > self.header.line and has_figure(row) else ()
            for column, cell in enumerate(row.cells[:500]):
                # A GIS heads its column of measures M.
                if column not in free and cell != "M" and units.denies_feet(cell_text(cell)):
                    return f"line {row.line} says “{cell_text(cell)[:60]}”"
        return ""


def has_figure(row: Row) -> bool:
    return any(not isinstance(cell, str) or _FIGURE.match(cell) for cell in row.cells)


def find_table(
    sheet: Sheet,
    aliases: Mapping[str, Iterable[str]],
    enough: Callable[[set[str]], bool],
    figures: Collection[str] = (),
) -> Table | None:
    """The table under the first row whose headings give `enough` keys of `aliases`, if there is one.

    Case, spaces, punctuation and units do not count, and a key is its own first alias. Words under the
    headings of `figures`, the numeric columns, are a second row of headings. Raises BadInput.
    """
    keys = {words(name).replace(" ", ""): key for key, names in aliases.items() for name in (key, *names)}

    def headings_in(row: Row) -> list[Heading]:
        found = [_heading(column, cell_text(cell), keys) for column, cell in enumerate(row.cells[:500])]
        return found if enough({each.key for each in found} - {""}) else []

    for index, header in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        if not (first := headings_in(header)):
            continue
        headings, rows = first, sheet.rows[index + 1 :]
        repeats = {header.cells}  # Printed reports and joined files repeat their headings.
        if rows and not headings_in(rows[0]) and _continues(first, rows[0], figures):
            headings = [_heading(column, text, keys) for column, text in enumerate(_joined(header, rows[0]))]
            repeats.add(rows[0].cells)
        wordy = [row for row in rows if row.cells not in repeats and not has_figure(row)]
        for row in wordy[:_SEARCHED_ROWS]:
            if again := headings_in(row):
                if _meanings(again) not in (_meanings(first), _meanings(headings)):
                    raise BadInput(
                        f"Line {row.line} starts another table, whose columns or units differ from those on "
                        f"line {header.line}. Import one table at a time."
                    )
                repeats.add(row.cells)
        return Table(sheet, header, headings, [row for row in rows if row.cells not in repeats])
    return None


def _heading(column: int, text: str, keys: dict[str, str]) -> Heading:
    """Known as written, or without its unit, or without anything in brackets."""
    spelt = _spelt(text)
    forms = words(spelt), units.without_units(spelt), units.without_units(_BRACKETED.sub(" ", spelt))
    for number, form in enumerate(forms):
        if key := keys.get(form.replace(" ", "")):
            return Heading(column, text, key, number < 2)
    return Heading(column, text)


def _meanings(headings: list[Heading]) -> list[tuple[int, str, str]]:
    return [(each.column, each.key, each.unit) for each in headings if each.key]


def _continues(headings: list[Heading], row: Row, figures: Collection[str]) -> bool:
    """Whether the row under the headings holds their units or their second line."""
    texts = [cell_text(cell) for cell in row.cells]
    if all(units.is_unit(text) or re.fullmatch(r"[-–]*|[(\[]\D*[)\]]", text) for text in texts):
        return True
    under_figures = any(row.text(each.column) for each in headings if each.key in figures)
    return under_figures and not has_figure(row) and sum(map(bool, texts)) > 1


def _joined(header: Row, second: Row) -> list[str]:
    """A heading that is merged across columns stands in the first of them only."""
    texts, over = [], ""
    for column in range(min(max(len(header.cells), len(second.cells)), 500)):
        under = second.text(column).strip("()[]-–")
        over = header.text(column) or (over if under else "")
        texts.append(f"{over} ({under})" if over and under else over or under)
        over = over if under else ""
    return texts
