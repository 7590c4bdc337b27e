"""People, their offices and their job approval authority."""

from django.contrib.auth.models import AbstractUser
from django.db import models

from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES


class Office(models.Model):
    name = models.CharField(max_length=120, unique=True)
    allows_self_check = models.BooleanField(
        "designers may check their own work",
        default=False,
        help_text="For an office with one technician. The printout then says that the designer checked it.",
    )

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Role(models.TextChoices):
    MEMBER = "member", "Field staff"
    READER = "reader", "Read-only"
    REFERENCE_EDITOR = "reference_editor", "Reference editor"
    ADMIN = "admin", "Admin"


class User(AbstractUser):
    title = models.CharField(max_length=120, blank=True, help_text="Printed with this person's signature.")
    role = models.CharField(max_length=20, choices=Role, default=Role.MEMBER)
    offices = models.ManyToManyField(Office, related_name="members", blank=True)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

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

    def may_approve(self, practice: str, job_class: int) -> bool:
        return self.authorities.filter(practice=practice, job_class__gte=job_class).exists()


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
