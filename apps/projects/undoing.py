"""A project's list of recent changes: recording one, finding one, and taking one back."""

import json
from collections.abc import Iterator
from contextlib import suppress

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.common.conflicts import digest
from apps.common.errors import BadInput
from apps.projects import describing, snapshots
from apps.projects.models import Project, Undo
from apps.projects.rewinding import Clash, rewind
from apps.projects.row_kinds import BY_MODEL_NAME
from apps.projects.snapshots import Difference, Snapshot
from apps.projects.snapshots import snapshot as snapshot

KEPT_PER_PROJECT = 200
# Deletes, imports and fills outlast an afternoon of typing: this many of them are kept however old.
ANNOUNCED_KEPT = 50
KEPT_BYTES = 10 * 2**20
_MOST_CLASHES_LISTED = 12


class Overwrites(BadInput):
    """Taking a change back would overwrite later work. Ask, then try again with `token`."""

    question = "Taking this back would overwrite later work."

    def __init__(self, conflicts: list[str], token: str) -> None:
        super().__init__(" ".join([self.question, *conflicts]))
        self.conflicts, self.token = conflicts, token


def record(project: Project, label: str, before: Snapshot) -> Undo:
    """List what has changed since `before`, even if nothing has. `editing` does this for every edit."""
    difference = snapshots.compare(before, snapshot(project))
    return _store(Undo(project=project, label=label), difference)


def record_edit(project: Project, before: Snapshot, label: str = "", batch: str = "") -> Undo | None:
    """List the edit that `editing` is about to commit. None if it changed nothing and has no label."""
    after = snapshot(project)
    change = Undo(project=project, label=label, announced=bool(label), batch=batch[:64])
    if undone := list(listed(project).filter(taken_back_in=project.version)):
        change.step = Undo.Step.REDO if undone[-1].step == Undo.Step.UNDO else Undo.Step.UNDO
        if len(undone) == 1:
            change.label, change.announced = undone[0].label, undone[0].announced
    elif batch and (
        earlier := _standing(project).filter(by=project.updated_by_id, batch=change.batch).first()
    ):
        with suppress(BadInput):  # A colleague has built on it, so the two stay apart.
            if not (start := rewind(before, _difference(earlier))).clashes:
                change.pk, before = earlier.pk, start.state
                if earlier.announced and not label:
                    change.label, change.announced = earlier.label, True
    difference = snapshots.compare(before, after)
    if not (difference.before or difference.after or change.label):
        project.undos.filter(pk=change.pk).delete()
        return None
    change.label = change.label or describing.describe(difference, before | after)
    return _store(change, difference)


def _store(change: Undo, difference: Difference) -> Undo:
    project = change.project
    change.by_id, change.version, change.label = project.updated_by_id, project.version, change.label[:300]
    change.before, change.after, change.places = difference.before, difference.after, difference.places
    change.size_bytes = len(json.dumps(vars(difference)))
    change.sheets = _sheets(difference)
    change.save()
    _forget_the_oldest(project)
    return change


def _sheets(difference: Difference) -> list[list[str]]:
    """The worksheets that a change was made on, leaving out those that only followed it."""
    rows = difference.before | difference.after
    names = [snapshots.HEADER, *BY_MODEL_NAME]
    keys = sorted(rows, key=lambda key: names.index(snapshots.model_name(key)))
    sheets = {}
    for key in keys:
        kind, first = snapshots.kind_of(key), snapshots.kind_of(keys[0])
        if kind and first and kind.route == first.route:
            pipeline_id = rows[key]["id"] if kind.key == "pipelines" else rows[key].get("pipeline_id", "")
            sheets[pipeline_id] = [kind.key, pipeline_id]
    return list(sheets.values())


