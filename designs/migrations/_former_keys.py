"""For migrations that let the API order a table by a column that changes. See `designs.api.snapshot_paging`."""

from django.db import migrations

KEEP_FORMER_KEY = migrations.RunSQL(
    [
        """
        CREATE FUNCTION designs_keep_former_key() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE former text;
        BEGIN
            EXECUTE 'SELECT ($1).' || quote_ident(TG_ARGV[0]) || '::text' INTO former USING OLD;
            INSERT INTO designs_formerkey ("table", "column", row_id, value, transaction)
            VALUES (TG_TABLE_NAME, TG_ARGV[0], OLD.id, former, pg_current_xact_id()::text::bigint);
            RETURN NULL;
        END $$
        """
    ],
    ["DROP FUNCTION designs_keep_former_key"],
)


def keep_former_keys(column: str, *tables: str) -> migrations.RunSQL:
    return migrations.RunSQL(
        [
            f"CREATE TRIGGER keep_former_{column} AFTER UPDATE OF {column} ON {table} FOR EACH ROW "
            f"WHEN (OLD.{column} <> NEW.{column}) EXECUTE FUNCTION designs_keep_former_key('{column}')"
            for table in tables
        ],
        [f"DROP TRIGGER keep_former_{column} ON {table}" for table in tables],
    )
