"""Finding a table's heading row under its titles, and its columns by their usual names."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from apps.common.errors import BadInput
from apps.common.tabular.sheets import Row, Sheet, cell_text

_SEARCHED_ROWS = 100
_UNITS = {
    "ft": "ft|feet|foot|(us |us survey |survey |intl |international )(ft|feet|foot)|usft|ftus|sft|ift|lf",
    "m": "m|meters?|metres?|masl",
    "km": "km|kilometers?|kilometres?",
    "mi": "mi|miles?",
    "yd": "yds?|yards?",
    "cm": "cm",
    "mm": "mm",
    "in": "in|inch|inches",
    "psi": "psig?",
    "kPa": "kpa",
    "bar": "bars?",
    "gpm": "gpm|gal min",
    "gph": "gph|gal hr?",
    "cfs": "cfs",
    "L/s": "l s|lps",
    "L/min": "l min|lpm",
    "m³/h": "m3 hr?",
}
_UNIT = re.compile(
    r"(?:\bin )?\b(?:" + "|".join(f"(?P<u{n}>{words})" for n, words in enumerate(_UNITS.values())) + r")\b"
)


def words(text: str) -> str:
    """
    >>> words("Ground Elev."), words("length_ft"), words("StationFt")
    ('ground elev', 'length ft', 'station ft')
    """
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).lower()))


def unit_in(text: str) -> str:
    """The unit that the words name, or "".

    >>> unit_in("Elevation in metres"), unit_in("STA (US ft)"), unit_in("Elev (in.)"), unit_in("Z")
    ('m', 'ft', 'in', '')
    """
    named = [list(_UNITS)[int(str(found.lastgroup)[1:])] for found in _UNIT.finditer(words(text))]
    return named[-1] if named else "ft" if re.search(r"\(['′]\)", text) else ""


@dataclass(frozen=True)
class Heading:
    column: int
    text: str

    @property
    def unit(self) -> str:
        return unit_in(self.text)

    @property
    def readings(self) -> list[str]:
        """As written; then without its unit; then without anything in brackets. None has spaces."""
        bare = re.sub(r"\(.*?\)|\[.*?\]", " ", self.text[:200])
        forms = words(self.text), _UNIT.sub("", words(self.text)), _UNIT.sub("", words(bare))
        return [form.replace(" ", "") for form in forms]


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header: Row
    headings: list[Heading]  # one for each column
    matches: dict[str, list[Heading]]  # by key; more than one when columns share a meaning
    rows: list[Row]  # under the headings

    @property
    def titles(self) -> list[Row]:
        return [row for row in self.sheet.rows[:_SEARCHED_ROWS] if row.line < self.header.line]

    @property
    def unknown(self) -> list[Heading]:
        known = {heading for each in self.matches.values() for heading in each}
        return [heading for heading in self.headings if heading.text and heading not in known]

    def column(self, key: str) -> int | None:
        """None if the table has no such column. Raises BadInput if it has two."""
        found = self.matches.get(key, [])
        if len(found) > 1:
            raise BadInput(
                f"Line {self.header.line}: “{found[0].text}” and “{found[1].text}” head the same kind of "
                "column. Delete or rename one."
            )
        return found[0].column if found else None

    def overflows(self, row: Row) -> bool:
        """Whether a comma inside a cell, as in an unquoted 1,250, may have moved the row's cells."""
        return self.sheet.delimiter == "," and len(row.cells) > len(self.headings)


def find_table(
    sheet: Sheet, aliases: Mapping[str, Iterable[str]], enough: Callable[[set[str]], bool]
) -> Table | None:
    """The table under the first row whose headings give `enough` keys of `aliases`, if there is one.

    Case, spaces, punctuation and units do not count, and a key is its own first alias.
    """
    keys = {words(name).replace(" ", ""): key for key, names in aliases.items() for name in (key, *names)}
    for index, header in enumerate(sheet.rows[:_SEARCHED_ROWS]):
        texts = [cell_text(cell) for cell in header.cells[:500]]
        if not enough(set(_match(texts, keys))):
            continue
        rows = sheet.rows[index + 1 :]
        if rows and _holds_units(rows[0]):
            texts = [
                f"{text} ({unit})" if (unit := rows[0].text(column).strip("()[]")) else text
                for column, text in enumerate(texts)
            ]
            rows = rows[1:]
        headings = [Heading(column, text) for column, text in enumerate(texts)]
        # Printed reports and joined files repeat their headings.
        rows = [row for row in rows if row.cells != header.cells]
        return Table(sheet, header, headings, _match(texts, keys), rows)
    return None


def _match(texts: list[str], keys: dict[str, str]) -> dict[str, list[Heading]]:
    matches: dict[str, list[Heading]] = {}
    for column, text in enumerate(texts):
        heading = Heading(column, text)
        if key := next((keys[form] for form in heading.readings if form in keys), None):
            matches.setdefault(key, []).append(heading)
    return matches


def _holds_units(row: Row) -> bool:
    texts = [cell_text(cell) for cell in row.cells]
    units = [bool(_UNIT.fullmatch(words(text))) for text in texts]
    return all(
        is_unit or re.fullmatch(r"[-–]*|[(\[]\D*[)\]]", text)
        for is_unit, text in zip(units, texts, strict=True)
    )
