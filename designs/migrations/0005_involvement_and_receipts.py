"""Who had a hand in a variant, which approvals count, and the receipts of requests."""

import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models

from designs.migrations._involvement import INVOLVEMENT_GUARDS
from designs.migrations._triggers import append_only

FIRST_EDITORS = """
INSERT INTO designs_varianteditor (variant_id, user_id)
SELECT id, created_by_id FROM designs_variant WHERE created_by_id IS NOT NULL
"""
# Lowering the policy used to leave an open review asking for one more approval than it had.
FOLLOW_THE_POLICY = """
UPDATE designs_review SET approvals_needed = policy.approvals_needed, updated_at = now()
FROM designs_reviewpolicy policy WHERE state = 'open' AND designs_review.approvals_needed <> policy.approvals_needed
"""


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0004_physical_limits"),
    ]

    operations = [
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("key", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content_digest", models.CharField(max_length=64)),
                (
                    "answer",
                    models.BinaryField(
                        help_text="Encrypted, since it may show a secret. Only the request can open it."
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(db_default=django.db.models.functions.datetime.Now(), db_index=True),
                ),
            ],
        ),
        migrations.CreateModel(
            name="VariantEditor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.RemoveConstraint(
            model_name="decision",
            name="decision_once_per_user",
        ),
        migrations.AddField(
            model_name="decision",
            name="is_confirmation",
            field=models.BooleanField(
                db_default=False,
                default=False,
                help_text="Ends a review that has its approvals, by one who gave one of them.",
            ),
        ),
        migrations.AddField(
            model_name="decision",
            name="lapsed",
            field=models.JSONField(
                db_default={},
                default=dict,
                help_text="By id, the earlier approvals that did not count at the time, and why.",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="password_links_made",
            field=models.PositiveIntegerField(db_default=0, default=0, help_text="Only the last one works."),
        ),
        migrations.AddField(
            model_name="variant",
            name="hand_pins",
            field=models.JSONField(help_text="The pins that would hold the changes by hand that led to it.", null=True),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.UniqueConstraint(
                fields=("review", "user", "verdict", "is_confirmation"), name="decision_once_per_user"
            ),
        ),
        migrations.AddField(
            model_name="varianteditor",
            name="user",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="varianteditor",
            name="variant",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="editors",
                to="designs.variant",
            ),
        ),
        migrations.AddConstraint(
            model_name="varianteditor",
            constraint=models.UniqueConstraint(fields=("variant", "user"), name="variant_editor_once"),
        ),
        append_only("designs_varianteditor"),
        *INVOLVEMENT_GUARDS,
        migrations.RunSQL([FIRST_EDITORS, FOLLOW_THE_POLICY], migrations.RunSQL.noop),
    ]
