from typing import Any

from django.db import migrations, models

import apps.accounts.models


def end_old_sign_ins(registry: Any, schema_editor: Any) -> None:
    """Those who are already deactivated must not be signed in again by being reactivated."""
    people = registry.get_model("accounts", "User").objects.using(schema_editor.connection.alias)
    people.filter(is_active=False).update(session_number=1, link_number=1)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="office",
            name="time_zone",
            field=models.CharField(
                blank=True,
                choices=apps.accounts.models.time_zones,
                help_text="For the dates on its pages and printouts. Blank for the server's.",
                max_length=64,
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="link_number",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.AddField(
            model_name="user",
            name="session_number",
            field=models.PositiveIntegerField(default=0, editable=False),
        ),
        migrations.RunPython(end_old_sign_ins, migrations.RunPython.noop),
    ]
