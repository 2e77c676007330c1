"""Every webhook here points at a receiver that the test starts on loopback."""

import json
import re
import socket
from datetime import timedelta
from ipaddress import ip_address
from pathlib import Path

import pytest
from django.db import transaction
from django.db.models.functions import Now
from django.utils import timezone

from designs.common.errors import Conflict
from designs.models import AuditEvent, Mail, Webhook, WebhookDelivery, WebhookEvent
from designs.reviews import deciding
from designs.runs.starting import cancel_run
from designs.webhooks import managing
from designs.webhooks.delivery import PAUSES, deliver_next, forget_old_deliveries
from tests.support.api import Api, paths
from tests.support.machines import finish
from tests.support.peers.authority import Authority
from tests.support.peers.receiver import receiving
from tests.support.product import PATIENCE_SECONDS, eventually

MANUAL = (Path(__file__).parents[3] / "docs" / "api.md").read_text()


@pytest.fixture
def receiver():
    with receiving() as server:
        yield server


@pytest.fixture
def webhook(admin, receiver):
    values = {"name": "ERP", "url": receiver.url, "events": WebhookEvent.values, "allow_private": True}
    return managing.create_webhook(admin, values)


def attempt(delivery):
    """Makes its next attempt now."""
    WebhookDelivery.objects.filter(pk=delivery.pk, state="waiting").update(due_at=Now())
    deliver_next()
    delivery.refresh_from_db()
    return delivery


def is_from_rtm(request, secret):
    """By the manual's own example."""
    example = {}
    exec(re.search(r"```python\n(import hashlib.*?)```", MANUAL, re.DOTALL)[1], example)
    return example["is_from_rtm"](request.headers, request.body, secret)


def test_a_worker_tells_of_runs_and_reviews_after_commit(workers, webhook, receiver, roomy_version, designer, approver):
    best = finish(roomy_version.runs.get(), 12, lower_bound=12).best_variant
    workers.start()
    with transaction.atomic():
        deciding.submit(designer, best, "Never committed.")
        transaction.set_rollback(True)
    deciding.reject(approver, deciding.submit(designer, best), "Too slow.")
    eventually(lambda: WebhookDelivery.objects.filter(state="delivered").count() == 3, "the deliveries")

    run, requested, decided = bodies = [json.loads(request.body) for request in receiver.requests]
    assert [body["event"] for body in bodies] == WebhookEvent.values
    assert (run["run"]["status"], run["run"]["best_variant"], run["version"]["number"]) == ("optimal", best.pk, 1)
    assert (requested["review"]["state"], decided["decision"]["comment"]) == ("open", "Too slow.")
    for request in receiver.requests:
        assert request.path == "/hook?from=rtm"
        assert is_from_rtm(request, webhook.secret) and not is_from_rtm(request, "another secret")


def test_failures_are_retried_ever_later_and_then_given_up(admin, webhook, receiver):
    receiver.answers += [500] * (len(PAUSES) + 1)
    delivery = managing.ping(admin, webhook)
    for pause in PAUSES:
        assert attempt(delivery).due_at - delivery.updated_at == pause
        deliver_next()
    assert (attempt(delivery).state, len(receiver.requests)) == ("failed", len(PAUSES) + 1)

    managing.resend(admin, delivery)
    assert (attempt(delivery).state, [entry["status"] for entry in delivery.log[-2:]]) == ("delivered", [500, 204])
    assert len({request.body for request in receiver.requests}) == 1


def test_a_redirect_is_not_followed(admin, webhook, receiver):
    receiver.answers.append(307)
    delivery = attempt(managing.ping(admin, webhook))
    assert (delivery.state, len(receiver.requests)) == ("waiting", 1)
    assert "redirects are not followed" in delivery.log[0]["error"]


@pytest.mark.parametrize(
    ("answer", "status", "error"),
    [
        ([100, 102, 103, 200], 200, ""),
        ([103, 500], 500, "answered 500"),
        ([103, b""], None, "hung up without an answer"),
        (b"220 mail.example.com ESMTP\r\n", None, "not valid HTTP"),
    ],
)
def test_only_the_final_answer_counts(admin, webhook, receiver, answer, status, error):
    receiver.answers.append(answer)
    delivery = attempt(managing.ping(admin, webhook))
    assert (delivery.state, delivery.log[0]["status"]) == ("waiting" if error else "delivered", status)
    assert error in delivery.log[0]["error"]


def test_a_mail_server_that_hangs_holds_up_no_webhook(workers, admin, webhook, receiver):
    with socket.create_server(("127.0.0.1", 0)) as mute:
        mute.settimeout(PATIENCE_SECONDS)
        Mail.objects.create(recipient=admin, address=admin.email, subject="Stuck", body="Text", due_at=Now())
        workers.start("--queue", "notifications", RTM_SMTP_HOST="127.0.0.1", RTM_SMTP_PORT=str(mute.getsockname()[1]))
        with mute.accept()[0]:
            managing.ping(admin, webhook)
            eventually(lambda: receiver.requests, "the webhook")
            assert Mail.objects.values_list("attempts", "error").get() == (1, "")  # It has not timed out yet.


