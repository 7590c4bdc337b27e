"""Revisions, signatures and the history. Only `workflow` writes them.

Triggers refuse to update or delete these rows. SQLite drops a table's triggers when a migration
rebuilds it, so such a migration must end with `immutability.protect`.
"""

import json
from functools import cached_property
from hashlib import sha256

from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import User
from apps.hydraulics.vocabulary import JOB_CLASSES
from apps.projects.models import Project, StoredFile
from apps.reports.stamp import SHORT_FINGERPRINT_LENGTH


def fingerprint_of(design_file: str, results: str) -> str:
    """What `cat design.json results.json | sha256sum` prints."""
    return sha256((design_file + results).encode()).hexdigest()


class Action(models.TextChoices):
    """Each label finishes a sentence that starts with a name, and takes the revision's number."""

    SIGN = "sign", "signed revision {} as designer"
    CHECK = "check", "signed revision {} as checker"
    APPROVE = "approve", "approved revision {}"
    RETURN = "return", "returned revision {}"
    WITHDRAW = "withdraw", "withdrew revision {}"
    REVISE = "revise", "started a new draft from revision {}"
    GO_BACK = "go-back", "gave up the draft and went back to revision {}"


class Step(models.TextChoices):
    DESIGNED = "designed", "Designed by"
    CHECKED = "checked", "Checked by"
    APPROVED = "approved", "Approved by"


class RevisionQuerySet(models.QuerySet["Revision"]):
    def visible_to(self, user: User) -> "RevisionQuerySet":
        return self.filter(project__office__members=user) if user.may_see_projects else self.none()

    def approved(self) -> "RevisionQuerySet":
        return self.filter(signatures__step=Step.APPROVED)

    def light(self) -> "RevisionQuerySet":
        """A design file can run to megabytes, so lists leave it in the database."""
        return self.defer("design_file", "results")


class Revision(models.Model):
    """What the designer signed. It is text because a JSON column would not give back the same bytes."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField()
    design_file = models.TextField()
    results = models.TextField()
    fingerprint = models.CharField(max_length=64, db_index=True)
    justifications = models.JSONField(default=dict)  # by Finding.key
    gradeline_version = models.CharField(max_length=40)
    files = models.ManyToManyField(StoredFile, related_name="revisions")  # its attachments

    objects = RevisionQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="revision_numbers_differ")]

    def __str__(self) -> str:
        return f"Revision {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("signoff:revision", args=[self.project_id, self.number])

    @property
    def short_fingerprint(self) -> str:
        return self.fingerprint[:SHORT_FINGERPRINT_LENGTH]

    @property
    def is_intact(self) -> bool:
        return self.fingerprint == fingerprint_of(self.design_file, self.results)

    @cached_property
    def document(self) -> dict:
        return json.loads(self.design_file)

    def signature(self, step: Step) -> "Signature | None":
        return next((each for each in self.signatures.all() if each.step == step), None)

    def approved_pdf(self) -> bytes | None:
        approval = self.signature(Step.APPROVED)
        return bytes(approval.pdf.content) if approval and approval.pdf else None


class Signature(models.Model):
    """The name, title and authority are copies, so a later change to the account leaves them alone."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="signatures")
    step = models.CharField(max_length=10, choices=Step)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)
    title = models.CharField(max_length=120, blank=True)
    signed_at = models.DateTimeField(default=timezone.now)
    authority = models.PositiveSmallIntegerField(choices=JOB_CLASSES, null=True)
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["revision", "step"], name="one_signature_per_step"),
            models.CheckConstraint(
                name="an_approval_has_its_pdf",
                condition=models.Q(step=Step.APPROVED, pdf__isnull=False, authority__isnull=False)
                | models.Q(step__in=[Step.DESIGNED, Step.CHECKED], pdf__isnull=True),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_step_display()} {self.name}"


class Event(models.Model):
    """One line of a project's history."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="events")
    action = models.CharField(max_length=10, choices=Action)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=150)
    at = models.DateTimeField(default=timezone.now)
    comment = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["revision"],
                condition=models.Q(action__in=[Action.APPROVE, Action.RETURN, Action.WITHDRAW]),
                name="a_revision_ends_once",
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} {Action(self.action).label.format(self.revision.number)}"


class Returned(models.Model):
    """A project on its designer's home page. Unlike the rest, this row goes when the work is done."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="returned")
    designer = models.ForeignKey(User, models.PROTECT, related_name="+")
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"{self.project} returned to {self.designer}"
