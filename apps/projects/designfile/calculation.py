"""The one path from a design file to results, for the screen, the PDF and the commands."""

from dataclasses import dataclass
from functools import cached_property

from apps.hydraulics.advice import Advice, advise
from apps.hydraulics.design import Design
from apps.hydraulics.materials import Materials, take_off
from apps.hydraulics.results import Results
from apps.hydraulics.rows import CriterionRow
from apps.hydraulics.solve import solve
from apps.hydraulics.tables import Lookup, Tables
from apps.projects.designfile.reference import Reference
from apps.projects.designfile.resolve import resolve
from apps.projects.designfile.schema import DesignFile


@dataclass
class Calculation:
    file: DesignFile
    results: Results
    lookup: Lookup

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

    def sealed_file(self) -> DesignFile:
        """The file with every reference value that it needs, so that it stands without any tables."""
        _ = self.materials  # The take-off reads the prices, which must be sealed too.
        return self.file.model_copy(update={"reference": Reference.of(self.lookup.consulted)})


def calculate(file: DesignFile, tables: Tables) -> Calculation:
    """The file's own `reference` overrides `tables`. Raises DesignError."""
    lookup = Lookup(tables, file.reference.tables() if file.reference else None)
    return Calculation(file, solve(resolve(file, lookup), lookup), lookup)


def calculate_sealed(file: DesignFile) -> Calculation:
    """From the file's own `reference` alone, as a signed revision must be."""
    return calculate(file, Tables())
