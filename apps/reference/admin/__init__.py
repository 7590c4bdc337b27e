"""The reference tables in the admin site. Importing these modules registers them."""

from apps.reference.admin import history, tables

__all__ = ["history", "tables"]
