from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("reference", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="JobClassLimit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(editable=False, max_length=600, unique=True)),
                ("source", models.CharField(max_length=200)),
                ("note", models.CharField(max_length=500)),
                (
                    "retired",
                    models.BooleanField(
                        default=False, help_text="A retired row is no longer offered or listed."
                    ),
                ),
                ("shipped", models.JSONField(editable=False, null=True)),
                ("update_held", models.BooleanField(default=False, editable=False)),
                ("practice", models.CharField(max_length=3)),
                ("job_class", models.CharField(max_length=1)),
                ("length_ft", models.FloatField(null=True)),
                ("nominal_in", models.FloatField(null=True)),
                ("static_psi", models.FloatField(null=True)),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
