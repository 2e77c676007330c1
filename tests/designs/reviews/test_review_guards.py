"""What the database refuses by itself, when a script or a faulty service writes to it."""

import pytest
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from designs.models import AuditEvent, Comment, Decision, Review, ReviewPolicy
from designs.reviews import deciding
from designs.reviews.evidence import evidence_of
from tests.support.repository import import_design, save_again, store_worked_solution
from tests.support.reviews import set_policy, submit_machine


def refusal(write, *arguments, **values):
    with pytest.raises(IntegrityError) as caught, transaction.atomic():
        write(*arguments, **values)
        connection.check_constraints()
    return str(caught.value)


def row(review):
    return Review.objects.filter(pk=review.pk)


def sign(review, user, **changes):
    values = {"verdict": "approved", "approvals_needed": 1, "self_approval_allowed": False, "is_self_approval": False}
    values |= evidence_of(review.variant) | changes
    return Decision.objects.create(review=review, user=user, signed_as="x", latest_version_number=1, **values)


def close(review, decision):
    row(review).update(state=decision.verdict, decided_at=decision.created_at)


def test_a_review_must_match_its_variant(variant, version, designer):
    def create(of=variant, **changes):
        values = {"design": of.design, "version": of.version, "approvals_needed": 1} | evidence_of(of) | changes
        return Review.objects.create(variant=of, submitter=designer, **values)

    tight = save_again(designer, version, available_time=200)
    for changes in [
        {"of": store_worked_solution(tight, what_if=True)},
        {"version": tight},
        {"design": import_design(designer)},
        {"variant_hash": "0"},
        {"problem_hash": "0"},
        {"cost": 13},
    ]:
        assert "must match a variant" in refusal(create, **changes)
    assert "starts open" in refusal(lambda: create(state="approved", decided_at=timezone.now()))
    create()
    assert "one_standing_review_per_variant" in refusal(create)


def test_a_decision_must_be_true(review, designer, approver, admin):
    own = deciding.submit(admin, store_worked_solution(import_design(designer).latest_version))
    for write, reason in [
        (lambda: sign(review, approver, variant_hash="0"), "must match"),
        (lambda: sign(review, approver, problem_hash="0"), "must match"),
        (lambda: sign(review, approver, cost=13), "must match"),
        (lambda: sign(review, approver, approvals_needed=2), "policy in force"),
        (lambda: sign(review, approver, verdict="rejected"), "rejection_has_reason"),
        (lambda: sign(review, designer, verdict="rejected", comment="No."), "Only an approver"),
        (lambda: sign(own, admin), "whether it is a self-approval"),
        (lambda: sign(own, admin, is_self_approval=True), "self_approval_was_allowed"),
        (lambda: sign(own, admin, is_self_approval=True, self_approval_allowed=True), "policy in force"),
        (lambda: [sign(review, approver), sign(review, approver)], "decision_once_per_user"),
    ]:
        assert reason in refusal(write)
    close(review, sign(review, approver))
    assert "Only an open review" in refusal(lambda: sign(review, admin))


def test_a_review_ends_only_as_its_decisions_say(review, approver, other_approver, admin):
    for state in ("approved", "rejected", "withdrawn", "superseded", "other"):
        assert "decisions say" in refusal(row(review).update, state=state, decided_at=timezone.now())
    set_policy(admin, 2)
    first = sign(review, approver, approvals_needed=2)
    assert "decisions say" in refusal(lambda: close(review, first))
    sign(review, admin, approvals_needed=2, verdict="rejected", comment="No.")
    second = sign(review, other_approver, approvals_needed=2)
    assert "decisions say" in refusal(lambda: close(review, second))


def test_the_record_cannot_be_changed_or_deleted(review, designer, approver):
    assert "cannot be changed" in refusal(lambda: row(review).update(note="Other."))
    deciding.add_comment(designer, review, "A comment.")
    deciding.approve(approver, review)
    for changes in ({"state": "open", "decided_at": None}, {"cost": 1}, {"approvals_needed": 2}):
        assert "cannot be changed" in refusal(row(review).update, **changes)
    for model in (Review, Decision, Comment, AuditEvent):
        for statement in ("DELETE FROM {}", "UPDATE {} SET created_at = '2000-01-01'"):
            sql = statement.format(model._meta.db_table)
            assert "cannot be changed" in refusal(connection.cursor().execute, sql)


def test_a_design_keeps_exactly_one_approved_variant(roomy_version, review, designer, approver):
    first, second = (submit_machine(designer, roomy_version, cost) for cost in (12, 14))
    deciding.approve(approver, first)
    deciding.approve(approver, review)
    assert "one_approved_variant_per_design" in refusal(lambda: close(second, sign(second, approver)))
    for successor in (first, second, review):
        assert "supersedes" in refusal(row(first).update, state="superseded", superseded_by=successor)


def test_there_is_one_policy_and_it_needs_an_approval(db):
    assert "one_review_policy" in refusal(lambda: ReviewPolicy.objects.create(id=2))
    assert "policy_needs_an_approval" in refusal(lambda: ReviewPolicy.objects.create(approvals_needed=0))
