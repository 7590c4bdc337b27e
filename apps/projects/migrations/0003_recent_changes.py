import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0002_source_spares"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="undo",
            name="announced",
            field=models.BooleanField(default=True),
        ),
        migrations.AddField(
            model_name="undo",
            name="batch",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="undo",
            name="by",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="undo",
            name="places",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="undo",
            name="sheets",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="undo",
            name="size_bytes",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="undo",
            name="step",
            field=models.CharField(
                choices=[("change", "Change"), ("undo", "Undid"), ("redo", "Redid")],
                default="change",
                max_length=6,
            ),
        ),
        migrations.AddField(
            model_name="undo",
            name="taken_back_in",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="undo",
            name="version",
            field=models.PositiveIntegerField(default=0),
        ),
    ]
