"""Pipes, their materials, and the cap on C by size."""

from collections.abc import Iterable
from typing import Any

from django.db import models

from apps.hydraulics import rows, text
from apps.hydraulics.handbook import strength
from apps.reference.models.base import TableRow
from apps.reference.models.fields import Number, Size, Words

SIZINGS = {
    "IPS": "Iron pipe size (IPS)",
    "PIP": "Plastic irrigation pipe (PIP)",
    "CTS": "Copper tube size (CTS)",
    "ID-controlled": "Inside diameter controlled",
}
ORIGINS = {"printed": "Printed in the source", "library": "The standard's table", "computed": "Computed"}
# Tables round the outside diameter, wall and bore separately.
_ROUNDING_IN = 0.005


class Pipe(TableRow):
    fixture, row_type = "pipes", rows.PipeRow
    key_fields = ("series", "nominal_in", "material_code")

    series = Words("series", "Pipes of one kind and wall class, such as PVC SDR 26.")
    nominal_in = Size()
    material_code = Words("material code", "The compound on the marking, such as 1120.", 20, blank=True)
    material = Words("material", "Gives the pipe its C, modulus and temperature factors.", 40)
    standard = Words("standard", "Such as ASTM D2241. Printed in the materials list.", blank=True)
    sizing = Words(
        "sizing", "Copper tube size has its own fitting lengths.", 20, choices=SIZINGS, default="IPS"
    )
    outside_diameter_in = Number(
        "outside diameter", "in", 0.05, 120, "Leave empty only if the maker gives none.", blank=True
    )
    min_wall_in = Number(
        "minimum wall", "in", 0.005, 20, "The minimum, not the average. Surge needs it.", blank=True
    )
    inside_diameter_in = Number(
        "bore", "in", 0.05, 120, "The inside diameter: as a rule, the outside diameter less two walls."
    )
    dimension_ratio = Number(
        "nominal ratio", "", 1, 500, "The SDR, DR or SIDR on the marking. For look-up only.", blank=True
    )
    rating_psi = Number(
        "rating", "psi", 1, 10_000, "As marked, at 73.4 °F. Empty means unknown, not unlimited.", blank=True
    )
    design_stress_psi = Number(
        "design stress",
        "psi",
        50,
        100_000,
        "Used to check the rating. If empty, it is read from the material code: 2,000 for 1120.",
        blank=True,
    )
    dimension_origin = Words("dimensions are", "How they were found.", 20, choices=ORIGINS, blank=True)
    rating_origin = Words("rating is", "How it was found.", 20, choices=ORIGINS, blank=True)
    status = Words(
        "status",
        "Legacy pipe is hidden in the picker until it is asked for.",
        20,
        choices={"current": "Current", "legacy": "Legacy"},
        default="current",
    )

    def __str__(self) -> str:
        return f'{self.shown("nominal_in")}" {self.series} {self.material_code}'.strip()

    @property
    def od_to_wall_ratio(self) -> float | None:
        """Never stored, so it cannot disagree with the dimensions."""
        if self.outside_diameter_in and self.min_wall_in:
            return strength.wall_ratio(self.outside_diameter_in, self.min_wall_in)
        return None

    @property
    def stress_psi(self) -> float | None:
        return self.design_stress_psi or strength.code_stress_psi(self.material_code)

    @property
    def formula_rating_psi(self) -> float | None:
        if self.stress_psi and self.min_wall_in and (self.outside_diameter_in or 0) > self.min_wall_in:
            return strength.rating_psi(self.stress_psi, self.outside_diameter_in, self.min_wall_in)
        return None

    @property
    def was_current(self) -> bool:
        return self.retired and self.status == "current"

    def as_row(self, **values: Any) -> rows.Row:
        return super().as_row(status="retired" if self.retired else self.status, **values)

    def faults(self) -> Iterable[tuple[str, str]]:
        yield from _unknown_material(self.material)
        if not (self.material_code or self.retired) and (codes := self._series_codes()):
            yield (
                "material_code",
                f"Is needed, since {self.series} is listed by its code: {text.listed(codes, 'or')}.",
            )
        outside_in, wall_in, bore_in = self.outside_diameter_in, self.min_wall_in, self.inside_diameter_in
        if not self.nominal_in / 2 <= bore_in <= self.nominal_in * 2.5:
            yield "inside_diameter_in", f"No {text.size(self.nominal_in)} in pipe has a {bore_in:g} in bore."
        if outside_in is None:
            if wall_in is not None:
                yield "outside_diameter_in", "Is needed with the wall."
        elif bore_in >= outside_in:
            yield "inside_diameter_in", f"Must be less than the outside diameter, {outside_in:g} in."
        elif wall_in is not None:
            yield from self._wall_faults(outside_in, wall_in)

    def _series_codes(self) -> list[str]:
        """The material codes of the other pipes in its series."""
        others = Pipe.objects.filter(series__iexact=self.series).exclude(pk=self.pk).exclude(material_code="")
        return sorted(set(others.values_list("material_code", flat=True)))

    def _wall_faults(self, outside_in: float, wall_in: float) -> Iterable[tuple[str, str]]:
        if not 2 < strength.wall_ratio(outside_in, wall_in) <= 500:
            yield "min_wall_in", "Must be under half of the outside diameter, and over 1/500 of it."
            return
        widest_in = strength.bore_in(outside_in, wall_in)
        # A bore at the average wall is a little smaller. One that is two more walls smaller is a slip.
        if not widest_in - 2 * wall_in <= self.inside_diameter_in <= widest_in + _ROUNDING_IN:
            yield "inside_diameter_in", f"The outside diameter less two walls leaves {widest_in:.3f} in."
        stress_psi = self.stress_psi
        if stress_psi is None and self.rating_psi:  # An unknown code is no stronger than its series' best.
            stress_psi = max(filter(None, map(strength.code_stress_psi, self._series_codes())), default=None)
        if stress_psi and (self.rating_psi or 0) > strength.highest_rating_psi(
            stress_psi, outside_in, wall_in
        ):
            yield (
                "rating_psi",
                f"Is more than {strength.RATING_ALLOWANCE_PCT:g}% over what the wall holds: "
                f"2 × {text.plain(stress_psi)} × {wall_in:g} / ({outside_in:g} − {wall_in:g}) = "
                f"{text.fixed(strength.rating_psi(stress_psi, outside_in, wall_in))} psi.",
            )


