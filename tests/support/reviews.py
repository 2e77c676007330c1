"""Reviews for tests, made through the services."""

import pytest

from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design


def set_policy(admin, approvals_needed=1, self_approval_allowed=False):
    from designs.reviews import policy

    policy.set_policy(admin, approvals_needed=approvals_needed, self_approval_allowed=self_approval_allowed)


def submit_machine(user, version, cost):
    """A review of the `machine` of that cost, for a version of `roomy_covers`."""
    from designs.reviews.deciding import submit
    from designs.variants.storing import store_variant

    return submit(user, store_variant(None, version, machine(cost), run=version.runs.first()))


def state_of(review):
    review.refresh_from_db()
    return review.state


@pytest.fixture
def review(designer, variant):
    """The worked example's variant, submitted by the designer who saved its version."""
    from designs.reviews.deciding import submit

    return submit(designer, variant, "Please look at the turret.")


@pytest.fixture
def roomy_version(designer):
    return import_design(designer, roomy_covers()).latest_version
