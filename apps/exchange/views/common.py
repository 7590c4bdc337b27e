"""What the import pages share."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from apps.accounts.access import Request
from apps.common.errors import BadInput
from apps.common.limits import MAX_UPLOAD_BYTES, check_upload_size
from apps.exchange.choices import LeftOut
from apps.exchange.models import KEPT_FOR, Upload
from apps.hydraulics.results import SegmentResult
from apps.projects.editing import why_closed
from apps.projects.loading import Worked
from apps.projects.models import Project, Segment

CHART_WIDTH = 910  # beside the settings, on a laptop
MOST_LEFT_OUT_SHOWN = 1_000
CHANGED = "The preview has changed with your choices. Look at it, and then import."
GONE = "That file has been imported already, or was sent more than a day ago."


def refuse_closed(request: Request, project: Project) -> HttpResponse:
    messages.error(request, why_closed(project))
    return redirect(project)


def sent(request: Request) -> tuple[str, bytes]:
    """The name and bytes of the chosen file, or else of the paste. Raises BadInput."""
    file = request.FILES.get("file")
    if isinstance(file, UploadedFile):
        name, content = file.name or "File", file.read(MAX_UPLOAD_BYTES + 1)
    elif (text := request.POST.get("text", "")).strip():
        name, content = "", text.encode(errors="replace")
    else:
        raise BadInput("Choose a file, or paste cells from a spreadsheet.")
    check_upload_size(content)
    return name, content


def kept_upload(request: Request, project: Project) -> Upload:
    """Raises BadInput."""
    try:
        fresh = Upload.objects.filter(created_at__gte=timezone.now() - KEPT_FOR)
        return fresh.get(pk=UUID(request.POST["upload"]), project=project, by=request.user)
    except (ValueError, Upload.DoesNotExist):
        raise BadInput(GONE) from None


def segments_by_id(worked: Worked) -> dict[str, tuple[Segment, SegmentResult]]:
    found = {}
    for pipeline, result in zip(worked.rows.pipelines, worked.results.pipelines, strict=True):
        for segment, row in zip(worked.rows.segments[pipeline.pk], result.segments, strict=True):
            segment.pipeline = pipeline
            found[str(segment.pk)] = segment, row
    return found


def left_out_context(left_out: list[LeftOut]) -> dict[str, Any]:
    shown = left_out[:MOST_LEFT_OUT_SHOWN]
    return {"left_out": shown, "left_out_count": len(left_out), "left_out_more": len(left_out) - len(shown)}
