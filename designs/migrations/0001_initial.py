import django.contrib.auth.models
import django.contrib.auth.validators
import django.contrib.postgres.fields
import django.core.serializers.json
import django.db.models.deletion
import django.db.models.expressions
import django.db.models.functions.datetime
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                ("first_name", models.CharField(blank=True, max_length=150, verbose_name="first name")),
                ("last_name", models.CharField(blank=True, max_length=150, verbose_name="last name")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="email address")),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                ("date_joined", models.DateTimeField(default=django.utils.timezone.now, verbose_name="date joined")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "roles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("viewer", "Viewer"),
                                ("designer", "Designer"),
                                ("approver", "Approver"),
                                ("admin", "Admin"),
                            ],
                            max_length=16,
                        ),
                        blank=True,
                        default=list,
                        size=None,
                    ),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("username"),
                        name="user_name_unique_in_any_case",
                        violation_error_message="A user with that name already exists.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("roles__contained_by", ["viewer", "designer", "approver", "admin"])),
                        name="user_roles_known",
                    ),
                ],
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="FormerKey",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("table", models.TextField()),
                ("column", models.TextField()),
                ("row_id", models.BigIntegerField(db_index=True)),
                ("value", models.TextField()),
                ("transaction", models.BigIntegerField()),
                (
                    "changed_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now(), db_index=True),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["table", "column", "transaction"], name="former_key_by_transaction")],
            },
        ),
        migrations.CreateModel(
            name="RequestCount",
            fields=[
                ("key", models.TextField(primary_key=True, serialize=False)),
                ("since", models.DateTimeField()),
                ("count", models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name="Worker",
            fields=[
                ("name", models.TextField(primary_key=True, serialize=False)),
                ("host", models.TextField()),
                ("pid", models.PositiveIntegerField()),
                ("queues", django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None)),
                ("threads", models.PositiveIntegerField()),
                (
                    "compiling",
                    models.BooleanField(db_default=False, help_text="The solver's inner loops, at its first start."),
                ),
                ("started_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("seen_at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
            ],
            options={
                "ordering": ["host", "pid"],
            },
        ),
        migrations.CreateModel(
            name="ReviewPolicy",
            fields=[
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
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
            name="Webhook",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("name", models.CharField(max_length=200)),
                ("url", models.CharField(max_length=2000)),
                (
                    "events",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("run.finished", "A run has finished, failed or been cancelled"),
                                ("review.requested", "A variant is submitted for review"),
                                ("review.decided", "A review is approved, rejected or withdrawn"),
                            ],
                            max_length=32,
                        ),
                        size=None,
                    ),
                ),
                ("active", models.BooleanField(default=True)),
                (
                    "allow_private",
                    models.BooleanField(default=False, help_text="Whether its host may have a private address."),
                ),
                ("secret", models.CharField(max_length=80)),
                ("edition", models.PositiveIntegerField(default=1)),
            ],
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="tokens", to=settings.AUTH_USER_MODEL
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                ("prefix", models.CharField(max_length=12)),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("read_only", models.BooleanField(default=False)),
                ("expires_at", models.DateTimeField(blank=True, null=True)),
                ("revoked_at", models.DateTimeField(blank=True, null=True)),
                ("last_used_at", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("archived_at", models.DateTimeField(blank=True, null=True)),
                ("code", models.TextField(unique=True)),
                ("name", models.TextField(blank=True)),
                ("imported_as", models.TextField(blank=True, db_index=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("code", ""), _negated=True), name="part_has_code")
                ],
            },
        ),
        migrations.CreateModel(
            name="Platform",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("archived_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(max_length=200, unique=True)),
                ("description", models.TextField(blank=True)),
                ("positions", models.PositiveSmallIntegerField()),
                ("max_turret_modules", models.PositiveSmallIntegerField()),
                ("advance_time", models.FloatField()),
                ("turret_index_time", models.FloatField()),
                ("table_index_time", models.FloatField()),
                ("turret_cost", models.FloatField()),
                ("turret_module_cost", models.FloatField()),
                ("spindle_head_cost", models.FloatField()),
                ("vertical_span_cost", models.FloatField()),
                ("one_side_per_unit", models.BooleanField(default=True)),
                ("vertical_turret_stands_alone", models.BooleanField(default=False)),
                ("edition", models.PositiveIntegerField(default=1)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("max_turret_modules__gte", 1), ("positions__gte", 1)),
                        name="platform_has_room",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("advance_time__gte", 0),
                            ("advance_time__lte", 1e300),
                            ("turret_index_time__gte", 0),
                            ("turret_index_time__lte", 1e300),
                            ("table_index_time__gte", 0),
                            ("table_index_time__lte", 1e300),
                            ("turret_cost__gte", 0),
                            ("turret_cost__lte", 1e300),
                            ("turret_module_cost__gte", 0),
                            ("turret_module_cost__lte", 1e300),
                            ("spindle_head_cost__gte", 0),
                            ("spindle_head_cost__lte", 1e300),
                            ("vertical_span_cost__gte", 0),
                            ("vertical_span_cost__lte", 1e300),
                        ),
                        name="platform_figures_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Design",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("archived_at", models.DateTimeField(blank=True, null=True)),
                ("name", models.CharField(db_index=True, max_length=200)),
                ("description", models.TextField(blank=True)),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("name", ""), _negated=True), name="design_has_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="Identity",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="identities",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("issuer", models.CharField(max_length=500)),
                ("subject", models.CharField(max_length=255)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("issuer", "subject"), name="identity_belongs_to_one_user")
                ],
            },
        ),
        migrations.CreateModel(
            name="Upload",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[("problem", "Problem"), ("parts", "Parts"), ("library", "Library")], max_length=16
                    ),
                ),
                ("name", models.TextField()),
                ("content", models.BinaryField()),
                ("result_url", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Library",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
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
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("name", ""), _negated=True), name="library_has_name")
                ],
            },
        ),
        migrations.CreateModel(
            name="Mail",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "recipient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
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
            ],
            options={
                "indexes": [
                    models.Index(condition=models.Q(("due_at__isnull", False)), fields=["due_at"], name="mail_waiting")
                ],
            },
        ),
        migrations.CreateModel(
            name="WebhookDelivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "webhook",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="deliveries",
                        to="designs.webhook",
                    ),
                ),
                ("event", models.CharField(max_length=32)),
                ("data", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("delivered", "Delivered"),
                            ("failed", "Failed"),
                            ("skipped", "Skipped"),
                        ],
                        default="waiting",
                        max_length=16,
                    ),
                ),
                ("due_at", models.DateTimeField(help_text="The next attempt, while it is waiting.", null=True)),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                (
                    "log",
                    models.JSONField(
                        default=list, help_text="For each attempt: when, the receiver's status, and the error."
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["webhook", "-id"], name="delivery_by_webhook"),
                    models.Index(
                        condition=models.Q(("due_at__isnull", False)), fields=["due_at"], name="delivery_waiting"
                    ),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("state", "waiting"), ("due_at", None), _connector="XOR"),
                        name="waiting_delivery_is_due",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="PartRevision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "part",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="designs.part",
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("name", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                ("message", models.TextField(blank=True)),
                ("content_hash", models.CharField(db_index=True, max_length=64)),
                ("operation_count", models.PositiveIntegerField()),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("part", "number"), name="revision_number_unique")],
            },
        ),
        migrations.CreateModel(
            name="Version",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="designs.design",
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                (
                    "parent",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="designs.version",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                ("message", models.TextField(blank=True)),
                (
                    "effort",
                    models.CharField(
                        choices=[("quick", "Quick"), ("normal", "Normal"), ("thorough", "Thorough")],
                        default="normal",
                        max_length=16,
                    ),
                ),
                (
                    "platform",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="designs.platform",
                    ),
                ),
                ("problem", models.JSONField()),
                ("problem_hash", models.CharField(db_index=True, max_length=64)),
                ("planning", models.JSONField(default=dict)),
                ("warnings", models.JSONField(default=list)),
                ("part_count", models.PositiveIntegerField(default=0)),
                ("operation_count", models.PositiveIntegerField(default=0)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("design", "number"), name="version_number_unique"),
                    models.CheckConstraint(
                        condition=models.Q(("number", 1), ("parent__isnull", False), _connector="OR"),
                        name="later_version_has_parent",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("effort__in", ["quick", "normal", "thorough"])), name="version_effort_known"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="AuditEvent",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "actor",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("action", models.CharField(max_length=64)),
                ("subject_type", models.CharField(max_length=64)),
                ("subject_id", models.BigIntegerField()),
                ("subject_label", models.TextField()),
                (
                    "design",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="designs.design",
                    ),
                ),
                ("before", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
                ("after", models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["actor", "-id"], name="audit_by_actor"),
                    models.Index(fields=["action", "-id"], name="audit_by_action"),
                    models.Index(fields=["design", "-id"], name="audit_by_design"),
                    models.Index(fields=["subject_type", "subject_id", "-id"], name="audit_by_subject"),
                ],
            },
        ),
        migrations.CreateModel(
            name="OperationType",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "library",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="types",
                        to="designs.library",
                    ),
                ),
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
            ],
            options={
                "ordering": ["place", "id"],
                "constraints": [
                    models.UniqueConstraint(fields=("library", "code"), name="type_code_unique"),
                    models.CheckConstraint(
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
                ],
            },
        ),
        migrations.CreateModel(
            name="Route",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "library",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="routes",
                        to="designs.library",
                    ),
                ),
                ("name", models.TextField()),
            ],
            options={
                "ordering": ["id"],
                "constraints": [models.UniqueConstraint(fields=("library", "name"), name="route_name_unique")],
            },
        ),
        migrations.CreateModel(
            name="Side",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sides",
                        to="designs.partrevision",
                    ),
                ),
                ("name", models.TextField()),
            ],
            options={
                "ordering": ["id"],
                "constraints": [models.UniqueConstraint(fields=("revision", "name"), name="side_name_unique")],
            },
        ),
        migrations.CreateModel(
            name="VersionPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="parts",
                        to="designs.version",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uses", to="designs.partrevision"
                    ),
                ),
                ("id_in_problem", models.TextField()),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("version", "id_in_problem"), name="version_part_id_unique")
                ],
            },
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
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
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="runs",
                        to="designs.version",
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
                ("automatic", models.BooleanField(default=False)),
                (
                    "retry_of",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="retry", to="designs.run"
                    ),
                ),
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
            ],
            options={
                "ordering": ["-id"],
                "indexes": [
                    models.Index(fields=["design", "-id"], name="run_by_design"),
                    models.Index(fields=["version", "-id"], name="run_by_version"),
                    models.Index(fields=["started_by", "-id"], name="run_by_user"),
                    models.Index(fields=["state", "-id"], name="run_by_state"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("state__in", ["queued", "running", "finished", "failed", "cancelled"])),
                        name="run_state_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("status__in", ["optimal", "feasible", "infeasible", "unknown"])),
                        name="run_status_known",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="TypeUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "part",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="type_uses",
                        to="designs.part",
                    ),
                ),
                ("operation", models.TextField()),
                (
                    "type",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="uses", to="designs.operationtype"
                    ),
                ),
                ("taken", models.JSONField()),
            ],
            options={
                "ordering": ["id"],
                "indexes": [models.Index(fields=["type", "taken"], name="use_by_values_taken")],
                "constraints": [models.UniqueConstraint(fields=("part", "operation"), name="operation_has_one_type")],
            },
        ),
        migrations.CreateModel(
            name="RouteStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                ("fixed_depth", models.FloatField(null=True)),
                ("extra_depth", models.FloatField(null=True)),
                ("may_share_module", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("fixed_depth__gte", 0),
                            ("fixed_depth__lte", 1e300),
                            ("extra_depth__gte", 0),
                            ("extra_depth__lte", 1e300),
                        ),
                        name="step_depths_valid",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Orientation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="orientations",
                        to="designs.partrevision",
                    ),
                ),
                ("code", models.TextField()),
                (
                    "vertical",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="designs.side",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [models.UniqueConstraint(fields=("revision", "code"), name="orientation_code_unique")],
            },
        ),
        migrations.CreateModel(
            name="RunStage",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stages",
                        to="designs.run",
                    ),
                ),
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
        migrations.CreateModel(
            name="Variant",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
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
                    "version",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="variants",
                        to="designs.version",
                    ),
                ),
                ("number", models.PositiveIntegerField(help_text="Counts from 1 within the version.")),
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
                    "created_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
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
            ],
            options={
                "ordering": ["sort_key"],
                "indexes": [
                    models.Index(fields=["sort_key"], name="variant_in_order"),
                    models.Index(fields=["design", "sort_key"], name="variant_by_design"),
                    models.Index(fields=["version", "sort_key"], name="variant_by_version"),
                    models.Index(fields=["cost", "id"], name="variant_by_cost"),
                    models.Index(fields=["total_time", "id"], name="variant_by_time"),
                    models.Index(condition=models.Q(("what_if", True)), fields=["sort_key"], name="what_if_in_order"),
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("version", "number"), name="variant_number_unique"),
                    models.UniqueConstraint(fields=("version", "fingerprint"), name="variant_stored_once"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("cost__gte", 0), ("cost__lte", 1e300), ("total_time__gte", 0), ("total_time__lte", 1e300)
                        ),
                        name="variant_figures_finite",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("status", "feasible"),
                            models.Q(
                                ("lower_bound", models.F("cost")), ("lower_bound__isnull", False), ("status", "optimal")
                            ),
                            _connector="OR",
                        ),
                        name="optimal_variant_meets_its_bound",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("what_if", False), ("lower_bound", None), _connector="OR"),
                        name="what_if_has_no_proof",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Operation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="operations",
                        to="designs.partrevision",
                    ),
                ),
                ("code", models.TextField()),
                ("name", models.TextField(blank=True)),
                (
                    "side",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.side"
                    ),
                ),
                ("stroke", models.FloatField()),
                ("feed_min", models.FloatField()),
                ("feed_max", models.FloatField()),
                ("process", models.TextField(blank=True)),
                ("tool", models.TextField(blank=True)),
                ("diameter", models.FloatField(blank=True, null=True)),
                ("orientations", models.ManyToManyField(related_name="+", to="designs.orientation")),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("revision", "code"), name="operation_code_unique"),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("stroke__gte", 0),
                            ("stroke__lte", 1e300),
                            ("feed_min__gte", 0),
                            ("feed_min__lte", 1e300),
                            ("feed_max__gte", 0),
                            ("feed_max__lte", 1e300),
                            ("diameter__gte", 0),
                            ("diameter__lte", 1e300),
                        ),
                        name="operation_figures_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("feed_max__gt", 0), ("feed_min__lte", models.F("feed_max"))),
                        name="operation_feed_is_a_range",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Review",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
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
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reviews", to="designs.version"
                    ),
                ),
                (
                    "variant",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="reviews", to="designs.variant"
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
                    "superseded_by",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="supersedes",
                        to="designs.review",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [
                    models.Index(fields=["design", "-id"], name="review_by_design"),
                    models.Index(fields=["state", "-id"], name="review_by_state"),
                    models.Index(fields=["submitter", "-id"], name="review_by_submitter"),
                ],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state", "approved")),
                        fields=("design",),
                        name="one_approved_variant_per_design",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("state__in", ("open", "approved"))),
                        fields=("variant",),
                        name="one_standing_review_per_variant",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("approvals_needed__gte", 1)), name="review_needs_an_approval"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("state", "open"), ("decided_at__isnull", False), _connector="XOR"),
                        name="decided_review_has_its_time",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("state", "superseded"), ("superseded_by", None), _connector="XOR"),
                        name="superseded_review_says_by_what",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Precedence",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="precedence",
                        to="designs.partrevision",
                    ),
                ),
                (
                    "before",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="designs.operation",
                    ),
                ),
                (
                    "after",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="designs.operation",
                    ),
                ),
                ("may_share_module", models.BooleanField(default=False)),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("before", models.F("after")), _negated=True),
                        name="precedence_of_two_operations",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Rule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="rules", to="designs.partrevision"
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("same_position", "Same position"),
                            ("same_unit", "Same unit"),
                            ("same_module", "Same module"),
                            ("same_spindle", "Same spindle"),
                            ("different_position", "Different position"),
                            ("different_unit", "Different unit"),
                            ("different_module", "Different module"),
                        ],
                        max_length=32,
                    ),
                ),
                ("operations", models.ManyToManyField(related_name="+", to="designs.operation")),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "kind__in",
                                [
                                    "same_position",
                                    "same_unit",
                                    "same_module",
                                    "same_spindle",
                                    "different_position",
                                    "different_unit",
                                    "different_module",
                                ],
                            )
                        ),
                        name="rule_kind_known",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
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
                (
                    "review",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="designs.review",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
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
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(fields=("review", "user", "verdict"), name="decision_once_per_user"),
                    models.UniqueConstraint(
                        condition=models.Q(("verdict", "approved"), _negated=True),
                        fields=("review",),
                        name="one_refusal_per_review",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("verdict__in", ["approved", "rejected", "withdrawn"])), name="verdict_known"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("verdict", "rejected"), _negated=True), ("comment__regex", "\\S"), _connector="OR"
                        ),
                        name="rejection_has_reason",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("is_self_approval", False), ("self_approval_allowed", True), _connector="OR"
                        ),
                        name="self_approval_was_allowed",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                (
                    "review",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="comments", to="designs.review"
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("author_name", models.TextField(help_text="As it was at the time.")),
                ("text", models.TextField()),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("text__regex", "\\S")), name="comment_has_text")
                ],
            },
        ),
        migrations.AddField(
            model_name="part",
            name="latest_revision",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.partrevision"
            ),
        ),
        migrations.AddField(
            model_name="design",
            name="latest_version",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="designs.version"
            ),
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
    ]
