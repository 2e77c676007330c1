"""Archiving parts, libraries and platforms: they leave the lists and choices, and whatever uses them keeps them."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from designs.accounts.roles import require_role
from designs.audit import trail
from designs.catalogue.locks import lock_catalogue
from designs.common.errors import Conflict
from designs.common.stale import require_unchanged
from designs.models import Library, Part, Platform, Role, User

Entry = Part | Library | Platform


@transaction.atomic
def set_archived(user: User, entry: Entry, archived: bool, *, base: datetime | None = None) -> None:
    """Doing it twice is harmless."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    entry.refresh_from_db()
    if entry.is_archived != archived:
        require_unchanged(entry, base)
        entry.archived_at = timezone.now() if archived else None
        entry.save(update_fields=["archived_at", "updated_at"])
        trail.record(user, f"{entry._meta.model_name}.{'archived' if archived else 'unarchived'}", entry)


def refuse_if_archived(entry: Entry) -> None:
    if entry.is_archived:
        raise Conflict(f"The {entry._meta.model_name} “{entry}” is archived. Bring it back to change it.")
