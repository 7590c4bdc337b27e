"""A file between its upload and its import. It is no part of any design."""

from datetime import timedelta
from uuid import uuid4

from django.db import models
from django.utils import timezone

from apps.accounts.models import User
from apps.projects.models import Project

KEPT_FOR = timedelta(days=1)
KEPT_PER_PERSON = 5


class Upload(models.Model):
    """It lets any web process draw the preview, and spares a slow connection sending the file again."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    project = models.ForeignKey(Project, models.CASCADE, related_name="+")
    by = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=200, blank=True)  # blank for a paste
    content = models.BinaryField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name or "Pasted cells"

    @classmethod
    def keep(cls, project: Project, by: User, name: str, content: bytes) -> "Upload":
        """Store one, and drop those that were never imported."""
        older = cls.objects.filter(by=by).order_by("-created_at").values_list("pk", flat=True)
        stale = models.Q(pk__in=list(older[KEPT_PER_PERSON - 1 :])) | models.Q(
            created_at__lt=timezone.now() - KEPT_FOR
        )
        cls.objects.filter(stale).delete()
        printable = "".join(each for each in name if each.isprintable())
        return cls.objects.create(project=project, by=by, name=printable[:200], content=content)
