"""Revoking API tokens. `accounts` issues and checks them."""

from django.db import transaction
from django.utils import timezone

from designs.audit import trail
from designs.common.errors import NotAllowed
from designs.models import ApiToken, User


@transaction.atomic
def revoke_token(user: User, token: ApiToken) -> ApiToken:
    """Doing it twice is harmless."""
    if token.user_id != user.pk:
        raise NotAllowed("You can revoke only your own tokens.")
    token = ApiToken.objects.select_for_update().get(pk=token.pk)
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at", "updated_at"])
        trail.record(user, "token.revoked", token)
    return token
