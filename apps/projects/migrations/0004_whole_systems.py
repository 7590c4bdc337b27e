from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0003_recent_changes"),
    ]

    operations = [
        migrations.AddField(
            model_name="pipeline",
            name="at_once",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="pipeline",
            name="cover_in",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="pipeline",
            name="demand",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="segment",
            name="field",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="segment",
            name="joints",
            field=models.CharField(
                blank=True,
                choices=[
                    ("solvent", "Solvent weld"),
                    ("insert", "Insert fittings"),
                    ("gasket", "Gasket"),
                    ("fused", "Heat-fused"),
                    ("restrained", "Restrained"),
                    ("threaded", "Threaded"),
                ],
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="segment",
            name="notes",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="thrustblock",
            name="joints",
            field=models.CharField(
                blank=True,
                choices=[
                    ("solvent", "Solvent weld"),
                    ("insert", "Insert fittings"),
                    ("gasket", "Gasket"),
                    ("fused", "Heat-fused"),
                    ("restrained", "Restrained"),
                    ("threaded", "Threaded"),
                ],
                max_length=10,
            ),
        ),
    ]
