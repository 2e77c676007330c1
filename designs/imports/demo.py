"""The synthetic demo that a new repository starts with."""

from importlib.resources import files

from designs.imports.problems import import_problem
from designs.models import Design, Effort, User
from solver import Problem, load_problem

DESCRIPTION = (
    "A synthetic example: three sizes of a globe valve body in ductile iron, made on one machine in a week of ten "
    "shifts. DN15 and DN20 share their bonnet's tools, and ride in one batch. Prices are in thousands. "
    "The cutting data is plausible, but is not meant for production."
)


def demo_problem() -> Problem:
    return load_problem(files("designs").joinpath("data/valve-bodies.json").read_bytes())


def load_demo(user: User) -> Design:
    problem = demo_problem()
    return import_problem(
        user, problem, name=problem.name or "", description=DESCRIPTION, message="First layout", effort=Effort.QUICK
    )
