from designs.imports.demo import demo_problem
from solver import Settings, check, solve
from solver.problem import MACHINE_FIELDS


def test_the_demo_has_every_limit_on_and_a_cheapest_machine_that_is_proved():
    problem = demo_problem()
    limits = [field for field in MACHINE_FIELDS if field.label.group == "Physical limits"]
    assert all(field.value_in(problem.to_json()["machine"]) for field in limits)
    assert all(None not in (step.at, step.power, step.thrust) for step in problem.operations)
    solution = solve(problem, Settings(threads=1))
    assert (solution.status, solution.cost, check(problem, solution.design).faults) == ("optimal", 260, [])
