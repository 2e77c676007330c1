"""The rules that workers follow, played by hand. tests/faults tries them on real processes."""

from datetime import timedelta

import pytest
from django.utils import timezone

from designs.common import broker
from designs.common.errors import Conflict
from designs.common.queues import ALL_QUEUES
from designs.models import RunStage, Worker
from designs.runs import stages, sweeping
from designs.runs.results import MAX_PROGRESS_POINTS
from designs.runs.starting import start_run
from designs.variants.storing import store_variant
from solver import SearchState
from tests.support.machines import WORKER, claim_next, complete, finish, machine, report, roomy_covers
from tests.support.repository import import_design


@pytest.fixture
def run(designer):
    return import_design(designer, roomy_covers()).runs.get()


def ago(seconds):
    return timezone.now() - timedelta(seconds=seconds)


def lose_worker():
    RunStage.objects.filter(state="running").update(lease_until=ago(1))
    sweeping.reclaim_expired_stages()


def sign_on(*names):
    for name in names:
        Worker.objects.create(name=name, host="test", pid=1, queues=list(ALL_QUEUES), threads=1)


def test_stages_follow_each_other_and_are_summed_up(run):
    complete(claim_next(run), 20)
    complete(claim_next(run), 14)
    finish(run, 12, lower_bound=12)
    assert (run.state, run.status, run.attempts, run.lower_bound) == ("finished", "optimal", 1, 12)
    assert [tuple(stage.values()) for stage in run.stage_summaries()] == [
        ("heuristic", 1, 20),
        ("recombination", 1, 14),
        ("proof", 1, 12),
        ("alternatives", 1, 12),
    ]
    assert "ortools" in run.library_versions
    assert not run.stages.filter(search_state__isnull=False).exists()


def test_a_stage_is_claimed_once(run):
    assert stages.claim(claim_next(run).pk, "another worker") is None


def test_a_stage_within_its_lease_is_left_alone(run):
    stage = claim_next(run)
    sweeping.reclaim_expired_stages()
    assert stages.renew(stage) is False


def test_an_attempt_that_was_taken_over_can_write_nothing(run):
    report(old := claim_next(run), 20, bound=5)
    lose_worker()
    new = claim_next(run, "another worker")
    for write in (stages.renew, stages.give_back, lambda s: report(s, 12), lambda s: complete(s, 12)):
        with pytest.raises(stages.StageLost):
            write(old)
    resumed = SearchState.from_json(new.search_state)
    assert (resumed.best_cost, resumed.lower_bound, new.run.attempts) == (20, 5, 2)
    assert run.variants.count() == 1


@pytest.mark.parametrize("worker", [WORKER, "another worker"])
def test_an_attempt_from_before_a_restore_can_write_nothing(run, worker):
    old = claim_next(run)
    run.stages.update(state="queued", attempt=0)  # as in a backup, or under an id that is handed out again
    new = claim_next(run, worker)
    assert (new.pk, new.attempt) == (old.pk, old.attempt)
    for write in (stages.renew, stages.give_back, lambda s: report(s, 12), lambda s: complete(s, 12)):
        with pytest.raises(stages.StageLost):
            write(old)
    assert not run.variants.exists()


def test_a_design_is_not_stored_under_an_id_that_now_names_another_problem(designer, run):
    remembered = run.version
    other = import_design(designer, roomy_covers(available_time=1)).latest_version
    remembered.pk, remembered.design_id = other.pk, other.design_id
    with pytest.raises(Conflict, match="restored"):
        store_variant(None, remembered, machine(12))
    assert not other.variants.exists()


def test_attempts_are_capped_but_a_worker_that_stops_in_good_order_uses_none(run):
    for _ in range(4):
        stages.give_back(claim_next(run))
    for _ in range(3):
        claim_next(run)
        lose_worker()
    run.refresh_from_db()
    assert (run.state, run.error) == ("failed", "The worker stopped answering. The heuristic stage was tried 3 times.")


def test_infeasible_is_never_said_of_a_version_with_a_variant(designer, run):
    assert finish(run, infeasible=True).status == "infeasible"
    store_variant(designer, run.version, machine(14))
    finish(start_run(designer, run.version, method="exact"), infeasible=True)
    assert [each.status for each in run.version.runs.all()] == ["unknown", "unknown"]


def test_the_history_only_improves_and_stays_short(run):
    stage = claim_next(run)
    report(stage, 14, seconds=5)
    report(stage, 20, bound=2, seconds=1)
    run.refresh_from_db()
    assert run.progress == [[5, 14, None], [5, 14, 2]]
    run.progress *= MAX_PROGRESS_POINTS // 2
    run.save()
    report(stage, bound=3, seconds=6)
    run.refresh_from_db()
    assert len(run.progress) < MAX_PROGRESS_POINTS
    assert (run.progress[0], run.progress[-1]) == ([5, 14, None], [6, 14, 3])


def test_idle_workers_get_extra_starts_whose_designs_are_joined(run):
    sign_on(WORKER, "second", "third")
    own, extra = claim_next(run), claim_next(run, "second")
    complete(own, 20)
    assert stages.renew(extra) is True
    complete(extra, 14)
    assert list(run.stages.values_list("extra", "state")) == [(0, "done"), (1, "done"), (2, "dropped"), (0, "queued")]
    assert [found.cost for found in SearchState.from_json(claim_next(run).search_state).population] == [14, 20]
    assert [stage["best_cost"] for stage in run.stage_summaries()] == [14, None]


def test_a_run_goes_on_without_lost_extra_starts(run):
    sign_on(WORKER, "second")
    own, _ = claim_next(run), claim_next(run, "second")
    complete(own, 20)
    lose_worker()
    assert finish(run, 14).attempts == 1


def test_extra_starts_give_way_to_other_runs(designer, run):
    sign_on(WORKER, "second")
    own, extra = claim_next(run), claim_next(run, "second")
    assert stages.renew(extra) is False
    start_run(designer, run.version).stages.update(queued_at=ago(5))
    assert (stages.renew(own), stages.renew(extra)) == (False, True)


def test_no_extra_starts_while_other_runs_wait(designer, run):
    sign_on(WORKER, "second")
    start_run(designer, run.version)
    claim_next(run)
    assert run.stages.count() == 1


@pytest.mark.parametrize(
    ("sent_ago", "idle", "sent_again"),
    [(None, False, True), (0, True, False), (60, False, False), (60, True, True), (600, False, True)],
)
def test_a_message_is_sent_again_only_when_it_must_be_lost(run, monkeypatch, sent_ago, idle, sent_again):
    sent = []
    monkeypatch.setattr(broker, "send", sent.append)
    run.stages.update(queued_at=ago(600), sent_at=None if sent_ago is None else ago(sent_ago))
    sweeping.resend_lost_messages([run.queue] if idle else [])
    assert bool(sent) == sent_again
