"""Forms whose values live in the URL, so that a page can be shared."""

from functools import cached_property
from typing import Any

from django import forms
from django.http import QueryDict

from apps.common.fields import QuantityField
from apps.hydraulics import text
from apps.hydraulics.tables import Lookup
from apps.reference.live import live_tables
from apps.reference.models.pipes import Pipe


class Amount(QuantityField):
    """A number within bounds. `example` fills the box when the page opens; without one it is optional."""

    def __init__(
        self, label: str, unit: str, low: float, high: float, example: object = None, about: str = ""
    ) -> None:
        super().__init__(label, unit, required=example is not None, initial=example, help_text=about)
        self.low, self.high = low, high

    def validate(self, value: float | None) -> None:
        super().validate(value)
        if value is not None and not self.low <= value <= self.high:
            low, high = text.plain(self.low, 8), text.plain(self.high, 8)
            raise forms.ValidationError(f"Must be from {low} to {high} {self.unit}".strip() + ".")


class Pick(forms.ChoiceField):
    """A choice from today's tables, which the form's method `<field>_choices` lists."""

    def __init__(self, label: str, example: str = "", about: str = "") -> None:
        errors = {"invalid_choice": "The tables have no “%(value)s”. Choose from the list."}
        super().__init__(
            label=label, initial=example, required=bool(example), help_text=about, error_messages=errors
        )


class UrlForm(forms.Form):
    """A field that the URL leaves out takes its example, and the form shows it."""

    def __init__(self, query: QueryDict) -> None:
        super().__init__(query.dict(), label_suffix="")
        self.data = data = dict(self.data)
        for name, field in self.fields.items():
            if isinstance(field, forms.ChoiceField):
                field.widget.attrs["class"] = "form-select"
            elif isinstance(field, forms.BooleanField):
                field.widget.attrs["class"] = "form-check-input"
            else:
                field.widget.attrs["class"] = f"form-control {field.widget.attrs.get('class', '')}"
            if isinstance(field, Pick):
                field.choices = getattr(self, f"{name}_choices")()
                if name not in data and not field.valid_value(field.initial):
                    field.initial = _first(field.choices)
            data.setdefault(name, field.initial)

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(live_tables())


def _first(choices: Any) -> str:
    value, label = next(iter(choices), ("", ""))
    return _first(label) if isinstance(label, list) else value


def plain_choices(names: Any) -> list[tuple[str, str]]:
    return [(name, name) for name in dict.fromkeys(names)]


class SeriesForm(UrlForm):
    series = Pick("Series", "PVC Sch 40")

    def series_choices(self) -> list[tuple[str, str]]:
        return plain_choices(Pipe.objects.offered().values_list("series", flat=True))
