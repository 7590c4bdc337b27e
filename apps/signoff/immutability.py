"""Triggers that refuse to change or delete what was signed. Inserts are allowed, so a restore works."""

from typing import Any

TABLES = ("signoff_revision", "signoff_signature", "signoff_event", "projects_storedfile")
_REFUSAL = "Signed records cannot be changed or deleted."


def protect(_apps: Any, editor: Any) -> None:
    """For a migration's RunPython. It is safe to run again."""
    unprotect(_apps, editor)
    if editor.connection.vendor == "postgresql":
        editor.execute(
            "CREATE FUNCTION signoff_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            f"RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$"
        )
        body = "EXECUTE FUNCTION signoff_refuse()"
    else:
        body = f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END"
    for table in TABLES:
        for change in ("update", "delete"):
            editor.execute(
                f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} FOR EACH ROW {body}"
            )


def unprotect(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION IF EXISTS signoff_refuse CASCADE")
        return
    for table in TABLES:
        for change in ("update", "delete"):
            editor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{change}")
