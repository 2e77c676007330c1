from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("designs", "0008_worker_compiling")]

    operations = [
        migrations.AddIndex("typeuse", models.Index(fields=["type", "taken"], name="use_by_values_taken")),
        # For the API's `ordering=total_time` and `what_if=true`.
        migrations.RunSQL(
            "CREATE INDEX variant_by_time ON designs_variant (total_time, id)", "DROP INDEX variant_by_time"
        ),
        migrations.RunSQL(
            "CREATE INDEX what_if_in_order ON designs_variant (sort_key) WHERE what_if", "DROP INDEX what_if_in_order"
        ),
    ]
