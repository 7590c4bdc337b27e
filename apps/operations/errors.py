"""Error pages, each saying what happened and what to do. A script that asks for JSON gets the words alone."""

import sys
from typing import Any

from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import timezone

from apps.common import disk
from apps.common.limits import MAX_UPLOAD_MB

DISK_FULL = 507


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        title = "Gradeline does not answer to this name"
        message = (
            "Use the address that you were given, or ask whoever runs it to set GRADELINE_URL to this one."
        )
    elif isinstance(exception, RequestDataTooBig | TooManyFieldsSent):
        title = "That is too much to send at once"
        message = (
            f"Nothing was saved. The limit is {MAX_UPLOAD_MB} MB and 1,000 fields. Go back and send less."
        )
    else:
        title = "That request could not be read"
        message = "Nothing was saved. Go back, reload the page and try again."
    return _page(request, 400, title, message, with_user=False)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    reason = str(exception) or "Your account may not open this page."
    return _page(request, 403, "You may not do that", f"{reason} An admin can change your role or offices.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = (
        "The address may be mistyped, or what it led to may have been deleted. "
        "If it is another office's project, ask an admin to add you to that office."
    )
    return _page(request, 404, "That page was not found", message)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The CSRF check failed. Most often someone has signed in again since the form was drawn."""
    origin = request.headers.get("Origin")
    if origin not in (None, f"{request.scheme}://{request.get_host()}") and reason.startswith("Origin"):
        message = (
            "Nothing was saved. If you sent it from Gradeline's own page, "
            "ask whoever runs it to set GRADELINE_URL to the address in your browser."
        )
        return _page(request, 403, "That form came from another address", message)
    message = (
        "Nothing was saved. This happens when you have signed in again in another tab, "
        "or when cookies are blocked. Go back, reload the page and send it again."
    )
    return _page(request, 403, "That page was out of date", message, typed=_typed(request) if origin else [])


def _typed(request: HttpRequest) -> list[tuple[str, str]]:
    return [
        (name.replace("_", " ").capitalize(), str(value))
        for name, value in request.POST.items()
        if value and not any(word in name for word in ("password", "token", "fingerprint", "version", "next"))
    ]


def busy(request: HttpRequest) -> HttpResponse:
    message = "Too many PDFs and uploads are waiting, so this was not started. Try again in a minute."
    response = _page(request, 503, "Gradeline is busy", message, with_user=False)
    response["Retry-After"] = "30"
    return response


def server_error(request: HttpRequest) -> HttpResponse:
    if disk.caused(sys.exception()):
        disk.note_full()
        message = (
            "This was not saved, and what was saved before is safe. "
            "Ask whoever runs Gradeline to free some space, then try again."
        )
        return _page(request, DISK_FULL, "The server's disk is full", message, with_user=False)
    unsure = "What was saved before is safe, but check whether your last change was kept."
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        message = f"{unsure} Wait a moment, then reload this page."
        response = _page(request, 503, "The database is not answering", message, with_user=False)
        response["Retry-After"] = "5"
        return response
    message = (
        f"{unsure} If it happens again, tell whoever runs Gradeline what you were doing and the time, "
        f"{timezone.localtime():%Y-%m-%d %H:%M:%S %Z}, so that they can find it in the log."
    )
    return _page(request, 500, "Something went wrong in Gradeline", message, with_user=False)


def _page(
    request: HttpRequest, status: int, title: str, message: str, with_user: bool = True, **more: Any
) -> HttpResponse:
    """Without `with_user` it needs neither the session nor the database."""
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"message": f"{title}. {message}"}, status=status)
    context = {"title": title, "message": message, "status": status, **more}
    html = render_to_string("operations/error.html", context, request if with_user else None)
    return HttpResponse(html, status=status)
