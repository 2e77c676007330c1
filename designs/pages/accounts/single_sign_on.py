"""Signing in through an OpenID Connect provider."""

import time
from dataclasses import asdict

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login, logout
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_GET

from designs.accounts import identities, openid
from designs.models import User

CONNECT_WITHIN_SECONDS = 600


def provider_name(request: HttpRequest) -> dict[str, str]:
    """A context processor, for the button on the sign-in page.

    The button leads to RTM_URL under any host name, since the session must be there when the provider sends back.
    """
    return {"single_sign_on_name": settings.OIDC_NAME, "site_url": settings.SITE_URL} if settings.OIDC_ISSUER else {}


@login_not_required
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    _require_provider()
    request.session["after_sign_on"] = request.GET.get("next", "")
    return openid.redirect_to_provider(request, settings.SITE_URL + reverse("provider-return"))


@login_not_required
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    _require_provider()
    claims = openid.claims_from_provider(request)
    if user := identities.user_for(claims, create=settings.OIDC_CREATE_USERS):
        login(request, user, backend="django.contrib.auth.backends.ModelBackend")
        return _onwards(request)
    if request.user.is_authenticated:
        logout(request)  # a session that someone left open is no proof
    request.session["unconnected"] = {"claims": asdict(claims), "until": time.time() + CONNECT_WITHIN_SECONDS}
    messages.info(
        request,
        f"Sign in once with your rtm password to connect your account to {settings.OIDC_NAME}. "
        "If you have no account yet, ask an admin for one.",
    )
    return redirect_to_login(reverse("provider-connect"))


@require_GET
def connect(request: HttpRequest) -> HttpResponse:
    _require_provider()
    assert isinstance(request.user, User)
    waiting = request.session.pop("unconnected", None)
    if waiting and time.time() < waiting["until"]:
        identities.connect(request.user, identities.Claims(**waiting["claims"]))
        messages.success(request, f"From now on you can sign in with {settings.OIDC_NAME}.")
    return _onwards(request)


def _require_provider() -> None:
    if not settings.OIDC_ISSUER:
        raise Http404


def _onwards(request: HttpRequest) -> HttpResponse:
    target = request.session.pop("after_sign_on", "")
    safe = url_has_allowed_host_and_scheme(target, {request.get_host()}, request.is_secure())
    return HttpResponseRedirect(target if safe else reverse("home"))
