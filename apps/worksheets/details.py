"""What a segment holds beyond its cells: devices, outlet, valve, overrides and survey points."""

from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.common.quantities import as_typed
from apps.hydraulics.vocabulary import JOINTS, LOSS_KINDS
from apps.presentation.pipeline_form import figure_field
from apps.projects.designfile.errors import Problem
from apps.projects.models import Segment
from apps.worksheets.outlet_form import OutletForm, starting_values
from apps.worksheets.sheets.points import points_text, read_points

# Past this a text box is too slow to type in, and the survey is changed by importing it again.
MOST_POINTS_TYPED = 2_000
OWN_KEYS = ("reducing_valve_psi", "lateral_outlets", "c_factor", "locked", "joints", "field", "notes")
LOSS_UNITS = {"psi": "psi", "k": "K", "cv": "Cv"}


class LossForm(forms.Form):
    name = forms.CharField(label="Device", required=False)
    value = figure_field("Loss")
    unit = forms.ChoiceField(label="Given as", choices=LOSS_UNITS, initial="psi")
    kind = forms.ChoiceField(label="Line of the form", choices=LOSS_KINDS, initial="other")
    source = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        name, value = self.cleaned_data.get("name"), self.cleaned_data.get("value")
        if not self.errors and bool(name) != (value is not None):
            self.add_error("value" if name else "name", "Type both the device and its loss, or clear both.")

    def loss(self) -> dict[str, Any] | None:
        given = self.cleaned_data
        if not given.get("name"):
            return None
        source = {"source": given["source"]} if given["source"] else {}
        return {"name": given["name"], "kind": given["kind"], given["unit"]: given["value"]} | source


LossFormSet = forms.formset_factory(LossForm, extra=0, max_num=50, validate_max=True)


def loss_formset(segment: Segment, data: Any = None) -> Any:
    initial = [
        loss | {"unit": unit, "value": as_typed(loss[unit]), "kind": loss.get("kind") or "other"}
        for loss in segment.losses
        for unit in LOSS_UNITS
        if loss.get(unit) is not None
    ]
    return LossFormSet(data, initial=None if data else initial, prefix="losses")


class DetailsForm(OutletForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    reducing_valve_psi = figure_field("Reducing valve", "psi", "Its setting, at this row's start.")
    lateral_outlets = figure_field("Outlets along it", "", "How many share its flow evenly.")
    c_factor = figure_field("Override C", "", "The printout says so.")
    joints = forms.ChoiceField(
        choices={"": "Not stated", **JOINTS}, required=False, help_text="They bear on thrust blocks."
    )
    field = forms.CharField(required=False, help_text="Its number or name.")
    notes = forms.CharField(required=False)
    locked = forms.BooleanField(label="Keep this size when sizes are suggested", required=False)
    profile = forms.CharField(
        label="Survey points",
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text="One a line: feet from this row's start, then elevation, such as 3+00, 2362.",
    )
    clear_profile = forms.BooleanField(label="Remove the survey points", required=False)

    def __init__(self, segment: Segment, data: Any = None) -> None:
        own = {key: getattr(segment, key) for key in ("version", *OWN_KEYS)}
        super().__init__(data, initial=starting_values(segment.outlet or {}) | own)
        if len(segment.profile) > MOST_POINTS_TYPED:
            del self.fields["profile"]
        else:
            del self.fields["clear_profile"]
            self.initial["profile"] = points_text(segment.profile)

    def clean_profile(self) -> list[list[float]]:
        try:
            return read_points(self.cleaned_data["profile"], ("ft", "ft"))
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None

    def clean_lateral_outlets(self) -> int | None:
        count = self.cleaned_data["lateral_outlets"]
        if count is not None and not (count.is_integer() and 1 <= count <= 10_000):
            raise forms.ValidationError("Must be a whole number from 1 to 10,000.")
        return None if count is None else int(count)

    def apply(self, segment: Segment) -> None:
        given = self.cleaned_data
        for key in OWN_KEYS:
            setattr(segment, key, given[key])
        segment.profile = [] if given.get("clear_profile") else given.get("profile", segment.profile)
        surveyed = {distance_ft for distance_ft, _ in segment.profile}
        segment.profile_descriptions = [each for each in segment.profile_descriptions if each[0] in surveyed]
        segment.outlet = self.typed_outlet()

    def blame(self, problem: Problem, losses: list[LossForm]) -> None:
        """Put a fault of the design beside the field that it is about."""
        steps = problem.path[4:] if problem.path[:1] == ("pipelines",) else ()
        steps = tuple(
            "storage_gal" if step == "volume_gal" and "storage" in steps else step for step in steps
        )
        key = next((step for step in reversed(steps) if step in self.fields), None)
        if steps[:1] == ("losses",) and len(steps) > 2 and int(steps[1]) < len(losses):
            losses[int(steps[1])].add_error("name" if steps[2] == "name" else "value", problem.sentence)
        elif key == "profile" and len(steps) > 1:
            self.add_error("profile", f"Point {int(steps[1]) + 1} {problem.cause}.")
        elif key:
            self.add_error(
                str(key), "This is needed." if problem.cause.startswith("is missing") else problem.sentence
            )
        else:
            self.add_error(None, problem.in_words)