class Material(TableRow):
    fixture, row_type = "materials", rows.MaterialRow
    key_fields = ("material", "material_code")

    material = Words("material", "As the pipe table names it, such as PVC.", 40)
    material_code = Words(
        "material code", "Only for a compound that differs from the rest of its material.", 20, blank=True
    )
    design_c = Number("design C", "", 20, 200, "Hazen-Williams C. A higher C gives less friction.")
    plastic = models.BooleanField(
        "size rule applies", default=True, help_text="For plastics: small sizes then take a lower C."
    )
    elastic_modulus_psi = Number(
        "modulus", "psi", 1_000, 50_000_000, "Modulus of elasticity, for surge.", blank=True
    )

    def __str__(self) -> str:
        return f"{self.material} {self.material_code}".strip()

    def faults(self) -> Iterable[tuple[str, str]]:
        if self.material_code and not Material.objects.filter(material=self.material, material_code=""):
            yield "material_code", f"First add {self.material} with no code, for its other compounds."


def _unknown_material(material: str) -> Iterable[tuple[str, str]]:
    known = list(Material.objects.filter(material_code="").order_by("pk").values_list("material", flat=True))
    if material not in known:
        yield "material", f"The materials table has {text.listed(known)}. Add {material} there first."


class SizeRule(TableRow):
    fixture, row_type = "size_rules", rows.SizeRuleRow
    key_fields = ("family", "nominal_over_in", "nominal_up_to_in")
    # A gap between two bands would lift the cap from the sizes in it.
    fixed_rows = True

    family = Words(
        "applies to", "The kind of pipe.", 20, choices={"plastic": "Plastic pipe", "hose": "Layflat hose"}
    )
    nominal_over_in = Size("over size", "The band starts above this nominal size.", blank=True)
    nominal_up_to_in = Size("up to size", "The band's largest nominal size.", blank=True)
    design_c = Number("design C", "", 20, 200, "A design takes the lesser of this and the material's C.")

    class Meta:
        verbose_name = "C size rule"

    def __str__(self) -> str:
        return self.as_row().label


class TemperatureFactor(TableRow):
    fixture, row_type = "temperature_derating", rows.TemperatureRow
    key_fields = ("material", "temperature_f")

    material = Words("material", "As the materials table names it.", 40)
    temperature_f = Number(
        "temperature", "°F", 32, 250, "A design reads the first row at or above its temperature."
    )
    derating_factor = Number("factor", "", 0.01, 1, "The share of its 73.4 °F rating that the pipe keeps.")

    def __str__(self) -> str:
        return self.as_row().label

    def faults(self) -> Iterable[tuple[str, str]]:
        return _unknown_material(self.material)
