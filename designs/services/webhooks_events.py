"""What webhooks are told. Each receiver runs inside the transaction of the change."""

from typing import Any

from django.conf import settings
from django.dispatch import receiver

from designs import signals
from designs.models import Decision, Review, Run, Webhook, WebhookEvent
from designs.services import webhooks_delivery

# The lock is shared, and keeps the deletion of a webhook at this moment from making the change itself fail.
LISTENERS = "SELECT * FROM designs_webhook WHERE active AND %s = ANY(events) ORDER BY id FOR KEY SHARE"
RUN_KEYS = ("state", "status", "best_cost", "lower_bound", "error")
REVIEW_KEYS = ("state", "cost", "total_time", "note")


@receiver(signals.run_ended)
def tell_of_run(run: Run, **_: Any) -> None:
    _tell(WebhookEvent.RUN_FINISHED, run, {"run": _facts(run, RUN_KEYS) | {"best_variant": run.best_variant_id}})


@receiver(signals.review_requested)
def tell_of_request(review: Review, **_: Any) -> None:
    _tell(WebhookEvent.REVIEW_REQUESTED, review, _review(review))


@receiver(signals.review_decided)
def tell_of_decision(review: Review, decision: Decision, **_: Any) -> None:
    said = {"verdict": decision.verdict, "comment": decision.comment, "signed_as": decision.signed_as}
    _tell(WebhookEvent.REVIEW_DECIDED, review, _review(review) | {"decision": said})


def _tell(event: str, subject: Run | Review, details: dict[str, Any]) -> None:
    if webhooks := list(Webhook.objects.raw(LISTENERS, [str(event)])):
        design = {"id": subject.design_id, "name": subject.design.name}
        version = {"id": subject.version_id, "number": subject.version.number}
        webhooks_delivery.queue(webhooks, event, {"design": design, "version": version, **details})


def _review(review: Review) -> dict[str, Any]:
    return {"review": _facts(review, REVIEW_KEYS) | {"variant": review.variant_id, "submitter": review.submitter_name}}


def _facts(subject: Run | Review, keys: tuple[str, ...]) -> dict[str, Any]:
    page = settings.SITE_URL + subject.get_absolute_url()
    return {"id": subject.pk, "url": page} | {key: getattr(subject, key) for key in keys}
