"""Changing a password, and setting one through a link from an admin or by email."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse, reverse_lazy
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from apps.accounts import lockout
from apps.accounts.forms import word_passwords
from apps.accounts.models import User
from apps.accounts.views import PASSWORD_BACKEND

RESET_PAUSE = timedelta(minutes=5)


class _Links(PasswordResetTokenGenerator):
    """Each new link ends those before it."""

    def make_token(self, user: Any) -> str:
        User.objects.filter(pk=user.pk).update(link_number=F("link_number") + 1)
        user.refresh_from_db(fields=["link_number"])
        return super().make_token(user)

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return super()._make_hash_value(user, timestamp) + (
            f":{user.link_number}" if user.link_number else ""
        )


_links = _Links()


def link_days() -> int:
    return settings.PASSWORD_RESET_TIMEOUT // 86_400


def password_path(user: User) -> str:
    """It dies when it is used, when another is made, when they next sign in, or after `link_days`."""
    person = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:set-password", args=[person, _links.make_token(user)])


class ChangePassword(auth_views.PasswordChangeView):
    template_name = "accounts/change_password.html"
    success_url = reverse_lazy("accounts:account")

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        word_passwords(form, "new_password1", "new_password2")
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed, and your other browsers are signed out.")
        return super().form_valid(form)


class SetPassword(auth_views.PasswordResetConfirmView):
    template_name = "accounts/set_password.html"
    success_url = reverse_lazy("home")
    token_generator = _links
    post_reset_login = True
    post_reset_login_backend = PASSWORD_BACKEND

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if user and user.is_active else None

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        word_passwords(form, "new_password1", "new_password2")
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        lockout.unlock(form.user)
        messages.success(self.request, f"Your password is set. You sign in as {form.user.username}.")
        return super().form_valid(form)


class ResetForm(PasswordResetForm):
    def get_users(self, email: str) -> Iterator[Any]:
        """Anyone can ask, so nobody's mailbox gets more than one link in `RESET_PAUSE`."""
        now = timezone.now()
        # Django's own list leaves out those who have never set a password.
        for user in User.objects.filter(email__iexact=email, is_active=True):
            due = User.objects.filter(pk=user.pk).exclude(reset_sent_at__gt=now - RESET_PAUSE)
            if due.update(reset_sent_at=now):
                yield user


def forgot_password(request: HttpRequest) -> HttpResponse:
    """The answer is the same whether or not the address has an account."""
    form = ResetForm(request.POST or None) if settings.EMAIL_CONFIGURED else None
    sent = False
    if form and form.is_valid():
        form.save(
            # Never the Host header, which whoever asks for the link can choose.
            domain_override=urlsplit(settings.SITE_URL).netloc,
            token_generator=_links,
            use_https=settings.SITE_URL.startswith("https:"),
            subject_template_name="accounts/reset_subject.txt",
            email_template_name="accounts/reset_email.txt",
            extra_email_context={"days": str(link_days())},
        )
        sent = True
    return render(request, "accounts/forgot_password.html", {"form": form, "sent": sent})
