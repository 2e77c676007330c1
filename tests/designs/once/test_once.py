"""Requests that arrive twice."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.http import HttpResponse
from django.urls import reverse
from django.utils import timezone

from designs.common.errors import Invalid
from designs.models import AuditEvent, Design, Receipt, Upload, Webhook
from designs.once import receipts
from designs.versions.locks import lock_design
from designs.versions.saving import create_design
from tests.cast import PASSWORD
from tests.designs.reviews.test_racing_decisions import blocked_connections
from tests.support.product import eventually
from tests.support.repository import as_upload, save_again, two_covers

HOOK = {"name": "ERP", "url": "https://hook.invalid/", "events": ["run.finished"]}


def shown(client):
    """The token of a page that is loaded now."""
    return {"csrfmiddlewaretoken": re.search(r'csrfmiddlewaretoken" value="(\w+)', client.get("/account/").text)[1]}


def keyed(client, address, key="k1", **data):
    return client.post(address, data, content_type="application/json", headers={"Idempotency-Key": key})


def test_a_form_sent_again_shows_its_result_and_does_nothing(pages_as, version, review, admin):
    client, latest = pages_as(admin), save_again(admin, version, available_time=900)
    webhook = Webhook.objects.create(**HOOK, secret="s")
    for address, data in [
        (reverse("version-restore", args=[version.pk]), {"base": latest.pk}),
        (reverse("version-fork", args=[version.pk]), {"name": "A fork"}),
        (reverse("token-list"), {"name": "nightly", "days": 30}),
        (reverse("webhook-new"), HOOK),
        (reverse("webhook-new-secret", args=[webhook.pk]), {}),
        (reverse("webhook-delete", args=[webhook.pk]), {}),
        (reverse("user-new"), {"username": "newcomer"}),
        (reverse("review-reject", args=[review.pk]), {"comment": "No."}),
        (reverse("review-submit", args=[review.variant_id]), {}),
    ]:
        form, events = data | shown(client), AuditEvent.objects.count()
        first = client.post(address, form)
        assert events < (events := AuditEvent.objects.count()), address
        second = client.post(address, form)
        assert AuditEvent.objects.count() == events, address
        assert (second.status_code, second.content) == (first.status_code, first.content), address
        assert second.get("Location") == first.get("Location"), address


def test_a_repeat_keeps_the_message_and_says_that_it_is_one(pages_as, version, designer):
    client, latest = pages_as(designer), save_again(designer, version, available_time=900)
    form = {"base": latest.pk} | shown(client)
    client.post(reverse("version-restore", args=[version.pk]), form)
    page = client.post(reverse("version-restore", args=[version.pk]), form, follow=True).text
    assert (page.count("Saved as version 3."), page.count("not done a second time")) == (1, 1)


def test_another_page_other_entries_or_another_user_is_a_new_request(pages_as, version, designer, other_designer):
    client, address = pages_as(designer), reverse("version-fork", args=[version.pk])
    form = {"name": "A fork"} | shown(client)
    client.post(address, form)
    client.post(address, form | {"name": "Another"})
    client.post(address, form | shown(client))
    pages_as(other_designer).post(address, form)
    assert Design.objects.count() == 5


def test_a_file_counts_by_its_content(pages_as, designer):
    client = pages_as(designer)
    form = shown(client)
    for time in (300, 300, 400):
        client.post(reverse("design-import"), form | {"file": as_upload(two_covers() | {"available_time": time})})
    assert [b": 400" in bytes(upload.content) for upload in Upload.objects.order_by("pk")] == [False, True]


def test_what_a_service_took_back_leaves_no_receipt(designer):
    def show_the_form_again():
        with suppress(Invalid), transaction.atomic():
            create_design(designer, "Half made")
            raise Invalid.at("parts", "are missing")
        return HttpResponse()

    receipts.do_once("a key", "", show_the_form_again)
    assert not Receipt.objects.exists()


def test_a_double_click_on_change_password_leaves_one_signed_in(pages_as, designer):
    client, new = pages_as(designer), "another-long-password"
    form = {"current_password": PASSWORD, "new_password": new, "repeated": new} | shown(client)
    session = client.cookies["rtm_session"].value
    client.post(reverse("password-change"), form)
    client.cookies["rtm_session"] = session  # The first answer never arrived.
    assert "Your password is changed" in client.post(reverse("password-change"), form, follow=True).text
    assert client.cookies["rtm_session"]["httponly"]


def test_the_change_and_its_receipt_stand_or_fall_together(pages_as, version, designer, monkeypatch):
    client = pages_as(designer)
    client.raise_request_exception = False
    monkeypatch.setattr("designs.pages.versions.history.redirect", lambda _: 1 / 0)
    failed = client.post(reverse("version-fork", args=[version.pk]), {"name": "A fork"} | shown(client))
    assert (failed.status_code, Design.objects.count()) == (500, 1)


def test_no_secret_can_be_read_from_a_receipt_and_old_ones_go(pages_as, designer):
    client = pages_as(designer)
    page = client.post(reverse("token-list"), {"name": "nightly", "days": 30} | shown(client))
    assert page.context["secret"].encode() not in bytes(Receipt.objects.get().answer)
    for days, left in [(6, 1), (8, 0)]:
        Receipt.objects.update(created_at=timezone.now() - timedelta(days=days))
        receipts.forget_old_receipts()
        assert Receipt.objects.count() == left


@pytest.mark.django_db(transaction=True)
def test_the_second_click_waits_for_the_first(pages_as, version, designer):
    client, latest = pages_as(designer), save_again(designer, version, available_time=900)
    form = {"base": latest.pk} | shown(client)

    def click():
        try:
            return client.post(reverse("version-restore", args=[version.pk]), form).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool, transaction.atomic():
        lock_design(version.design_id)
        clicks = [pool.submit(click) for _ in range(2)]
        eventually(lambda: blocked_connections() == 2, "both clicks to wait")
    assert ([click.result() for click in clicks], version.design.versions.count()) == ([302, 302], 3)


def test_the_api_does_a_request_with_a_key_once(api_as, version, designer, other_designer):
    client, address = api_as(designer), f"/api/v1/versions/{version.pk}/fork/"
    assert keyed(client, address, name="").status_code == 400  # which does not use the key up
    first, second = (keyed(client, address, name="A fork") for _ in range(2))
    assert (second.status_code, second.json(), Design.objects.count()) == (201, first.json(), 2)
    assert (first.get("Idempotent-Replayed"), second["Idempotent-Replayed"]) == (None, "true")

    assert "used for another request" in keyed(client, address, name="Another").json()["detail"]
    assert keyed(client, address, key="x" * 201, name="Another").status_code == 400
    assert keyed(api_as(designer, read_only=True), address, name="A fork").status_code == 403
    assert keyed(api_as(other_designer), address, name="A fork").json()["id"] != first.json()["id"]


def test_the_api_takes_a_key_with_a_file(api_as, designer):
    client, headers = api_as(designer), {"Idempotency-Key": "k1"}
    sent = [client.post("/api/v1/designs/import/", {"file": as_upload(two_covers())}, headers=headers) for _ in "12"]
    assert [answer.json()["id"] for answer in sent] == [Design.objects.get().pk] * 2


def test_a_key_does_not_lift_the_limit_on_password_attempts(api_as, designer):
    client, guess = api_as(designer), {"current_password": "wrong", "new_password": "another-long-password"}
    answers = [keyed(client, reverse("api:password-change"), **guess).status_code for _ in range(11)]
    assert answers == [400] * 10 + [429]
