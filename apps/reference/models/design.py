"""The other tables that a design reads: fitting lengths, soils, criteria and prices."""

from collections.abc import Iterable
from typing import Any

from django.db import models
from django.utils.text import capfirst

from apps.accounts.models import Office
from apps.hydraulics import rows, text
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.reference.models.base import TableRow
from apps.reference.models.fields import FittingKind, Number, Size, Words
from apps.reference.models.pipes import ORIGINS, Pipe

PUBLICATIONS = {
    "workbook": "NRCS workbook",
    "spears": "Spears",
    "cpvc": "CPVC manual",
    "cts": "Copper tube size",
    "crane": "Worked from K",
}
# Each criterion's name, and what it governs.
CRITERIA = {
    "working_pressure_limit": ("Working pressure limit", "The most static pressure on a pipe."),
    "velocity_limit": ("Velocity limit", "Faster flow fails the velocity check."),
    "thrust_block_threshold": ("Thrust block threshold", "Blocks are needed from this pressure."),
    "thrust_block_minimum_area": ("Thrust block minimum area", "No block is built smaller."),
    "well_yield_available": ("Well yield available", "The most that a design may draw from a well."),
    "grade_line_clearance": ("Grade line clearance", "Head to keep above the pipe as it flows."),
    "air_vent_spacing": ("Air vent spacing", "Advice: the longest even run with no vent."),
    "air_vent_grade_break": ("Air vent grade break", "Advice: a sharper downward break gets a vent."),
    "air_vent_summit_height": ("Air vent summit height", "Advice: a taller summit gets a vent."),
    "pump_minimum_run": ("Pump minimum run", "Sets the smallest pressure tank."),
    "emitter_pressure_limit": ("Emitter pressure limit", "Warns of more, unless the maker's limit is typed."),
    "trough_pressure_limit": ("Trough pressure limit", "Warns of more, unless the valve's limit is typed."),
    "air_lock_clearance": ("Air lock clearance", "The least head over a summit on a gravity line."),
    "thrust_block_height": ("Thrust block height", "No block is built taller."),
    "solar_storage_days": ("Solar storage days", "The least storage behind a solar pump."),
    "npsh_margin": ("NPSH margin", "Suction head to keep over what the pump requires."),
    "suction_lift_limit": ("Suction lift limit", "Warns of more lift and loss, unless NPSH is typed."),
    "emitter_flow_variation": ("Emitter flow variation", "The most that emitters on one lateral may differ."),
}
ALL_OFFICES = "All offices"
UNSIZED_ITEMS = ("concrete", "air_vent", "drain")


class FittingLength(TableRow):
    fixture, row_type = "fitting_lengths", rows.FittingLengthRow
    key_fields = ("fitting", "nominal_in", "publication")

    fitting = FittingKind("fitting", "One from the list, or a new name such as ball valve.")
    nominal_in = Size()
    publication = Words(
        "table",
        "Designs read the tables in the order of this list. Copper-tube-size pipe reads its own first.",
        20,
        choices=PUBLICATIONS,
        default="workbook",
    )
    equivalent_length_ft = Number(
        "equivalent length", "ft", 0.01, 10_000, "The straight pipe that loses as much as one fitting."
    )
    origin = Words("length is", "How it was found.", 20, choices=ORIGINS, blank=True)

    def __str__(self) -> str:
        return f"{self.as_row().label} ({self.shown('publication')})"

    def faults(self) -> Iterable[tuple[str, str]]:
        # A worksheet's Fittings cell is read as a list of counts and names.
        if not self.fitting[0].isalpha() or not self.fitting.replace("_", "").isalnum():
            yield "fitting", "A new fitting's name must start with a letter, and have no punctuation."


class SoilBearing(TableRow):
    fixture, row_type = "soil_bearing", rows.SoilRow
    key_fields = ("soil", "depth_to_block_center_ft")

    soil = Words("soil", "As the thrust form lists it.")
    depth_to_block_center_ft = Number(
        "depth", "ft", 0.1, 100, "To the block's center. A design reads the row at or just above its block."
    )
    allowable_bearing_psf = Number("allowable bearing", "psf", 1, 100_000, "Pounds per square foot.")
    friction_angle_deg = Number("friction angle", "°", 0, 90, "For look-up only.", blank=True)

    class Meta:
        verbose_name, verbose_name_plural = "soil bearing value", "soil bearing"

    def __str__(self) -> str:
        return self.as_row().label