def test_a_receiver_that_drips_is_cut_off(admin, webhook, receiver, monkeypatch):
    monkeypatch.setattr("designs.webhooks.sending.TIMEOUT_SECONDS", 0.5)
    receiver.answers.append("drip")
    assert attempt(managing.ping(admin, webhook)).log[0]["error"] == "No answer within 0.5 seconds."


def test_the_connection_goes_to_the_checked_address_under_the_hosts_name(admin, webhook, monkeypatch, tmp_path):
    """Only the stand-in knows the name, so a second look-up could not have reached the receiver."""
    monkeypatch.setattr("designs.webhooks.sending.look_up", lambda host: [ip_address("127.0.0.1")])
    authority = Authority(tmp_path)
    with receiving(authority.server_context("receiver.invalid")) as secure:

        def error_at(name):
            Webhook.objects.update(url=f"https://{name}:{secure.server_port}/")
            return attempt(managing.ping(admin, webhook)).log[0]["error"]

        assert "not trusted" in error_at("receiver.invalid")
        monkeypatch.setenv("SSL_CERT_FILE", authority.file)
        assert "not trusted" in error_at("another.invalid")
        assert error_at("receiver.invalid") == ""
    assert [request.headers["Host"] for request in secure.requests] == [f"receiver.invalid:{secure.server_port}"]


def test_the_switch_stops_all_sending(settings, admin, designer, webhook, receiver, version):
    waiting = managing.ping(admin, webhook)
    settings.RTM_WEBHOOKS = False
    cancel_run(designer, version.runs.get())
    assert attempt(waiting).attempts == 0
    assert (WebhookDelivery.objects.last().state, receiver.requests) == ("skipped", [])
    with pytest.raises(Conflict, match="RTM_WEBHOOKS is off"):
        managing.ping(admin, webhook)


def test_only_active_webhooks_hear_of_only_their_events(admin, designer, webhook, variant):
    managing.revise_webhook(admin, webhook, {"events": ["review.decided"]}, base=1)
    review = deciding.submit(designer, variant)
    managing.revise_webhook(admin, webhook, {"active": False}, base=2)
    deciding.withdraw(designer, review)
    assert not WebhookDelivery.objects.exists()


def test_the_log_is_kept_for_thirty_days(admin, webhook):
    old, recent = (attempt(managing.ping(admin, webhook)) for _ in range(2))
    WebhookDelivery.objects.filter(pk=old.pk).update(updated_at=timezone.now() - timedelta(days=31))
    forget_old_deliveries()
    assert list(WebhookDelivery.objects.all()) == [recent]


def test_an_admin_manages_webhooks_through_the_api(api_as, admin, receiver):
    api, values = Api(api_as(admin)), {"name": "ERP", "url": receiver.url, "events": ["run.finished"]}
    assert paths(api.post("webhooks/", 400, **values | {"url": "erp", "name": " "})) == [["url"], ["name"]]
    made = api.post("webhooks/", 201, **values, allow_private=True)
    route = f"webhooks/{made['id']}/"
    seen_later = str([api.get(route), api.rows("webhooks/"), *AuditEvent.objects.values()])
    assert made["secret"] not in seen_later

    secret, delivery = api.post(f"{route}new-secret/")["secret"], api.post(f"{route}ping/", 202)
    deliver_next()
    assert secret != made["secret"] and is_from_rtm(receiver.requests[0], secret)
    assert api.get(f"deliveries/{delivery['id']}/")["log"][0]["status"] == 204
    assert api.post(f"deliveries/{delivery['id']}/resend/", 202)["state"] == "waiting"

    assert api.patch(route, base=1, url=f"{receiver.url}&again")["allow_private"] is True
    assert api.patch(route, base=2, url="https://receiver.invalid/")["allow_private"] is False
    assert api.patch(route, 409, base=2, name="Late")["code"] == "stale"
    api.send("delete", route, 204)
    assert api.rows("deliveries/") == []


def test_a_stale_form_keeps_what_was_typed(pages_as, admin, webhook, receiver):
    managing.revise_webhook(admin, webhook, {"name": "First"}, base=1)
    form = {"name": "<i>Second", "url": receiver.url, "events": ["run.finished"], "allow_private": "on", "base": 1}
    pages, address = pages_as(admin), f"/admin/webhooks/{webhook.pk}/edit/"
    refused = pages.post(address, form)
    assert (refused.status_code, refused.context["form"]["base"].value()) == (409, "2")
    assert "&lt;i&gt;Second" in refused.text
    assert "<i>" not in pages.post(address, form | {"base": 2}, follow=True).text
    assert Webhook.objects.get().name == "<i>Second"
