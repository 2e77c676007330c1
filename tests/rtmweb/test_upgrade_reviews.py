"""Reviews as release 0.1.0 stored them, in a synthetic backup that it wrote.

`author` saved version 1, `designer` saved it again unchanged, and `author` approved a variant of that. Four more
reviews are open, each named by its note. The policy went from 2 approvals to 1 after they were signed.
"""

import pytest

from designs.common.errors import NotAllowed
from designs.models import Review, User
from designs.reviews import deciding
from designs.reviews.evidence import checked_evidence
from designs.variants.trials import pin_changes
from rtmweb.backup.restoring import restore_backup
from tests.support.repository import FIXTURES


def test_old_approvals_stand_and_old_open_reviews_can_be_decided(no_other_sessions):
    restore_backup(FIXTURES / "reviews-0.1.0.zip")
    admin, approver, author = (User.objects.get(username=name) for name in ("admin", "approver", "author"))
    finished = Review.objects.get(state="approved")
    assert (finished.approval_count, finished.decisions.get().remark) == (1, "")
    assert checked_evidence(finished.variant_id)["variant_hash"] == finished.variant_hash

    still_open = {review.note: review for review in Review.objects.filter(state="open")}
    standing = {note: (review.approval_count, review.approvals_needed) for note, review in still_open.items()}
    assert standing == {"lowered": (1, 1), "signer left": (0, 1), "own work": (0, 1), "by hand": (0, 1)}
    for user, note in [(author, "lowered"), (admin, "by hand")]:
        with pytest.raises(NotAllowed):
            deciding.approve(user, still_open[note])
    assert [deciding.approve(approver, review).state for review in still_open.values()] == ["approved"] * 4

    pins = pin_changes(admin, still_open["by hand"].variant, []).load_problem().pins
    assert [(pin.operation, pin.position) for pin in pins.operations] == [("A-tap", 3)]
