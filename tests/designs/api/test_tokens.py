from datetime import timedelta

import pytest
from django.utils import timezone

from designs.accounts.roles import issue_token
from designs.common.errors import NotAllowed
from designs.models import ApiToken, AuditEvent, User
from tests.support.repository import as_upload, two_covers


def test_the_secret_is_not_stored_and_its_use_is_noted(client, viewer):
    _, secret = issue_token(viewer, viewer, "nightly export")
    assert secret not in str([*ApiToken.objects.values(), *AuditEvent.objects.values()])
    assert client.get("/api/v1/designs/", headers={"Authorization": f"Token {secret}"}).status_code == 200
    assert ApiToken.objects.get().last_used_at is not None


@pytest.mark.parametrize(
    "spoil",
    [
        lambda: ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1)),
        lambda: ApiToken.objects.update(revoked_at=timezone.now()),
        lambda: User.objects.update(is_active=False),
    ],
    ids=["expired", "revoked", "user deactivated"],
)
def test_a_spoilt_token_is_refused(api_as, viewer, spoil):
    api = api_as(viewer)
    spoil()
    response = api.get("/api/v1/designs/")
    assert (response.status_code, response.json()["code"]) == (401, "not_authenticated")


def test_a_read_only_token_reads_and_does_not_write(api_as, admin):
    api = api_as(admin, read_only=True)
    assert api.get("/api/v1/designs/").status_code == 200
    assert api.post("/api/v1/designs/import/", {"file": as_upload(two_covers())}).status_code == 403


def test_nobody_makes_a_token_for_another(admin, approver):
    with pytest.raises(NotAllowed):
        issue_token(admin, approver, "not mine")


def test_a_token_is_shown_once_and_revoked_in_the_browser(pages_as, client, viewer, admin):
    pages = pages_as(viewer)
    made = pages.post("/account/tokens/", {"name": "<b>export</b>", "days": 30, "read_only": "on"})
    secret, token = made.context["secret"], ApiToken.objects.get()
    assert secret in made.text and "<b>export" not in made.text and "no-store" in made["Cache-Control"]
    assert token.read_only and 29 <= (token.expires_at - timezone.now()).days <= 30
    assert secret not in pages.get("/account/tokens/").text

    assert pages_as(admin).post(f"/account/tokens/{token.pk}/revoke/").status_code == 404
    assert client.get("/api/v1/account/", headers={"Authorization": f"Token {secret}"}).json()["username"] == "viewer"
    assert "Revoked" in pages.post(f"/account/tokens/{token.pk}/revoke/", follow=True).text
    assert client.get("/api/v1/account/", headers={"Authorization": f"Token {secret}"}).status_code == 401


def test_a_token_revokes_itself_and_makes_no_other(api_of, api, viewer):
    [own] = api.ids("tokens/")
    api_of(viewer).post(f"tokens/{own}/revoke/", 404)
    api.post("tokens/", 405, name="Another")
    api.post(f"tokens/{own}/revoke/")
    api.get("tokens/", 401)
