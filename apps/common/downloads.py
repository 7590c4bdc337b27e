"""Files sent to the browser."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify


def download(
    content: bytes, content_type: str, title: str, extension: str, inline: bool = False
) -> HttpResponse:
    """`title` is users' text, so only a slug of it reaches the header."""
    name = f"{slugify(title)[:80] or 'gradeline'}.{extension}"
    disposition = content_disposition_header(not inline, name)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})
