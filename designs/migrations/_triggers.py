"""For migrations that make a table append-only. Django's loader skips modules that start with an underscore."""

from django.db import migrations


def append_only(*tables: str) -> migrations.RunSQL:
    """Refuse every UPDATE and DELETE on the tables, whoever sends it."""
    return migrations.RunSQL(
        [
            f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON {table} "
            "FOR EACH ROW EXECUTE FUNCTION designs_refuse_change()"
            for table in tables
        ],
        [f"DROP TRIGGER append_only ON {table}" for table in tables],
    )
