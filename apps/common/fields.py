"""Form fields shared by every page that takes a number."""

from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity


class QuantityField(forms.Field):
    """A finite number in one unit, which its label shows. A wrong unit is an error."""

    def __init__(self, label: str, unit: str = "", **kwargs: Any) -> None:
        self.unit = unit
        kwargs.setdefault("widget", forms.TextInput({"class": "num", "autocomplete": "off"}))
        super().__init__(label=f"{label} ({unit})" if unit else label, **kwargs)

    def to_python(self, value: Any) -> float | None:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_quantity(str(value), self.unit)
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, float) else value
