"""What a reader took a file to mean, and what it must ask. The preview and the commands share it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from apps.common.errors import BadInput
from apps.common.tabular import Ambiguous, Numbers, Row, Sheet, Table
from apps.exchange.units import unit_options
from apps.hydraulics.text import counted

MOST_LISTED = 30
HIDDEN_ROWS = {"read": "Read them", "skip": "Leave them out"}


class LeftOut(NamedTuple):
    line: int
    reason: str


@dataclass(frozen=True)
class Choice:
    key: str  # the form's field, and the command's flag
    label: str
    options: dict[str, str]
    found: str  # what the file itself shows; "" if it is in doubt
    reason: str  # why that was taken, or the question
    answer: str

    @property
    def value(self) -> str:
        return self.answer or self.found

    @property
    def found_text(self) -> str:
        return self.options.get(self.found, "")

    @property
    def flag(self) -> str:
        return f"--{self.key.replace('_', '-')}"


class Unsettled(BadInput):
    """The message names the flag that settles each question. A page shows the questions instead."""

    def __init__(self, questions: list[Choice]) -> None:
        lines = []
        for each in questions:
            lines.append(f"{each.reason} Settle it with {each.flag}:")
            lines += [f"  {each.flag} {key}    {text}" for key, text in each.options.items()][:MOST_LISTED]
            if len(each.options) > MOST_LISTED:
                lines.append(f"  and {len(each.options) - MOST_LISTED:,} more")
        super().__init__("\n".join(lines))


class Choices:
    """The user's answers going in, and each choice that was made or is open coming out."""

    def __init__(self, answers: Mapping[str, str] | None = None) -> None:
        self.answers = dict(answers or {})
        self.made: list[Choice] = []

    def choose(self, key: str, label: str, options: dict[str, str], found: str, reason: str) -> str:
        """The answer, else what was found, else "". An answer is an option's key or its name."""
        answer = self.answers.get(key, "").strip()
        if answer and answer not in options:
            named = [
                each
                for each, text in options.items()
                if answer.casefold() in (text.casefold(), text.rpartition(": ")[0].casefold())
            ]
            if len(named) != 1:
                found, reason = "", f"“{answer[:60]}” does not pick one {label.lower()}."
            answer = named[0] if len(named) == 1 else ""
        self.made.append(Choice(key, label, options, found, reason, answer))
        return answer or found

    def settle(self) -> None:
        """Raises Unsettled with every question so far, so that they can be answered together."""
        if questions := [each for each in self.made if not each.value]:
            raise Unsettled(questions)

    def sheet(self, sheets: list[Sheet]) -> int:
        """The index of the one to read, among sheets that all could be."""
        if len(sheets) == 1:
            return 0
        names = {str(number): sheet.name for number, sheet in enumerate(sheets, 1)}
        picked = self.choose("sheet", "Sheet", names, "", f"{len(sheets)} sheets hold a table. Which one?")
        self.settle()
        return int(picked) - 1

    def visible(self, table: Table) -> tuple[Table, list[LeftOut]]:
        """The table less its hidden rows, and those rows, unless the user wants them read.

        A row may be hidden to shorten a printout, or filtered out because it is wrong.
        """
        if not (hidden := [row.line for row in table.rows if row.line in table.sheet.hidden]):
            return table, []
        question = f"The sheet hides {counted(len(hidden), 'row')}, from line {hidden[0]}. Read hidden rows?"
        answer = self.choose("hidden_rows", "Hidden rows", HIDDEN_ROWS, "", question)
        self.settle()
        if answer == "read":
            return table, []
        shown = [row for row in table.rows if row.line not in table.sheet.hidden]
        return replace(table, rows=shown), [LeftOut(line, "It is hidden.") for line in hidden]

    def length_unit(self, key: str, what: str, stated: str, doubt: str) -> str:
        """Feet are taken only where the file states no unit and gives no cause for `doubt`."""
        if stated:
            found, reason = stated, "the file says so"
        elif doubt:
            found, reason = "", f"The {what} have no unit, and {doubt}. Are they in feet or meters?"
        else:
            found, reason = "ft", "the file names no unit"
        options = unit_options(stated, self.answers.get(key, ""))
        return self.choose(key, key.replace("_", " ").capitalize(), options, found, reason)

    def numbers(self, sheet: Sheet, rows: list[Row], columns: Iterable[int | None]) -> Numbers:
        try:
            numbers = Numbers.of(sheet, rows, columns)
        except Ambiguous as doubt:
            answer = self.choose(doubt.key, "Numbers", doubt.choices, "", str(doubt))
            self.settle()
            return Numbers.of(sheet, (), (), answer)
        answer = self.answers.get("decimal", "")
        return Numbers.of(sheet, (), (), answer) if answer else numbers
