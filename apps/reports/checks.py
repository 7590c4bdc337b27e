"""A design's failures and warnings, each with the justification that the designer signed."""

from collections import defaultdict

from apps.hydraulics.findings import Finding, findings
from apps.hydraulics.results import Results
from apps.reports.grids import STATUS_WORDS, Remark
from apps.reports.stamp import Stamp


class Checks:
    def __init__(self, results: Results, stamp: Stamp) -> None:
        self.all: list[tuple[Finding, str]] = [
            (each, stamp.justifications.get(each.key, "")) for each in findings(results)
        ]
        self._remarks: dict[tuple[int | None, int | None], list[Remark]] = defaultdict(list)
        for finding, justification in self.all:
            if finding.where in ("design", "thrust_block"):
                continue
            lead = f"{STATUS_WORDS[finding.status]}, {finding.title.lower()}:"
            self._remarks[finding.pipeline, finding.row].append(Remark(finding.message, lead, justification))

    def on(self, pipeline: int | None, row: int | None) -> list[Remark]:
        """No pipeline means the surge worksheet, and no row means the pipeline as a whole.

        A thrust block's warning is not here: it is one of its row's notes.
        """
        return self._remarks.get((pipeline, row), [])
