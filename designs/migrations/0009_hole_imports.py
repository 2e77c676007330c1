"""The models and hole tables that parts are imported from."""

import django.db.models.deletion
from django.db import migrations, models

from designs.migrations._triggers import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0008_currency_rank_and_quotations"),
    ]

    operations = [
        migrations.CreateModel(
            name="HoleFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="upload",
            name="reading",
            field=models.JSONField(null=True),
        ),
        migrations.AlterField(
            model_name="upload",
            name="kind",
            field=models.CharField(
                choices=[("problem", "Problem"), ("parts", "Parts"), ("library", "Library"), ("holes", "Holes")],
                max_length=16,
            ),
        ),
        migrations.CreateModel(
            name="HoleImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("name", models.TextField()),
                ("choices", models.JSONField()),
                ("holes", models.JSONField()),
                ("notes", models.JSONField()),
                ("generated", models.JSONField()),
                ("codes", models.JSONField()),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.holefile"
                    ),
                ),
                (
                    "library",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.library"
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="hole_imports",
                        to="designs.partrevision",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        append_only("designs_holefile", "designs_holeimport"),
    ]
