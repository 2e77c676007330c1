import dramatiq
from django.db import connection

from designs.common import broker
from designs.common.queues import NOTIFICATIONS
from tests.faults.steps import assert_finishes_whole, begin, first_variants
from tests.support.product import eventually, wait_until_gone


def test_small_designs_and_notifications_do_not_wait_behind_thorough_runs(worker, faults, designer):
    faults.add("hold-heuristic")
    first = begin(designer, effort="thorough")
    faults.holding("heuristic")
    assert_finishes_whole(begin(designer, "quick"))

    second = begin(designer, effort="thorough")
    on_its_turn, _ = faults.holding("heuristic")
    small = begin(designer, "small", effort="normal")
    assert_finishes_whole(small)
    wait_until_gone([on_its_turn])

    # A message that a thread has worked on is rejected if its actor fails, here for want of its argument.
    assert broker.send(dramatiq.Message(NOTIFICATIONS, "heuristic", args=(), kwargs={}, options={}))

    def handled():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM dramatiq.queue WHERE queue_name = %s AND state = 'rejected'", [NOTIFICATIONS])
            return cursor.fetchone()

    eventually(handled, "the notification")
    assert [run.stages.get().state for run in (first, second)] == ["running", "queued"]
    kept = first_variants(second)
    faults.remove("hold-heuristic")
    assert_finishes_whole(second, kept)
    assert (small.attempts, second.attempts) == (1, 1)


def test_heuristic_starts_spread_over_idle_workers(workers, faults, designer):
    faults.add("hold-heuristic")
    workers.start(count=2)
    run = begin(designer, starts=None)
    (first, first_seed), (second, second_seed) = faults.holding("heuristic"), faults.holding("heuristic")
    assert first.ppid() != second.ppid()
    assert first_seed != second_seed
    faults.remove("hold-heuristic")
    assert_finishes_whole(run)
    assert list(run.stages.filter(name="heuristic").values_list("extra", "state")) == [(0, "done"), (1, "done")]
