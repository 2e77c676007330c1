"""What webhooks are told. Each receiver runs inside the transaction of the change."""

from typing import Any

from django.conf import settings
from django.dispatch import receiver

from designs import signals
from designs.models import Decision, Review, Run, Webhook, WebhookEvent
from designs.webhooks.delivery import queue

# The lock is shared, and keeps the deletion of a webhook at this moment from making the change itself fail.
LISTENERS = "SELECT * FROM designs_webhook WHERE active AND %s = ANY(events) ORDER BY id FOR KEY SHARE"
RUN_KEYS = ("state", "status", "best_cost", "lower_bound", "error")
REVIEW_KEYS = ("state", "cost", "total_time", "note")


@receiver(signals.run_ended)
def tell_of_run(run: Run, **_: Any) -> None:
    if webhooks := _listeners(WebhookEvent.RUN_FINISHED):
        facts = _facts(run, RUN_KEYS) | {"best_variant": run.best_variant_id}
        queue(webhooks, WebhookEvent.RUN_FINISHED, _whereabouts(run) | {"run": facts})


@receiver(signals.review_requested)
def tell_of_request(review: Review, **_: Any) -> None:
    if webhooks := _listeners(WebhookEvent.REVIEW_REQUESTED):
        queue(webhooks, WebhookEvent.REVIEW_REQUESTED, _review(review))


@receiver(signals.review_decided)
def tell_of_decision(review: Review, decision: Decision, **_: Any) -> None:
    if webhooks := _listeners(WebhookEvent.REVIEW_DECIDED):
        said = {"verdict": decision.verdict, "comment": decision.comment, "signed_as": decision.signed_as}
        queue(webhooks, WebhookEvent.REVIEW_DECIDED, _review(review) | {"decision": said})


def _listeners(event: WebhookEvent) -> list[Webhook]:
    return list(Webhook.objects.raw(LISTENERS, [event.value]))


def _whereabouts(subject: Run | Review) -> dict[str, Any]:
    return {
        "design": {"id": subject.design_id, "name": subject.design.name},
        "version": {
            "id": subject.version_id,
            "number": subject.version.number,
            "is_retrofit": subject.version.is_retrofit,
        },
    }


def _review(review: Review) -> dict[str, Any]:
    facts = _facts(review, REVIEW_KEYS) | {"variant": review.variant_id, "submitter": review.submitter_name}
    return _whereabouts(review) | {"review": facts}


def _facts(subject: Run | Review, keys: tuple[str, ...]) -> dict[str, Any]:
    page = settings.SITE_URL + subject.get_absolute_url()
    return {"id": subject.pk, "url": page} | {key: getattr(subject, key) for key in keys}
