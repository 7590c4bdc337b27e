"""The fields of a segment's outlet, and the design file's `outlet` that they make."""

from typing import Any

from django import forms

from apps.hydraulics.vocabulary import OUTLET_KINDS, STORAGE_STOPS
from apps.presentation.pipeline_form import figure_field
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.worksheets.sheets.tank import TANK_KEYS

HERD_KEYS = ("animal", "head", "gal_per_day", "refill_hours")
UNNAMED_ANIMAL = "Other animals"  # the choice for a herd whose animal has no name
OUTLETS = {
    "": "None",
    **OUTLET_KINDS,
    "tank": "Pressure tank",
    "storage": "Storage tank",
    "traveler": "Traveling gun",
}
# Each part of an outlet: its keys, by the field that holds each.
PARTS = {
    "tank": {key: key for key in TANK_KEYS},
    "storage": {"storage_gal": "volume_gal", "depth_ft": "depth_ft", "stop": "stop"},
    "traveler": {
        key: key for key in ("nozzle_psi", "riser_ft", "reel_loss_psi", "hose_in", "hose_length_ft")
    },
    "herd": {key: key for key in HERD_KEYS},
    "tape": {key: key for key in ("rows", "row_length_ft", "gpm_per_100ft")},
}
_KINDS_WITH_A_PART = ("tank", "storage", "traveler")


def starting_values(outlet: dict[str, Any]) -> dict[str, Any]:
    kind = next((part for part in _KINDS_WITH_A_PART if outlet.get(part)), outlet.get("kind"))
    values = outlet | {"outlet": kind or ("emitter" if "tape" in outlet else "other" if outlet else "")}
    for part, keys in PARTS.items():
        values |= {name: outlet[part].get(key) for name, key in keys.items() if part in outlet}
    if "herd" in outlet:
        values["animal"] = values["animal"] or UNNAMED_ANIMAL
    return values


class OutletForm(forms.Form):
    outlet = forms.ChoiceField(label="Outlet", choices=OUTLETS, required=False)
    flow_gpm = figure_field("Flow", "gpm")
    required_psi = figure_field("Pressure needed", "psi")
    max_psi = figure_field("Most it stands", "psi", "From its maker. Optional.")
    zone = forms.CharField(
        required=False,
        max_length=MAX_NAME_LENGTH,
        widget=forms.TextInput({"list": "zones", "autocomplete": "off"}),
        help_text="A zone's outlets open together.",
    )
    always_open = forms.BooleanField(label="Always open, as a house is", required=False)
    animal = forms.CharField(required=False, label="Animal")
    head = figure_field("Head")
    gal_per_day = figure_field("Each drinks a day", "gal")
    refill_hours = figure_field("Time to refill", "h")
    low_psi = figure_field("Cut-in", "psi")
    high_psi = figure_field("Cut-out", "psi")
    volume_gal = figure_field("Tank volume", "gal")
    precharge_psi = figure_field("Precharge", "psi", "Blank for 2 under cut-in.")
    storage_gal = figure_field("Storage", "gal")
    depth_ft = figure_field("Depth when full", "ft", "Its floor is at this row's end.")
    stop = forms.ChoiceField(
        label="Filling stops by", choices={"": "Choose", **STORAGE_STOPS}, required=False
    )
    rows = figure_field("Rows of tape")
    row_length_ft = figure_field("Row length", "ft")
    gpm_per_100ft = figure_field("Tape gpm per 100 ft")
    exponent = figure_field("Emitter exponent", "", "Blank for 0.5. Near 0 if it compensates.")
    nozzle_psi = figure_field("Nozzle", "psi")
    riser_ft = figure_field("Gun's height", "ft")
    reel_loss_psi = figure_field("Reel loss", "psi")
    hose_in = figure_field("Hose size", "in")
    hose_length_ft = figure_field("Hose length", "ft")

    def clean(self) -> None:
        """An outlet has a flow, a herd or rows of tape. Whichever was just chosen replaces the flow."""
        given = self.cleaned_data
        if self.data.get("animal") == "" and given.get("head") == self.initial.get("head"):
            given["head"] = None  # "No herd" was chosen, and the old head count was left standing.
        if given.get("flow_gpm") not in (None, self.initial.get("flow_gpm")):
            if given.get("head") is not None:
                self.add_error("flow_gpm", "A herd sets this flow. Choose No herd, or clear this flow.")
            elif given.get("rows") is not None:
                self.add_error("flow_gpm", "The tape sets this flow. Clear its rows, or clear this flow.")
        if given.get("animal") == UNNAMED_ANIMAL:
            given["animal"] = ""

    def typed_outlet(self) -> dict[str, Any] | None:
        def typed(keys: dict[str, str]) -> dict[str, Any]:
            given = self.cleaned_data
            return {
                key: given[name]
                for name, key in keys.items()
                if given[name] is not None and given[name] != ""
            }

        if not (kind := self.cleaned_data["outlet"]):
            return None
        names = ["flow_gpm", "max_psi", "zone"]
        names += ["required_psi"] * (kind not in ("tank", "traveler")) + ["exponent"] * (kind == "emitter")
        outlet = typed({name: name for name in names})
        if self.cleaned_data["always_open"]:
            outlet["always_open"] = True
        if kind in _KINDS_WITH_A_PART:
            outlet[kind] = typed(PARTS[kind])
        elif kind != "other":
            outlet["kind"] = kind
        for part, name in (("herd", "head"), ("tape", "rows")):
            if self.cleaned_data[name] is not None:
                outlet.pop("flow_gpm", None)
                outlet[part] = typed(PARTS[part])
        return outlet
