"""A project's header, a new pipeline, and the upload of a design file."""

from typing import Any, cast

from crispy_forms.layout import Column, Row
from django import forms

from apps.accounts.models import User
from apps.common.quantities import as_typed
from apps.hydraulics.formulas import RATING_TEMPERATURE_F
from apps.hydraulics.tables import Lookup
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.presentation.forms import helper, side_by_side
from apps.presentation.pipeline_form import (
    ALL_SOURCE_KINDS,
    FIELDS_BY_KIND,
    PipeField,
    PipelineForm,
    figure_field,
)
from apps.projects.designfile import io, schema
from apps.projects.designfile.errors import DesignError
from apps.projects.loading import PROJECT_KEYS
from apps.projects.models import Pipeline, Project, Segment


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


class NewPipelineForm(PipelineForm):
    """Left blank, the name is made up when the pipeline is saved."""

    kinds = ALL_SOURCE_KINDS

    kind = forms.ChoiceField(label="Source")
    elevation_ft = figure_field("Elevation", "ft", "Of the water's surface, or where the pressure is known")
    ground_elevation_ft = figure_field("Ground elevation", "ft", "At the well head")
    depth_to_water_ft = figure_field("Depth to water", "ft", "With the pump off")
    drawdown_ft = figure_field("Drawdown", "ft", "Its fall while pumping")
    yield_gpm = figure_field("Tested yield", "gpm", "Optional, from the well log")
    pump_elevation_ft = figure_field("Pump elevation", "ft", "Of its inlet")
    suction_pipe = PipeField("Suction pipe", required=False, help_text="Such as 6 sch 40 pvc")
    suction_length_ft = figure_field("Suction length", "ft", "From the intake to the pump")
    altitude_ft = figure_field("Above sea level", "ft", "The site's true altitude")
    temperature_f = figure_field("Water", "°F", "Optional. Warm water lowers a plastic pipe's rating")

    def __init__(self, *args: Any, lookup: Lookup, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        cast(PipeField, self.fields["suction_pipe"]).lookup = lookup
        self.fields["name"].required = False
        self.fields["temperature_f"].widget.attrs["placeholder"] = as_typed(RATING_TEMPERATURE_F)
        columns = []
        for name in dict.fromkeys(name for names in FIELDS_BY_KIND.values() for name in names):
            kinds = " ".join(kind for kind, names in FIELDS_BY_KIND.items() if name in names)
            columns.append(Column(name, css_class="col-sm-4", data_kinds=kinds))
        self.helper = helper(
            side_by_side("name", "kind"), Row(*columns, Column("temperature_f", css_class="col-sm-4"))
        )

    def pipeline(self, project: Project) -> Pipeline:
        """Unsaved."""
        name, source = " ".join(self.cleaned_data["name"].split()), self.source_at(0.0)
        row = Pipeline(project=project, name=name, temperature_f=self.cleaned_data["temperature_f"])
        row.tank, row.source = (source, None) if isinstance(source, Segment) else (None, source)
        return row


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
