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

TIMEOUT_SECONDS = 10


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
        claims = token["userinfo"]
        email = claims.get("email") or ""
        return Claims(
            issuer=claims["iss"],
            subject=str(claims["sub"]),
            username=claims.get("preferred_username") or email,
            email=email if claims.get("email_verified", True) in (True, "true") else "",
        )


@contextmanager
def _provider() -> Iterator[Any]:
    # Imported here, so that no process pays for them while single sign-on is off.
    from authlib.common.errors import AuthlibBaseError
    from authlib.integrations.django_client import OAuth
    from joserfc.errors import JoseError

    provider = OAuth().register(
        "provider",
        client_id=settings.OIDC_CLIENT_ID,
        client_secret=settings.OIDC_CLIENT_SECRET or None,
        server_metadata_url=f"{settings.OIDC_ISSUER}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_SECONDS,
        },
    )
    try:
        issuer = provider.load_server_metadata()["issuer"]
        if issuer.rstrip("/") != settings.OIDC_ISSUER:
            raise ValueError(f"the provider calls itself {issuer}, which is not RTM_OIDC_ISSUER")
        yield provider
    except (AuthlibBaseError, JoseError, OSError, ValueError, KeyError) as error:
        logger.warning("Single sign-on failed: %s %r", type(error).__name__, str(error))
        raise SignOnFailed(
            "The provider could not be reached, or did not confirm who you are. Try again, or sign in with a "
            "password. An admin finds the cause in the server's log."
        ) from error
