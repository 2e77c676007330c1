import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from designs.migrations._review_guards import REVIEW_GUARDS
from designs.migrations._triggers import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0004_libraries"),
    ]

    operations = [
        migrations.CreateModel(
            name="Review",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "variant_hash",
                    models.CharField(help_text="SHA-256 of the variant's orientations and assignments.", max_length=64),
                ),
                ("problem_hash", models.CharField(help_text="SHA-256 of the version's problem.", max_length=64)),
                ("cost", models.FloatField()),
                ("total_time", models.FloatField()),
                ("available_time", models.FloatField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "Optimal"),
                            ("feasible", "Feasible"),
                            ("infeasible", "Infeasible"),
                            ("unknown", "Unknown"),
                        ],
                        max_length=16,
                    ),
                ),
                ("lower_bound", models.FloatField(null=True)),
                ("submitter_name", models.TextField(help_text="As it was at submission.")),
                ("note", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("superseded", "Superseded"),
                        ],
                        default="open",
                        max_length=16,
                    ),
                ),
                (
                    "approvals_needed",
                    models.PositiveSmallIntegerField(help_text="Follows the policy while the review is open."),
                ),
                ("decided_at", models.DateTimeField(null=True)),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reviews",
                        to="designs.design",
                    ),
                ),
                (
                    "submitter",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "superseded_by",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supersedes",
                        to="designs.review",
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reviews", to="designs.variant"
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reviews", to="designs.version"
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "variant_hash",
                    models.CharField(help_text="SHA-256 of the variant's orientations and assignments.", max_length=64),
                ),
                ("problem_hash", models.CharField(help_text="SHA-256 of the version's problem.", max_length=64)),
                ("cost", models.FloatField()),
                ("total_time", models.FloatField()),
                ("available_time", models.FloatField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("optimal", "Optimal"),
                            ("feasible", "Feasible"),
                            ("infeasible", "Infeasible"),
                            ("unknown", "Unknown"),
                        ],
                        max_length=16,
                    ),
                ),
                ("lower_bound", models.FloatField(null=True)),
                ("signed_as", models.TextField(help_text="The user's name at the time.")),
                (
                    "verdict",
                    models.CharField(
                        choices=[("approved", "Approved"), ("rejected", "Rejected"), ("withdrawn", "Withdrawn")],
                        max_length=16,
                    ),
                ),
                ("comment", models.TextField(blank=True)),
                ("approvals_needed", models.PositiveSmallIntegerField()),
                ("self_approval_allowed", models.BooleanField()),
                (
                    "is_self_approval",
                    models.BooleanField(help_text="Approved by the variant's submitter, author or editor."),
                ),
                ("latest_version_number", models.PositiveIntegerField(help_text="Of the design, at the time.")),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="designs.review",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("author_name", models.TextField(help_text="As it was at the time.")),
                ("text", models.TextField()),
                (
                    "author",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "review",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="comments", to="designs.review"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ReviewPolicy",
            fields=[
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("id", models.PositiveSmallIntegerField(default=1, primary_key=True, serialize=False)),
                ("approvals_needed", models.PositiveSmallIntegerField(default=1)),
                ("self_approval_allowed", models.BooleanField(default=False)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_review_policy"),
                    models.CheckConstraint(
                        condition=models.Q(("approvals_needed__gte", 1)), name="policy_needs_an_approval"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("address", models.EmailField(max_length=254)),
                ("subject", models.TextField()),
                (
                    "body",
                    models.TextField(help_text="Emptied once sent or given up, since it may hold a password link."),
                ),
                ("due_at", models.DateTimeField(help_text="The next attempt; none once sent or given up.", null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("sent_at", models.DateTimeField(null=True)),
                ("error", models.TextField(blank=True)),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(condition=models.Q(("due_at__isnull", False)), fields=["due_at"], name="mail_waiting")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="review",
            index=models.Index(fields=["design", "-id"], name="review_by_design"),
        ),
        migrations.AddIndex(
            model_name="review",
            index=models.Index(fields=["state", "-id"], name="review_by_state"),
        ),
        migrations.AddIndex(
            model_name="review",
            index=models.Index(fields=["submitter", "-id"], name="review_by_submitter"),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "approved")), fields=("design",), name="one_approved_variant_per_design"
            ),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("open", "approved"))),
                fields=("variant",),
                name="one_standing_review_per_variant",
            ),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.CheckConstraint(
                condition=models.Q(("approvals_needed__gte", 1)), name="review_needs_an_approval"
            ),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.CheckConstraint(
                condition=models.Q(("state", "open"), ("decided_at__isnull", False), _connector="XOR"),
                name="decided_review_has_its_time",
            ),
        ),
        migrations.AddConstraint(
            model_name="review",
            constraint=models.CheckConstraint(
                condition=models.Q(("state", "superseded"), ("superseded_by", None), _connector="XOR"),
                name="superseded_review_says_by_what",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.UniqueConstraint(fields=("review", "user", "verdict"), name="decision_once_per_user"),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("verdict", "approved"), _negated=True),
                fields=("review",),
                name="one_refusal_per_review",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.CheckConstraint(
                condition=models.Q(("verdict__in", ["approved", "rejected", "withdrawn"])), name="verdict_known"
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("verdict", "rejected"), _negated=True), ("comment__regex", "\\S"), _connector="OR"
                ),
                name="rejection_has_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.CheckConstraint(
                condition=models.Q(("is_self_approval", False), ("self_approval_allowed", True), _connector="OR"),
                name="self_approval_was_allowed",
            ),
        ),
        migrations.AddConstraint(
            model_name="comment",
            constraint=models.CheckConstraint(condition=models.Q(("text__regex", "\\S")), name="comment_has_text"),
        ),
        append_only("designs_decision", "designs_comment"),
        *REVIEW_GUARDS,
    ]
