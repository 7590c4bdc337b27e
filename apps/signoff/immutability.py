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
    if editor.connection.vendor == "postgresql":
        _refuse_truncate(editor)


def _refuse_truncate(editor: Any) -> None:
    """TRUNCATE, which `flush` uses, passes the triggers on rows. An empty table has nothing to lose."""
    editor.execute(
        "CREATE FUNCTION signoff_refuse_truncate() RETURNS trigger LANGUAGE plpgsql AS $$ "
        "DECLARE holds boolean; BEGIN "
        "EXECUTE 'SELECT EXISTS (SELECT FROM ' || TG_RELID::regclass || ')' INTO holds; "
        f"IF holds THEN RAISE EXCEPTION '{_REFUSAL}' USING ERRCODE = "
        "'integrity_constraint_violation'; END IF; "
        "RETURN NULL; END $$"
    )
    for table in TABLES:
        editor.execute(
            f"CREATE TRIGGER {table}_no_truncate BEFORE TRUNCATE ON {table} EXECUTE FUNCTION "
            "signoff_refuse_truncate()"
        )


def unprotect(_apps: Any, editor: Any) -> None:
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION IF EXISTS signoff_refuse, signoff_refuse_truncate CASCADE")
        return
    for table in TABLES:
        for change in ("update", "delete"):
            editor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{change}")
