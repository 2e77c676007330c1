"""Forgetting the answers to requests that nobody will send again."""

from typing import Any

from django.dispatch import receiver

from designs import signals
from designs.once.receipts import forget_old_receipts


@receiver(signals.sweep)
def forget_receipts(**_: Any) -> None:
    forget_old_receipts()
