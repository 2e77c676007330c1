import pytest
from django.db import connection
from django.utils import timezone

from designs import signals
from designs.common.errors import Conflict, Invalid, NotAllowed, Stale
from designs.models import AuditEvent, Decision, Design, Review, User
from designs.reviews import deciding
from designs.reviews.history import approved_reviews, possible_approvers, signatures, waiting_for
from designs.variants.storing import store_variant
from tests.cast import make_user
from tests.support.machines import finish, machine
from tests.support.repository import save_again, store_worked_solution
from tests.support.reviews import set_policy, state_of, submit_machine


def test_an_approval_is_bound_to_the_variant_and_its_version(review, approver, variant, version):
    deciding.approve(approver, review, " Fine.\r\nOrder it. ")

    (decision,) = signatures(variant).decisions
    assert (state_of(review), review.decided_at) == ("approved", decision.created_at)
    assert (decision.variant_hash, decision.problem_hash) == (variant.fingerprint, version.problem_hash)
    assert (decision.cost, decision.total_time) == (14, pytest.approx(245.2))
    assert (decision.signed_as, decision.comment) == ("approver", "Fine.\nOrder it.")
    assert (decision.approvals_needed, decision.self_approval_allowed, decision.is_self_approval) == (1, False, False)
    assert approved_reviews([version.design_id]) == {version.design_id: review}
    actions = AuditEvent.objects.filter(subject_type="review").order_by("id").values_list("action", "actor__username")
    assert list(actions) == [("review.requested", "designer"), ("review.approved", "approver")]


def test_nothing_done_later_changes_the_record(roomy_version, designer, approver, admin):
    review = deciding.approve(approver, submit_machine(designer, roomy_version, 12))
    record = list(Review.objects.values()), list(Decision.objects.values())

    finish(roomy_version.runs.get(), 12, lower_bound=12)
    save_again(designer, roomy_version, available_time=900)
    set_policy(admin, 3, self_approval_allowed=True)
    User.objects.filter(pk=approver.pk).update(first_name="Renamed", roles=[], is_active=False)

    assert (list(Review.objects.values()), list(Decision.objects.values())) == record
    review = Review.objects.get()
    assert (review.variant.status, review.decisions.get().status) == ("optimal", "feasible")


def test_a_decision_stores_the_proof_known_at_its_own_time(roomy_version, designer, approver):
    review = submit_machine(designer, roomy_version, 12)
    finish(roomy_version.runs.get(), 12, lower_bound=12)
    review = deciding.approve(approver, review)
    assert (review.status, review.decisions.get().status) == ("feasible", "optimal")


@pytest.mark.parametrize("part", ["submitted", "saved", "changed"])
def test_not_even_an_admin_approves_their_own_until_it_is_allowed(part, roomy_version, designer, admin):
    version = save_again(admin, roomy_version, available_time=900) if part == "saved" else roomy_version
    variant = store_variant(admin if part == "changed" else None, version, machine(12))
    review = deciding.submit(admin if part == "submitted" else designer, variant)

    with pytest.raises(NotAllowed, match=f"You {part}"):
        deciding.approve(admin, review)
    assert (list(waiting_for(admin)), possible_approvers(review)) == ([], [])

    set_policy(admin, self_approval_allowed=True)
    assert (list(waiting_for(admin)), possible_approvers(review)) == ([review], [admin])
    decision = deciding.approve(admin, review).decisions.get()
    assert (decision.is_self_approval, decision.self_approval_allowed) == (True, True)


def test_two_approvals_take_two_people(review, approver, other_approver, admin):
    set_policy(admin, 2)
    assert deciding.approve(approver, review).state == "open"
    assert (list(waiting_for(approver)), list(waiting_for(other_approver))) == ([], [review])
    with pytest.raises(Conflict, match="already approved"):
        deciding.approve(approver, review)
    assert deciding.approve(other_approver, review).state == "approved"


def test_lowering_the_policy_approves_nothing(review, approver, other_approver, admin):
    set_policy(admin, 3)
    deciding.approve(approver, review)
    set_policy(admin, 1)
    assert (state_of(review), review.approvals_needed) == ("open", 1)
    assert deciding.approve(other_approver, review).state == "approved"
    assert [decision.approvals_needed for decision in review.decisions.all()] == [3, 1]


@pytest.mark.parametrize("number", [0, -1, 21])
def test_the_policy_needs_at_least_one_approval(number, admin):
    with pytest.raises(Invalid, match="from 1 to 20"):
        set_policy(admin, number)


def test_an_approver_can_still_reject_after_signing(review, approver, admin):
    set_policy(admin, 2)
    deciding.approve(approver, review)
    assert deciding.reject(approver, review, "I missed the tap.").state == "rejected"


@pytest.mark.parametrize("reason", ["", " \n\t", "a\0b", "x" * 10_001], ids=["none", "blank", "NUL", "long"])
def test_a_rejection_needs_a_reason(reason, review, approver):
    with pytest.raises(Invalid, match="comment"):
        deciding.reject(approver, review, reason)
    assert state_of(review) == "open"


