"""Signing in, a person's own account, and the first admin."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from apps.accounts import setup
from apps.accounts.access import Request, public, signed_in
from apps.accounts.forms import FirstAdminForm, SignInForm

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    form_class = SignInForm
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        again = self.get_redirect_url() == reverse("accounts:signed-in")
        return super().get_context_data(**kwargs) | {"again": again}


def locked_out(request: HttpRequest, *_: Any) -> HttpResponse:
    """Takes the place of the sign-in page's answer. It reads the same whether or not the account exists."""
    context = {
        "form": SignInForm(request, initial={"username": request.POST.get("username", "")}),
        "next": request.POST.get("next", ""),
        "locked_minutes": int(settings.AXES_COOLOFF_TIME.total_seconds() // 60),
    }
    return render(request, "accounts/sign_in.html", context, status=429)


@signed_in
def signed_in_again(request: Request) -> HttpResponse:
    """Where a second tab ends, so that it does not open another copy of a worksheet that waits to save."""
    return render(request, "accounts/signed_in.html")


@signed_in
def account(request: Request) -> HttpResponse:
    return render(request, "accounts/account.html")


@public
@never_cache
@sensitive_post_parameters()
def first_admin(request: HttpRequest, token: str) -> HttpResponse:
    if setup.is_live(token):
        form = FirstAdminForm(request.POST or None)
        if not form.is_valid():
            return render(request, "accounts/first_admin.html", {"form": form})
        user = form.save(commit=False)
        if setup.create_first_admin(user, form.cleaned_data["office"]):
            login(request, user, PASSWORD_BACKEND)
            messages.success(request, "Gradeline is ready. Add your colleagues under Admin, People.")
            return redirect("home")
    return render(request, "accounts/first_admin.html", status=404)
