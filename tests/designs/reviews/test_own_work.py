"""The ways round the policy, each closed."""

import pytest

from designs.accounts import users
from designs.common.errors import Conflict, NotAllowed, Stale
from designs.models import AuditEvent, Variant
from designs.reports.tables import REVIEWS
from designs.reviews import deciding
from designs.reviews.history import possible_approvers, signatures, waiting_for
from designs.variants.storing import store_variant
from designs.variants.trials import Move, keep_changes
from designs.versions.editing import fork_version, restore_version
from tests.cast import make_user
from tests.designs.reviews.test_review_guards import close, refusal, sign
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design, save_again
from tests.support.reviews import set_policy, state_of, submit_machine

TAP_ALONE = [Move("A-tap", 3, 1)]


@pytest.fixture
def lead(db):
    return make_user("lead", "designer", "approver")


def assert_own_work(user, review, reason):
    with pytest.raises(NotAllowed, match=reason):
        deciding.approve(user, review)
    assert review not in waiting_for(user)
    assert user not in possible_approvers(review)
    assert "whether it is a self-approval" in refusal(lambda: sign(review, user))


@pytest.mark.parametrize("saved_again", [False, True])
def test_submitting_withdrawing_and_letting_a_colleague_submit(saved_again, lead, designer, roomy_version):
    deciding.withdraw(lead, submit_machine(lead, roomy_version, 12))
    version = save_again(designer, roomy_version, available_time=900) if saved_again else roomy_version
    assert_own_work(lead, submit_machine(designer, version, 12), "submitted this machine before")
    assert deciding.approve(lead, submit_machine(designer, version, 14)).state == "approved"


@pytest.mark.parametrize("way", ["save", "restore", "fork", "import"])
def test_letting_a_colleague_save_the_same_problem(way, lead, designer):
    own = import_design(lead, roomy_covers()).latest_version
    copy = {
        "save": lambda: save_again(designer, own),
        "restore": lambda: restore_version(designer, own, base=save_again(designer, own, available_time=900)),
        "fork": lambda: fork_version(designer, own, "Another name"),
        "import": lambda: import_design(designer, own.problem, name="Another name").latest_version,
    }[way]()
    assert_own_work(lead, submit_machine(designer, copy, 12), "saved an earlier version with the same content")


def test_a_problem_that_a_colleague_changed_or_saved_first_is_theirs(lead, designer, pages_as):
    changed = save_again(designer, import_design(lead, roomy_covers()).latest_version, available_time=900)
    review = submit_machine(designer, changed, 12)
    fork_version(lead, changed, "To try things out")
    assert "Earlier versions of this design were saved by lead" in pages_as(lead).get(review.get_absolute_url()).text
    assert deciding.approve(lead, review).state == "approved"


def test_keeping_what_a_colleague_has_kept_changes_nothing_but_counts(lead, designer, roomy_version, api_as):
    found = store_variant(None, roomy_version, machine(14))
    review = deciding.submit(designer, keep_changes(designer, found, TAP_ALONE, label="First"))
    before = list(Variant.objects.values())

    body = {"changes": [{"operation": "A-tap", "position": 3, "module": 1}], "label": "Mine"}
    answer = api_as(lead).post(f"/api/v1/variants/{found.pk}/keep/", body, content_type="application/json").json()
    assert (answer["id"], answer["is_new"], answer["label"]) == (review.variant_id, False, "First")
    assert "already variant 2" in answer["notice"]
    assert list(Variant.objects.values()) == before
    assert AuditEvent.objects.get(action="variant.kept_again").actor == lead
    assert_own_work(lead, review, "changed this variant by hand")


def test_neither_a_hand_nor_a_run_relabels_a_reviewed_variant(review, version, other_designer):
    for user in (other_designer, None):
        variant = store_variant(user, version, review.variant.load_design(), label="Another label")
        assert (variant.label, variant.origin, variant.created_by) == ("", "search", None)


