"""A project's header, and the upload of a design file."""

from typing import Any, cast

from django import forms

from apps.accounts.models import User
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.presentation.forms import helper, side_by_side
from apps.projects.designfile import io, schema
from apps.projects.designfile.errors import DesignError
from apps.projects.loading import PROJECT_KEYS
from apps.projects.models import Project


def office_field(user: User) -> forms.Field:
    offices = user.offices.all()
    only = offices[0] if len(offices) == 1 else None
    return forms.ModelChoiceField(
        offices,
        initial=only,
        empty_label=None if only else "Choose an office",
        widget=forms.HiddenInput if only else None,
        help_text="Its staff can see the project.",
    )


class ProjectForm(forms.ModelForm):
    """With `user`, it is for a new project and asks which of their offices."""

    class Meta:
        model = Project
        fields = PROJECT_KEYS
        widgets = {"notes": forms.Textarea({"rows": 4}), "name": forms.TextInput({"autofocus": True})}
        labels = {"name": "Project name"}
        help_texts = {"practice": "Needed before signing.", "job_class": "Needed before signing."}

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, choices in (("practice", PRACTICES), ("job_class", JOB_CLASSES)):
            field = cast(forms.ChoiceField, self.fields[name])
            field.choices = [("", "Not set yet"), *choices.items()]
        if user:
            self.fields["office"] = office_field(user)
            self.fields["field_office"].widget.attrs["placeholder"] = self.fields["office"].initial or ""
        self.helper = helper(
            "name",
            side_by_side("operator", "farm"),
            side_by_side("county", "field_office"),
            side_by_side("practice", "job_class"),
            "notes",
            *(["office"] if user else []),
        )

    def design_file(self) -> schema.DesignFile:
        """An empty design with this header."""
        given = {key: value for key in PROJECT_KEYS if (value := self.cleaned_data.get(key))}
        return io.parse({"format": schema.FORMAT, "version": schema.VERSION, "project": given})

    def clean(self) -> None:
        super().clean()
        if (office := self.cleaned_data.get("office")) and not self.cleaned_data.get("field_office"):
            self.cleaned_data["field_office"] = office.name
        if "notes" in self.cleaned_data:
            self.cleaned_data["notes"] = self.cleaned_data["notes"].replace("\r\n", "\n")
        try:
            if not self.errors:
                self.design_file()
        except DesignError as error:
            for problem in error.problems:
                self.add_error(str(problem.path[1]), problem.sentence)


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Design file",
        allow_empty_file=True,
        widget=forms.FileInput({"accept": ".json,application/json"}),
        help_text="Downloaded from Gradeline, or taken from an approved PDF. It opens as a new draft.",
    )

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["office"] = office_field(user)
