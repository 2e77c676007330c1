import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import escape

from designs.accounts import users
from designs.models import Design, User
from designs.reviews import deciding
from tests.support.repository import import_design, save_again, store_worked_solution
from tests.support.reviews import set_policy, state_of, submit_machine

MARKUP = '</textarea>"><script>alert(1)</script>'


def act(client, review, step, comment="", query=""):
    return client.post(reverse(f"review-{step}", args=[review.pk]) + query, {"comment": comment})


def test_who_comes_second_is_told_and_keeps_their_text(pages_as, review, other_designer, approver, other_approver):
    late = pages_as(other_designer).post(reverse("review-submit", args=[review.variant_id]), {"note": "My note."})
    assert (late.status_code, "My note." in late.text) == (409, True)

    deciding.approve(approver, review)
    late = act(pages_as(other_approver), review, "reject", "A long reason.")
    assert late.status_code == 409
    assert "Your rejection was not recorded" in late.text
    assert "A long reason.</textarea>" in late.text


def test_reviewers_are_told_of_a_newer_version(pages_as, review, version, designer, approver):
    client = pages_as(approver)
    assert "no longer the latest" not in client.get(review.get_absolute_url()).text
    newer = save_again(designer, version, "More time", available_time=900)

    refused = act(client, review, "approve", query=f"?seen={version.pk}")
    assert (refused.status_code, state_of(review)) == (409, "open")
    assert "Version 1 is no longer the latest" in refused.text
    assert f"?seen={newer.pk}" in refused.text
    assert "Older version" in client.get("/").text


def test_superseding_is_announced_and_shown(pages_as, roomy_version, designer, approver):
    client = pages_as(approver)
    first = deciding.approve(approver, submit_machine(designer, roomy_version, 12))
    second = submit_machine(designer, roomy_version, 14)
    before = client.get(second.get_absolute_url()).text
    assert "Approving this variant supersedes" in before
    assert "has a cheaper machine" in before

    deciding.approve(approver, second)
    assert "This approval no longer holds" in client.get(first.get_absolute_url()).text
    assert "This superseded the approval" in client.get(second.get_absolute_url()).text


def test_the_page_says_when_too_few_can_approve(pages_as, review, designer):
    assert "Too few people can approve" in pages_as(designer).get(review.get_absolute_url()).text


def test_a_self_approval_stays_marked(pages_as, variant, admin):
    set_policy(admin, self_approval_allowed=True)
    review = deciding.approve(admin, deciding.submit(admin, variant))
    set_policy(admin)
    assert "Self-approval, allowed by an admin" in pages_as(admin).get(review.get_absolute_url()).text


def test_the_home_page_is_each_users_own(pages_as, review, designer, approver):
    def shown(user):
        context = pages_as(user).get("/").context
        return [list(context[name]) for name in ("waiting", "submitted", "runs")]

    assert shown(approver) == [[review], [], []]
    assert shown(designer) == [[], [review], [review.version.runs.get()]]
    assert "Review requested" in pages_as(approver).get("/").text


def test_the_list_filters(pages_as, review, roomy_version, designer, approver):
    def listed(**query):
        return pages_as(approver).get(reverse("review-list"), query).context["stretch"].rows

    approved = deciding.approve(approver, submit_machine(designer, roomy_version, 12))
    assert listed() == listed(q="COVERS") == [approved, review]
    assert listed(show="waiting") == listed(show="open") == listed(design=review.design_id) == [review]
    assert listed(show="mine") == listed(q="valve") == []


def test_markup_stays_text(pages_as, variant, version, designer, approver, admin):
    Design.objects.update(name=MARKUP)
    users.update_user(admin, approver, roles=["approver"], email="", first_name=MARKUP)
    User.objects.update(last_name=MARKUP)
    review = deciding.submit(designer, variant, MARKUP)
    deciding.add_comment(approver, review, MARKUP)
    save_again(designer, version, MARKUP, available_time=900)
    client = pages_as(admin)
    pages = [client.get(review.get_absolute_url()), act(pages_as(designer), review, "approve", MARKUP)]
    pages += [client.get(reverse(name), {"q": MARKUP}) for name in ("home", "review-list", "audit-list", "user-list")]
    deciding.reject(approver, review, MARKUP)
    pages += [
        client.get(review.get_absolute_url()),
        client.get(reverse("review-submit", args=[variant.pk])),
        client.get(reverse("user-detail", args=[approver.pk])),
        client.get(reverse("account")),
        client.get(reverse("audit-list"), {"action": MARKUP, "actor": MARKUP, "since": MARKUP}),
    ]
    for page in pages:
        assert escape(MARKUP) in page.text
        assert "<script>alert" not in page.text


@pytest.mark.parametrize("address", ["/", "/reviews/", "/audit/", "/api/v1/reviews/"])
def test_the_queries_do_not_grow_with_the_rows(address, pages_as, designer, approver, admin):
    def queries_with_more(count):
        for _ in range(count):
            variant = store_worked_solution(import_design(designer).latest_version)
            deciding.approve(approver, deciding.submit(designer, variant))
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        return len(queries)

    client = pages_as(admin)
    set_policy(admin, 2)
    assert queries_with_more(1) == queries_with_more(2)
