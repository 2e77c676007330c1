"""What became of the requests that changed something."""

from datetime import timedelta

from django.db import models
from django.db.models.functions import Now

RECEIPT_LIFETIME = timedelta(days=7)


class Receipt(models.Model):
    """Committed together with the change. Made only by `once.receipts`."""

    key = models.CharField(primary_key=True, max_length=64)
    content_digest = models.CharField(max_length=64)
    answer = models.BinaryField(help_text="Encrypted, since it may show a secret. Only the request can open it.")
    created_at = models.DateTimeField(db_default=Now(), db_index=True)
