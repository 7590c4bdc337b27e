"""The one-time link that creates the first admin and office, so that there is no default password."""

from datetime import timedelta

from django.contrib.contenttypes.models import ContentType
from django.core import signing
from django.db import transaction
from django.urls import reverse

from apps.accounts.models import Office, Role, User

LINK_LIFE = timedelta(days=3)
_SALT = "gradeline.first-admin"


def _has_admin() -> bool:
    return User.objects.filter(role=Role.ADMIN, is_active=True).exists()


def first_admin_path() -> str | None:
    """None once there is an admin. It is signed with the secret key, so every process honours it."""
    if _has_admin():
        return None
    return reverse("accounts:first-admin", args=[signing.TimestampSigner(salt=_SALT, sep=".").sign("admin")])


def is_live(token: str) -> bool:
    try:
        signing.TimestampSigner(salt=_SALT, sep=".").unsign(token, max_age=LINK_LIFE)
    except signing.BadSignature:
        return False
    return not _has_admin()


def create_first_admin(user: User, office_name: str) -> bool:
    """Save `user` as the admin, unless someone else has just used the link."""
    lock_id = ContentType.objects.get_for_model(User).pk
    with transaction.atomic():
        # There is no account to lock yet, so two uses of the link queue on a row that always exists.
        ContentType.objects.select_for_update().filter(pk=lock_id).first()
        if _has_admin():
            return False
        user.role = Role.ADMIN
        user.save()
        user.offices.add(Office.objects.get_or_create(name=office_name)[0])
    return True