def _forget_the_oldest(project: Project) -> None:
    forgotten, total_bytes, announced_count = [], 0, 0
    for index, (pk, size_bytes, announced) in enumerate(
        listed(project).values_list("pk", "size_bytes", "announced")
    ):
        announced_count += announced
        is_recent = index < KEPT_PER_PROJECT or (announced and announced_count <= ANNOUNCED_KEPT)
        if index == 0 or (is_recent and total_bytes + size_bytes <= KEPT_BYTES):
            total_bytes += size_bytes
        else:
            forgotten.append(pk)
    if forgotten:
        project.undos.filter(pk__in=forgotten).delete()


def listed(project: Project) -> QuerySet[Undo]:
    """The recent changes, newest first. Their rows are read only when asked for."""
    return project.undos.defer("before", "after", "places").order_by("-version", "-pk")


def _standing(project: Project) -> QuerySet[Undo]:
    return listed(project).filter(taken_back_in=None)


def _difference(change: Undo) -> Difference:
    return Difference(change.before, change.after, change.places)


def undo_and_redo(project: Project, by: User) -> tuple[list[Undo], list[Undo]]:
    """What Ctrl+Z and Ctrl+Y would take back for one person, next first. New work ends redoing."""
    own = list(listed(project).filter(by=by))
    newest_work = next((index for index, each in enumerate(own) if each.step == Undo.Step.CHANGE), len(own))
    return (
        [each for each in own if each.step != Undo.Step.UNDO and not each.taken_back_in],
        [each for each in own[:newest_work] if each.step == Undo.Step.UNDO and not each.taken_back_in],
    )


def deletion_of(project: Project, row_id: object) -> Undo | None:
    """The change that removed a row, if it is still listed and has not been taken back."""
    keys = [f"{name}:{row_id}" for name in BY_MODEL_NAME]
    return _standing(project).filter(before__has_any_keys=keys).exclude(after__has_any_keys=keys).first()


def revert(undo: Undo, confirm: str = "", overwrite: bool = False) -> None:
    """Take a change back, keeping all other work. Call it inside `editing`.

    Raises Overwrites if later work would be lost, unless `confirm` is the token of that same
    refusal or `overwrite` is set. Raises BadInput if it cannot be done.
    """
    project, difference = undo.project, _difference(undo)
    now = snapshot(project)
    touched = difference.before | difference.after
    if touched and not (difference.deleted or difference.added or touched.keys() & now.keys()):
        name = next(iter(touched.values()))["name"]
        raise BadInput(
            f"That cannot be undone, because “{name}” has been deleted since. Undo that deletion first."
        )
    rewound = rewind(now, difference)
    if rewound.clashes and not overwrite:
        token = digest(sorted(json.dumps(vars(each), sort_keys=True) for each in rewound.clashes))
        if confirm != token:
            raise Overwrites(list(_conflicts(undo, rewound.clashes, rewound.state | now)), token)
    snapshots.write(project, now, rewound.state)
    _rewind_deleted_rows(project, difference, now)
    undo.taken_back_in = project.version
    undo.save(update_fields=["taken_back_in"])


def _rewind_deleted_rows(project: Project, difference: Difference, now: Snapshot) -> None:
    """A row that has been deleted since must not bring this change back with it."""
    for key, columns in difference.edited.items():
        if key not in now and (deletion := deletion_of(project, difference.after[key]["id"])):
            row = deletion.before[key]
            untouched = (column for column in columns if row.get(column) == difference.after[key][column])
            row.update({column: difference.before[key][column] for column in untouched})
            deletion.save(update_fields=["before"])


def _conflicts(undo: Undo, clashes: list[Clash], rows: Snapshot) -> Iterator[str]:
    later = listed(undo.project).filter(version__gt=undo.version).select_related("by")
    for clash in clashes[:_MOST_CLASHES_LISTED]:
        columns = set(clash.path[:1] or clash.now)
        authors = (
            each.by
            for each in later.filter(after__has_key=clash.key)
            if columns.intersection(snapshots.changed(each.after[clash.key], each.before.get(clash.key, {})))
        )
        yield describing.describe_clash(clash, str(next(authors, None) or "Someone"), rows)
    if len(clashes) > _MOST_CLASHES_LISTED:
        yield f"And {len(clashes) - _MOST_CLASHES_LISTED:,} more."