class Criterion(TableRow):
    fixture, row_type = "criteria", rows.CriterionRow
    key_fields = ("criterion",)
    fixed_rows = True

    criterion = Words("criterion", "The limit.", 60, choices={key: each[0] for key, each in CRITERIA.items()})
    value = Number("value", "", 0, 1_000_000, "Every draft in every office uses it at once.")
    unit = Words("unit", "What the value is measured in.", 40)

    class Meta:
        verbose_name_plural = "criteria"

    @property
    def meaning(self) -> str:
        return CRITERIA[self.criterion][1]

    def faults(self) -> Iterable[tuple[str, str]]:
        _, unit, low, high = rows.CRITERIA[self.criterion]
        if self.unit != unit:
            yield "unit", f"Cannot be changed. Give the value in {unit}."
        if not low <= self.value <= high:
            yield "value", f"Must be from {text.plain(low)} to {text.plain(high)} {self.unit}."


class JobClassLimit(TableRow):
    row_type = rows.JobClassRow
    key_fields = ("practice", "job_class")

    practice = Words("practice", "Each has its own limits.", 3, choices=PRACTICES)
    job_class = Words(
        "job class",
        "A design that is past a limit of its class fails.",
        1,
        choices={str(number): name for number, name in JOB_CLASSES.items()},
    )
    length_ft = Number("total length", "ft", 1, 100_000_000, "Leave empty for no limit.", blank=True)
    nominal_in = Size("largest size", "Leave empty for no limit.", blank=True)
    static_psi = Number("static pressure", "psi", 1, 10_000, "Leave empty for no limit.", blank=True)

    def __str__(self) -> str:
        return self.as_row().label if self.job_class else "New job class limit"

    def as_row(self, **values: Any) -> rows.Row:
        return super().as_row(job_class=int(self.job_class), **values)


class Price(TableRow):
    row_type = rows.PriceRow
    key_fields = ("office", "item", "series", "nominal_in", "material_code")

    office = models.ForeignKey(
        Office,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="An office's own price is used before the one for all offices.",
    )
    item = FittingKind("item", "What is bought.")
    series = Words("series", "For pipe only.", blank=True)
    nominal_in = Size(about="For pipe, fittings and valves. A reducer goes by its larger size.", blank=True)
    material_code = Words("material code", "For pipe only.", 20, blank=True)
    price_usd = Number(
        "price", "$", 0.001, 1_000_000, "Pipe per foot, concrete per cubic yard, and everything else each."
    )
    source = Words("source", "Such as the supplier and the date of the quote.", 200, blank=True)

    def __str__(self) -> str:
        return f"{self.what} ({self.shown('office')})"

    def shown(self, name: str) -> str:
        return ALL_OFFICES if name == "office" and self.office_id is None else super().shown(name)

    @property
    def what(self) -> str:
        name = self.series or capfirst(self.shown("item"))
        size = f", {self.shown('nominal_in')} in" if self.nominal_in else ""
        return name + size + (f", code {self.material_code}" if self.material_code else "")

    @classmethod
    def catalog(cls) -> list["Price"]:
        """Everything current that can be priced, unsaved and with no price."""
        pipes = list(Pipe.objects.offered().filter(status="current").order_by("series", "nominal_in", "pk"))
        sizes_in = sorted({pipe.nominal_in for pipe in pipes})
        sized = [item for item in cls.items() if item not in ("pipe", *UNSIZED_ITEMS)]
        return [
            *(cls(item="pipe", **{name: getattr(pipe, name) for name in Pipe.key_fields}) for pipe in pipes),
            *(cls(item=item, nominal_in=size_in) for item in sized for size_in in sizes_in),
            *(cls(item=item) for item in UNSIZED_ITEMS),
        ]

    @staticmethod
    def items() -> list[str]:
        fittings = FittingLength.objects.order_by("pk").values_list("fitting", flat=True)
        return list(
            dict.fromkeys(["pipe", *fittings, "end_cap", "reducer", "reducing_valve", *UNSIZED_ITEMS])
        )

    def faults(self) -> Iterable[tuple[str, str]]:
        name = self.shown("item")
        if self.item not in (items := self.items()):
            yield "item", f"Must be one of: {'; '.join(map(self.field('item').shown, items))}."
        elif self.item in UNSIZED_ITEMS and self.nominal_in is not None:
            yield "nominal_in", f"Must be empty, since {name} is not priced by size."
        elif self.item not in UNSIZED_ITEMS and self.nominal_in is None:
            yield "nominal_in", f"Is needed, since {name} is priced by size."
        elif self.item != "pipe" and (self.series or self.material_code):
            yield "series", "Only pipe has a series and a material code."
        elif self.item == "pipe" and not Pipe.objects.filter(key=Pipe.key_of(vars(self))).exists():
            yield "series", "The pipe table has no pipe of this series, size and material code."
