"""Each table's columns and filters."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.safestring import SafeString

from apps.reference.admin.base import ShownFilter, StateFilter, TableAdmin
from apps.reference.admin.forms import PriceForm
from apps.reference.models import TABLES, TableRow, design, lookup, pipes

_FILTERS: dict[type[TableRow], tuple[str, ...]] = {
    design.FittingLength: ("publication", "fitting", "nominal_in"),
    design.SoilBearing: ("soil",),
    pipes.TemperatureFactor: ("material",),
    lookup.ValveCv: ("valve", "nominal_in"),
    lookup.CFactor: ("source",),
    lookup.ThermalProperty: ("material",),
    lookup.CollapsePressure: ("series",),
    lookup.HoseLoss: ("hose_diameter_in",),
    lookup.Appurtenance: ("kind",),
}


@admin.register(pipes.Pipe)
class PipeAdmin(TableAdmin):
    columns = (
        *pipes.Pipe.key_fields,
        "outside_diameter_in",
        "min_wall_in",
        "inside_diameter_in",
        "rating_psi",
        "status",
    )
    filters = ("status", "material", "series")


class OfficeFilter(admin.RelatedFieldListFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.empty_value_display = SafeString("Shared by all offices")


@admin.register(design.Price)
class PriceAdmin(TableAdmin):
    form = PriceForm
    columns = ("item", "series", "nominal_in", "material_code", "office", "price_usd")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("office")

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        return [StateFilter, ("office", OfficeFilter), ("item", ShownFilter)]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        values = ["price_usd", "source", "note"]
        return [*values, "retired"] if obj else ["office", "what", *values]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """A plain list of offices, with no links to edit them."""
        return db_field.formfield()

    def exported_rows(self, request: HttpRequest) -> list[TableRow]:
        """With `?unpriced`, a price list to fill in."""
        rows = super().exported_rows(request)
        priced = {row.key for row in rows}
        catalog = design.Price.catalog() if "unpriced" in request.GET else []
        return [*rows, *(each for each in catalog if each.natural_key_text() not in priced)]


for _model in TABLES:
    if not admin.site.is_registered(_model):
        admin.site.register(_model, TableAdmin, filters=_FILTERS.get(_model, ()))
