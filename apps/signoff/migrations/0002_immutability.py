from django.db import migrations

from apps.signoff.immutability import protect, unprotect


class Migration(migrations.Migration):
    dependencies = [("signoff", "0001_initial")]
    operations = [migrations.RunPython(protect, unprotect)]
