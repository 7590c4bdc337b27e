from django.db import migrations

from apps.signoff.immutability import protect
from apps.signoff.search import add_folded_index, remove_index


class Migration(migrations.Migration):
    dependencies = [("signoff", "0003_project_search")]
    operations = [
        migrations.RunPython(add_folded_index, remove_index),
        migrations.RunPython(protect, migrations.RunPython.noop),
    ]
