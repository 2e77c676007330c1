from designs.runs.starting import retry_run
from tests.faults.steps import assert_finishes_whole, begin, family_of, first_variants
from tests.support.product import eventually, wait_until_gone
from tests.support.workers import wait_for_end


def test_kill_9_of_the_solvers_process(worker, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    solver, _ = faults.holding("heuristic")
    kept, family = first_variants(run), family_of(solver)
    solver.kill()
    wait_until_gone(family)
    faults.remove("hold-heuristic")
    assert_finishes_whole(run, kept, attempts=2)


def test_problems_that_break_the_solver_fail_clearly_and_harm_no_other_run(workers, faults, designer):
    causes = {
        "crash": "The solver's process crashed (Segmentation fault",
        "raise": "ZeroDivisionError",
        "hog": "more than the 700 MB of memory",
    }
    for fault in causes:
        faults.add(fault, problem=fault)
    broken = {fault: begin(designer, fault) for fault in causes}
    sound = begin(designer)
    workers.start(RTM_SOLVER_MEMORY_MB="700", RTM_MAX_ATTEMPTS="2")
    for fault, run in broken.items():
        assert (wait_for_end(run).state, run.attempts) == ("failed", 2)
        assert causes[fault] in run.error
    assert_finishes_whole(sound)
    assert sound.attempts == 1
    faults.remove("crash", problem="crash")
    assert_finishes_whole(retry_run(designer, broken["crash"]))
    eventually(lambda: not workers.descendants(), "the idle solver to be released")


def test_a_solver_that_ignores_its_time_limit_is_stopped(workers, faults, designer):
    faults.add("hang")
    run = begin(designer, time_limit=1)
    workers.start(RTM_SOLVER_GRACE_SECONDS="0", RTM_MAX_ATTEMPTS="1")
    assert wait_for_end(run).state == "failed"
    assert "far past its time limit" in run.error
    eventually(lambda: not workers.descendants())
