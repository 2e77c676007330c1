"""Changing users. A username never changes, and a user is never deleted, since the record names them."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db import transaction

from designs.accounts import roles as accounts
from designs.accounts.authority import lock_authority, locked_user
from designs.accounts.passwords import require_password
from designs.audit import trail
from designs.common.errors import Conflict
from designs.common.stale import require_unchanged
from designs.common.validation import validate
from designs.models import Role, User


@transaction.atomic
def add_user(
    user: User, username: str, roles: Iterable[str], *, email: str = "", first_name: str = "", last_name: str = ""
) -> User:
    """Without a password: they choose their own, through `passwords.issue_link`."""
    lock_authority(user)
    created = accounts.create_user(user, username, roles, email=email)
    return _change(user, created, "user.changed", {"first_name": first_name, "last_name": last_name})


@transaction.atomic
def update_user(
    user: User,
    subject: User,
    *,
    roles: Iterable[str],
    email: str,
    first_name: str = "",
    last_name: str = "",
    base: datetime | None = None,
) -> User:
    """`base` is the `updated_at` that the admin saw. If it has changed since, this raises `Stale`."""
    lock_authority(user)
    subject = locked_user(subject)
    require_unchanged(subject, base)
    values = {"roles": sorted(set(map(str, roles))), "email": email, "first_name": first_name, "last_name": last_name}
    return _change(user, subject, "user.changed", values)


@transaction.atomic
def set_active(user: User, subject: User, active: bool, *, base: datetime | None = None) -> User:
    """A deactivated user's sessions, tokens and password links stop working at once."""
    lock_authority(user)
    action = "user.activated" if active else "user.deactivated"
    subject = locked_user(subject)
    if subject.is_active != active:
        require_unchanged(subject, base)
    return _change(user, subject, action, {"is_active": active})


@transaction.atomic
def update_profile(
    user: User,
    *,
    email: str,
    first_name: str = "",
    last_name: str = "",
    password: str = "",
    base: datetime | None = None,
) -> User:
    """Whoever sets the address can reset the password, so a new address takes the current password."""
    user = locked_user(user)
    require_unchanged(user, base)
    if email != user.email and user.has_usable_password():
        require_password(user, password, "password")
    return _change(user, user, "user.changed", {"email": email, "first_name": first_name, "last_name": last_name})


def _change(user: User, subject: User, action: str, values: dict[str, Any]) -> User:
    after = {name: value for name, value in values.items() if value != getattr(subject, name)}
    if not after:
        return subject
    before, was_admin = {name: getattr(subject, name) for name in after}, subject.is_admin
    for name, value in after.items():
        setattr(subject, name, value)
    validate(subject, exclude=("password",))
    other_admins = User.objects.filter(is_active=True, roles__contains=[Role.ADMIN]).exclude(pk=subject.pk)
    if was_admin and not subject.is_admin and not other_admins.exists():
        raise Conflict(f"{subject} is the last admin. Make someone else an admin first.")
    subject.save(update_fields=[*after, "updated_at"])
    trail.record(user, action, subject, before=before, after=after)
    return subject
