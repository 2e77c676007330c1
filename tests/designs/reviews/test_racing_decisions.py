"""Each step runs in a thread with its own PostgreSQL connection."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from django.db import connection, transaction

from designs.accounts import users
from designs.accounts.authority import lock_authority
from designs.common.errors import ServiceError
from designs.models import AuditEvent, Decision, Review, User
from designs.reviews import deciding
from designs.versions.locks import lock_design
from tests.cast import make_user
from tests.support.product import eventually
from tests.support.reviews import set_policy, state_of, submit_machine

pytestmark = pytest.mark.django_db(transaction=True)


def attempt(step):
    try:
        step()
        return "done"
    except ServiceError as error:
        return error.code
    finally:
        connection.close()


def blocked_connections():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


def race(gate, *steps):
    """The sorted outcomes. No step can go on until all are under way and wait for the lock that `gate` takes."""
    with ThreadPoolExecutor(len(steps)) as pool:
        with transaction.atomic():
            gate()
            running = [pool.submit(attempt, step) for step in steps]
            eventually(lambda: blocked_connections() == len(steps), "every step to wait for the lock")
        return sorted(future.result() for future in running)


def gate_of(subject):
    return partial(lock_design, subject.design_id)


def test_of_racing_decisions_one_counts(review, designer, approver, other_approver, admin):
    outcomes = race(
        gate_of(review),
        partial(deciding.approve, approver, review),
        partial(deciding.approve, approver, review),
        partial(deciding.approve, admin, review),
        partial(deciding.reject, other_approver, review, "No."),
        partial(deciding.withdraw, designer, review),
    )
    assert outcomes == ["conflict"] * 4 + ["done"]
    assert state_of(review) == Decision.objects.get().verdict
    assert AuditEvent.objects.filter(subject_type="review").count() == 2


def test_racing_approvals_add_up_to_exactly_what_is_needed(review, approver, other_approver, admin):
    set_policy(admin, 2)
    steps = [partial(deciding.approve, user, review) for user in (approver, approver, other_approver, admin)]
    assert race(gate_of(review), *steps) == ["conflict", "conflict", "done", "done"]
    assert (state_of(review), len({decision.user for decision in review.decisions.all()})) == ("approved", 2)


def test_racing_approvals_of_one_design_leave_one_approved(roomy_version, designer, approver):
    rivals = [submit_machine(designer, roomy_version, cost) for cost in (12, 14, 20)]
    assert (
        race(gate_of(roomy_version), *(partial(deciding.approve, approver, rival) for rival in rivals)) == ["done"] * 3
    )
    first, second, third = Review.objects.order_by("decided_at")
    assert (first.superseded_by, second.superseded_by, third.state) == (second, third, "approved")


def test_a_double_click_submits_once(variant, designer):
    assert race(gate_of(variant), *[partial(deciding.submit, designer, variant)] * 3) == [
        "conflict",
        "conflict",
        "done",
    ]
    assert Review.objects.count() == 1


def test_a_decision_waits_for_a_change_of_policy_or_role(review, approver, other_approver, admin):
    def change():
        set_policy(admin, 2)
        users.set_active(admin, other_approver, False)

    steps = [partial(deciding.approve, user, review) for user in (approver, other_approver)]
    assert race(change, *steps) == ["done", "not_allowed"]
    assert (state_of(review), Decision.objects.get().approvals_needed) == ("open", 2)


@pytest.mark.parametrize(("whom", "refusal"), [("each other", "not_allowed"), ("themselves", "conflict")])
def test_two_admins_cannot_both_go(whom, refusal, admin):
    admins = [admin, make_user("second-admin", "admin")]
    subjects = admins if whom == "themselves" else admins[::-1]
    steps = [partial(users.set_active, user, subject, False) for user, subject in zip(admins, subjects, strict=True)]
    assert race(partial(lock_authority, admin), *steps) == sorted(["done", refusal])
    assert User.objects.filter(is_active=True).count() == 1
