"""What a survey-grade receiver says of its own points."""

import re

from apps.common.tabular import Row
from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.shapes import Shot

_NOT_FIXED = re.compile(
    r"(?<![a-z])(?:single|float(?:ing)?|auto(?:nomous)?|stand ?alone|dgps|dgnss|sbas|waas|no ?fix|not fixed"
    r"|uncorrected|invalid|2d)(?![a-z])",
    re.I,
)
_IN_A_NOTE = re.compile(r"status: ?(\w+)", re.I)  # as Carlson's collectors append it
_NMEA_FIXED, _NMEA_NOT_FIXED = "4", {"0": "no fix", "1": "SINGLE", "2": "DGPS", "5": "FLOAT"}
_POOR_ERROR = 1.0  # in feet or meters; a fixed solution's is a tenth of that


def with_quality(shots: list[Shot], layout: Layout) -> list[Shot]:
    """The shots, each marked if its solution was not fixed or its vertical error is large."""
    solutions, error = layout.roles.get("solution", []), layout.first("vertical_error")
    if not solutions and error is None and not any(":" in shot.code for shot in shots[:50]):
        return shots
    rows = {row.line: row for row in layout.table.rows}
    coded = [
        n for n in solutions if {_NMEA_FIXED} <= {row.text(n) for row in rows.values()} <= set("01245") | {""}
    ]

    def fault(shot: Shot, row: Row) -> str:
        for text in (*(row.text(n) for n in solutions), *_IN_A_NOTE.findall(shot.code)):
            if found := _NOT_FIXED.search(text[:60]):
                return found[0].upper()
        if said := next((_NMEA_NOT_FIXED[row.text(n)] for n in coded if row.text(n) in _NMEA_NOT_FIXED), ""):
            return said
        size = re.fullmatch(r"\d{1,9}(?:\.\d+)?", row.text(error).replace(",", "."))
        return f"vertical error {size[0][:8]}" if size and float(size[0]) >= _POOR_ERROR else ""

    return [shot._replace(fault=said) if (said := fault(shot, rows[shot.line])) else shot for shot in shots]
