"""The forms of the import and split pages."""

from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.common.fields import QuantityField
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.vocabulary import OUTLET_KINDS
from apps.presentation import pipeline_form
from apps.presentation.pipeline_form import PipelineForm
from apps.projects import parsing
from apps.projects.designfile.limits import MAX_NAME_LENGTH

SOURCE_KINDS = {kind: pipeline_form.SOURCE_KINDS[kind] for kind in ("gravity", "pressure", "pump")}


class PipeAndOutletForm(forms.Form):
    use_required_attribute = False  # The browser would not let a half-filled preview be updated.

    pipe = forms.CharField(max_length=200, help_text="In ordinary words, such as 1-1/4 PVC Sch 40.")
    outlet_kind = forms.ChoiceField(label="Kind", choices=OUTLET_KINDS, initial="trough", required=False)
    outlet_gpm = QuantityField("Flow", "gpm", required=False)
    outlet_psi = QuantityField("Needs", "psi", required=False)

    def __init__(self, *args: Any, lookup: Lookup, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lookup = lookup
        self.pipes_meant: list[PipeRow] = []

    def full_clean(self) -> None:
        """The fields lie under the preview, so the first fault takes the focus to bring it into view."""
        super().full_clean()
        if faulty := [name for name in self.fields if name in self.errors]:
            for name, field in self.fields.items():
                field.widget.attrs["autofocus"] = name == faulty[0]

    def clean_pipe(self) -> dict[str, Any] | None:
        """None keeps the pipe that the form was drawn with, which may be a typed one."""
        typed = self.cleaned_data["pipe"]
        if typed == self.initial.get("pipe"):
            return None
        try:
            return parsing.pipe_part(parsing.match_pipe(typed, self.lookup))
        except parsing.SeveralPipes as several:
            self.pipes_meant = several.rows
            raise forms.ValidationError(f"{len(several.rows)} pipes fit those words. Pick one.") from None
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        if any(self.cleaned_data.get(name) is not None for name in ("outlet_gpm", "outlet_psi")):
            self.require("An outlet needs both its flow and its pressure.", "outlet_gpm", "outlet_psi")

    def require(self, message: str, *names: str) -> None:
        for name in names:
            if name not in self.errors and self.cleaned_data.get(name) is None:
                self.add_error(name, message)

    @property
    def outlet(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if data["outlet_gpm"] is None:
            return None
        kind = data["outlet_kind"] or "other"
        return {"kind": kind, "flow_gpm": data["outlet_gpm"], "required_psi": data["outlet_psi"]}


class NewPipelineForm(PipelineForm, PipeAndOutletForm):
    """The survey gives the source's elevation."""

    kind_field, kinds = "source", SOURCE_KINDS
    field_order = ["name", "pipe", "source", "low_psi", "high_psi", "efficiency_pct"]

    source = forms.ChoiceField(widget=forms.Select({"data-refresh": True}))


class SplitForm(PipeAndOutletForm):
    station_ft = QuantityField(
        "Station", "ft", widget=forms.TextInput({"class": "num", "autofocus": True, "data-refresh": True})
    )
    name = forms.CharField(max_length=MAX_NAME_LENGTH)
