from designs.models import Worker
from tests.faults.steps import SHORT_LEASE, assert_finishes_whole, begin, first_variants
from tests.support.product import eventually, installed


def test_kill_9_of_rtm_up_leaves_no_process_and_the_run_goes_on_at_the_next_start(
    tmp_path, database_url, faults, designer
):
    faults.add("hold-heuristic")
    run = begin(designer)
    with installed(tmp_path, DATABASE_URL=database_url, **SHORT_LEASE, **faults.environment) as rtm:
        rtm.start("up", "--no-demo")
        faults.holding("heuristic")
        kept = first_variants(run)
        rtm.server.kill()
        eventually(lambda: not rtm.processes(), "every process to end")
        assert not Worker.objects.exists()
        faults.remove("hold-heuristic")
        rtm.start("up", "--no-demo")
        assert_finishes_whole(run, kept, attempts=2)
