"""Forgetting the former sort keys that no cursor of the API can still need."""

from typing import Any

from django.dispatch import receiver
from django.utils import timezone

from designs import signals
from designs.models import FormerKey
from designs.models.api import WALK_LIFETIME


@receiver(signals.sweep)
def forget_former_keys(**_: Any) -> None:
    # Twice the lifetime, since a key may have been replaced by a transaction that was long in flight.
    FormerKey.objects.filter(changed_at__lt=timezone.now() - 2 * WALK_LIFETIME).delete()
