import html
import re

import pytest
from django.urls import reverse

from designs.accounts import users
from designs.common.errors import Conflict, NotAllowed
from designs.models import AuditEvent, ReviewPolicy, User
from tests.cast import make_user


def page_of(user, action="detail"):
    return reverse(f"user-{action}", args=[user.pk])


def test_an_admin_adds_a_user_and_gets_a_link_for_them(pages_as, admin):
    given = {"username": "planner", "first_name": "Process planner", "roles": ["designer", "approver"]}
    response = pages_as(admin).post(reverse("user-new"), given)

    added = User.objects.get(username="planner")
    assert (added.roles, added.first_name) == (["approver", "designer"], "Process planner")
    assert not added.has_usable_password()
    assert "/password/set/" in response.text
    assert "no-store" in response["Cache-Control"]


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"username": "ADMIN"}, "already exists"),
        ({"username": "two words"}, "valid username"),
        ({"username": "new", "roles": ["owner"]}, "valid choice"),
        ({"username": "new", "email": "nowhere"}, "valid email"),
        ({"username": "new", "first_name": "x" * 151}, "at most 150"),
    ],
)
def test_a_faulty_user_is_not_added(given, fault, pages_as, admin):
    page = pages_as(admin).post(reverse("user-new"), given).text
    assert fault in page
    assert given["username"] in page
    assert User.objects.count() == 1


def test_a_change_of_roles_is_audited(pages_as, admin, viewer):
    pages_as(admin).post(page_of(viewer), {"roles": ["approver"], "email": viewer.email})
    event = AuditEvent.objects.latest("id")
    assert (event.actor, event.before, event.after) == (admin, {"roles": ["viewer"]}, {"roles": ["approver"]})
    assert User.objects.get(pk=viewer.pk).can_approve


def test_a_page_left_open_does_not_bring_back_a_role(pages_as, admin, approver):
    def save(page):
        base = html.unescape(re.search('name="base" value="(.*?)"', page.text)[1])
        return client.post(page_of(approver), {"roles": ["approver"], "base": base})

    client = pages_as(admin)
    opened = client.get(page_of(approver))
    users.update_user(admin, approver, roles=["viewer"], email="")

    refused = save(opened)
    assert (refused.status_code, User.objects.get(pk=approver.pk).can_approve) == (409, False)
    assert (save(refused).status_code, User.objects.get(pk=approver.pk).can_approve) == (302, True)


def test_deactivating_stops_sessions_and_tokens_until_activated(pages_as, api_as, admin, designer):
    session, script = pages_as(designer), api_as(designer)
    pages_as(admin).post(page_of(designer, "deactivate"))
    assert (session.get("/").status_code, script.get("/api/v1/designs/").status_code) == (302, 401)
    pages_as(admin).post(page_of(designer, "activate"))
    assert script.get("/api/v1/designs/").status_code == 200


def test_the_last_active_admin_stays(pages_as, admin):
    second = make_user("second-admin", "admin")
    users.set_active(admin, second, False)
    with pytest.raises(Conflict, match="last admin"):
        users.set_active(admin, admin, False)
    assert "is the last admin" in pages_as(admin).post(page_of(admin), {"roles": ["designer"]}).text

    users.set_active(admin, second, True)
    assert pages_as(admin).post(page_of(admin), {"roles": ["designer"]}).url == "/"
    with pytest.raises(NotAllowed):
        users.set_active(admin, second, False)


def test_the_users_can_be_searched(pages_as, admin, designer, viewer):
    assert list(pages_as(admin).get(reverse("user-list"), {"q": "DESIGNER@"}).context["page"]) == [designer]


def test_an_admin_sets_the_review_policy(pages_as, admin):
    client, address = pages_as(admin), reverse("review-policy")
    assert "greater than or equal to 1" in client.post(address, {"approvals_needed": 0}).text
    page = client.post(address, {"approvals_needed": 2, "self_approval_allowed": "on"}, follow=True).text

    policy = ReviewPolicy.in_force()
    assert (policy.approvals_needed, policy.self_approval_allowed) == (2, True)
    assert "only 1 who can approve" in page
    assert AuditEvent.objects.latest("id").before == {"approvals_needed": 1, "self_approval_allowed": False}
