"""The one way to change a reference table."""

from uuid import UUID

from apps.accounts.models import User
from apps.reference.models import Change, TableRow, Values


def record(row: TableRow, before: Values | None, by: User | None, reason: str, batch: UUID) -> Change:
    return Change.objects.create(
        table=row._meta.model_name or "",
        row_id=row.pk,
        label=str(row)[:300],
        before=before,
        after=row.values(),
        by=by,
        reason=reason,
        batch=batch,
    )
