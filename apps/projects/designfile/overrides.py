"""Values in a design file's `reference` that are not what the tables say."""

from dataclasses import replace

from apps.hydraulics.results import WARN, Check
from apps.hydraulics.rows import CriterionRow, PriceRow, Row
from apps.hydraulics.tables import Lookup, Tables
from apps.hydraulics.text import plain

SOURCE = "Override in the design file"
MOST_NAMED = 10
# The fields of a row that bear on a result, and what people call them.
FIELD_NAMES = {
    "inside_diameter_in": "bore (in)",
    "outside_diameter_in": "outside diameter (in)",
    "od_to_wall_ratio": "wall ratio",
    "rating_psi": "rating (psi)",
    "material": "material",
    "sizing": "sizing",
    "status": "status",
    "design_c": "design C",
    "plastic": "size rule applies",
    "elastic_modulus_psi": "modulus (psi)",
    "nominal_up_to_in": "up to size (in)",
    "equivalent_length_ft": "equivalent length (ft)",
    "allowable_bearing_psf": "bearing (lb/sq ft)",
    "derating_factor": "temperature factor",
    "value": "value",
    "friction_psi_per_100_ft": "loss (psi per 100 ft)",
    "length_ft": "length (ft)",
    "static_psi": "static pressure (psi)",
}


def shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return plain(value, 4) if value is None or isinstance(value, int | float) else str(value)


def _difference(row: Row, tables: Tables) -> str:
    """How a row differs from the tables' own, or "". A price is no engineering value."""
    if isinstance(row, PriceRow):
        return ""
    if (own := tables.by_tag.get(row.tag)) is None:
        return f"{row.label} is not in the tables"
    if isinstance(row, CriterionRow) and isinstance(own, CriterionRow) and row.value != own.value:
        return f"{row.label} is {plain(row.value)} where the tables have {plain(own.value)}"
    changes = [
        f"{FIELD_NAMES.get(key, 'size (in)')} {shown(value)} where the tables have {shown(getattr(own, key))}"
        for key, value in vars(row).items()
        if key in (*FIELD_NAMES, "nominal_in") and key != "status" and value != getattr(own, key)
    ]
    return f"{row.label} has {', and '.join(changes)}" if changes else ""


def marked(pinned: Tables, tables: Tables) -> Tables:
    """A file's rows, with each that differs from the tables named as an override, whatever it claims."""

    def mark(row: Row) -> Row:
        if _difference(row, tables):
            return replace(row, source=SOURCE)
        own = tables.by_tag.get(row.tag)
        return replace(row, source=own.source) if own and row.source == SOURCE else row

    return Tables(map(mark, pinned))


def in_use(lookup: Lookup) -> list[str]:
    """Each override that a calculation read, in words."""
    rows = sorted((row for row in lookup.used if row.source == SOURCE), key=lambda row: row.tag)
    return [words for row in rows if (words := _difference(row, lookup.tables))]


def checks(overrides: list[str]) -> list[Check]:
    if not overrides:
        return []
    more = f"; and {len(overrides) - MOST_NAMED:,} more" if len(overrides) > MOST_NAMED else ""
    message = (
        f"The design file replaces values of the tables: {'; '.join(overrides[:MOST_NAMED])}{more}. "
        "Use today's tables, or justify this."
    )
    return [Check("override", WARN, None, message)]
