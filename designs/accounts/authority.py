"""One lock keeps changes to roles and to the review policy apart from each other, and from decisions."""

import zlib

from django.db import connection

from designs.accounts.roles import require_role
from designs.models import Role, User

AUTHORITY_LOCK = zlib.crc32(b"rtm authority")


def hold_authority(user: User) -> User:
    """The user as they are now. No role or policy changes until the transaction ends. Take before a design's lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock_shared(%s)", [AUTHORITY_LOCK])
    current = User.objects.get(pk=user.pk)
    require_role(current, Role.VIEWER)
    return current


def lock_authority(admin: User) -> None:
    """For changing roles or the policy. Of two admins who remove each other, the second is no longer one."""
    require_role(admin, Role.ADMIN)
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [AUTHORITY_LOCK])
    require_role(User.objects.get(pk=admin.pk), Role.ADMIN)


def locked_user(user: User) -> User:
    """As they are now, for a change to their own row."""
    return User.objects.select_for_update(no_key=True).get(pk=user.pk)
