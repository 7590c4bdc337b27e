"""The form of a starting point: its figures, and a short table of its troughs, zones or risers."""

import json
from copy import deepcopy
from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.common.fields import QuantityField
from apps.hydraulics.tables import Lookup
from apps.hydraulics.vocabulary import STORAGE_STOPS
from apps.presentation.pipeline_form import PipeField
from apps.projects import parsing
from apps.projects.designfile import io, schema
from apps.projects.designfile.errors import DesignError
from apps.worksheets.starters import Figures, Starter

ROW_COUNT = 8


def _figure(label: str, unit: str = "", help_text: str = "", required: bool = True) -> QuantityField:
    return QuantityField(label, unit, help_text=help_text, required=required)


FIELDS: dict[str, forms.Field] = {
    "ground_elevation_ft": _figure("Ground elevation", "ft", "At the well head"),
    "depth_to_water_ft": _figure("Depth to water", "ft", "With the pump off"),
    "drawdown_ft": _figure("Drawdown", "ft", "Its fall while pumping"),
    "yield_gpm": _figure("Tested yield", "gpm", "Optional, from the well log", False),
    "efficiency_pct": _figure("Pump efficiency", "%", "From the maker"),
    "pump_gpm": _figure("Pump's flow", "gpm"),
    "drop_pipe": PipeField("Drop pipe", help_text="Such as 1-1/4 sch 80 pvc"),
    "sun_hours": _figure("Peak sun", "h", "A day, in the worst month of use"),
    "solar_gpm": _figure("Pump's flow", "gpm", "Blank for the flow that waters the herd", False),
    "tank_pipe": PipeField("Pipe to the tank"),
    "tank_length_ft": _figure("Length to the tank", "ft"),
    "tank_elevation_ft": _figure("Tank's elevation", "ft", "Of its floor"),
    "low_psi": _figure("Low pressure", "psi", "A tank's cut-in"),
    "high_psi": _figure("High pressure", "psi", "A tank's cut-out"),
    "volume_gal": _figure("Volume", "gal"),
    "depth_ft": _figure("Depth when full", "ft"),
    "stop": forms.ChoiceField(label="Filling stops by", choices={"": "Choose", **STORAGE_STOPS}),
    "line_pipe": PipeField("Pipe to the troughs"),
    "trough_gpm": _figure("Each trough's flow", "gpm"),
    "trough_psi": _figure("Its valve needs", "psi"),
    "at_once": _figure("Open at once", "", "Blank for all", False),
    "head": _figure("Head of stock"),
    "gal_per_day": _figure("Each drinks a day", "gal"),
    "water_ft": _figure("Water level", "ft", "Its elevation, at its lowest"),
    "spring_gpm": _figure("Spring's yield", "gpm", "Optional. Its dry-season flow", False),
    "supply_ft": _figure("Elevation", "ft", "Where the pressure is known"),
    "main_pipe": PipeField("Main's pipe", help_text="Such as 2 sdr 21 pvc"),
    "main_length_ft": _figure("Main's length", "ft"),
    "main_elevation_ft": _figure("Its end's elevation", "ft"),
    "filter_psi": _figure("Filter's loss", "psi", "Optional. When it needs cleaning", False),
    "header_pipe": PipeField("Headers' pipe"),
    "gpm_per_100ft": _figure("Tape gpm per 100 ft"),
    "tape_psi": _figure("Tape needs", "psi"),
    "tape_max_psi": _figure("Tape stands", "psi", "Optional, from its maker", False),
    "regulator_psi": _figure("Regulators' setting", "psi", "One on each zone. Blank for none", False),
    "pump_elevation_ft": _figure("Pump elevation", "ft", "Of its inlet"),
    "altitude_ft": _figure("Above sea level", "ft", "The site's true altitude"),
    "relief_psi": _figure("Relief valve", "psi", "Its setting, if there is one", False),
    "suction_pipe": PipeField("Suction pipe", help_text="Such as 6 sch 40 pvc"),
    "suction_length_ft": _figure("Suction length", "ft"),
    "suction_fittings": forms.CharField(required=False, help_text="Such as foot valve, 90"),
    "npsh_required_ft": _figure("NPSH required", "ft", "Optional, from the pump's curve", False),
    "gun_gpm": _figure("Gun's flow", "gpm"),
    "nozzle_psi": _figure("Nozzle", "psi"),
    "riser_ft": _figure("Gun's height", "ft"),
    "reel_loss_psi": _figure("Reel loss", "psi"),
    "hose_in": _figure("Hose size", "in"),
    "hose_length_ft": _figure("Hose length", "ft"),
}
ROW_FIELDS: dict[str, forms.Field] = {
    "name": forms.CharField(label="Name", required=False),
    "length_ft": _figure("Length", "ft", required=False),
    "end_elevation_ft": _figure("Elevation", "ft", required=False),
    "rows": _figure("Rows of tape", required=False),
    "row_length_ft": _figure("Row length", "ft", required=False),
}


