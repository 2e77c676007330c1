from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("designs", "0007_uploads")]

    operations = [
        migrations.AddField(
            model_name="worker",
            name="compiling",
            field=models.BooleanField(db_default=False, help_text="The solver's inner loops, at its first start."),
        ),
    ]
