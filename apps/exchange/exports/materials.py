"""The materials list as rows, for CSV and for the workbook."""

from apps.common.spreadsheets import Value, write_csv
from apps.hydraulics.materials import Item
from apps.projects.designfile.calculation import Calculation

CSV_HEADINGS = (
    "group",
    "description",
    "nominal_in",
    "standard",
    "quantity",
    "unit",
    "price_usd",
    "cost_usd",
    "note",
)


def item_values(item: Item) -> list[Value]:
    return [getattr(item, name) for name in CSV_HEADINGS]


def write_materials_csv(calculation: Calculation) -> bytes:
    """It has no total, so that its columns can be summed."""
    return write_csv([CSV_HEADINGS, *map(item_values, calculation.materials.items)])
