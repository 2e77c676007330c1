"""What `rtm up` puts into an empty repository."""

import secrets

from designs.accounts import roles
from designs.catalogue import starters
from designs.imports import demo
from designs.models import Design, Part, Role, User

FIRST_ADMIN = "admin"


def create_first_admin() -> str | None:
    """The new admin's password, or None if there is no need for one."""
    if User.objects.filter(roles__contains=[Role.ADMIN]) or User.objects.filter(username__iexact=FIRST_ADMIN):
        return None
    password = secrets.token_urlsafe(15)
    roles.create_user(None, FIRST_ADMIN, [Role.ADMIN], password=password)
    return password


def load_starters() -> None:
    if admin := _first_admin():
        starters.add_missing_starters(admin)


def load_demo_if_empty() -> None:
    admin = _first_admin()
    if admin and not Design.objects.exists() and not Part.objects.exists():
        demo.load_demo(admin)


def _first_admin() -> User | None:
    return User.objects.filter(roles__contains=[Role.ADMIN], is_active=True).order_by("pk").first()
