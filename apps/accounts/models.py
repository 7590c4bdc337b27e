"""People, their offices and their job approval authority."""

from datetime import tzinfo
from functools import cache
from typing import Any, ClassVar
from zoneinfo import ZoneInfo, available_timezones

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES

US_ZONES = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Arizona",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Puerto Rico and the Virgin Islands",
    "Pacific/Guam": "Guam and the Northern Marianas",
    "Pacific/Pago_Pago": "American Samoa",
}


@cache
def time_zones() -> dict[str, Any]:
    others = sorted(name for name in available_timezones() if "/" in name and name not in US_ZONES)
    return {"United States": US_ZONES, "Others": {name: name.replace("_", " ") for name in others}}


class Office(models.Model):
    name = models.CharField(max_length=120, unique=True)
    allows_self_check = models.BooleanField(
        "designers may check their own work",
        default=False,
        help_text="For an office with one technician. The printout then says that the designer checked it.",
    )

    time_zone = models.CharField(
        max_length=64,
        blank=True,
        choices=time_zones,
        help_text="For the dates on its pages and printouts. Blank for the server's.",
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> tzinfo:
        return ZoneInfo(self.time_zone) if self.time_zone else timezone.get_default_timezone()

    def clean(self) -> None:
        others = dict(Office.objects.values_list("pk", "name"))
        if others.pop(self.pk, None) != self.name:
            for other in others.values():
                if other != self.name and other.casefold().split() == self.name.casefold().split():
                    raise ValidationError({"name": f"There is already an office named “{other}”."})


class Role(models.TextChoices):
    MEMBER = "member", "Field staff"
    READER = "reader", "Read-only"
    REFERENCE_EDITOR = "reference_editor", "Reference editor"
    ADMIN = "admin", "Admin"


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        """Tablets capitalise the first letter, so case does not matter when signing in."""
        return self.get(username__iexact=username)

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=self.model.normalize_username(username), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, username: str, password: str | None = None, **fields: Any) -> "User":
        return self.create_user(username, password, role=Role.ADMIN, **fields)


class User(AbstractBaseUser):
    """The role is the only source of rights: there are no groups or single permissions."""

    username = models.CharField(
        max_length=150,
        unique=True,
        validators=[UnicodeUsernameValidator()],
        help_text="What they sign in with: letters, digits and @ . + - _",
    )
    first_name = models.CharField(max_length=60)
    last_name = models.CharField(max_length=60)
    title = models.CharField(max_length=120, blank=True, help_text="Printed with this person's signature.")
    email = models.EmailField(blank=True, help_text="Used only to reset a forgotten password.")
    role = models.CharField(max_length=20, choices=Role, default=Role.MEMBER)
    offices = models.ManyToManyField(
        Office, related_name="members", blank=True, help_text="They see only these offices' projects."
    )
    is_active = models.BooleanField(
        "active",
        default=True,
        help_text="Clear this when someone leaves. They can no longer sign in, and their signatures stand.",
    )
    date_joined = models.DateTimeField("added", default=timezone.now, editable=False)
    reset_sent_at = models.DateTimeField(null=True, editable=False)
    # Raising these ends the password links, or the sign-ins, that were made before.
    link_number = models.PositiveIntegerField(default=0, editable=False)
    session_number = models.PositiveIntegerField(default=0, editable=False)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["first_name", "last_name"]

    class Meta:
        verbose_name, verbose_name_plural = "person", "people"
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="usernames_differ_by_more_than_case",
                violation_error_message="Someone already has that username.",
            )
        ]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Deactivating ends a person's sign-ins and links for good, so that none comes back with them."""
        super().save(*args, **kwargs)
        if not self.is_active:
            numbers = {name: models.F(name) + 1 for name in ("link_number", "session_number")}
            User.objects.filter(pk=self.pk).update(**numbers)
            self.refresh_from_db(fields=list(numbers))

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + (f":{self.session_number}" if self.session_number else "")

    def get_full_name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    @property
    def is_staff(self) -> bool:
        """Whether the admin site opens for them."""
        return self.may_edit_reference

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and (self.may_edit_reference if app_label == "reference" else self.is_admin)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.has_module_perms(perm.partition(".")[0])

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def may_see_projects(self) -> bool:
        return self.role != Role.REFERENCE_EDITOR

    @property
    def may_design(self) -> bool:
        return self.role in (Role.MEMBER, Role.ADMIN)

    @property
    def may_edit_reference(self) -> bool:
        return self.role in (Role.REFERENCE_EDITOR, Role.ADMIN)

    def authority_for(self, practice: str) -> int:
        """The highest job class that they may approve, or 0."""
        return self.authorities.filter(practice=practice).values_list("job_class", flat=True).first() or 0


class Authority(models.Model):
    """Job approval authority: the highest job class of a practice that someone may approve."""

    user = models.ForeignKey(User, models.CASCADE, related_name="authorities")
    practice = models.CharField(max_length=3, choices=PRACTICES)
    job_class = models.PositiveSmallIntegerField("up to job class", choices=JOB_CLASSES)

    class Meta:
        verbose_name = verbose_name_plural = "job approval authority"
        constraints = [
            models.UniqueConstraint(fields=["user", "practice"], name="one_authority_per_practice")
        ]

    def __str__(self) -> str:
        return f"Practice {self.practice}, class {self.get_job_class_display()}"
