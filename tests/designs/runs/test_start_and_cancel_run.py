import pytest
from django.db import connection

from designs import signals
from designs.common.errors import Conflict, Invalid, NotAllowed
from designs.models import AuditEvent, Run
from designs.runs.starting import cancel_run, retry_run, start_run
from solver import SearchState
from tests.support.machines import claim_next, finish, machine, report, roomy_covers
from tests.support.repository import import_design, save_again


@pytest.fixture
def version(designer):
    return import_design(designer, roomy_covers()).latest_version


def starting_point(run):
    return SearchState.from_json(run.stages.get().search_state)


def test_saving_queues_an_automatic_run(version):
    run = version.runs.get()
    assert (run.state, run.method, run.time_limit, run.attempts, run.automatic) == ("queued", "auto", 120, 0, True)
    assert run.stage_summaries() == []


def test_quick_runs_have_a_queue_of_their_own(designer, version):
    queues = [start_run(designer, version, effort=effort).stages.get().queue for effort in ("quick", "thorough")]
    assert queues == ["quick-runs", "long-runs"]


def test_every_bad_setting_is_named(designer, version):
    with pytest.raises(Invalid) as refusal:
        start_run(designer, version, effort="huge", method="magic", seed=-1, time_limit=float("nan"), colour="red")
    assert {fault.place for fault in refusal.value.faults} == {"effort", "method", "seed", "time_limit", "colour"}
    assert Run.objects.count() == 1


def test_a_viewer_can_neither_start_nor_cancel_nor_retry(viewer, version):
    for action, subject in [(start_run, version), (cancel_run, version.runs.get()), (retry_run, version.runs.get())]:
        with pytest.raises(NotAllowed):
            action(viewer, subject)


def test_a_newer_version_cancels_only_the_automatic_run(designer, version):
    automatic, chosen = version.runs.get(), start_run(designer, version)
    save_again(designer, version, available_time=999)
    assert [Run.objects.get(pk=run.pk).state for run in (automatic, chosen)] == ["cancelled", "queued"]


def test_a_new_version_starts_from_the_nearest_best_design(designer, version):
    report(claim_next(version.runs.get()), 14)
    second = save_again(designer, version, available_time=999)
    assert starting_point(second.runs.get()) == SearchState(parent=machine(14))
    third = save_again(designer, second, available_time=998)
    assert starting_point(third.runs.get()).parent == machine(14)


def test_only_auto_goes_on_from_what_is_known(designer, version):
    finish(version.runs.get(), 14, lower_bound=9)
    known = starting_point(start_run(designer, version))
    assert (known.best_cost, known.lower_bound) == (14, 9)
    assert starting_point(start_run(designer, version, method="heuristic")) == SearchState()


def test_cancel_keeps_what_was_found_and_may_be_repeated(designer, version):
    run = version.runs.get()
    report(claim_next(run), 14)
    for _ in range(2):
        run = cancel_run(designer, run)
    assert (run.state, run.status, run.best_variant.cost) == ("cancelled", "feasible", 14)
    assert AuditEvent.objects.filter(action="run.cancelled").count() == 1


def test_a_finished_run_can_be_neither_cancelled_nor_retried(designer, version):
    run = finish(version.runs.get(), 14)
    for action in (cancel_run, retry_run):
        with pytest.raises(Conflict, match="finished"):
            action(designer, run)


def test_retrying_twice_gives_one_new_run_with_the_same_settings(designer, version):
    run = cancel_run(designer, start_run(designer, version, effort="quick", method="exact", seed=7))
    retry = retry_run(designer, run)
    assert retry_run(designer, run) == retry != run
    assert (retry.state, retry.settings) == ("queued", run.settings)


def test_the_end_of_a_run_is_signalled_once_inside_its_transaction(designer, version):
    heard, outside = [], len(connection.atomic_blocks)

    def listen(run, **_):
        heard.append((run.state, len(connection.atomic_blocks) > outside))

    signals.run_ended.connect(listen)
    try:
        finish(version.runs.get(), 14)
        cancel_run(designer, start_run(designer, version))
    finally:
        signals.run_ended.disconnect(listen)
    assert heard == [("finished", True), ("cancelled", True)]
