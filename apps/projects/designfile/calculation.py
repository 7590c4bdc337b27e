"""The one path from a design file to results, for the screen, the PDF and the commands."""

from dataclasses import dataclass
from functools import cached_property

from apps.hydraulics.advice import Advice, advise
from apps.hydraulics.design import Design
from apps.hydraulics.materials import Materials, take_off
from apps.hydraulics.results import Results
from apps.hydraulics.rows import CRITERIA, CriterionRow
from apps.hydraulics.solve import solve, with_design_checks
from apps.hydraulics.summary import Summary, summarize
from apps.hydraulics.tables import Lookup, Tables
from apps.projects.designfile import overrides
from apps.projects.designfile.reference import Reference
from apps.projects.designfile.resolve import resolve
from apps.projects.designfile.schema import DesignFile
from apps.reference.shipped import shipped_tables


@dataclass
class Calculation:
    """A design, worked out.

    A signed revision has its advice, materials and summary set as they were stored.
    """

    file: DesignFile
    results: Results
    lookup: Lookup
    signed_bytes: bytes | None = None  # a revision's own design file

    @property
    def design(self) -> Design:
        return self.results.design

    @cached_property
    def advice(self) -> list[list[Advice]]:
        """Air vents and drains: one list for each pipeline."""
        sources = {row.criterion: row.source for row in self.lookup.used if isinstance(row, CriterionRow)}
        return [advise(result, self.design.criteria, sources) for result in self.results.pipelines]

    @cached_property
    def materials(self) -> Materials:
        return take_off(self.results, self.advice, self.lookup)

    @cached_property
    def summary(self) -> Summary | None:
        """None for a revision that was signed without one."""
        return summarize(self.results, overrides.in_use(self.lookup))

    def sealed_file(self) -> DesignFile:
        """The file with every reference value that it needs, so that it stands without any tables."""
        if self.signed_bytes:
            return self.file
        _ = self.materials  # The take-off reads the prices, which must be sealed too.
        return self.file.model_copy(update={"reference": Reference.of(self.lookup.consulted)})


def calculate(file: DesignFile, tables: Tables) -> Calculation:
    """The file's own `reference` overrides `tables`. Raises DesignError."""
    lookup = Lookup(tables, overrides.marked(file.reference.tables(), tables) if file.reference else None)
    results = solve(resolve(file, lookup), lookup)
    return Calculation(file, with_design_checks(results, overrides.checks(overrides.in_use(lookup))), lookup)


def calculate_sealed(file: DesignFile) -> Calculation:
    """From the file's own `reference` alone, with today's review.

    A criterion that is newer than the file takes the value that it ships with.
    """
    newer = (row for row in shipped_tables().all(CriterionRow) if not CRITERIA[row.criterion].field)
    lookup = Lookup(Tables(newer), file.reference.tables() if file.reference else None)
    return Calculation(file, solve(resolve(file, lookup), lookup), lookup)
