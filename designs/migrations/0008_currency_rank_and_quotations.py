"""The currency of platforms and versions, the order of variants of equal cost, and customers' copies."""

import django.db.models.deletion
import django.db.models.expressions
from django.conf import settings
from django.db import migrations, models

from designs.migrations._former_keys import keep_former_keys
from designs.migrations._triggers import append_only


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0007_row_keys_and_former_links"),
    ]

    operations = [
        migrations.CreateModel(
            name="Quotation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("created_at", models.DateTimeField(auto_now_add=True, db_index=True)),
                ("updated_at", models.DateTimeField(auto_now=True, db_index=True)),
                ("customer", models.CharField(blank=True, max_length=200)),
                ("price", models.DecimalField(decimal_places=2, max_digits=15)),
                ("currency", models.CharField(max_length=20)),
                ("assumptions", models.TextField(blank=True, max_length=5000)),
                ("exclusions", models.TextField(blank=True, max_length=5000)),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.AlterModelOptions(
            name="variant",
            options={"ordering": ["rank"]},
        ),
        migrations.RemoveIndex(
            model_name="variant",
            name="variant_in_order",
        ),
        migrations.RemoveIndex(
            model_name="variant",
            name="variant_by_design",
        ),
        migrations.RemoveIndex(
            model_name="variant",
            name="variant_by_version",
        ),
        migrations.RemoveIndex(
            model_name="variant",
            name="what_if_in_order",
        ),
        migrations.AddField(
            model_name="platform",
            name="cost_scale",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="platform",
            name="currency",
            field=models.CharField(blank=True, default="", max_length=20),
        ),
        migrations.AddField(
            model_name="variant",
            name="rank",
            field=models.GeneratedField(
                db_persist=True,
                expression=django.db.models.expressions.RawSQL(
                    "encode(int8send(~version_id) || float8send(abs(cost)::numeric::float8) || boolsend(outclassed) || float8send(abs(total_time)) || int4send(number), 'hex')",
                    [],
                    output_field=models.TextField(),
                ),
                help_text="Unique; sorts by newest version and lowest cost, then the outclassed last, then the faster first.",
                output_field=models.TextField(db_collation="C"),
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="cost_scale",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.AddField(
            model_name="version",
            name="currency",
            field=models.CharField(blank=True, default="", max_length=20),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["rank"], name="variant_ranked"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["design", "rank"], name="variant_ranked_in_design"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(fields=["version", "rank"], name="variant_ranked_in_version"),
        ),
        migrations.AddIndex(
            model_name="variant",
            index=models.Index(condition=models.Q(("what_if", True)), fields=["rank"], name="what_if_ranked"),
        ),
        migrations.AddField(
            model_name="quotation",
            name="author",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
            ),
        ),
        migrations.AddField(
            model_name="quotation",
            name="variant",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="quotations", to="designs.variant"
            ),
        ),
        migrations.AddConstraint(
            model_name="quotation",
            constraint=models.CheckConstraint(condition=models.Q(("price__gt", 0)), name="quotation_has_price"),
        ),
        append_only("designs_quotation"),
        keep_former_keys("rank", "designs_variant"),
    ]
