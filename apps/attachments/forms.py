"""The forms that add an attachment and change its title."""

from pathlib import PurePath
from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.presentation.forms import helper
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.models import Attachment
from apps.projects.names import check_name


class AttachmentForm(forms.Form):
    file = forms.FileField(
        widget=forms.FileInput(attrs={"accept": ".pdf,.png,.jpg,.jpeg"}),
        error_messages={"required": "Choose a file.", "empty": "That file is empty."},
    )
    kind = forms.ChoiceField(label="What it is", choices=Attachment.KINDS)
    name = forms.CharField(
        label="Title", max_length=MAX_NAME_LENGTH, required=False, help_text="If blank, the file's name."
    )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if "file" in given and "name" in given:
            words = (given["name"] or PurePath(given["file"].name).stem).split()
            given["name"] = " ".join(words)[:MAX_NAME_LENGTH].strip() or "Attachment"
        return given


class TitleForm(forms.Form):
    name = forms.CharField(label="Title", widget=forms.TextInput({"autofocus": True}))
    kind = forms.ChoiceField(label="What it is", choices=Attachment.KINDS)
    helper = helper("name", "kind")

    def clean_name(self) -> str:
        name = " ".join(self.cleaned_data["name"].split())
        try:
            check_name(name, taken=())
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None
        return name
