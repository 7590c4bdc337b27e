"""What a project would be with one change taken back and all later work kept. It writes nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from django.db import models

from apps.common.errors import BadInput
from apps.projects import snapshots
from apps.projects.names import free_name
from apps.projects.row_kinds import BY_MODEL_NAME
from apps.projects.snapshots import Difference, Row, Snapshot, model_name

ValuePath = tuple[str, ...]  # a column, then keys inside its JSON


@dataclass(frozen=True)
class Clash:
    """Later work that taking a change back would overwrite."""

    cause: Literal["edited", "row_edited", "depends", "relinked", "name_taken"]
    key: str
    path: ValuePath = ()
    now: Any = None
    then: Any = None


@dataclass
class Rewound:
    state: Snapshot
    clashes: list[Clash] = field(default_factory=list)


def rewind(now: Snapshot, change: Difference) -> Rewound:
    """`now` without `change`. Where the two clash, the state is as it would be after overwriting.

    Raises BadInput if a row would be left naming one that is gone.
    """
    rewound = Rewound({key: dict(row) for key, row in now.items()})
    state = rewound.state
    for key, columns in change.edited.items():
        for column in columns:
            if column in state.get(key, ()):
                values = change.before[key][column], change.after[key][column], now[key][column]
                state[key][column] = _rewind_value(rewound, key, (column,), *values)
    for key in change.deleted:
        state.setdefault(key, _with_todays_columns(key, change.before[key]))
    _remove_added(rewound, now, change)
    _check_links(state, change)
    _put_in_place(state, now, change)
    _free_names(rewound, now)
    return rewound


def differing_values(path: ValuePath, old: Any, new: Any) -> Iterator[tuple[ValuePath, Any, Any]]:
    """Each value that differs within a column, as finely as people type them."""
    if _is_divisible(path, old, new):
        for key in old | new:
            yield from differing_values((*path, key), old.get(key), new.get(key))
    elif old != new:
        yield path, old, new


def _is_divisible(path: ValuePath, *values: Any) -> bool:
    """A source or an outlet holds several cells. A pipe is one, and unlike kinds share no figures."""
    return (
        all(isinstance(value, dict) for value in values)
        and not path[-1].endswith(("pipe", "reference"))
        and (path != ("source",) or len({value.get("kind") for value in values}) == 1)
    )


def _rewind_value(rewound: Rewound, key: str, path: ValuePath, before: Any, after: Any, now: Any) -> Any:
    if before in (after, now):
        return now
    if now == after:
        return before
    if not _is_divisible(path, before, after, now):
        if path[0] not in snapshots.UNSHOWN:
            rewound.clashes.append(Clash("edited", key, path, now, before))
        return before
    merged = {
        part: _rewind_value(rewound, key, (*path, part), before.get(part), after.get(part), now.get(part))
        for part in now | before
    }
    return {part: value for part, value in merged.items() if value is not None}


def _with_todays_columns(key: str, row: Row) -> Row:
    """A row that was recorded before an upgrade may lack a column."""
    return {
        column: row[column] if column in row else each.get_default()
        for column, each in snapshots.columns_of(model_name(key)).items()
    }


def _remove_added(rewound: Rewound, now: Snapshot, change: Difference) -> None:
    """Rows that have come to depend on the added ones are treated as a delete would treat them."""
    state = rewound.state
    going = {key: state.pop(key) for key in change.added if key in state}
    for key, row in going.items():
        columns = snapshots.changed(row, _with_todays_columns(key, change.after[key]))
        if columns := [column for column in columns if column not in snapshots.UNSHOWN]:
            rewound.clashes.append(Clash("row_edited", key, (), {column: row[column] for column in columns}))
    while going:
        dependents = {}
        for key, row in state.items():
            for column, target in snapshots.links(key, row).items():
                if target not in going:
                    continue
                link = snapshots.link_columns(model_name(key))[column]
                if link.remote_field.on_delete is models.CASCADE:
                    dependents[key] = row
                    rewound.clashes.append(Clash("depends", key, (column,), target))
                elif model_name(target) == model_name(key):
                    while (upstream := snapshots.links(key, row).get(column)) in going:
                        row[column] = going[upstream][column]
                    rewound.clashes.append(Clash("relinked", key, (column,), target, row[column]))
                elif key not in dependents:
                    raise BadInput(
                        f"That cannot be undone, because “{row['name']}” now depends on "
                        f"“{now[target]['name']}”, which would be gone. Change “{row['name']}” first."
                    )
        going = {key: state.pop(key) for key in dependents}
    rewound.clashes[:] = [each for each in rewound.clashes if each.cause != "relinked" or each.key in state]


def _check_links(state: Snapshot, change: Difference) -> None:
    for key in change.before:
        if key in state and any(target not in state for target in snapshots.links(key, state[key]).values()):
            raise BadInput(
                f"That cannot be undone, because “{state[key]['name']}” depends on a row that has been "
                "deleted since. Undo that deletion first."
            )


def _put_in_place(state: Snapshot, now: Snapshot, change: Difference) -> None:
    back = {key for key in change.deleted if key not in now} | set(change.moved)
    # Release 1.0.0 recorded positions only.
    places = {
        key: change.places.get(key) or {"index": state[key]["position"], "above": [], "below": []}
        for key in back
        if key in state
    }
    for keys in snapshots.row_lists(state).values():
        order = [key for key in keys if key not in places]
        if len(order) == len(keys):
            continue
        for key in sorted(places.keys() & keys, key=lambda key: places[key]["index"]):
            order.insert(_index_for(order, places[key], set(snapshots.links(key, state[key]).values())), key)
        for position, key in enumerate(order):
            state[key]["position"] = position


def _index_for(order: list[str], place: dict[str, Any], linked: set[str]) -> int:
    above = next((order.index(key) for key in place["above"] if key in order), None)
    below = next((order.index(key) for key in place["below"] if key in order), None)
    if above is None and place["index"]:
        return place["index"] if below is None else below
    start = 0 if above is None else above + 1
    # Among the rows that have come between its old neighbors, it goes under the one that feeds it.
    between = enumerate(order[start:below], start + 1)
    return max((index for index, key in between if key in linked), default=start)


def _free_names(rewound: Rewound, now: Snapshot) -> None:
    state = rewound.state
    for (name, _), keys in snapshots.row_lists(state).items():
        constraints = BY_MODEL_NAME[name].model._meta.constraints
        if not any("name" in getattr(each, "fields", ()) for each in constraints):
            continue
        returning = [key for key in keys if state[key]["name"] != now.get(key, {}).get("name")]
        held = {state[key]["name"] for key in set(keys).difference(returning)}
        for key in returning:
            if (wanted := state[key]["name"]) in held:
                state[key]["name"] = free_name(wanted, (state[other]["name"] for other in keys))
                rewound.clashes.append(Clash("name_taken", key, ("name",), wanted, state[key]["name"]))
