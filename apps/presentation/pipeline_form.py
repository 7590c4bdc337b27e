"""The form that starts a pipeline, on its own page and under a survey's preview."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import QuerySet
from pydantic import TypeAdapter, ValidationError

from apps.common.errors import BadInput
from apps.common.fields import QuantityField
from apps.hydraulics.tables import Lookup
from apps.projects import parsing
from apps.projects.designfile import errors, schema
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.models import Project, Segment

SOURCE_KINDS = {
    "pressure": "Pressure tank or public main",
    "gravity": "Gravity: spring or reservoir",
    "well": "Pump in a well",
    "pump": "Pump at a pond or stream, in the water",
}
ALL_SOURCE_KINDS = SOURCE_KINDS | {"bank": "Pump at a pond or stream, on the bank"}
SUCTION_FIELDS = {
    "pump_elevation_ft": "pump_elevation_ft",
    "suction_pipe": "pipe",
    "suction_length_ft": "length_ft",
    "altitude_ft": "altitude_ft",
}
WELL_FIELDS = ("ground_elevation_ft", "depth_to_water_ft", "drawdown_ft", "yield_gpm")
FIELDS_BY_KIND = {
    "pressure": ("elevation_ft", "low_psi", "high_psi"),
    "gravity": ("elevation_ft",),
    "well": (*WELL_FIELDS, "efficiency_pct"),
    "pump": ("elevation_ft", "efficiency_pct"),
    "bank": ("elevation_ft", "efficiency_pct", *SUCTION_FIELDS),
}
_OPTIONAL = ("yield_gpm",)
_SOURCE: TypeAdapter[Any] = TypeAdapter(schema.Source)


def tank_ends(project: Project) -> QuerySet[Segment]:
    """The segments that end in a pressure or storage tank, which another pipeline may leave."""
    ends = Segment.objects.filter(pipeline__project=project, outlet__has_any_keys=["tank", "storage"])
    return ends.select_related("pipeline").defer("profile", "profile_descriptions")


def tank_choices(ends: Iterable[Segment]) -> dict[str, str]:
    choices = {}
    for end in ends:
        kind = "Storage" if "storage" in (end.outlet or ()) else "Tank"
        choices[str(end.pk)] = f"{kind} on {end.pipeline.name}: {end.name}"
    return choices


class PipeField(forms.CharField):
    """A pipe of the tables, named as in a worksheet's cell. Its form sets `lookup`."""

    lookup: Lookup

    def __init__(self, label: str, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", "Such as 1-1/4 sch 40 pvc")
        super().__init__(label=label, **kwargs)

    def clean(self, value: Any) -> dict[str, Any] | None:
        text = super().clean(value)
        try:
            return parsing.pipe_part(parsing.match_pipe(text, self.lookup)) if text else None
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None


def figure_field(label: str, unit: str = "", help_text: str = "") -> QuantityField:
    """A figure that may be blank. Whether it is needed depends on the kind of source or outlet."""
    return QuantityField(label, unit, help_text=help_text, required=False)


class PipelineForm(forms.Form):
    """A pipeline's name and source. `tanks` are the segments that end in one, by their ids.

    A subclass declares the choice of source, and asks for the elevations that it does not know.
    """

    kind_field = "kind"
    kinds = SOURCE_KINDS

    name = forms.CharField(label="Pipeline name", max_length=MAX_NAME_LENGTH)
    low_psi = figure_field("Low pressure", "psi", "A tank's cut-in")
    high_psi = figure_field("High pressure", "psi", "A tank's cut-out")
    efficiency_pct = figure_field("Pump efficiency", "%", "From the maker, such as 60")

    def __init__(self, *args: Any, tanks: dict[str, Segment], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.tanks = tanks
        names = dict(zip(tanks, tank_choices(tanks.values()).values(), strict=True))
        self.fields[self.kind_field].choices = self.kinds | names  # type: ignore[attr-defined]

    def clean(self) -> None:
        super().clean()
        # What was typed for another kind of source is out of sight, and so is no fault.
        for name in set().union(*FIELDS_BY_KIND.values()).difference(self._figures()):
            self.errors.pop(name, None)
        for name in self._figures():
            if name not in (*self.errors, *_OPTIONAL) and self.cleaned_data.get(name) is None:
                self.add_error(name, "This source needs it.")
        if self._figures() and not self.errors.keys() & self._figures():
            try:
                _SOURCE.validate_python(self.source_at(0.0))
            except ValidationError as error:
                self.blame(errors.from_validation({}, error))

    def _figures(self) -> list[str]:
        kind = self.cleaned_data.get(self.kind_field, "")
        return [name for name in FIELDS_BY_KIND.get(kind, ()) if name in self.fields]

    def blame(self, error: errors.DesignError) -> None:
        """Put each of a design's faults beside its field."""
        for problem in error.problems:
            name = str(problem.path[-1])
            if name in self.fields or (name := f"suction_{name}") in self.fields:
                self.add_error(name, problem.sentence)
            else:
                self.add_error(None, problem.in_words)

    def source_at(self, elevation_ft: float) -> dict[str, Any] | Segment:
        """The source as a design file holds it, or its tank. A typed elevation overrides `elevation_ft`."""
        kind = self.cleaned_data[self.kind_field]
        if kind in self.tanks:
            return self.tanks[kind]
        figures = {name: value for name in self._figures() if (value := self.cleaned_data[name]) is not None}
        if kind == "well":
            well = {name: figures.pop(name) for name in WELL_FIELDS if name in figures}
            return {"kind": "pump", "well": well, **figures}
        if kind == "bank":
            suction = {key: figures.pop(name) for name, key in SUCTION_FIELDS.items()}
            return {"kind": "pump", "suction": suction, **figures}
        return {"kind": kind, "elevation_ft": elevation_ft, **figures}
