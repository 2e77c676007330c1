import django.contrib.postgres.fields
import django.db.models.deletion
import django.db.models.expressions
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models

FREEZE_VARIANTS = (
    "CREATE TRIGGER frozen BEFORE DELETE OR UPDATE OF id, design_id, version_id, number, run_id, created_by_id, "
    "created_at, layout, fingerprint, what_if, cost, total_time, available_time, position_count, turret_count, "
    "spindle_head_count ON designs_variant FOR EACH ROW EXECUTE FUNCTION designs_refuse_change()"
)


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.TextField(primary_key=True, serialize=False)),
                ("host", models.TextField()),
                ("pid", models.PositiveIntegerField()),
                ("queues", django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None)),
                ("threads", models.PositiveIntegerField()),
                ("started_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("seen_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
            ],
            options={
                "ordering": ["host", "pid"],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("automatic", models.BooleanField(default=False)),
                (
                    "effort",
                    models.CharField(
                        choices=[("quick", "Quick"), ("normal", "Normal"), ("thorough", "Thorough")],
                        default="normal",
                        max_length=16,
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        choices=[
                            ("auto", "Auto"),
                            ("heuristic", "Heuristic"),
                            ("recombination", "Recombination"),
                            ("mip", "MIP"),
                            ("exact", "Exact"),
                        ],
                        default="auto",
                        max_length=16,
                    ),
                ),
                ("seed", models.PositiveBigIntegerField(default=0)),
                ("time_limit", models.FloatField(default=120.0, help_text="Seconds, for all stages together.")),
                ("what_ifs", models.BooleanField(default=False)),
                ("settings", models.JSONField(default=dict, help_text="All of the solver's settings.")),
                ("library_versions", models.JSONField(default=dict)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("finished", "Finished"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="queued",
                        max_length=16,
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("heuristic", "Heuristic"),
                            ("recombination", "Recombination"),
                            ("proof", "Proof"),
                            ("alternatives", "Alternatives"),
                        ],
                        max_length=16,
                    ),
                ),
                (
                    "attempts",
                    models.PositiveIntegerField(
                        default=0, help_text="1 once started, and 1 more for each stage repeated."
                    ),
                ),
                (
                    "progress",
                    models.JSONField(default=list, help_text="[seconds, best cost, lower bound] at each improvement."),
                ),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "Optimal"),
                            ("feasible", "Feasible"),
                            ("infeasible", "Infeasible"),
                            ("unknown", "Unknown"),
                        ],
                        default="unknown",
                        max_length=16,
                    ),
                ),
                ("best_cost", models.FloatField(null=True)),
                ("lower_bound", models.FloatField(null=True)),
                ("explanation", models.JSONField(help_text="Why there is no machine, and what would help.", null=True)),
                ("error", models.TextField(blank=True, help_text="Why the run failed or was cancelled.")),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="designs.design",
                    ),
                ),
                (
                    "retry_of",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="retry", to="designs.run"
                    ),
                ),
                (
                    "started_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="designs.version",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Variant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("number", models.PositiveIntegerField(help_text="Counts from 1 within the version.")),
                ("layout", models.JSONField(help_text="The orientations and the assignments.")),
                ("fingerprint", models.CharField(max_length=64)),
                ("what_if", models.BooleanField(default=False)),
                ("cost", models.FloatField()),
                ("total_time", models.FloatField()),
                ("available_time", models.FloatField(help_text="The version's, or a what-if's own.")),
                (
                    "position_count",
                    models.PositiveSmallIntegerField(default=0, help_text="Positions with any equipment."),
                ),
                ("turret_count", models.PositiveSmallIntegerField(default=0)),
                ("spindle_head_count", models.PositiveSmallIntegerField(default=0)),
                (
                    "sort_key",
                    models.GeneratedField(
                        db_persist=True,
                        expression=django.db.models.expressions.RawSQL(
                            "encode(int8send(~version_id) || float8send(abs(cost)) || int4send(number), 'hex')",
                            [],
                            output_field=models.TextField(),
                        ),
                        help_text="Unique; sorts the newest version first, and the cheapest first within it.",
                        output_field=models.TextField(db_collation="C"),
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "Optimal"),
                            ("feasible", "Feasible"),
                            ("infeasible", "Infeasible"),
                            ("unknown", "Unknown"),
                        ],
                        default="feasible",
                        max_length=16,
                    ),
                ),
                ("lower_bound", models.FloatField(null=True)),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("search", "Found by a run"),
                            ("alternative", "Offered by a run as an alternative"),
                            ("manual", "Changed by hand"),
                        ],
                        default="search",
                        max_length=16,
                    ),
                ),
                ("label", models.TextField(blank=True)),
                ("outclassed", models.BooleanField(default=False, help_text="A run has since found a better design.")),
                (
                    "created_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="variants",
                        to="designs.design",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="variants",
                        to="designs.run",
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="variants",
                        to="designs.version",
                    ),
                ),
            ],
            options={
                "ordering": ["sort_key"],
            },
        ),
        migrations.AddField(
            model_name="run",
            name="best_variant",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="designs.variant",
            ),
        ),
        migrations.CreateModel(
            name="RunStage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        choices=[
                            ("heuristic", "Heuristic"),
                            ("recombination", "Recombination"),
                            ("proof", "Proof"),
                            ("alternatives", "Alternatives"),
                        ],
                        max_length=16,
                    ),
                ),
                ("extra", models.PositiveSmallIntegerField(default=0)),
                ("queue", models.CharField(max_length=32)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("dropped", "Dropped"),
                        ],
                        default="queued",
                        max_length=16,
                    ),
                ),
                ("search_state", models.JSONField(null=True)),
                ("queued_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("sent_at", models.DateTimeField(null=True)),
                ("attempt", models.PositiveIntegerField(default=0)),
                ("failures", models.PositiveIntegerField(default=0)),
                ("last_failure", models.TextField(blank=True)),
                ("worker", models.TextField(blank=True)),
                ("started_at", models.DateTimeField(null=True)),
                ("lease_until", models.DateTimeField(null=True)),
                ("stop_requested", models.BooleanField(default=False)),
                ("seconds", models.FloatField(default=0)),
                ("best_cost", models.FloatField(null=True)),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stages",
                        to="designs.run",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "indexes": [
                    models.Index(
                        condition=models.Q(("state__in", ("queued", "running"))),
                        fields=["state", "queue"],
                        name="stage_open",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("run", "name", "extra"), name="stage_once_per_run"),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("state", "running"), _negated=True),
                            ("lease_until__isnull", False),
                            _connector="OR",
                        ),
                        name="running_stage_has_lease",
                    ),
                ],
            },
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["sort_key"], name="variant_in_order"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["design", "sort_key"], name="variant_by_design"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["version", "sort_key"], name="variant_by_version"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["cost", "id"], name="variant_by_cost"),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.UniqueConstraint(fields=("version", "number"), name="variant_number_unique"),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.UniqueConstraint(fields=("version", "fingerprint"), name="variant_stored_once"),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cost__gte", 0), ("cost__lte", 1e300), ("total_time__gte", 0), ("total_time__lte", 1e300)
                ),
                name="variant_figures_finite",
            ),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status", "feasible"),
                    models.Q(("lower_bound", models.F("cost")), ("lower_bound__isnull", False), ("status", "optimal")),
                    _connector="OR",
                ),
                name="optimal_variant_meets_its_bound",
            ),
        ),
        migrations.AddConstraint(
            model_name="variant",
            constraint=models.CheckConstraint(
                condition=models.Q(("what_if", False), ("lower_bound", None), _connector="OR"),
                name="what_if_has_no_proof",
            ),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["design", "-id"], name="run_by_design"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["version", "-id"], name="run_by_version"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["started_by", "-id"], name="run_by_user"),
        ),
        migrations.AddIndex(
            model_name="run",
            index=models.Index(fields=["state", "-id"], name="run_by_state"),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("state__in", ["queued", "running", "finished", "failed", "cancelled"])),
                name="run_state_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.CheckConstraint(
                condition=models.Q(("status__in", ["optimal", "feasible", "infeasible", "unknown"])),
                name="run_status_known",
            ),
        ),
        migrations.RunSQL(FREEZE_VARIANTS, "DROP TRIGGER frozen ON designs_variant"),
    ]
