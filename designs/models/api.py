"""The API's own bookkeeping. Neither table is part of a backup."""

from datetime import timedelta

from django.db import models
from django.db.models.functions import Now

# A trigger on each table keeps the former values of these, where the API can order by them.
CHANGING_KEYS = frozenset({"name", "code", "updated_at", "rank"})
WALK_LIFETIME = timedelta(hours=24)


class FormerKey(models.Model):
    """What a column held before a transaction changed it, so that a walk through a list can keep its order."""

    table = models.TextField()
    column = models.TextField()
    row_id = models.BigIntegerField(db_index=True)
    value = models.TextField()
    transaction = models.BigIntegerField()
    changed_at = models.DateTimeField(db_default=Now(), db_index=True)

    class Meta:
        indexes = [models.Index(fields=["table", "column", "transaction"], name="former_key_by_transaction")]


class RequestCount(models.Model):
    """The requests of one user and kind in the minute from `since`, over all web processes."""

    key = models.TextField(primary_key=True)
    since = models.DateTimeField()
    count = models.BigIntegerField()
