"""Positions and loads of operations, the limits of platforms, and the materials of libraries."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0003_run_warnings_and_short_turns"),
    ]

    operations = [
        migrations.AddField(
            model_name="library",
            name="materials",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="operation",
            name="power",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="operation",
            name="thrust",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="operation",
            name="x",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="operation",
            name="y",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="operationtype",
            name="back_at_feed",
            field=models.BooleanField(null=True),
        ),
        migrations.AddField(
            model_name="operationtype",
            name="dwell",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="operationtype",
            name="power",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="operationtype",
            name="thrust",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="platform",
            name="fixed_tooling",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="platform",
            name="loading_time",
            field=models.FloatField(default=0),
        ),
        migrations.AddField(
            model_name="platform",
            name="max_power",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="platform",
            name="max_thrust",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="platform",
            name="rigid_vertical_head",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="platform",
            name="separate_processes",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="platform",
            name="spindle_spacing",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddConstraint(
            model_name="operation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("power__gte", 0), ("power__lte", 1e300), ("thrust__gte", 0), ("thrust__lte", 1e300)
                ),
                name="operation_loads_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="operation",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("x", None), ("y", None)),
                    models.Q(("x__isnull", False), ("y__isnull", False)),
                    _connector="OR",
                ),
                name="operation_has_both_x_and_y",
            ),
        ),
        migrations.AddConstraint(
            model_name="operationtype",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("dwell__gte", 0),
                    ("dwell__lte", 1e300),
                    ("power__gte", 0),
                    ("power__lte", 1e300),
                    ("thrust__gte", 0),
                    ("thrust__lte", 1e300),
                ),
                name="type_loads_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="platform",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("spindle_spacing__gte", 0),
                    ("spindle_spacing__lte", 1e300),
                    ("max_thrust__gte", 0),
                    ("max_thrust__lte", 1e300),
                    ("max_power__gte", 0),
                    ("max_power__lte", 1e300),
                    ("loading_time__gte", 0),
                    ("loading_time__lte", 1e300),
                ),
                name="platform_limits_valid",
            ),
        ),
        # Taps that exist keep their stroke, so that no part falls out of date by an upgrade.
        migrations.RunSQL(
            "UPDATE designs_operationtype SET back_at_feed = false WHERE lower(process) IN ('tap', 'tapping')",
            migrations.RunSQL.noop,
        ),
    ]
