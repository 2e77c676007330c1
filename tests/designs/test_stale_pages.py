"""What was asked for on an outdated view is refused. The editors' own checks are tested with them."""

import html
import re

import pytest
from django.urls import reverse
from django.utils import timezone

from designs.catalogue.starters import add_starter_platform
from designs.models import AuditEvent, ReviewPolicy, Webhook
from tests.support.catalogue import holes_library, part_from_library
from tests.support.repository import save_again
from tests.support.reviews import set_policy

# The subject, the page with the form, the form's route, its entries, and the API's method and route.
ACTIONS = [
    ("design", "design-rename", "design-archive", {}, "post", "design-archive"),
    ("part", "part-detail", "part-archive", {}, "post", "part-archive"),
    ("library", "library-detail", "library-archive", {}, "post", "library-archive"),
    ("platform", "platform-detail", "platform-archive", {}, "post", "platform-archive"),
    ("user", "user-detail", "user-deactivate", {}, "post", "user-deactivate"),
    ("webhook", "webhook-edit", "webhook-new-secret", {}, "post", "webhook-new-secret"),
    ("webhook", "webhook-edit", "webhook-delete", {}, "delete", "webhook-detail"),
    ("admin", "account", "account", {"first_name": "Ada", "email": "admin@example.com"}, "patch", "account"),
]


@pytest.fixture
def subjects(design, designer, viewer, admin):
    library = holes_library(designer)
    return {
        "design": design,
        "part": part_from_library(designer, library),
        "library": library,
        "platform": add_starter_platform(designer),
        "user": viewer,
        "admin": admin,
        "webhook": Webhook.objects.create(name="ERP", url="https://hook.invalid/", events=["run.finished"], secret="s"),
    }


def base_on(page, action):
    return {"base": html.unescape(re.search(rf'{action}.*?name="base" value="(.*?)"', page.text, re.S)[1])}


def test_an_action_on_what_has_changed_since_is_refused(subjects, pages_as, api_as, admin):
    pages, api = pages_as(admin), api_as(admin)
    for name, page_route, route, entries, method, api_route in ACTIONS:
        subject = subjects[name]
        key = [] if name == "admin" else [subject.pk]
        page, action = reverse(page_route, args=key), reverse(route, args=key)
        old = base_on(pages.get(page), f'action="{action}"')
        type(subject).objects.filter(pk=subject.pk).update(updated_at=timezone.now())
        events = AuditEvent.objects.count()

        assert "has changed since you read it" in pages.post(action, entries | old).text, route
        address = reverse(f"api:{api_route}", args=key, query={} if method == "patch" else old)
        refused = getattr(api, method)(address, entries | old, content_type="application/json")
        assert (refused.json()["code"], AuditEvent.objects.count()) == ("stale", events), route

        pages.post(action, entries | base_on(pages.get(page), f'action="{action}"'))
        assert AuditEvent.objects.count() == events + 1, route


def test_the_policy_has_a_base_which_the_api_may_leave_out(api_as, admin):
    def put(approvals, **more):
        body = {"approvals_needed": approvals, "self_approval_allowed": False, **more}
        return client.put(address, body, content_type="application/json").status_code

    client, address = api_as(admin), reverse("api:review-policy")
    old = client.get(address).json()
    set_policy(admin, 3)
    assert (put(1, base=old), ReviewPolicy.in_force().approvals_needed) == (409, 3)
    assert (put(2, base=client.get(address).json()), put(1)) == (200, 200)


def test_a_submitter_hears_of_a_newer_version(pages_as, api_as, variant, version, designer):
    client = pages_as(designer)
    page = client.get(reverse("review-submit", args=[variant.pk]))
    action = html.unescape(re.search(r'action="(/variants/.*?)"', page.text)[1])
    save_again(designer, version, available_time=900)
    refused = client.post(action, {"note": "My note."})
    assert (refused.status_code, "My note." in refused.text, "no longer the latest" in refused.text) == (
        409,
        True,
        True,
    )
    body = {"variant": variant.pk, "latest_version": version.pk}
    assert api_as(designer).post("/api/v1/reviews/", body, content_type="application/json").json()["code"] == "stale"
