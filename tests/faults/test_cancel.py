import json
from contextlib import suppress

import psutil

from designs.runs.starting import cancel_run
from tests.faults.steps import assert_finishes_whole, begin, family_of, first_variants
from tests.support.product import eventually, wait_until_gone
from tests.support.repository import FIXTURES


def test_cancel_ends_the_solver_and_keeps_what_it_found(worker, faults, designer):
    faults.add("hold-heuristic")
    run = begin(designer)
    solver, _ = faults.holding("heuristic")
    kept, family = first_variants(run), family_of(solver)
    cancel_run(designer, run)
    wait_until_gone(family)
    run.refresh_from_db()
    assert run.state == "cancelled"
    assert set(kept) <= set(run.variants.all())
    assert run.best_variant == run.version.variants.best()
    assert_finishes_whole(begin(designer, "next"))


def test_cancel_ends_cbc(workers, designer):
    def cbc():
        with suppress(psutil.Error):
            return [process for process in workers.descendants() if "cbc" in process.name()]

    problem = json.loads((FIXTURES / "p10-2.json").read_text())
    run = begin(designer, problem=problem, method="mip", effort="thorough")
    workers.start()
    running = eventually(cbc, "cbc")
    cancel_run(designer, run)
    wait_until_gone(running)
    eventually(lambda: not workers.descendants())
