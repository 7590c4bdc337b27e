"""Where the table values that a design used differ from today's."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from apps.hydraulics.rows import PriceRow, Row
from apps.hydraulics.tables import Tables
from apps.hydraulics.text import plain
from apps.projects.designfile.calculation import Calculation
from apps.projects.models import Project, ProjectQuerySet, Status

Values = dict[str, dict[str, Any]]  # by row tag, then by field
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
    "c_design": "C",
    "equivalent_length_ft": "equivalent length (ft)",
    "allowable_bearing_psf": "bearing (lb/sq ft)",
    "derating_factor": "temperature factor",
    "value": "value",
}


@dataclass(frozen=True)
class Difference:
    row: str
    field: str
    then: str
    now: str


def _values(rows: Iterable[Row]) -> Values:
    return {
        row.tag: {key: value for key, value in vars(row).items() if key in FIELD_NAMES}
        for row in rows
        if not isinstance(row, PriceRow)
    }


def values_in_use(calculation: Calculation) -> Values:
    """The live rows that a calculation used. Pinned ones are left out, since no table edit reaches them."""
    return _values(calculation.lookup.used.difference(calculation.lookup.pinned))


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else plain(value, 4)


def _differences(then: Values, today: Tables) -> list[Difference]:
    found = []
    for tag, values in sorted(then.items()):
        if row := today.by_tag.get(tag):
            found += [
                Difference(row.label, FIELD_NAMES[key], _shown(value), _shown(getattr(row, key)))
                for key, value in values.items()
                if key in FIELD_NAMES and value != getattr(row, key)
            ]
    return found


def changed_since_seen(project: Project, calculation: Calculation, today: Tables) -> list[Difference]:
    """Table edits that have changed a draft since its designer last acknowledged them."""
    seen = project.reference_seen
    # A row that was added, or that stands in for a retired one, changes figures too.
    newcomers = [
        Difference(today.by_tag[tag].label, "row", "another row", "now read")
        for tag in sorted(values_in_use(calculation).keys() - seen.keys())
        if tag in today.by_tag
    ]
    return _differences(seen, today) + newcomers


def held_against_today(calculation: Calculation, today: Tables) -> list[Difference]:
    """Where the values that a signed or uploaded design holds differ from today's tables."""
    return _differences(_values(calculation.lookup.used.intersection(calculation.lookup.pinned)), today)


def drafts_using(tags: list[str]) -> ProjectQuerySet:
    return Project.objects.filter(status=Status.DRAFT, archived=False, reference_seen__has_any_keys=tags)
