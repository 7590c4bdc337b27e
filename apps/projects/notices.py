"""Where the table values that a design used differ from today's."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from apps.common.conflicts import digest
from apps.hydraulics.rows import PipeRow, PriceRow, Row
from apps.hydraulics.tables import Lookup, Tables
from apps.hydraulics.text import fixed
from apps.projects.designfile.calculation import Calculation, calculate
from apps.projects.designfile.errors import DesignError
from apps.projects.designfile.overrides import FIELD_NAMES, shown
from apps.projects.designfile.reference import Reference
from apps.projects.loading import work_out
from apps.projects.models import Project, ProjectQuerySet, Status
from apps.reference.live import live_tables
from apps.reference.models import Edition

Values = dict[str, dict[str, Any]]  # by row tag, then by field
# Two marks in a project's `reference_seen`: the edition of the tables that it was last compared
# with, and, among a row's values, that the tables and not the designer brought that row in.
_EDITION, _UNSEEN = "edition", "unseen"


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


def values_as_signed(sealed: Calculation, project: Project) -> Values:
    """What `values_in_use` gave on the day of signing, from a revision's own values."""
    pinned = Reference.model_validate(project.pinned_reference or {}).tables()
    return _values(row for row in sealed.lookup.used if row.tag not in pinned.by_tag)


def _differences(then: Values, today: Tables) -> list[Difference]:
    found = []
    for tag, values in sorted(then.items()):
        if row := today.by_tag.get(tag):
            found += [
                Difference(row.label, FIELD_NAMES[key], shown(value), shown(getattr(row, key)))
                for key, value in values.items()
                if key in FIELD_NAMES and value != getattr(row, key)
            ]
    return found


def _newcomers(tags: Iterable[str], today: Tables) -> list[Difference]:
    """A row that was added, or that stands in for a retired one, changes figures too."""
    rows = (today.by_tag[tag] for tag in sorted(tags) if tag in today.by_tag)
    return [Difference(row.label, "this row", "not used", "used") for row in rows]


def seen_before_edit(project: Project) -> Values:
    """`reference_seen`, with a mark on each row that the tables have brought in since the last edit.

    After the edit, those could not be told from rows that the designer chose.
    """
    seen, edition = dict(project.reference_seen), {"stamp": Edition.current()}
    if seen.get(_EDITION) != edition:
        with suppress(DesignError):  # The edit may be what mends it.
            for tag, values in values_in_use(work_out(project).calculation).items():
                seen.setdefault(tag, values | {_UNSEEN: True})
    return seen | {_EDITION: edition}


def seen_after_edit(before: Values, calculation: Calculation) -> Values:
    """The rows now in use. Those that were used before keep the values that were acknowledged."""
    in_use = {tag: before.get(tag, now) for tag, now in values_in_use(calculation).items()}
    return in_use | {_EDITION: before.get(_EDITION, {})}


def _changed_since_seen(project: Project, calculation: Calculation, today: Tables) -> list[Difference]:
    """Table edits that have changed a draft since its designer last acknowledged them."""
    seen = project.reference_seen
    unseen = (tag for tag in values_in_use(calculation) if tag not in seen or _UNSEEN in seen[tag])
    return _differences(seen, today) + _newcomers(unseen, today)


def held_against_today(calculation: Calculation, today: Tables) -> list[Difference]:
    """Where the values that a signed or uploaded design holds differ from today's tables."""
    lookup = calculation.lookup
    held = [row for row in lookup.used.intersection(lookup.pinned) if not isinstance(row, PriceRow)]
    found = _differences(_values(held), today)
    gone = sorted(row.label for row in held if row.tag not in today.by_tag)
    found += [Difference(label, "this row", "used", "not in the tables") for label in gone]
    rivals = (
        rival for row in held if not isinstance(row, PipeRow) for rival in today.group(type(row), *row.group)
    )
    if gone or any(rival.tag not in lookup.pinned.by_tag for rival in rivals):
        with suppress(DesignError):  # It may hold a pipe that today's tables lack.
            afresh = calculate(calculation.file.model_copy(update={"reference": None}), today)
            found += _newcomers(values_in_use(afresh).keys() - {row.tag for row in lookup.used}, today)
    return found


def held_prices(calculation: Calculation, today: Tables) -> list[Difference]:
    """The prices that came with an uploaded design, where the office's are now different."""
    lookup, live, found = calculation.lookup, Lookup(today), []
    pipes = [row for row in lookup.used if isinstance(row, PipeRow)]
    for row in sorted(lookup.pinned.all(PriceRow), key=lambda row: row.label):
        # A price for every compound hides one that the office has since set for the compound in use.
        codes = {
            pipe.material_code
            for pipe in pipes
            if not row.material_code and (pipe.series, pipe.nominal_in) == (row.series, row.nominal_in)
        }
        for code in sorted(codes) or [row.material_code]:
            if (now_usd := live.price_usd(row.item, row.nominal_in, row.series, code)) != row.price_usd:
                now = "no price" if now_usd is None else fixed(now_usd, 2)
                found.append(Difference(row.label, "price ($)", fixed(row.price_usd, 2), now))
    return found


@dataclass(frozen=True)
class Notices:
    """What a project's pages say about the tables behind its figures."""

    changed: list[Difference]
    held: list[Difference]
    prices: list[Difference] = field(default_factory=list)

    @property
    def version(self) -> str:
        return digest(self)


def of_project(project: Project, calculation: Calculation) -> Notices:
    today = live_tables(project.office_id)
    held = held_against_today(calculation, today)
    if project.status != Status.DRAFT:
        return Notices([], held)
    return Notices(_changed_since_seen(project, calculation, today), held, held_prices(calculation, today))


def drafts_using(tags: list[str]) -> ProjectQuerySet:
    return Project.objects.filter(status=Status.DRAFT, archived=False, reference_seen__has_any_keys=tags)
