from django.db import migrations

from designs.migrations._triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("designs", "0012_retrofits")]

    operations = [append_only("designs_fitcheck", "designs_fitcheckmachine")]
