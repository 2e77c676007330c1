"""What the models cannot say: the triggers that keep records from changing, and those that keep former sort keys."""

from django.db import migrations

from designs.migrations._former_keys import KEEP_FORMER_KEY, keep_former_keys
from designs.migrations._review_guards import REVIEW_GUARDS
from designs.migrations._triggers import append_only

REFUSE_CHANGE = """
CREATE FUNCTION designs_refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'Rows of % cannot be changed or deleted.', TG_TABLE_NAME USING ERRCODE = 'restrict_violation';
END $$
"""
FREEZE_VARIANTS = (
    "CREATE TRIGGER frozen BEFORE DELETE OR UPDATE OF id, design_id, version_id, number, run_id, created_by_id, "
    "created_at, layout, fingerprint, what_if, cost, total_time, available_time, position_count, turret_count, "
    "spindle_head_count ON designs_variant FOR EACH ROW EXECUTE FUNCTION designs_refuse_change()"
)
APPEND_ONLY = [
    "designs_auditevent", "designs_comment", "designs_decision", "designs_operation", "designs_operation_orientations",
    "designs_orientation", "designs_partrevision", "designs_precedence", "designs_rule", "designs_rule_operations",
    "designs_side", "designs_version", "designs_versionpart",
]  # fmt: skip
NAMED = ["designs_design", "designs_library", "designs_platform", "designs_webhook"]
OTHERS_THAT_CHANGE = [
    "designs_apitoken", "designs_part", "designs_review", "designs_run", "designs_user", "designs_variant",
    "designs_webhookdelivery",
]  # fmt: skip


class Migration(migrations.Migration):
    dependencies = [("designs", "0001_initial")]

    operations = [
        migrations.RunSQL([REFUSE_CHANGE], "DROP FUNCTION designs_refuse_change"),
        append_only(*APPEND_ONLY),
        migrations.RunSQL(FREEZE_VARIANTS, "DROP TRIGGER frozen ON designs_variant"),
        *REVIEW_GUARDS,
        KEEP_FORMER_KEY,
        keep_former_keys("code", "designs_part"),
        keep_former_keys("name", *NAMED),
        keep_former_keys("updated_at", *NAMED, *OTHERS_THAT_CHANGE),
        # Counting a request must not wait for the disk.
        migrations.RunSQL("ALTER TABLE designs_requestcount SET UNLOGGED", migrations.RunSQL.noop),
    ]