class StarterForm(forms.Form):
    def __init__(self, starter: Starter, lookup: Lookup, data: Any = None) -> None:
        super().__init__(data)
        self.starter, self.lookup = starter, lookup
        for name in (name for names in starter.sections.values() for name in names):
            field = self.fields[name] = deepcopy(FIELDS[name])
            if name in starter.optional:
                field.required, field.help_text = False, "Optional, to check a day's supply"
            if isinstance(field, PipeField):
                field.lookup = lookup
        for number in range(1, ROW_COUNT + 1):
            for key in starter.row_fields:
                field = self.fields[f"{key}-{number}"] = deepcopy(ROW_FIELDS[key])
                field.widget.attrs |= {"class": f"form-control {field.widget.attrs.get('class', '')}"}
                field.widget.attrs["aria-label"] = f"{starter.row_noun} {number}: {field.label}"
            self.fields[f"name-{number}"].widget.attrs["placeholder"] = f"{starter.row_noun} {number}"

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(title, [self[name] for name in names]) for title, names in self.starter.sections.items()]

    def rows(self) -> list[list[forms.BoundField]]:
        return [
            [self[f"{key}-{number}"] for key in self.starter.row_fields] for number in range(1, ROW_COUNT + 1)
        ]

    def clean_suction_fittings(self) -> list[dict[str, Any]]:
        try:
            return parsing.parse_fittings(self.cleaned_data["suction_fittings"], self.lookup)
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None

    def _used_rows(self) -> list[int]:
        """The numbers of the rows with anything in them. The first is always needed."""
        return [
            n for n, row in enumerate(self.rows(), 1) if any((cell.data or "").strip() for cell in row)
        ] or [1]

    def clean(self) -> None:
        for number in self._used_rows():
            for name in (f"{key}-{number}" for key in self.starter.row_fields[1:]):
                if name not in self.errors and self.cleaned_data.get(name) is None:
                    self.add_error(name, "This is needed.")
        herd = [name for name in ("head", "gal_per_day") if self.cleaned_data.get(name, 0) is None]
        if len(herd) == 1:
            self.add_error(herd[0], "A herd needs both its head and what each drinks.")

    def _pipelines(self, given: Figures) -> list[dict[str, Any]]:
        rows = [
            {key: given[f"{key}-{number}"] for key in self.starter.row_fields} for number in self._used_rows()
        ]
        for number, row in zip(self._used_rows(), rows, strict=True):
            row["name"] = row["name"] or f"{self.starter.row_noun} {number}"
        return self.starter.lay_out(given, rows)

    def design_file(self) -> schema.DesignFile:
        """Raises DesignError."""
        pipelines = json.loads(json.dumps(self._pipelines(self.cleaned_data)))
        header = {"format": schema.FORMAT, "version": schema.VERSION, "project": {"name": self.starter.title}}
        return io.parse(header | {"pipelines": pipelines})

    def blame(self, error: DesignError) -> None:
        """Put each fault beside the field whose very value stands at its place in the design."""
        given = dict(self.cleaned_data)
        fields = {id(value): name for name, value in given.items() if value is not None}
        document = {"pipelines": self._pipelines(given)}
        for problem in error.problems:
            value: Any = document
            for step in problem.path:
                if id(value) not in fields:
                    value = value[int(step)] if isinstance(value, list) else (value or {}).get(step)
            name = fields.get(id(value))
            if name not in self.errors or name is None:
                self.add_error(name, problem.sentence if name else problem.in_words)
