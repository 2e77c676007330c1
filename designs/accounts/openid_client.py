"""Authlib's client, put right where it departs from the standards or from the rest of rtm."""

import base64
import ssl
from typing import Any
from urllib.parse import quote_plus

from authlib.integrations.django_client import DjangoIntegration, DjangoOAuth2App
from authlib.integrations.requests_client import OAuth2Session
from django.conf import settings
from requests.adapters import HTTPAdapter

TIMEOUT_SECONDS = 10
BASIC, POST = "client_secret_basic", "client_secret_post"


class SystemTrust(HTTPAdapter):
    """Adds the system's authorities, or those in SSL_CERT_FILE, to the ones that requests brings."""

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": ssl.create_default_context()}


class Session(OAuth2Session):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.mount("https://", SystemTrust())
        self.register_client_auth_method((BASIC, _basic_authentication))


class Client(DjangoOAuth2App):
    client_cls = Session


def discover() -> Client:
    """The client for the provider in the settings, as that describes itself."""
    client = Client(
        DjangoIntegration("provider"),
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
    metadata = client.load_server_metadata()
    if metadata["issuer"].rstrip("/") != settings.OIDC_ISSUER:
        raise ValueError(f"the provider calls itself {metadata['issuer']}, which is not RTM_OIDC_ISSUER")
    offered = metadata.get("token_endpoint_auth_methods_supported") or [BASIC]  # the standard's default
    client.client_kwargs["token_endpoint_auth_method"] = _authentication_method(offered)
    return client


def _authentication_method(offered: list[str]) -> str:
    if not settings.OIDC_CLIENT_SECRET:
        return "none"
    if settings.OIDC_CLIENT_AUTH != "auto":
        return {"basic": BASIC, "post": POST}[settings.OIDC_CLIENT_AUTH]
    for method in (BASIC, POST):
        if method in offered:
            return method
    raise ValueError(f"the provider takes no client secret, only: {', '.join(offered)}")


def _basic_authentication(client: Any, method: str, uri: str, headers: dict[str, str], body: str) -> tuple[Any, ...]:
    """RFC 6749, 2.3.1: both halves are form-encoded first. Authlib sends them raw."""
    credentials = f"{quote_plus(client.client_id)}:{quote_plus(client.client_secret)}"
    headers["Authorization"] = f"Basic {base64.b64encode(credentials.encode()).decode()}"
    return uri, headers, body
