"""The order of a worksheet's rows, or of a project's attachments."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet


def move(rows: QuerySet[Any], row_id: UUID, index: int) -> None:
    """Put one of `rows` at `index`. Call it inside `editing`."""
    ordered = list(rows.only("position").exclude(pk=row_id))
    ordered[index:index] = rows.only("position").filter(pk=row_id)
    moved = [each for position, each in enumerate(ordered) if each.position != position]
    for position, each in enumerate(ordered):
        each.position = position
    rows.bulk_update(moved, ["position"])
