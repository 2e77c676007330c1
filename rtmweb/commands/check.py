"""`rtm check`."""

from pathlib import Path

import click

import solver
from rtmweb.terminal import read_problem, refusing_bad_input, say
from solver.summary import breaches, cautions, number


@click.command()
@click.argument("problem_file", metavar="PROBLEM", type=click.Path(path_type=Path))
@click.argument("solution_file", metavar="[SOLUTION]", type=click.Path(path_type=Path), required=False)
def command(problem_file: Path, solution_file: Path | None) -> None:
    """List every fault of a problem, or of a design for it."""
    problem = read_problem(problem_file)
    for warning in solver.problem_warnings(problem):
        say(f"Warning: {warning}", err=True)
    if solution_file is None:
        say(f"The problem is valid. Parts: {len(problem.parts)}; operations: {len(problem.operations)}.")
        return
    with refusing_bad_input(solution_file):
        solution = solver.read_solution(solution_file)
    report = solver.check_solution(problem, solution)
    if not report.valid:
        for line in ("The design is not valid:", *breaches(report.faults)):
            say(line)
        raise SystemExit(1)
    verdict = (
        f"valid as a what-if with {number(solution.available_time)} min available" if solution.what_if else "valid"
    )
    say(f"The design is {verdict}: cost {number(report.cost)}, total time {number(report.total_time)} min.")
    for line in cautions(problem, report):
        say(line, err=True)
