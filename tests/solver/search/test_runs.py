import json
import math
import subprocess
import tempfile
from random import Random

import numpy as np
import psutil
import pytest

import solver
from solver.generator import generate
from solver.search.heuristic.edits import EquipmentEditor
from solver.search.heuristic.multi_start import multi_start
from solver.search.mip.model import Mip
from solver.search.mip.recombination import Recombination
from solver.search.model.instance import Instance
from solver.search.model.requirements import Requirements
from solver.search.runtime import kernel_runner
from solver.search.runtime.shared_state import SharedState
from tests.solver.support import FIXTURES, fixture, search_only, solve, two_covers
from tests.support.product import RTM, eventually, wait_until_gone


def first_design(problem, seed):
    shared = SharedState(Instance(problem))
    next(each for each in multi_start(shared, Random(seed)) if shared.best)
    return shared.best


@pytest.mark.parametrize("method", ["heuristic", "recombination", "auto"])
def test_the_same_seed_and_iteration_limits_give_the_same_file(method):
    def run(seed):
        limits = {"starts": 1, "max_trials": 2, "max_released": 15, "mip_time_limit": 60, "alternatives": 0}
        return solve(fixture("p04-1"), method=method, seed=seed, **limits).to_json()

    assert run(1) == run(1) != run(2)


def test_a_very_large_part_gets_its_first_design_without_waiting_for_annealing(monkeypatch):
    fit = kernel_runner.KernelRunner.fit

    def only_judge(room, equipment, start, goal, patience, care):
        assert patience == 0
        return fit(room, equipment, start, goal, patience, care)

    monkeypatch.setattr(kernel_runner.KernelRunner, "fit", only_judge)
    problem = generate(parts=1, operations=500, seed=1)
    assert solver.check_solution(problem, first_design(problem, seed=0).solution).valid


def test_a_run_can_be_handed_from_stage_to_stage_as_json():
    problem, settings = solver.parse_problem(fixture("p04-1")), solver.Settings(threads=1)
    state, events = solver.SearchState(), []
    while stage := solver.next_stage(settings, state):
        state = solver.run_stage(problem, settings, state, stage, on_event=events.append)
        state = solver.SearchState.from_json(json.loads(json.dumps(state.to_json())))
    assert [record.name for record in state.stages] == ["heuristic", "recombination", "proof", "alternatives"]
    assert (state.best_cost, state.lower_bound) == (27, 27)
    assert all(solver.check_solution(problem, event.found).valid for event in events if event.found)


@pytest.mark.parametrize("method", ["heuristic", "auto"])
def test_ctrl_c_gives_the_best_design_so_far(method):
    def interrupt_once(event):
        if event.found and not seen:
            seen.append(event.found.cost)
            raise KeyboardInterrupt

    seen = []
    found = solver.solve(
        solver.parse_problem(fixture("p10-2")), solver.Settings(method=method), on_event=interrupt_once
    )
    assert found.status == "feasible" and found.cost <= seen[0]


def test_stopping_the_mip_leaves_no_cbc_and_claims_nothing():
    def cbc_runs():
        return any(child.name() == "cbc" for child in psutil.Process().children())

    found = solver.solve(solver.parse_problem(fixture("p04-1")), solver.Settings(method="mip"), should_stop=cbc_runs)
    assert found.status in ("unknown", "feasible") and found.lower_bound <= 27
    assert not cbc_runs()


def test_cbc_dies_with_a_killed_parent():
    with subprocess.Popen(
        [*RTM, "solve", FIXTURES / "p10-2.json", "--method", "mip"], stderr=subprocess.DEVNULL
    ) as rtm:
        children = psutil.Process(rtm.pid).children
        eventually(lambda: {"cbc", "sh"} <= {child.name() for child in children()}, "CBC and its guard")
        family = children()
        rtm.kill()
    wait_until_gone(family)


def test_cbc_copes_with_spaces_in_paths_and_with_ids_that_look_alike(tmp_path, monkeypatch):
    (tmp_path / "a folder").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "a folder"))
    data = json.loads(json.dumps(two_covers(available_time=220)).replace("A-tap", "a-b").replace("A-bore", "a b"))
    assert search_only(solver.parse_problem(data), method="mip").cost == 15


def test_recombination_on_cbc_improves_a_poor_population():
    problem = generate(parts=2, operations=16, slack=2)
    shared = SharedState(Instance(problem))
    for seed in range(4):
        shared.offer(first_design(problem, seed).plan)
    before = shared.best_cost
    recombination = Recombination(
        shared,
        solver.Settings(max_trials=6, min_released=5, max_released=7, mip_time_limit=60, mutation_probability=0.5),
    )
    list(recombination.work(Random(0)))
    assert shared.best_cost < before
    assert len({found.plan.place.tobytes() for found in recombination.population}) == len(recombination.population)


def test_fixed_operations_are_left_out_of_a_sub_mip():
    instance = Instance(solver.parse_problem(fixture("p04-1")))
    places = first_design(instance.problem, 0).plan.place.tolist()
    whole, sub = (Mip(instance, Requirements(instance), fixed) for fixed in ({}, dict(enumerate(places[:-3]))))
    assert sub.model.numConstraints() < whole.model.numConstraints() / 20


def test_the_kernels_give_the_same_before_they_are_compiled(monkeypatch):
    def run():
        instance = Instance(generate(parts=2, operations=12, positions=4))
        room = kernel_runner.KernelRunner(instance, np.zeros(1, np.int64), Random(0))
        rows = [EquipmentEditor(instance.space, Random(seed)).drawn_afresh(16) for seed in range(20)]
        candidate = room.fit((1, 3) * 4, instance.empty_plan(), goal=0, patience=3)
        return room.screen(rows, instance.turns, 300).tolist(), candidate.plan.place.tolist(), candidate.broken

    compiled = run()
    monkeypatch.setattr(kernel_runner, "fastest", lambda kernel: kernel)
    assert run() == compiled
    assert len(set(compiled[0])) > 1


@pytest.mark.parametrize("settings", [{"time_limit": math.nan}, {"threads": 0}, {"min_released": 9, "max_released": 8}])
def test_settings_check_themselves(settings):
    with pytest.raises(ValueError):
        solver.Settings(**settings)
