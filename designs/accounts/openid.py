"""Talking to the OpenID Connect provider: the authorization code flow with PKCE, by Authlib."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from designs.accounts.identities import Claims
from designs.common.errors import ServiceError

logger = logging.getLogger(__name__)


class SignOnFailed(ServiceError):
    status, code, title = 400, "sign_on_failed", "Single sign-on did not work"


def redirect_to_provider(request: HttpRequest, return_url: str) -> HttpResponse:
    with _provider() as provider:
        return provider.authorize_redirect(request, return_url)


def claims_from_provider(request: HttpRequest) -> Claims:
    """Authlib checks state, signature, nonce and expiry; issuer, audience and subject as far as it is told to."""
    with _provider() as provider:
        required = {
            "iss": {"essential": True, "value": provider.server_metadata["issuer"]},
            "aud": {"essential": True, "value": settings.OIDC_CLIENT_ID},
            "sub": {"essential": True},
        }
        token = provider.authorize_access_token(request, claims_options=required)
        if "id_token" not in token:
            raise ValueError("the provider sent no ID token")
        in_token = token["userinfo"]
        fetched = _user_info(provider, token)
        # An address and the word that it is verified must come from the same place.
        with_email = [source for source in (fetched, in_token) if source.get("email")]
        verified = [source for source in with_email if source.get("email_verified") in (True, "true")]
        claimed_email = with_email[0]["email"] if with_email else ""
        return Claims(
            issuer=in_token["iss"],
            subject=str(in_token["sub"]),
            username=fetched.get("preferred_username") or in_token.get("preferred_username") or claimed_email,
            email=verified[0]["email"] if verified else "",
            claimed_email=claimed_email,
        )


def _user_info(provider: Any, token: dict[str, Any]) -> dict[str, Any]:
    """Many providers give name and address only here. The ID token alone says who it is, so this may fail."""
    if not provider.server_metadata.get("userinfo_endpoint"):
        return {}
    try:
        fetched = provider.userinfo(token=token)
    except (OSError, ValueError, TypeError) as error:
        logger.warning("The provider's UserInfo could not be read, so the ID token alone is used: %r", str(error))
        return {}
    if str(fetched.get("sub")) != str(token["userinfo"]["sub"]):
        raise ValueError("UserInfo speaks of another subject than the ID token")
    return fetched


@contextmanager
def _provider() -> Iterator[Any]:
    # Imported here, so that no process pays for them while single sign-on is off.
    from authlib.common.errors import AuthlibBaseError
    from joserfc.errors import JoseError

    from designs.accounts.openid_client import discover

    try:
        yield discover()
    except (AuthlibBaseError, JoseError, OSError, ValueError, KeyError) as error:
        logger.warning("Single sign-on failed: %s %r", type(error).__name__, str(error))
        raise SignOnFailed(
            "The provider could not be reached, or did not confirm who you are. Try again, or sign in with a "
            "password. An admin finds the cause in the server's log."
        ) from error
