import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0003_identities"),
    ]

    operations = [
        migrations.AddField(
            model_name="platform",
            name="edition",
            field=models.PositiveIntegerField(default=1),
        ),
        migrations.CreateModel(
            name="Library",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("archived_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=200, unique=True)),
                ("description", models.TextField(blank=True)),
                ("illustrative", models.BooleanField(default=False)),
                ("edition", models.PositiveIntegerField(default=1)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "libraries",
            },
        ),
        migrations.CreateModel(
            name="OperationType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("place", models.PositiveIntegerField()),
                ("code", models.TextField()),
                ("name", models.TextField(blank=True)),
                ("process", models.TextField(blank=True)),
                ("tool", models.TextField(blank=True)),
                ("material", models.TextField(blank=True)),
                ("diameter", models.FloatField(null=True)),
                ("speed_min", models.FloatField(null=True)),
                ("speed_max", models.FloatField(null=True)),
                ("feed_per_rev_min", models.FloatField(null=True)),
                ("feed_per_rev_max", models.FloatField(null=True)),
                ("feed_min", models.FloatField(null=True)),
                ("feed_max", models.FloatField(null=True)),
                ("depth", models.FloatField(null=True)),
                ("allowance", models.FloatField(null=True)),
                ("supplies", models.JSONField()),
                ("removed", models.BooleanField(default=False)),
                (
                    "library",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="types",
                        to="designs.library",
                    ),
                ),
            ],
            options={
                "ordering": ["place", "id"],
            },
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.TextField()),
                (
                    "library",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routes",
                        to="designs.library",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="RouteStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("fixed_depth", models.FloatField(null=True)),
                ("extra_depth", models.FloatField(null=True)),
                ("may_share_module", models.BooleanField(default=False)),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="steps", to="designs.route"
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.operationtype"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="TypeUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("operation", models.TextField()),
                ("taken", models.JSONField()),
                (
                    "part",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="type_uses",
                        to="designs.part",
                    ),
                ),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uses", to="designs.operationtype"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="library",
            constraint=models.CheckConstraint(condition=models.Q(("name", ""), _negated=True), name="library_has_name"),
        ),
        migrations.AddConstraint(
            model_name="operationtype",
            constraint=models.UniqueConstraint(fields=("library", "code"), name="type_code_unique"),
        ),
        migrations.AddConstraint(
            model_name="operationtype",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("diameter__gte", 0),
                    ("diameter__lte", 1e300),
                    ("speed_min__gte", 0),
                    ("speed_min__lte", 1e300),
                    ("speed_max__gte", 0),
                    ("speed_max__lte", 1e300),
                    ("feed_per_rev_min__gte", 0),
                    ("feed_per_rev_min__lte", 1e300),
                    ("feed_per_rev_max__gte", 0),
                    ("feed_per_rev_max__lte", 1e300),
                    ("feed_min__gte", 0),
                    ("feed_min__lte", 1e300),
                    ("feed_max__gte", 0),
                    ("feed_max__lte", 1e300),
                    ("depth__gte", 0),
                    ("depth__lte", 1e300),
                    ("allowance__gte", 0),
                    ("allowance__lte", 1e300),
                ),
                name="type_figures_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="route",
            constraint=models.UniqueConstraint(fields=("library", "name"), name="route_name_unique"),
        ),
        migrations.AddConstraint(
            model_name="routestep",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("fixed_depth__gte", 0),
                    ("fixed_depth__lte", 1e300),
                    ("extra_depth__gte", 0),
                    ("extra_depth__lte", 1e300),
                ),
                name="step_depths_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="typeuse",
            constraint=models.UniqueConstraint(fields=("part", "operation"), name="operation_has_one_type"),
        ),
    ]
