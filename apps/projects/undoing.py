"""Taking back one change, without touching the work done since."""

import json
from typing import Any

from django.apps import apps
from django.db.models import QuerySet

from apps.common.errors import BadInput
from apps.projects.models import Project, Segment, Undo

Snapshot = dict[str, dict[str, Any]]  # by "model:id", then by column
KEPT_PER_PROJECT = 10
_LINKS = ("pipeline_id", "parent_id", "tank_id", "follows_id")


def snapshot(project: Project) -> Snapshot:
    tables: list[QuerySet[Any]] = [
        project.pipelines.all(),
        Segment.objects.filter(pipeline__project=project),
        project.thrust_blocks.all(),
        project.surge_checks.all(),
        project.attachments.all(),
    ]
    found = {f"{rows.model.__name__}:{row['id']}": row for rows in tables for row in rows.values()}
    return json.loads(json.dumps(found, default=str))


def record(project: Project, label: str, before: Snapshot) -> Undo:
    after = snapshot(project)
    touched = {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}
    project.undos.filter(
        pk__in=list(project.undos.order_by("-pk").values_list("pk", flat=True)[KEPT_PER_PROJECT - 1 :])
    ).delete()
    return project.undos.create(
        label=label[:300],
        before={key: row for key, row in before.items() if key in touched},
        after={key: row for key, row in after.items() if key in touched},
    )


def _content(row: dict[str, Any] | None) -> dict[str, Any] | None:
    return row and {key: value for key, value in row.items() if key not in ("version", "position")}


def revert(undo: Undo) -> None:
    """Call inside `editing`. Raises BadInput if that would lose or contradict later work."""
    now = snapshot(undo.project)
    for key in undo.before.keys() | undo.after.keys():
        if _content(now.get(key)) != _content(undo.after.get(key)):
            name = (now.get(key) or undo.after[key])["name"]
            raise BadInput(f"That cannot be undone, because “{name}” has been changed since.")
    created = undo.after.keys() - undo.before.keys()
    _check_consistent({key: row for key, row in now.items() if key not in created} | undo.before)
    # Foreign keys are only checked at commit, so rows can go and come back in any order.
    for key in created:
        _rows(key).filter(pk=undo.after[key]["id"])._raw_delete("default")
    for key, row in undo.before.items():
        values = row | {"version": now.get(key, row)["version"] + 1}
        if key in now:
            _rows(key).filter(pk=row["id"]).update(**values)
        else:
            _rows(key).create(**values)
    undo.delete()


def _rows(key: str) -> QuerySet[Any]:
    return apps.get_model("projects", key.split(":")[0]).objects.all()


def _check_consistent(rows: Snapshot) -> None:
    ids = {row["id"] for row in rows.values()} | {None}
    names = set()
    for key, row in rows.items():
        if any(row.get(link) not in ids for link in _LINKS):
            raise BadInput(
                f"That cannot be undone, because “{row['name']}” depends on a row that would be gone."
            )
        name = (key.split(":")[0], row.get("pipeline_id"), row["name"])
        if name in names and name[0] != "Attachment":
            raise BadInput(f"That cannot be undone, because another row is now named “{row['name']}”.")
        names.add(name)
