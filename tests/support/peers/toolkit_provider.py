"""Django OAuth Toolkit as an OpenID Connect provider over TLS on loopback. It shares no OAuth code with rtm.

Run it with a server's certificate file, the client's id and secret, and the redirect address. It prints its issuer,
and takes every visitor for its one user.
"""

import ssl
import sys
from wsgiref.simple_server import make_server

import django
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.urls import include, path
from jwcrypto.jwk import JWK

PERSON = {"preferred_username": "newcomer", "email": "newcomer@example.com", "email_verified": True}
APPS = ["auth", "contenttypes", "oauth2_provider"]
certificate, client_id, client_secret, redirect_address = sys.argv[1:]


def signed_in(get_response):
    def handle(request):
        request.user = user
        return get_response(request)

    return handle


settings.configure(
    SECRET_KEY="synthetic",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    INSTALLED_APPS=["django.contrib.auth", "django.contrib.contenttypes", "oauth2_provider"],
    MIGRATION_MODULES=dict.fromkeys(APPS),
    MIDDLEWARE=[f"{__name__}.signed_in"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    OAUTH2_PROVIDER={
        "OIDC_ENABLED": True,
        "OIDC_RSA_PRIVATE_KEY": JWK.generate(kty="RSA", size=2048).export_to_pem(True, None).decode(),
        "SCOPES": dict.fromkeys(["openid", "profile", "email"], ""),
        "OAUTH2_VALIDATOR_CLASS": f"{__name__}.Validator",
    },
)
django.setup()

from django.contrib.auth.models import User  # noqa: E402
from oauth2_provider.models import Application  # noqa: E402
from oauth2_provider.oauth2_validators import OAuth2Validator  # noqa: E402


class Validator(OAuth2Validator):
    def get_userinfo_claims(self, request):
        """Only here, and not in the ID token, as the standard has it for this flow."""
        return super().get_userinfo_claims(request) | PERSON


urlpatterns = [path("o/", include("oauth2_provider.urls"))]
call_command("migrate", run_syncdb=True, verbosity=0)
user = User.objects.create()
Application.objects.create(
    client_id=client_id,
    client_secret=client_secret,
    redirect_uris=redirect_address,
    client_type="confidential",
    authorization_grant_type="authorization-code",
    algorithm="RS256",
    skip_authorization=True,
)
application = get_wsgi_application()
server = make_server("127.0.0.1", 0, lambda request, start: application(request | {"wsgi.url_scheme": "https"}, start))
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain(certificate)
server.socket = tls.wrap_socket(server.socket, server_side=True)
print(f"https://127.0.0.1:{server.server_port}/o", flush=True)
server.serve_forever()
