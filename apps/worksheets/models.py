"""What the worksheets store for themselves. Their rows are the project's."""

from django.db import models
from django.utils import timezone

from apps.projects.models import Project


class Receipt(models.Model):
    """A request that a worksheet's script has had carried out, so that a repeat of it changes nothing."""

    id = models.UUIDField(primary_key=True)  # made by the browser
    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    outcome = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    def __str__(self) -> str:
        return str(self.id)
