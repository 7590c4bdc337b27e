"""Model fields that know their unit, their bounds and how people read them."""

import re
from math import isfinite
from typing import Any
from unicodedata import normalize

from django import forms
from django.core.exceptions import ValidationError
from django.db import models

from apps.common.fields import QuantityField
from apps.hydraulics import text
from apps.hydraulics.vocabulary import FITTINGS, fitting_name

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_NEEDED = {"blank": "Is needed.", "null": "Is needed."}
PLACES = 8


class Number(models.FloatField):
    """A finite figure from `low` to `high`. A plain FloatField lets NaN past its validators."""

    def __init__(
        self, label: str, unit: str, low: float, high: float, about: str, blank: bool = False
    ) -> None:
        self.label, self.unit, self.low, self.high = label, unit, low, high
        super().__init__(
            f"{label} ({unit})" if unit else label,
            help_text=about,
            blank=blank,
            null=blank,
            error_messages=_NEEDED,
        )

    def deconstruct(self) -> Any:
        """Migrations see only the column, so a change of wording or bounds needs none."""
        return self.name, "django.db.models.FloatField", [], {"null": True} if self.null else {}

    def clone(self) -> Any:
        return models.FloatField(null=self.null)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if value is not None and not (isfinite(value) and self.low <= value <= self.high):
            low, high = text.plain(self.low, PLACES), text.plain(self.high, PLACES)
            raise ValidationError(f"Must be from {low} to {high} {self.unit}".strip() + ".")

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        label = self.label[0].upper() + self.label[1:]
        return QuantityField(label, self.unit, required=not self.blank, help_text=self.help_text)

    def shown(self, value: float) -> str:
        return text.plain(value, PLACES)


class Size(Number):
    def __init__(
        self,
        label: str = "nominal size",
        about: str = "The trade size, such as 1-1/4 or 2.",
        blank: bool = False,
    ) -> None:
        super().__init__(label, "in", 0.05, 120, about, blank)

    def shown(self, value: float) -> str:
        return text.size(value)


class Words(models.CharField):
    """One line of printable text."""

    def __init__(self, label: str, about: str, max_length: int = 80, **options: Any) -> None:
        super().__init__(label, help_text=about, max_length=max_length, error_messages=_NEEDED, **options)

    def deconstruct(self) -> Any:
        return self.name, "django.db.models.CharField", [], {"max_length": self.max_length}

    def clone(self) -> Any:
        return models.CharField(max_length=self.max_length)

    def to_python(self, value: Any) -> Any:
        # Names that look alike must be alike, or they would make twin rows.
        if isinstance(value, str):
            return " ".join(normalize("NFC", value).split())
        return super().to_python(value)

    def validate(self, value: Any, model_instance: models.Model | None) -> None:
        super().validate(value, model_instance)
        if _UNPRINTABLE.search(value):
            raise ValidationError("Holds a character that cannot be printed.")

    def shown(self, value: str) -> str:
        return str(dict(self.flatchoices).get(value, value))


class FittingKind(Words):
    """Stored as a design file names it (`elbow_90`), and shown and typed as people do (90° elbow)."""

    def to_python(self, value: Any) -> Any:
        words = str(super().to_python(value) or "").casefold()
        return next((key for key, name in FITTINGS.items() if name == words), words.replace(" ", "_"))

    def shown(self, value: str) -> str:
        return fitting_name(value)
