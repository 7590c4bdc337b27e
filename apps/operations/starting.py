"""What a server tells the person who starts it."""

from django.conf import settings
from django.db import connection

from apps.accounts.setup import first_admin_path
from apps.common.pdf import pango_problem


def where_data_is_kept() -> str:
    name = connection.settings_dict["NAME"]
    if connection.vendor == "postgresql":
        return f"Its data is in the PostgreSQL database {name}."
    return f"Its data is in {name}."


def notes(address: str) -> list[str]:
    """Paragraphs on what is left to set up."""
    found = []
    if path := first_admin_path():
        found.append(
            f"To create the first admin and office, open this link. It works once.\n  {address}{path}"
        )
    if problem := pango_problem():
        found.append(f"{problem}\nUntil then, everything works except PDFs and approval.")
    if settings.DEBUG:
        found.append("GRADELINE_DEBUG is on: error pages show source code and settings to anyone.")
    return found
