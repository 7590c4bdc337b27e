"""The record of every change to a reference table."""

from django.apps import apps
from django.db import models
from django.utils import timezone

from apps.accounts.models import User
from apps.reference.models.base import TableRow


class Change(models.Model):
    table = models.CharField(max_length=40)
    row_id = models.BigIntegerField()
    label = models.CharField("row", max_length=300)
    before = models.JSONField(null=True)  # null when the row was added
    after = models.JSONField()
    reason = models.CharField("why", max_length=500)
    by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")  # null for an upgrade
    at = models.DateTimeField("when", default=timezone.now)
    batch = models.UUIDField(db_index=True)  # shared by the rows of one import

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["table", "row_id"], name="changes_by_row")]
        verbose_name, verbose_name_plural = "change", "change history"

    def __str__(self) -> str:
        return f"Change to {self.label}"

    @property
    def model(self) -> type[TableRow]:
        return apps.get_model("reference", self.table)
