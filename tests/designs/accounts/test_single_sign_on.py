from urllib.parse import parse_qsl, urlsplit

import pytest
from django.contrib.auth import get_user
from django.urls import reverse

from designs.models import AuditEvent, Identity, User
from tests.cast import PASSWORD
from tests.support.peers.openid_provider import CLIENT_ID, CLIENT_SECRET, Provider, new_key


@pytest.fixture
def provider(settings, db, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    provider = Provider()
    settings.OIDC_ISSUER = provider.issuer
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT_ID, CLIENT_SECRET
    settings.OIDC_CREATE_USERS = True
    yield provider
    provider.stop()


def way_back(client, provider, target=""):
    there = client.get(reverse("provider-start"), {"next": target})["Location"]
    return provider.authorize(dict(parse_qsl(urlsplit(there).query)))


def sign_on(client, provider, target=""):
    return client.get(way_back(client, provider, target))


def test_it_is_off_by_default(client, db):
    assert reverse("provider-start") not in client.get(reverse("sign-in")).text
    assert client.get(reverse("provider-start")).status_code == 404


def test_a_newcomer_becomes_a_viewer_without_a_password(client, provider):
    assert sign_on(client, provider, "/designs/")["Location"] == "/designs/"
    user = get_user(client)
    assert (user.username, user.email, user.roles) == ("newcomer", "newcomer@example.com", ["viewer"])
    assert not user.has_usable_password()
    assert AuditEvent.objects.filter(action="user.connected", actor=user).exists()


def test_a_new_name_at_the_provider_is_the_same_user(client, provider):
    sign_on(client, provider)
    client.logout()
    provider.claims["preferred_username"] = "renamed"
    sign_on(client, provider)
    assert get_user(client) == User.objects.get()


def test_the_way_back_comes_from_the_settings_under_any_host_name(client, provider, settings):
    settings.SITE_URL = "https://rtm.example.com"
    assert way_back(client, provider).startswith("https://rtm.example.com/sign-in/provider/return/?")
    assert 'href="https://rtm.example.com/sign-in/provider/' in client.get(reverse("sign-in")).text


def test_the_secret_is_sent_as_the_provider_asks_unless_the_admin_knows_better(client, provider, settings, caplog):
    provider.authentication = "client_secret_post"
    assert sign_on(client, provider).status_code == 302
    settings.OIDC_CLIENT_AUTH = "basic"
    assert sign_on(client, provider).status_code == 400

    settings.OIDC_CLIENT_AUTH, provider.authentication = "auto", "tls_client_auth"
    assert client.get(reverse("provider-start")).status_code == 400
    assert "takes no client secret" in caplog.text


@pytest.mark.parametrize(
    ("in_token", "fetched", "stored"),
    [
        ({"email": "a@example.com"}, {}, ""),
        ({"email": "a@example.com", "email_verified": "false"}, {}, ""),
        ({"email": "a@example.com", "email_verified": "true"}, {}, "a@example.com"),
        ({}, {"email": "b@example.com", "email_verified": True}, "b@example.com"),
        ({"email": "a@example.com", "email_verified": True}, {"email": "b@example.com"}, "a@example.com"),
        ({"email": "a@example.com"}, {"email_verified": True}, ""),
    ],
)
def test_only_a_verified_address_is_stored(client, provider, in_token, fetched, stored):
    provider.claims = {"sub": "4711"} | in_token
    provider.user_info = {"sub": "4711", "preferred_username": "fetched"} | fetched
    sign_on(client, provider)
    assert User.objects.values_list("username", "email").get() == ("fetched", stored)


@pytest.mark.parametrize("subject", [{"sub": "someone else"}, {}])
def test_user_info_of_another_subject_is_refused(client, provider, subject):
    provider.user_info = subject | {"preferred_username": "other"}
    assert sign_on(client, provider).status_code == 400
    assert not User.objects.exists()


def test_no_account_is_made_unless_that_is_switched_on(client, provider, settings):
    settings.OIDC_CREATE_USERS = False
    assert sign_on(client, provider)["Location"].startswith(reverse("sign-in"))
    assert not User.objects.exists()


@pytest.mark.parametrize(
    "claim",
    [
        {"preferred_username": "Admin"},
        {"email": "ADMIN@example.com"},
        {"email": "admin@example.com", "email_verified": False},
    ],
)
def test_an_equal_name_or_address_does_not_open_an_account(client, provider, admin, claim):
    provider.claims |= claim
    sign_on(client, provider)
    assert not get_user(client).is_authenticated
    assert not Identity.objects.exists()


def test_an_open_session_is_not_connected(provider, admin, pages_as, settings):
    settings.OIDC_CREATE_USERS = False
    client = pages_as(admin)
    sign_on(client, provider)
    client.get(reverse("provider-connect"))
    assert not Identity.objects.exists()


def test_a_deactivated_user_stays_out(client, provider):
    sign_on(client, provider)
    client.logout()
    User.objects.update(is_active=False)
    assert sign_on(client, provider).status_code == 403


@pytest.mark.parametrize(
    "claim",
    [{"iss": "http://127.0.0.1/other"}, {"aud": "other", "azp": CLIENT_ID}, {"nonce": "old"}, {"exp": 1}, {"sub": ""}],
    ids=lambda claim: next(iter(claim)),
)
def test_a_token_with_a_wrong_claim_is_refused(client, provider, claim):
    provider.claims |= claim
    assert sign_on(client, provider).status_code == 400
    assert not User.objects.exists()


def test_a_token_with_a_wrong_signature_is_refused(client, provider):
    provider.signing_key = new_key()
    assert sign_on(client, provider).status_code == 400


def test_an_answer_meant_for_another_browser_is_refused(client, provider):
    answer = way_back(client, provider)
    client.cookies.clear()
    assert client.get(answer).status_code == 400


def test_a_wrong_client_secret_is_logged_without_the_secret(client, provider, settings, caplog):
    settings.OIDC_CLIENT_SECRET = "mistyped-secret"
    assert sign_on(client, provider).status_code == 400
    assert "invalid_grant" in caplog.text
    assert "mistyped-secret" not in caplog.text


def test_a_provider_that_is_down_is_explained(client, provider):
    provider.stop()
    response = client.get(reverse("provider-start"))
    assert (response.status_code, "could not be reached" in response.text) == (400, True)


def test_it_never_leads_on_to_another_site(client, provider):
    assert sign_on(client, provider, "https://elsewhere.example/")["Location"] == reverse("home")


def test_a_user_connects_by_password_once_and_then_signs_in_with_one_click(
    live_server, page, provider, designer, settings
):
    settings.SITE_URL = live_server.url
    provider.claims["preferred_username"] = "designer"
    page.goto(live_server.url)
    page.get_by_role("link", name="Sign in with single sign-on").click()
    page.get_by_text("Sign in once with your rtm password").wait_for()
    page.get_by_label("Username").fill("designer")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_text("From now on you can sign in").wait_for()

    page.context.clear_cookies()
    page.goto(live_server.url)
    page.get_by_role("link", name="Sign in with single sign-on").click()
    page.wait_for_url(lambda url: "sign-in" not in url and url.startswith(live_server.url))
    assert Identity.objects.get().user == designer
