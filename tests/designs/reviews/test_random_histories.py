"""Several users take random steps. A plain model of who had a hand in what predicts the outcome of every approval."""

import os
import random
from collections import Counter
from dataclasses import dataclass, field

import pytest

from designs.accounts import users
from designs.common.errors import ServiceError
from designs.models import Review, User
from designs.reviews import deciding
from designs.variants.storing import store_variant
from designs.versions.editing import fork_version, restore_version
from tests.cast import make_user
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design, save_again
from tests.support.reviews import set_policy

HISTORIES = int(os.environ.get("REVIEW_HISTORIES", 2))
STEPS = 130
MACHINES = [machine(12), machine(14), machine(20)]
TIMES = [1000, 1001, 1002, 1003]
WEIGHTS = {
    "save": 2, "restore": 1, "fork": 1, "keep": 2, "submit": 6, "withdraw": 2, "approve": 14,
    "change_policy": 3, "deactivate": 2, "change_role": 2,
}  # fmt: skip


@dataclass
class Work:
    """A machine for a problem. The problems differ in their available time alone."""

    design: int
    time: int
    machine: int

    def is_same(self, other):
        return self.machine == other.machine and (self.design == other.design or self.time == other.time)


@dataclass
class OpenReview:
    row: Review
    work: Work
    hands: set[str]  # at submission; changes by hand can come later
    signers: set[str] = field(default_factory=set)


class Team:
    """Each step acts through the services, and notes in plain lists what the rule needs to know."""

    def __init__(self, seed, admin):
        self.random, self.admin = random.Random(seed), admin
        self.names = [make_user(f"user{number}", "designer", "approver").username for number in range(5)]
        self.inactive, self.without_role = set(), set()
        self.needed, self.self_approval = 1, False
        self.versions, self.submissions, self.keeps, self.open, self.approved = [], [], [], [], {}
        self.seen = Counter()
        self.note_version(import_design(self.user("user0"), roomy_covers()).latest_version, "user0", TIMES[0])

    def user(self, name):
        return User.objects.get(username=name)

    def someone(self):
        return self.random.choice([name for name in self.names if name not in self.inactive])

    def note_version(self, version, name, time):
        authors = {name}.union(*(earlier for _, its_time, earlier in self.versions if its_time == time))
        self.versions.append((version, time, authors))

    def latest_beside(self, version):
        return [each for each, _, _ in self.versions if each.design_id == version.design_id][-1]

    def hands(self, review):
        return review.hands | {name for name, work in self.keeps if work.is_same(review.work)}

    def may_sign(self, name, review):
        has_authority = name not in self.inactive | self.without_role
        return has_authority and (self.self_approval or name not in self.hands(review))

    def counted(self, review):
        return {name for name in review.signers if self.may_sign(name, review)}

    def save(self):
        name, time = self.someone(), self.random.choice(TIMES)
        base = self.latest_beside(self.random.choice(self.versions)[0])
        self.note_version(save_again(self.user(name), base, available_time=time), name, time)

    def restore(self):
        name, (version, time, _) = self.someone(), self.random.choice(self.versions)
        if (base := self.latest_beside(version)) != version:
            self.note_version(restore_version(self.user(name), version, base=base), name, time)

    def fork(self):
        name, (version, time, _) = self.someone(), self.random.choice(self.versions)
        self.note_version(fork_version(self.user(name), version, f"Fork {len(self.versions)}"), name, time)

    def some_work(self):
        version, time, authors = self.random.choice(self.versions)
        return version, Work(version.design_id, time, self.random.randrange(len(MACHINES))), authors

    def keep(self):
        name, (version, work, _) = self.someone(), self.some_work()
        store_variant(self.user(name), version, MACHINES[work.machine])
        self.keeps.append((name, work))

    def submit(self):
        name, (version, work, authors) = self.someone(), self.some_work()
        variant = store_variant(None, version, MACHINES[work.machine])
        if not variant.reviews.filter(state__in=["open", "approved"]).exists():
            self.submissions.append((name, work))
            submitters = {name for name, earlier in self.submissions if earlier.is_same(work)}
            self.open.append(OpenReview(deciding.submit(self.user(name), variant), work, authors | submitters))

    def withdraw(self):
        if self.open:
            deciding.withdraw(self.admin, self.open.pop(self.random.randrange(len(self.open))).row)

    def approve(self):
        if not self.open:
            return
        name, review = self.random.choice(self.names), self.random.choice(self.open[-3:])
        is_complete = len(self.counted(review)) >= self.needed
        allowed = self.may_sign(name, review) and (name not in review.signers or is_complete)
        try:
            row = deciding.approve(self.user(name), review.row)
        except ServiceError:
            assert not allowed, f"{name} was refused"
            self.seen["refused as own work"] += not self.self_approval and name in self.hands(review)
            return
        assert allowed, f"{name} gave a forbidden approval"
        assert row.decisions.last().is_self_approval == (name in self.hands(review))
        review.signers.add(name)
        count = len(self.counted(review))
        assert (row.state, row.approval_count) == ("approved" if count >= self.needed else "open", count)
        if row.state == "approved":
            self.open.remove(review)
            self.approved[row.pk] = count
            self.seen["approved"] += 1

    def change_policy(self):
        self.needed, self.self_approval = self.random.choice([1, 2, 2, 3]), self.random.random() < 0.3
        set_policy(self.admin, self.needed, self.self_approval)

    def deactivate(self):
        """Or activate, so that one at most is away."""
        name = next(iter(self.inactive), None) or self.someone()
        self.inactive ^= {name}
        users.set_active(self.admin, self.user(name), name not in self.inactive)

    def change_role(self):
        name = next(iter(self.without_role), None) or self.someone()
        self.without_role ^= {name}
        roles = ["designer"] if name in self.without_role else ["designer", "approver"]
        users.update_user(self.admin, self.user(name), roles=roles, email="")


@pytest.mark.parametrize("seed", range(HISTORIES))
def test_no_history_leads_to_a_forbidden_approval(seed, admin):
    team = Team(seed, admin)
    for step in team.random.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        getattr(team, step)()

    counts = {review.pk: review.approval_count for review in Review.objects.prefetch_related("decisions")}
    assert {pk: counts[pk] for pk in team.approved} == team.approved
    assert [counts[review.row.pk] for review in team.open] == [len(team.counted(review)) for review in team.open]
    assert team.seen["approved"] + team.seen["refused as own work"] > 5, "The history is too dull to show anything."
