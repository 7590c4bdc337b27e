from django.db import migrations

from apps.signoff.search import add_index, remove_index


class Migration(migrations.Migration):
    dependencies = [("signoff", "0002_immutability")]
    operations = [migrations.RunPython(add_index, remove_index)]