def test_a_change_on_top_of_a_change_is_the_work_of_both(lead, designer, roomy_version):
    first = keep_changes(lead, store_variant(None, roomy_version, machine(14)), TAP_ALONE)
    second = keep_changes(designer, first, [Move("A-chamfer", 3, 1, insert=True)])
    assert_own_work(lead, deciding.submit(designer, second), "changed this variant by hand")


@pytest.mark.parametrize("loss", ["was deactivated", "lost the approver role", "had a hand"])
def test_a_signature_lapses_on_an_open_review(loss, lead, roomy_version, designer, approver, other_approver, admin):
    set_policy(admin, 2, self_approval_allowed=True)
    review = submit_machine(lead if loss == "had a hand" else designer, roomy_version, 12)
    deciding.approve(lead, review)
    if loss == "was deactivated":
        users.set_active(admin, lead, False)
    elif loss == "lost the approver role":
        users.update_user(admin, lead, roles=["designer"], email="")
    set_policy(admin, 2)

    assert "decisions say" in refusal(lambda: close(review, sign(review, approver, approvals_needed=2)))
    review = deciding.approve(approver, review)
    assert (review.state, review.approval_count) == ("open", 1)
    assert deciding.approve(other_approver, review).state == "approved"

    # The finished record stays as it is, whoever comes back or leaves.
    users.update_user(admin, users.set_active(admin, lead, True), roles=["approver"], email="")
    users.set_active(admin, approver, False)
    assert (state_of(review), review.approval_count) == ("approved", 2)
    assert f"not counted: the signer {loss}" in signatures(review.variant).steps[1].what


def test_a_signer_confirms_a_review_that_a_lowered_policy_has_completed(review, approver, admin, api_as):
    set_policy(admin, 2)
    deciding.approve(approver, review)
    set_policy(admin, 1)
    assert (state_of(review), review.approval_count, review.approvals_needed) == ("open", 1, 1)
    assert (list(waiting_for(approver)), possible_approvers(review)) == ([review], [admin, approver])

    review = deciding.approve(approver, review)
    assert (review.state, review.approval_count) == ("approved", 1)
    signed = [(str(decision), decision.approvals_needed) for decision in review.decisions.all()]
    assert signed == [("Approved by approver", 2), ("Confirmed by approver", 1)]
    assert api_as(admin).get(f"/api/v1/reports/{REVIEWS.name}/").json()["results"][0]["approved_by"] == "approver"


def test_raising_the_policy_again_leaves_nothing_to_confirm(review, approver, admin):
    set_policy(admin, 2)
    deciding.approve(approver, review)
    set_policy(admin, 1)
    set_policy(admin, 2)
    with pytest.raises(Conflict, match="already approved"):
        deciding.approve(approver, review)


def test_nobody_supersedes_an_approval_that_they_have_not_seen(roomy_version, designer, approver, other_approver):
    mine, theirs = (submit_machine(designer, roomy_version, cost) for cost in (12, 14))
    deciding.approve(other_approver, theirs, approved_variant_seen=0)
    with pytest.raises(Stale, match="Another variant"):
        deciding.approve(approver, mine, approved_variant_seen=0)
    assert deciding.approve(approver, mine, approved_variant_seen=theirs.variant_id).state == "approved"


def test_the_report_has_every_review_of_its_variant(roomy_version, designer, approver):
    deciding.reject(approver, submit_machine(designer, roomy_version, 12), "Too slow.")
    deciding.approve(approver, submit_machine(designer, roomy_version, 12))
    deciding.approve(approver, submit_machine(designer, roomy_version, 14))
    steps = signatures(submit_machine(designer, roomy_version, 12).variant).steps
    told = "Submitted, Rejected, Submitted again, Approved, Superseded, Submitted again, Not decided"
    assert (", ".join(step.what for step in steps), steps[1].comment) == (told, "Too slow.")


def test_saving_again_does_not_hide_a_rejection(roomy_version, designer, approver, pages_as):
    deciding.reject(approver, submit_machine(designer, roomy_version, 12), "Too slow.")
    again = submit_machine(designer, fork_version(designer, roomy_version, "A fresh start"), 12)
    assert "Too slow." in pages_as(approver).get(again.get_absolute_url()).text
