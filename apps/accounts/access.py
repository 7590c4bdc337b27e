"""Who may use a view. One that does not say is denied to everyone."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import quote, unquote

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, JsonResponse
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.models import User

View = TypeVar("View", bound=Callable[..., Any])
_TURNED_AWAY = "turned_away"  # a cookie: the address of a refused POST, and the page that sent it


class Request(HttpRequest):
    """A request that has passed a rule other than `public`."""

    user: User


@dataclass(frozen=True)
class Rule:
    """A view decorator. Finding a project with `visible_to` then holds the view to the user's offices."""

    allows: Callable[[User], bool] | None
    refusal: str = ""

    def __call__(self, view: View) -> View:
        view.access = self  # type: ignore[attr-defined]
        return view


public = Rule(None)
signed_in = Rule(lambda user: True)
project_readers = Rule(
    lambda user: user.may_see_projects, "A reference editor's account does not open projects."
)
designers = Rule(lambda user: user.may_design, "Your account may not change or sign projects.")


class AccessMiddleware(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> None:
        timezone.deactivate()  # A project's pages take its office's.

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """Signing in leads back to the address that was turned away, which may take only a POST."""
        turned_away = unquote(request.COOKIES.get(_TURNED_AWAY, "")).split(" ")
        if request.method == "GET" and response.status_code == 405 and turned_away[0] == request.path:
            messages.warning(request, "You were signed out, so that was not done. Please do it again.")
            came_from = turned_away[-1] if len(turned_away) > 1 else ""
            is_own_page = came_from.startswith("/") and url_has_allowed_host_and_scheme(came_from, None)
            project = re.match(r"/projects/\d+/", request.path)
            response = HttpResponseRedirect(came_from if is_own_page else project[0] if project else "/")
            response.delete_cookie(_TURNED_AWAY)
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        if request.resolver_match and request.resolver_match.app_name == "admin":
            return None  # The admin site checks each of its own views.
        rule: Rule | None = getattr(view, "access", None)
        if rule is None:
            raise PermissionDenied("This page does not declare who may use it.")
        if rule.allows is None:
            return None
        if not isinstance(request.user, User):
            if request.headers.get("Accept") == "application/json":
                return JsonResponse({"message": "You are signed out."}, status=401)
            response = redirect_to_login(request.get_full_path())
            if request.method == "POST":
                came_from = request.headers.get("Referer", "").removeprefix(
                    request.build_absolute_uri("/")[:-1]
                )
                value = quote(f"{request.path} {came_from[:500]}")
                response.set_cookie(
                    _TURNED_AWAY, value, 3600, secure=request.is_secure(), httponly=True, samesite="Lax"
                )
            return response
        if not rule.allows(request.user):
            raise PermissionDenied(rule.refusal)
        return None
