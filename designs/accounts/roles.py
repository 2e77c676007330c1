"""Users, roles and API tokens. An acting user of None is the command line, which may do anything."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import datetime, timedelta

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from designs.audit import trail
from designs.common.errors import Fault, Invalid, NotAllowed
from designs.common.validation import validate
from designs.models import ApiToken, Role, User

# Noting every single use would turn each read of the API into a write.
LAST_USE_PRECISION = timedelta(minutes=1)


def require_role(user: User, role: str) -> None:
    if not user.has_role(role):
        raise NotAllowed(f"This needs the {role} role. An admin can give it to you.")


@transaction.atomic
def create_user(
    user: User | None, username: str, roles: Iterable[str], password: str | None = None, email: str = ""
) -> User:
    """Without a password, the new user can use tokens but cannot sign in."""
    if user is not None:
        require_role(user, Role.ADMIN)
    created = User(username=username, email=email, roles=sorted({str(role) for role in roles}))
    validate(created, exclude=("password",))
    if password is not None:
        try:
            validate_password(password, created)
        except ValidationError as error:
            raise Invalid(Fault("password", message, ("password",)) for message in error.messages) from error
    created.set_password(password)
    try:
        created.save()
    except IntegrityError as error:
        raise Invalid.at("username", "A user with that name already exists.") from error
    trail.record(user, "user.created", created, after={"roles": created.roles})
    return created


@transaction.atomic
def issue_token(
    user: User | None, owner: User, name: str, *, read_only: bool = False, expires_at: datetime | None = None
) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be had again."""
    if user is not None and user != owner:
        raise NotAllowed("You can make tokens only for yourself.")
    if expires_at is not None and expires_at <= timezone.now():
        raise Invalid.at("expires_at", "The expiry must be in the future.")
    secret = f"rtm_{secrets.token_hex(24)}"
    token = ApiToken(
        user=owner, name=name, prefix=secret[:10], digest=_digest(secret), read_only=read_only, expires_at=expires_at
    )
    validate(token)
    token.save()
    details = {"user": owner.username, "read_only": read_only, "expires_at": expires_at}
    trail.record(user, "token.issued", token, after=details)
    return token, secret


def use_token(secret: str) -> ApiToken | None:
    """The token with this secret, if it is still good; notes its use."""
    token = (
        ApiToken.objects.select_related("user")
        .filter(digest=_digest(secret), revoked_at=None, user__is_active=True)
        .first()
    )
    if token is None or token.is_expired:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        token.last_used_at = now
        token.save(update_fields=["last_used_at"])
    return token


def _digest(secret: str) -> str:
    # The secret is 192 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
