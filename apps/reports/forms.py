"""The form that adds an attachment."""

from pathlib import PurePath
from typing import Any

from django import forms

from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.models import Attachment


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
