import signal

import psutil
from django.db import connection, transaction

from designs.models import Worker
from designs.versions.locks import lock_design
from tests.faults.steps import SHORT_LEASE, assert_finishes_whole, begin, family_of, first_variants
from tests.support.product import PATIENCE_SECONDS, eventually, wait_until_gone

STAGES = ["heuristic", "recombination", "proof", "alternatives"]


def test_kill_9_of_the_worker_in_each_stage(workers, faults, designer):
    faults.add("every-stage", *(f"hold-{stage}" for stage in STAGES))
    run, kept = begin(designer, alternatives=1), []
    worker = workers.start(**SHORT_LEASE)
    for stage in STAGES:
        faults.holding(stage)
        kept += first_variants(run)
        family = family_of(psutil.Process(worker.pid))
        assert "sleep" in [process.name() for process in family]
        worker.kill()
        wait_until_gone(family)
        faults.remove(f"hold-{stage}")
        worker = workers.start(**SHORT_LEASE)
    assert_finishes_whole(run, kept, attempts=5)
    assert [stage["name"] for stage in run.stage_summaries()] == STAGES


def test_a_frozen_worker_that_wakes_after_the_takeover_changes_nothing(workers, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    frozen = workers.start(**SHORT_LEASE)
    its_solver, _ = faults.holding("heuristic")
    kept = first_variants(run)
    frozen.send_signal(signal.SIGSTOP)
    faults.remove("hold-heuristic")  # Its solver's outcome now waits in the pipe.
    other = workers.start(**SHORT_LEASE)
    assert_finishes_whole(run, kept, attempts=2)

    def record():
        return [list(rows.values()) for rows in (run.version.runs, run.stages, run.version.variants)]

    before = record()
    frozen.send_signal(signal.SIGCONT)
    wait_until_gone([its_solver])
    assert record() == before
    other.kill()
    assert_finishes_whole(begin(designer, "next"))


def test_a_worker_that_is_told_to_stop_hands_its_stage_back(workers, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    worker = workers.start()
    faults.holding("heuristic")
    worker.terminate()
    assert worker.wait(PATIENCE_SECONDS) == 0
    assert run.stages.values_list("state", "failures").get() == ("queued", 0)
    assert not Worker.objects.exists()
    eventually(lambda: not workers.descendants())


def test_a_worker_that_freezes_inside_a_transaction_loses_its_lock_but_not_its_result(workers, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    worker = workers.start(**SHORT_LEASE)
    faults.holding("heuristic")

    def a_session_waits_for_the_lock():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE NOT granted")
            return cursor.fetchone()

    with transaction.atomic():
        lock_design(run.design_id)
        faults.remove("hold-heuristic")
        eventually(a_session_waits_for_the_lock)
        worker.send_signal(signal.SIGSTOP)
    # The frozen worker's session now has the lock, which a save needs too.
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SELECT set_config('lock_timeout', %s, true)", [f"{PATIENCE_SECONDS}s"])
        assert lock_design(run.design_id)
    worker.send_signal(signal.SIGCONT)
    assert_finishes_whole(run)
    assert "error of its own" not in workers.log.read_text()
