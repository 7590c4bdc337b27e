"""A project's rows as plain data: reading them, comparing two states, and writing one back.

Columns, links and unique names come from the models, so a new column needs nothing here.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import cache
from typing import Any
from uuid import uuid4

from django.db import models

from apps.projects.models import Project
from apps.projects.row_kinds import BY_MODEL_NAME, ROW_KINDS, RowKind

Row = dict[str, Any]  # by column
Snapshot = dict[str, Row]  # by "model:id"
RowList = tuple[str, Any]  # one ordered list of rows: their model's name, and their owner's id
HEADER = "Project"  # the model name under which a snapshot holds the project's own fields
BOOKKEEPING = ("id", "version", "position")
UNSHOWN = ("source_spares",)  # taken back like any column, but never named or asked about
_NEIGHBORS_KEPT = 3


@dataclass
class Difference:
    """What one change touched. A row that came or went is whole; another has only its changed columns."""

    before: Snapshot = field(default_factory=dict)
    after: Snapshot = field(default_factory=dict)
    # For each row that went or moved, its place before: `index`, and the nearest keys `above` and `below`.
    places: dict[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def added(self) -> list[str]:
        return [key for key in self.after if key not in self.before]

    @property
    def deleted(self) -> list[str]:
        return [key for key in self.before if key not in self.after]

    @property
    def moved(self) -> list[str]:
        return [key for key in self.places if key in self.after]

    @property
    def edited(self) -> dict[str, list[str]]:
        """The changed columns of each row that stayed."""
        kept = (key for key in self.before if key in self.after)
        return {key: columns for key in kept if (columns := changed(self.before[key], self.after[key]))}


def model_name(key: str) -> str:
    return key.partition(":")[0]


def kind_of(key: str) -> RowKind | None:
    """None for the project's own fields."""
    return BY_MODEL_NAME.get(model_name(key))


@cache
def columns_of(name: str) -> dict[str, Any]:
    """The model fields that a snapshot holds, by column."""
    if name != HEADER:
        return {each.attname: each for each in BY_MODEL_NAME[name].model._meta.concrete_fields}
    return {
        each.attname: each
        for each in Project._meta.concrete_fields
        if (each.editable and not each.is_relation) or each.name == "pinned_reference"
    }


@cache
def link_columns(name: str) -> dict[str, Any]:
    """The foreign keys from one model to other rows of the project, by column."""
    return {
        column: each
        for column, each in columns_of(name).items()
        if each.is_relation and each.related_model.__name__ in BY_MODEL_NAME
    }


def links(key: str, row: Row) -> dict[str, str]:
    """The keys of the rows that a row names, by column."""
    return {
        column: f"{each.related_model.__name__}:{row[column]}"
        for column, each in link_columns(model_name(key)).items()
        if row.get(column)
    }


def snapshot(project: Project) -> Snapshot:
    """The project's own fields and all of its rows, in values that JSON can hold."""
    tables: dict[str, models.QuerySet[Any]] = {HEADER: Project.objects.filter(pk=project.pk)}
    tables |= {kind.model_name: kind.rows(project.pk) for kind in ROW_KINDS}
    state = {}
    for name, rows in tables.items():
        for row in rows.values(*columns_of(name)):
            state[f"{name}:{row['id']}"] = {
                column: value if isinstance(value, _JSON_TYPES) else str(value)
                for column, value in row.items()
            }
    return state


_JSON_TYPES = (type(None), str, float, int, list, dict)


def changed(old: Row, new: Row) -> list[str]:
    """The columns of `old` whose content differs in `new`."""
    return [column for column, value in old.items() if column not in BOOKKEEPING and new.get(column) != value]


def list_of(key: str, row: Row) -> RowList:
    kind = kind_of(key)
    return model_name(key), row[f"{kind.owner}_id"] if kind else None


def row_lists(state: Snapshot) -> defaultdict[RowList, list[str]]:
    """The keys of each list of rows, in order."""
    lists: defaultdict[RowList, list[str]] = defaultdict(list)
    for key in sorted(filter(kind_of, state), key=lambda key: state[key]["position"]):
        lists[list_of(key, state[key])].append(key)
    return lists


def compare(before: Snapshot, after: Snapshot) -> Difference:
    difference = Difference(places=_places(before, after))
    for key in before | after:
        old, new = before.get(key), after.get(key)
        if old and new:
            if (columns := changed(old, new)) or key in difference.places:
                kind = kind_of(key)
                columns += ["id", "name", *([f"{kind.owner}_id"] if kind else [])]
                difference.before[key] = {column: old[column] for column in columns}
                difference.after[key] = {column: new[column] for column in columns}
        elif old:
            difference.before[key] = old
        elif new:
            difference.after[key] = new
    return difference


def _places(before: Snapshot, after: Snapshot) -> dict[str, dict[str, Any]]:
    """Places are kept by neighbor, since positions shift with every later insert."""
    places, new_lists = {}, row_lists(after)
    for row_list, old in row_lists(before).items():
        new = new_lists[row_list]
        if old == new:
            continue
        runs = SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks()
        stayed = {index for run in runs for index in range(run.a, run.a + run.size)}
        for index, key in enumerate(old):
            if index not in stayed:
                # A row that goes with the one above it needs no other neighbor to come back.
                reach = 1 if index and index - 1 not in stayed else _NEIGHBORS_KEPT
                places[key] = {
                    "index": index,
                    "above": old[max(index - reach, 0) : index][::-1],
                    "below": old[index + 1 : index + 1 + reach],
                }
    return places


def write(project: Project, now: Snapshot, wanted: Snapshot) -> None:
    """Turn the stored rows, which are `now`, into `wanted`. Call it inside `editing`."""
    header = f"{HEADER}:{project.pk}"
    if columns := changed(wanted[header], now[header]):
        for column in columns:
            setattr(project, column, wanted[header][column])
        project.save(update_fields=columns)
    # Foreign keys are only checked at commit, so rows can go and come back in any order.
    for kind in ROW_KINDS:
        old, new = ({key: row for key, row in each.items() if kind_of(key) is kind} for each in (now, wanted))
        _write_rows(kind.model, old, new)


def _write_rows(model: Any, old: Snapshot, new: Snapshot) -> None:
    rows: models.QuerySet[Any] = model.objects.all()
    rows.filter(pk__in=[row["id"] for key, row in old.items() if key not in new])._raw_delete(rows.db)
    edited = {key: columns for key in new if key in old and (columns := changed(new[key], old[key]))}
    renamed = [key for key, columns in edited.items() if "name" in columns]
    freed = {old[key]["name"] for key in renamed}
    if any(new[key]["name"] in freed for key in renamed):  # Unique names are checked row by row.
        for key in renamed:
            rows.filter(pk=new[key]["id"]).update(name=str(uuid4()))
    for key, columns in edited.items():
        values = {column: new[key][column] for column in columns}
        rows.filter(pk=new[key]["id"]).update(**values, version=old[key]["version"] + 1)
    shifted = [row for key, row in new.items() if key in old and row["position"] != old[key]["position"]]
    rows.bulk_update([model(id=row["id"], position=row["position"]) for row in shifted], ["position"])
    rows.bulk_create(
        model(**row | {"version": row["version"] + 1}) for key, row in new.items() if key not in old
    )
