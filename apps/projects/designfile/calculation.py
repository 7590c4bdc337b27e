"""The one path from a design file to results, for the screen, the PDF and the commands."""

from dataclasses import dataclass

from apps.hydraulics.design import Design
from apps.hydraulics.results import Results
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

    def sealed_file(self) -> DesignFile:
        """The file with every reference value that it needs, so that it stands without any tables."""
        return self.file.model_copy(update={"reference": Reference.of(self.lookup.consulted)})


def calculate(file: DesignFile, tables: Tables) -> Calculation:
    """The file's own `reference` overrides `tables`. Raises DesignError."""
    lookup = Lookup(tables, file.reference.tables() if file.reference else None)
    return Calculation(file, solve(resolve(file, lookup), lookup), lookup)


def calculate_sealed(file: DesignFile) -> Calculation:
    """From the file's own `reference` alone, as a signed revision must be."""
    return calculate(file, Tables())
