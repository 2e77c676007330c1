from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from designs.accounts import users
from designs.audit import trail
from designs.reviews import deciding
from tests.support.repository import import_design


def actions(client, **filters):
    return [event.action for event in client.get(reverse("audit-list"), filters).context["stretch"].rows]


def test_the_filters(pages_as, viewer, review, designer, approver):
    deciding.approve(approver, review)
    other = import_design(designer, name="Other covers")
    client, today = pages_as(viewer), timezone.localdate()

    assert actions(client, actor="approver") == ["review.approved"]
    assert actions(client, action="review") == ["review.approved", "review.requested"]
    assert actions(client, action="review.requested", since=today, until=today) == ["review.requested"]
    assert actions(client, design=other.pk) == ["version.saved", "design.created"]
    assert actions(client, q="other COVERS", action="design") == ["design.created"]
    assert actions(client, since=today + timedelta(days=1)) == actions(client, until=today - timedelta(days=1)) == []


@pytest.mark.parametrize(
    "filters",
    [
        {"since": "soon"},
        {"actor": "nobody"},
        {"design": "9" * 30},
        {"q": "\0"},
        {"action": "x"},
        {"until": "0001-01-01"},
    ],
)
def test_a_filter_that_cannot_match_never_shows_everything(filters, pages_as, admin):
    assert actions(pages_as(admin), **filters) == []


def test_accounts_are_for_admins_and_those_concerned(pages_as, admin, viewer, designer):
    users.update_user(admin, designer, roles=["approver"], email="private@example.com")
    for user, may_read in [(admin, True), (designer, True), (viewer, False)]:
        assert ("private@example.com" in pages_as(user).get(reverse("audit-list")).text) == may_read
    assert "User changed" not in pages_as(viewer).get("/").text


def test_paging_neither_skips_nor_repeats_while_others_write(pages_as, admin):
    def read(**where):
        return client.get(reverse("audit-list"), {"action": "note", **where}).context["stretch"]

    client = pages_as(admin)
    written = [trail.record(admin, "note.added", admin) for _ in range(120)][::-1]
    first = read()
    trail.record(admin, "note.added", admin)
    second = read(before=first.older)
    third = read(before=second.older)

    assert first.rows + second.rows + third.rows == written
    assert (first.newer, third.older) == (None, None)
    assert read(after=third.newer).rows == second.rows
