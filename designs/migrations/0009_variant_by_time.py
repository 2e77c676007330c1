from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("designs", "0008_worker_compiling")]

    operations = [
        migrations.AddIndex(
            model_name="variant", index=models.Index(fields=["total_time", "id"], name="variant_by_time")
        ),
    ]
