"""Lock-out after repeated failures. django-axes counts them, in the database, by username."""

from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

from apps.accounts.models import User


def _key(username: str) -> str:
    # Every spelling that signs in as one person must count against that one person.
    return User.normalize_username(username).strip().upper().lower()[:150]


def counted_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    return _key((credentials or request.POST).get("username") or "")


def is_locked_out(user: User) -> bool:
    recent = AccessAttempt.objects.filter(
        username=_key(user.username), attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME
    )
    return (recent.aggregate(n=Sum("failures_since_start"))["n"] or 0) >= settings.AXES_FAILURE_LIMIT


def unlock(user: User) -> None:
    AccessAttempt.objects.filter(username=_key(user.username)).delete()
