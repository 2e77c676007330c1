"""Economic assumptions, and side runs for other outputs."""

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from designs.migrations._triggers import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0010_cheapest_for_its_time"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="problem_changes",
            field=models.JSONField(help_text="Of a side run: the keys that it replaces in the problem.", null=True),
        ),
        migrations.AddField(
            model_name="run",
            name="side_solution",
            field=models.JSONField(help_text="A side run's best checked design, which is no variant.", null=True),
        ),
        migrations.CreateModel(
            name="OutputRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("percent", models.PositiveSmallIntegerField()),
                (
                    "built",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.variant"
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="for_output", to="designs.run"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="AssumptionsRevision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("number", models.PositiveIntegerField()),
                ("currency", models.CharField(blank=True, max_length=20)),
                ("values", models.JSONField(help_text="Null where the assumptions were removed.", null=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="assumptions",
                        to="designs.design",
                    ),
                ),
            ],
            options={
                "ordering": ["-number"],
                "constraints": [models.UniqueConstraint(fields=("design", "number"), name="assumptions_number_unique")],
            },
        ),
        append_only("designs_assumptionsrevision"),
    ]
