from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm

from apps.accounts.models import User

PASSWORD_HELP = "At least 12 characters. A few unrelated words are easy to remember and hard to guess."


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "That username and password do not match an active account."
    }


class FirstAdminForm(BaseUserCreationForm):
    office = forms.CharField(label="Your office", max_length=120, help_text="You can add others later.")
    field_order = ["first_name", "last_name", "title", "office", "email", "username"]

    class Meta:
        model = User
        fields = ["first_name", "last_name", "title", "email", "username"]
        help_texts = {
            "title": "Printed with your signature.",
            "email": "Optional. Used only to reset a forgotten password.",
            "username": "What you will sign in with.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["title"].required = True
        self.fields["username"].widget.attrs.pop("autofocus", None)
        self.fields["first_name"].widget.attrs["autofocus"] = True
        word_passwords(self, "password1", "password2")


def word_passwords(form: forms.BaseForm, first: str, second: str) -> None:
    """One sentence in place of Django's list of rules."""
    form.fields[first].help_text = PASSWORD_HELP
    form.fields[second].label, form.fields[second].help_text = "The same again", ""
