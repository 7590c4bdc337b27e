"""Projects and their worksheet rows.

Fields carry the design file's names, and JSON fields hold its parts as they are written there.
Change rows only inside `editing.editing`, which validates the whole design before it commits.
"""

from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils import timezone

from apps.accounts.models import Office, User
from apps.hydraulics.vocabulary import BLOCK_KINDS, JOB_CLASSES, JOINTS, PLANES, PRACTICES, ROLES
from apps.projects.designfile.limits import MAX_NAME_LENGTH


class Status(models.TextChoices):
    DRAFT = "draft"
    DESIGNED = "designed"
    CHECKED = "checked"
    APPROVED = "approved"


class ProjectQuerySet(models.QuerySet["Project"]):
    def visible_to(self, user: User) -> "ProjectQuerySet":
        return self.filter(office__members=user) if user.may_see_projects else self.none()


class Project(models.Model):
    office = models.ForeignKey(Office, models.PROTECT, related_name="projects")
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    operator = models.CharField("operator or land owner", max_length=200, blank=True)
    farm = models.CharField(max_length=200, blank=True)
    county = models.CharField(max_length=200, blank=True)
    field_office = models.CharField(max_length=200, blank=True)
    practice = models.CharField(max_length=3, choices=PRACTICES, blank=True)
    job_class = models.PositiveSmallIntegerField(choices=JOB_CLASSES, null=True, blank=True)
    notes = models.TextField(max_length=10_000, blank=True)

    # Only sign-off sets these two. While it is signed, a project reads no table but `signed_reference`.
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT, editable=False)
    signed_reference = models.JSONField(null=True, editable=False)
    # The `reference` of an uploaded design file, which overrides the live tables.
    pinned_reference = models.JSONField(null=True, editable=False)
    # The live table rows that it uses, by tag, with the values that its designer last saw.
    reference_seen = models.JSONField(default=dict, editable=False)

    archived = models.BooleanField(default=False, editable=False)
    version = models.PositiveIntegerField(default=1, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    updated_at = models.DateTimeField(default=timezone.now, editable=False)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)

    objects = ProjectQuerySet.as_manager()

    class Meta:
        # The home page reads the newest few, of one office or of many, with or without a status.
        indexes = [
            models.Index(fields=[*columns, "-updated_at", "-id"], name=name)
            for name, columns in {
                "newest": ["archived"],
                "newest_by_status": ["archived", "status"],
                "newest_in_office": ["office", "archived"],
                "newest_in_office_by_status": ["office", "archived", "status"],
            }.items()
        ]
        constraints = [
            models.CheckConstraint(
                name="signed_projects_hold_their_reference",
                condition=models.Q(status=Status.DRAFT, signed_reference__isnull=True)
                | ~models.Q(status=Status.DRAFT) & models.Q(signed_reference__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("worksheets:overview", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status == Status.DRAFT and not self.archived


class WorksheetRow(models.Model):
    """The browser makes a new row's id, so a save that is sent twice makes one row."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    position = models.IntegerField(default=0)
    version = models.PositiveIntegerField(default=1)

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name


class Pipeline(WorksheetRow):
    project = models.ForeignKey(Project, models.CASCADE, related_name="pipelines")
    # Exactly one of these: a tank's pipeline and segment are named only in the design file.
    source = models.JSONField(null=True)
    tank = models.ForeignKey("Segment", models.RESTRICT, null=True, related_name="tank_pipelines")
    temperature_f = models.FloatField(null=True)
    at_once = models.PositiveIntegerField(null=True)
    demand = models.JSONField(null=True)
    cover_in = models.FloatField(null=True)
    # What was typed for other kinds of source, by cell, in case one is chosen again. No part of the design.
    source_spares = models.JSONField(default=dict)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="pipeline_names_differ")]

    def get_absolute_url(self) -> str:
        return reverse("worksheets:pipeline", args=[self.project_id, self.pk])


class Segment(WorksheetRow):
    pipeline = models.ForeignKey(Pipeline, models.CASCADE, related_name="segments")
    parent = models.ForeignKey("self", models.RESTRICT, null=True, related_name="fed")
    role = models.CharField(max_length=10, choices=ROLES, default="main")
    pipe = models.JSONField()
    length_ft = models.FloatField()
    end_elevation_ft = models.FloatField()
    flow_gpm = models.FloatField(null=True)
    c_factor = models.FloatField(null=True)
    fittings = models.JSONField(default=list)
    losses = models.JSONField(default=list)
    outlet = models.JSONField(null=True)
    profile = models.JSONField(default=list)
    profile_descriptions = models.JSONField(default=list)
    reducing_valve_psi = models.FloatField(null=True)
    lateral_outlets = models.PositiveIntegerField(null=True)
    locked = models.BooleanField(default=False)
    joints = models.CharField(max_length=10, choices=JOINTS, blank=True)
    field = models.CharField(max_length=200, blank=True)
    notes = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["pipeline", "name"], name="segment_names_differ")]


class ThrustBlock(WorksheetRow):
    project = models.ForeignKey(Project, models.CASCADE, related_name="thrust_blocks")
    follows = models.ForeignKey(Segment, models.CASCADE, null=True, related_name="thrust_blocks")
    follows_part = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    follows_number = models.PositiveIntegerField(default=1)
    pipe = models.JSONField(null=True)
    kind = models.CharField(max_length=10, choices=BLOCK_KINDS, blank=True)
    angle_deg = models.FloatField(null=True)
    to_pipe = models.JSONField(null=True)
    plane = models.CharField(max_length=10, choices=PLANES, default="horizontal")
    soil = models.CharField(max_length=MAX_NAME_LENGTH, blank=True)
    cover_ft = models.FloatField(null=True)
    bearing_psf = models.FloatField(null=True)
    pressure_psi = models.FloatField(null=True)
    joints = models.CharField(max_length=10, choices=JOINTS, blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="thrust_block_names_differ")]


class SurgeCheck(WorksheetRow):
    project = models.ForeignKey(Project, models.CASCADE, related_name="surge_checks")
    follows = models.ForeignKey(Segment, models.CASCADE, null=True, related_name="surge_checks")
    pipe = models.JSONField(null=True)
    flow_gpm = models.FloatField(null=True)
    velocity_change_fps = models.FloatField(null=True)
    working_psi = models.FloatField(null=True)
    temperature_f = models.FloatField(null=True)
    length_ft = models.FloatField(null=True)
    closing_time_s = models.FloatField(null=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="surge_check_names_differ")]


class StoredFile(models.Model):
    """An attachment's bytes. They are never changed or deleted, so a revision can hold them by hash."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class Attachment(WorksheetRow):
    KINDS = {
        "plan_map": "Plan map",
        "pump_curve": "Pump curve",
        "well_report": "Well report",
        "other": "Other",
    }

    project = models.ForeignKey(Project, models.CASCADE, related_name="attachments")
    kind = models.CharField(max_length=12, choices=KINDS, default="other")
    media_type = models.CharField(max_length=20)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="attachments")

    class Meta:
        ordering = ["position"]


class Undo(models.Model):
    """One entry in a project's list of recent changes, with what is needed to take it back."""

    class Step(models.TextChoices):
        CHANGE = "change"
        UNDO = "undo", "Undid"
        REDO = "redo", "Redid"

    project = models.ForeignKey(Project, models.CASCADE, related_name="undos")
    label = models.CharField(max_length=300)  # An undo or a redo repeats the label of its change.
    step = models.CharField(max_length=6, choices=Step, default=Step.CHANGE)
    # Whether a page says that it was done and offers to undo it, as for a delete, an import or a fill.
    announced = models.BooleanField(default=True)
    by = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    # The project's version that this change made, and the one that took it back.
    version = models.PositiveIntegerField(default=0)
    taken_back_in = models.PositiveIntegerField(null=True)
    batch = models.CharField(max_length=64, blank=True)  # shared by the saves of one paste
    sheets = models.JSONField(default=list)  # where it was made: [row kind's key, pipeline's id or ""]
    size_bytes = models.PositiveIntegerField(default=0)
    # The parts of a `snapshots.Difference`.
    before = models.JSONField()
    after = models.JSONField()
    places = models.JSONField(default=dict)

    def __str__(self) -> str:
        return self.label
