"""The hole that an operation type widens, from which its loads follow."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("designs", "0005_involvement_and_receipts"),
    ]

    operations = [
        migrations.AddField(
            model_name="operationtype",
            name="starting_hole",
            field=models.FloatField(null=True),
        ),
        migrations.AddConstraint(
            model_name="operationtype",
            constraint=models.CheckConstraint(
                condition=models.Q(("starting_hole__gte", 0), ("starting_hole__lte", 1e300)),
                name="type_starting_hole_valid",
            ),
        ),
    ]
