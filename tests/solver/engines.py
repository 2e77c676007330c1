"""Each exact engine on its own. It gives the shared state that it leaves."""

import math
import time
from functools import partial
from itertools import islice, takewhile
from random import Random
from unittest.mock import patch

import solver
from solver.search.mip.whole import WholeMip
from solver.search.model.instance import Instance
from solver.search.proof.equipment_proof import EquipmentProof
from solver.search.proof.sieve import Sieve
from solver.search.runtime.scheduler import Slice
from solver.search.runtime.shared_state import SharedState
from solver.search.sat.engine import search_whole_problem
from tests.solver.support import search_only

_MOST_SLICES = 20_000


def _sieve(shared, with_bills=False):
    sieve = Sieve(shared)
    if with_bills:
        list(takewhile(lambda _: not shared.settled, sieve.bill_sieve.work()))
    for outcome in islice(sieve.work(Random(0)), _MOST_SLICES):
        if shared.settled or outcome is Slice.IDLE:
            break


def _sieve_alone(shared):
    """Neither CP-SAT nor annealing can make up for a design that it loses."""
    with patch.object(Instance, "fits_sub_models", False), patch.object(EquipmentProof, "_anneal", lambda *_: None):
        _sieve(shared)


def _cbc(shared):
    """Its word is no proof in the product, but here it must be right."""
    whole = WholeMip(shared)
    list(whole.solve(time.monotonic() + 600, seed=0))
    if whole.finished:
        shared.raise_bound(shared.best_cost)


ENGINES = {
    "sieve alone": _sieve_alone,
    "sieve": _sieve,
    "both sieves": partial(_sieve, with_bills=True),
    "CP-SAT": lambda shared: list(search_whole_problem(shared, 0)),
    "CBC": _cbc,
}


def proved_cost(engine, data, **settings):
    """Of one of the engines, or a method. None if it proves that there is no design."""
    problem = solver.parse_problem(data)
    if engine not in ENGINES:
        found = search_only(problem, method=engine, **settings)
        assert found.status in ("optimal", "infeasible")
        return found.cost and round(found.cost, 9)
    shared = SharedState(Instance(problem))
    if not shared.settled:
        ENGINES[engine](shared)
    assert shared.settled
    return round(shared.best_cost, 9) if shared.best_cost < math.inf else None
