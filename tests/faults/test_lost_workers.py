import signal

import psutil

from designs.models import Worker
from tests.faults.steps import SHORT_LEASE, assert_finishes_whole, begin, family_of, first_variants, wait_until_gone
from tests.support.product import PATIENCE_SECONDS, eventually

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
