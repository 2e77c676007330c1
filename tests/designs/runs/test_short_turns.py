"""Who gets a short turn while long runs hold the workers. tests/faults tries one on a real worker."""

import pytest

from designs.common.queues import LONG_RUNS, QUICK_RUNS, RUN_QUEUES
from designs.models import RunStage, Worker
from designs.runs import stages
from designs.runs.short_turns import give_short_turn
from designs.runs.starting import start_run
from solver import SearchState
from solver.generator import generate
from tests.support.machines import WORKER, claim_next, complete, finish, report, roomy_covers
from tests.support.repository import import_design


@pytest.fixture
def long_run(designer):
    """It holds the only worker."""
    Worker.objects.create(name=WORKER, host="test", pid=1, queues=list(RUN_QUEUES), threads=1)
    run = import_design(designer, roomy_covers()).runs.get()
    claim_next(run)
    return run


def given_a_turn():
    give_short_turn()
    return [stage.run for stage in RunStage.objects.filter(queue=QUICK_RUNS, state="queued") if stage.is_on_short_turn]


def test_runs_that_have_not_begun_go_first_and_of_those_the_smallest(designer, long_run):
    large = import_design(designer, generate(parts=2).to_json()).runs.get()
    small = start_run(designer, long_run.version)
    assert given_a_turn() == given_a_turn() == [small]
    complete(claim_next(small), 20)
    assert given_a_turn() == [large]
    stages.end_short_turn(claim_next(large))
    assert given_a_turn() == [small]


@pytest.mark.parametrize(("settings", "goes_on_from"), [({}, 14), ({"starts": 5}, None)])
def test_a_turn_that_runs_out_loses_nothing_and_is_no_attempt(designer, long_run, settings, goes_on_from):
    run = start_run(designer, long_run.version, **settings)
    give_short_turn()
    assert stages.claim(run.stages.get().pk, WORKER, LONG_RUNS) is None
    report(turn := claim_next(run), 14)
    stages.end_short_turn(turn)
    assert given_a_turn() == []
    assert stages.claim(turn.pk, WORKER, QUICK_RUNS) is None

    stage = stages.claim(turn.pk, WORKER, LONG_RUNS)
    assert SearchState.from_json(stage.search_state).best_cost == goes_on_from
    complete(stage, 14)
    assert (finish(run, 14).state, run.attempts) == ("finished", 1)


def test_no_turn_while_a_quick_run_needs_the_queue_or_a_worker_is_free(designer, long_run):
    waiting, quick = start_run(designer, long_run.version), start_run(designer, long_run.version, effort="quick")
    assert given_a_turn() == []
    finish(quick, 14)
    free = Worker.objects.create(name="free", host="test", pid=2, queues=[LONG_RUNS], threads=1)
    assert given_a_turn() == []
    free.delete()
    assert given_a_turn() == [waiting]


def test_a_turn_is_called_off_when_no_worker_is_left_for_it(designer, long_run):
    run = start_run(designer, long_run.version)
    assert given_a_turn() == [run]
    Worker.objects.update(queues=[LONG_RUNS])
    give_short_turn()
    assert run.stages.get().queue == LONG_RUNS
