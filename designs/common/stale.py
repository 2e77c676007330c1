"""Refusing a change that was asked for on an outdated view of its subject."""

from datetime import datetime
from typing import Protocol

from designs.common.errors import Stale


class Changeable(Protocol):
    @property
    def updated_at(self) -> datetime: ...


def require_unchanged(current: Changeable, base: datetime | None) -> None:
    """Call with the row locked. `base` is the `updated_at` that the user saw, if they said so."""
    if base not in (None, current.updated_at):
        raise Stale(f"“{current}” has changed since you read it. Nothing was saved.")
