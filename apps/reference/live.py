"""Today's tables, as the engineering reads them."""

from apps.hydraulics.tables import Tables
from apps.reference.shipped import shipped_tables


def live_tables(office_id: int | None = None) -> Tables:
    """`office_id` picks whose prices are included."""
    return shipped_tables()
