import hashlib
import json

import pytest
from click.testing import CliRunner

from rtmweb.cli import main
from solver import load_problem
from solver.buildable_generator import generate_buildable
from solver.generator import generate
from solver.problem import MACHINE_FIELDS


@pytest.mark.parametrize(
    ("parts", "operations", "positions"), [(1, 1, 4), (2, 3, 4), (5, 120, 4), (3, 130, 8), (40, 960, 6)]
)
def test_a_family_has_the_size_asked_for_and_every_limit(parts, operations, positions):
    """The generator itself has the checker pass its hidden design."""
    problem = generate_buildable(parts, operations, positions, seed=parts)
    assert (len(problem.parts), len(problem.operations)) == (parts, operations)
    limits = [field for field in MACHINE_FIELDS if field.label.group == "Physical limits"]
    assert all(field.value_in(problem.to_json()["machine"]) for field in limits)
    assert all(each.at and each.tool and each.power and each.thrust is not None for each in problem.operations)


def test_the_command_repeats_itself_and_refuses_what_cannot_fit():
    made = CliRunner().invoke(main, ["generate", "--buildable", "--parts", "2", "--seed", "3"])
    assert load_problem(made.stdout_bytes) == generate_buildable(2, seed=3) != generate_buildable(2, seed=4)
    refused = CliRunner().invoke(
        main, ["generate", "--buildable", "--parts", "1", "--operations", "900", "--positions", "4"]
    )
    assert (refused.exit_code, "do not fit" in refused.output) == (2, True)


def test_without_limits_a_seed_gives_the_problem_that_it_gave_in_the_first_release():
    text = json.dumps(generate(3, seed=7).to_json())
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "9755310f62b3e6f3"