@pytest.mark.parametrize("first", [deciding.approve, deciding.reject, deciding.withdraw])
def test_a_review_ends_once(first, review, admin):
    state = first(admin, review, "First.").state
    for second in (deciding.approve, deciding.reject, deciding.withdraw):
        with pytest.raises(Conflict, match=f"already been {state}"):
            second(admin, review, "Second.")
    assert (state_of(review), review.decisions.count()) == (state, 1)


def test_only_the_submitter_or_an_admin_withdraws(review, designer, other_designer):
    with pytest.raises(NotAllowed):
        deciding.withdraw(other_designer, review)
    assert deciding.withdraw(designer, review).state == "withdrawn"


def test_a_variant_is_submitted_again_only_after_its_review_has_ended(review, variant, designer, approver):
    with pytest.raises(Conflict, match="already in review"):
        deciding.submit(designer, variant)
    deciding.reject(approver, review, "No.")
    again = deciding.approve(approver, deciding.submit(designer, variant))
    assert signatures(variant).review == again
    with pytest.raises(Conflict, match="already approved"):
        deciding.submit(designer, variant)


def test_a_what_if_cannot_be_submitted(version, designer):
    what_if = store_worked_solution(save_again(designer, version, available_time=200), what_if=True)
    with pytest.raises(Invalid, match="what-if"):
        deciding.submit(designer, what_if)


def test_a_newer_approval_supersedes_the_former(roomy_version, designer, approver):
    first = deciding.approve(approver, submit_machine(designer, roomy_version, 14))
    signed_at = first.decided_at
    second = submit_machine(designer, save_again(designer, roomy_version, available_time=900), 12)
    assert state_of(first) == "approved"

    deciding.approve(approver, second)
    assert (state_of(first), first.superseded_by, first.decided_at) == ("superseded", second, signed_at)
    assert approved_reviews([first.design_id]) == {first.design_id: second}
    connection.check_constraints()


def test_an_approver_hears_of_a_version_saved_while_they_read(review, version, designer, approver):
    newer = save_again(designer, version, available_time=900)
    with pytest.raises(Stale):
        deciding.approve(approver, review, latest_version_seen=version.pk)
    assert deciding.approve(approver, review, latest_version_seen=newer.pk).decisions.get().latest_version_number == 2


def test_an_archived_design_takes_no_approval(review, variant, designer, approver):
    Design.objects.update(archived_at=timezone.now())
    assert not waiting_for(approver)
    with pytest.raises(Conflict, match="archived"):
        deciding.approve(approver, review)
    deciding.withdraw(designer, review)
    with pytest.raises(Conflict, match="archived"):
        deciding.submit(designer, variant)


def test_a_role_lost_since_the_request_began_counts(review, approver):
    User.objects.filter(pk=approver.pk).update(roles=[])
    with pytest.raises(NotAllowed):
        deciding.approve(approver, review)


@pytest.mark.parametrize(
    ("damage", "doubt"),
    [
        ("designs_variant SET cost = 13", "its cost is 14, not 13"),
        ("designs_variant SET layout = jsonb_set(layout, '{assignments,0,position}', '1')", "variant does not match"),
        ("designs_variant SET layout = '[]'", "cannot be read"),
        ("designs_version SET problem = jsonb_set(problem, '{machine,positions}', '3')", "problem does not match"),
        ("designs_version SET problem = jsonb_set(problem, '{available_time}', '200')", r"245\.2"),
    ],
)
def test_damaged_data_is_neither_submitted_nor_approved(damage, doubt, review, variant, designer, approver):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")  # no triggers
        cursor.execute(f"UPDATE {damage}")
    with pytest.raises(Conflict, match=doubt):
        deciding.approve(approver, review)
    deciding.withdraw(designer, review)
    with pytest.raises(Conflict, match=doubt):
        deciding.submit(designer, variant)


def test_a_comment_sent_twice_is_kept_once(review, designer):
    named = make_user("planner", "approver")
    User.objects.filter(pk=named.pk).update(first_name="Process planner")
    for user in (designer, designer, named):
        deciding.add_comment(user, review, "Agreed.")
    assert [comment.author_name for comment in review.comments.all()] == ["designer", "Process planner (planner)"]


def test_signals_are_part_of_the_transaction(variant, designer, approver):
    heard = []

    def listen(review, decision=None, **_):
        heard.append((review.state, decision and decision.verdict))
        if decision:
            raise RuntimeError

    signals.review_requested.connect(listen)
    signals.review_decided.connect(listen)
    try:
        review = deciding.submit(designer, variant)
        with pytest.raises(RuntimeError):
            deciding.approve(approver, review)
    finally:
        signals.review_requested.disconnect(listen)
        signals.review_decided.disconnect(listen)
    assert heard == [("open", None), ("approved", "approved")]
    assert (state_of(review), review.decisions.count()) == ("open", 0)
