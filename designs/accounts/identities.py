"""Finding the user behind a sign-in at an OpenID Connect provider."""

from dataclasses import dataclass

from django.db import transaction

from designs.accounts import roles
from designs.audit import trail
from designs.common.errors import Conflict, Invalid, NotAllowed
from designs.models import Identity, Role, User


@dataclass(frozen=True)
class Claims:
    """What the provider vouches for."""

    issuer: str
    subject: str
    username: str
    email: str
    # Perhaps unverified, so it is never stored. It only hints that the person may have an account already.
    claimed_email: str = ""


@transaction.atomic
def user_for(claims: Claims, *, create: bool) -> User | None:
    """None if the person has to show by password which account is theirs.

    An equal name or email address is never enough: at many providers, people choose both.
    """
    identity = Identity.objects.filter(issuer=claims.issuer, subject=claims.subject).first()
    if identity and not identity.user.is_active:
        raise NotAllowed("Your account is deactivated. An admin can activate it again.")
    if identity:
        return identity.user
    addresses = filter(None, {claims.email, claims.claimed_email})
    if not create or any(User.objects.filter(email__iexact=address).exists() for address in addresses):
        return None
    try:
        user = roles.create_user(None, claims.username, [Role.VIEWER], email=claims.email)
    except Invalid:  # the name is taken, or is not one that rtm accepts
        return None
    connect(user, claims)
    return user


@transaction.atomic
def connect(user: User, claims: Claims) -> None:
    """From now on, this identity signs in as the user."""
    identity, created = Identity.objects.get_or_create(
        issuer=claims.issuer, subject=claims.subject, defaults={"user": user}
    )
    if identity.user != user:
        raise Conflict("This sign-in already belongs to another account.")
    if created:
        trail.record(user, "user.connected", user, after={"issuer": claims.issuer, "subject": claims.subject})
