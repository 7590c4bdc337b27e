"""Who may use a view. One that does not say is denied to everyone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from apps.accounts.models import User

View = TypeVar("View", bound=Callable[..., Any])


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
            return redirect_to_login(request.get_full_path())
        if not rule.allows(request.user):
            raise PermissionDenied(rule.refusal)
        return None
