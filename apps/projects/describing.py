"""A change to a project, or a clash with later work, in a sentence."""

from collections import Counter
from typing import Any

from apps.hydraulics.text import counted, listed
from apps.projects import labels, snapshots
from apps.projects.rewinding import Clash, ValuePath, differing_values
from apps.projects.snapshots import Difference, Snapshot, kind_of, model_name

_LONGEST_VALUE = 60
_MOST_NAMED = 3


def describe(change: Difference, rows: Snapshot) -> str:
    """Such as "Changed the length of “B” from 200 to 250 ft." `rows` supplies the names of linked rows."""
    edited = change.edited
    # What follows from a change is left unsaid: a rerouted row, or the renamed rows that follow a segment.
    if change.added or change.deleted:
        own = [key for key, columns in edited.items() if not _only_links(key, columns)]
        groups = {"added": change.added, "deleted": change.deleted, "changed": own}
        words = listed([f"{verb} {_rows(keys, rows)}" for verb, keys in groups.items() if keys])
        return f"{words[0].upper()}{words[1:]}."
    if not edited:
        return _moved(change, rows)
    first = next(iter(edited))
    keys = [key for key in edited if model_name(key) == model_name(first)]
    values = [
        each
        for key in keys
        for column in edited[key]
        if column not in snapshots.UNSHOWN or len(edited[key]) == 1
        for each in differing_values((column,), change.before[key][column], change.after[key][column])
    ]
    subjects = list(dict.fromkeys(_subject(path)[0] for path, _, _ in values))
    if len(subjects) > _MOST_NAMED + 1:
        subjects[_MOST_NAMED:] = [counted(len(subjects) - _MOST_NAMED, "other value")]
    sentence = f"Changed the {listed(subjects)} of {_rows(keys, rows, noun=False)}"
    if len(values) != 1:
        return f"{sentence}."
    path, old, new = values[0]
    if path == ("name",):
        return f"Renamed {'' if kind_of(first) else 'the project '}“{old}” to “{new}”."
    was, is_ = _value(first, path, old, rows), _value(first, path, new, rows)
    return f"{sentence} from {was} to {is_}." if was and is_ and was != is_ else f"{sentence}."


def describe_clash(clash: Clash, who: str, rows: Snapshot) -> str:
    """What `who` has done since, and what would become of it."""
    row = _rows([clash.key], rows, noun=False)
    match clash.cause:
        case "edited":
            now, then = (_value(clash.key, clash.path, each, rows) for each in (clash.now, clash.then))
            done = f"{who} changed the {_subject(clash.path)[0]} of {row}"
            if now and then and now != then:
                return f"{done} to {now}. It would go back to {then}."
            return f"{done}. That would be lost."
        case "row_edited":
            subjects = listed([_subject((column,))[0] for column in clash.now])
            return f"{who} changed the {subjects} of {row}. The whole row would be removed."
        case "depends":
            return f"{who} added {row}, which depends on “{rows[clash.now]['name']}”. Both would be removed."
        case "relinked":
            then = _value(clash.key, clash.path, clash.then, rows)
            return f"{who} fed {row} from “{rows[clash.now]['name']}”. It would be fed from {then}."
        case "name_taken":
            return f"It would come back as “{clash.then}”, because another row is now named “{clash.now}”."


def _only_links(key: str, columns: list[str]) -> bool:
    return set(columns) <= snapshots.link_columns(model_name(key)).keys()


def _moved(change: Difference, rows: Snapshot) -> str:
    """When two neighbors trade places, either may be the one that was picked up."""
    moved = change.moved
    if len(moved) == 1:
        order = snapshots.row_lists(rows)[snapshots.list_of(moved[0], rows[moved[0]])]
        was, now = change.places[moved[0]]["index"], order.index(moved[0])
        if abs(was - now) == 1:
            return f"Swapped {_rows([order[min(was, now)], order[max(was, now)]], rows, noun=False)}."
    return f"Moved {_rows(moved, rows)}."


def _rows(keys: list[str], rows: Snapshot, noun: bool = True) -> str:
    """The rows of the first kind among `keys`, by name if they are few."""
    if not (kind := kind_of(keys[0])):
        return "the project"
    count = Counter(map(model_name, keys))[kind.model_name]
    if count > _MOST_NAMED:
        return counted(count, kind.noun)
    names = listed([f"“{rows[key]['name']}”" for key in keys if kind_of(key) is kind])
    return f"the {kind.noun}{'s' * (count > 1)} {names}" if noun else names


def _subject(path: ValuePath) -> tuple[str, str]:
    """What a value is called, and its unit."""
    words = [labels.label(step.removesuffix("_id"), capital=False).partition(" (") for step in path]
    return " ".join(name for name, _, _ in words), words[-1][2].removesuffix(")")


def _value(key: str, path: ValuePath, value: Any, rows: Snapshot) -> str:
    """Empty if it is too long to quote."""
    if path[0] in snapshots.link_columns(model_name(key)):
        target = snapshots.links(key, {path[0]: value}).get(path[0])
        if target is None:
            return "the source" if path[0] == "parent_id" else "none"
        return f"“{rows[target]['name']}”" if target in rows else ""
    if value in (None, "", []):
        return "blank"
    if path[0] == "pinned_reference":
        return ""
    text = labels.shown(path[-1], value)
    if isinstance(value, int | float):
        text = f"{text} {_subject(path)[1]}".strip()
    elif text == value:
        text = f"“{text}”"
    return text if len(text) <= _LONGEST_VALUE and text.isprintable() else ""
