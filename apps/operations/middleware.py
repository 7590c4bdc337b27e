"""What every request and response passes through."""

import logging
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import BadRequest
from django.db import Error, connection
from django.http import HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.middleware.gzip import GZipMiddleware

from apps.common import disk

Handler = Callable[[HttpRequest], HttpResponseBase]
logger = logging.getLogger(__name__)


def health(get_response: Handler) -> Handler:
    """/health/ comes before the host and HTTPS checks, since a load balancer asks by IP address."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path not in ("/health/", "/health"):
            return get_response(request)
        headers = {"Cache-Control": "no-store"}
        if disk.is_full():
            return JsonResponse({"status": "disk full"}, status=503, headers=headers)
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
        except Error as error:
            logger.error("The database is not answering: %s", error)
            return JsonResponse({"status": "database unavailable"}, status=503, headers=headers)
        return JsonResponse({"status": "ok"}, headers=headers)

    return middleware


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        # A browser's own PDF viewer is an embedded object, which the policy would block.
        if response.get("Content-Type") != "application/pdf":
            response.headers.setdefault("Content-Security-Policy", settings.CONTENT_SECURITY_POLICY)
        return response

    return middleware


def refuse_nul(get_response: Handler) -> Handler:
    """PostgreSQL cannot hold or look for a NUL, so one in an address would be a server error."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            raise BadRequest("The address holds a NUL character.")
        return get_response(request)

    return middleware


class CompressText(GZipMiddleware):
    """Field offices have slow connections. PDFs, images and spreadsheets are compressed already."""

    def process_request(self, request: HttpRequest) -> None:
        # Compressing marks a file's ETag as weak, and WhiteNoise knows only the strong one.
        if etag := request.META.get("HTTP_IF_NONE_MATCH"):
            request.META["HTTP_IF_NONE_MATCH"] = etag.removeprefix("W/")

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_text = response.get("Content-Type", "").startswith(("text/", "application/json", "image/svg"))
        if is_text and response.status_code != 206 and request.method != "HEAD":
            return super().process_response(request, response)
        return response
