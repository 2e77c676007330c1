"""`rtm solve`."""

import signal
import threading
import time
from pathlib import Path
from typing import Any, get_args

import click
from pydantic import ValidationError

import solver
from rtmweb.solve_progress import showing_progress
from rtmweb.terminal import read_problem, refusing_bad_input, require_writable, say
from solver.formats.files import json_bytes
from solver.search.kernels import compiled
from solver.stages import run_all_stages
from solver.summary import cautions, summarise

_DEFAULT = solver.Settings.model_construct()


def _setting(name: str, kind: Any, explanation: str) -> Any:
    default = getattr(_DEFAULT, name)
    return click.option(f"--{name.replace('_', '-')}", type=kind, default=default, show_default=True, help=explanation)


@click.command()
@click.argument("problem_file", metavar="PROBLEM", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="The solution file; - for the JSON alone on stdout."
)
@_setting("method", click.Choice(get_args(solver.Method)), "How to search.")
@_setting("time_limit", float, "Seconds for the whole run.")
@_setting("seed", int, "For the random choices.")
@_setting("threads", int, "By default the machine's cores, up to four.")
@click.option("--parent", type=click.Path(path_type=Path), help="An earlier solution to start from and stay near.")
@_setting("alternatives", int, "How many different designs, and how many faster ones, to offer.")
@_setting("alternatives_time_limit", float, "Seconds to spend on them. By default, few.")
@click.option("--explain/--no-explain", default=True, help="Without a design, look for the cause and for remedies.")
@click.option("--what-ifs", is_flag=True, help="Also look for cheaper machines that miss the output.")
@_setting("starts", int, "Limit the heuristic's starts, which makes the run repeatable.")
@_setting("population_size", int, "Recombination: designs in the population.")
@_setting("min_released", int, "Recombination: fewest operations free to move (N_min).")
@_setting("max_released", int, "Recombination: most operations free to move (N_max).")
@_setting("mip_time_limit", float, "Recombination: seconds for one MIP (T_MIP).")
@_setting("mutation_probability", float, "Recombination: P_m.")
@_setting("max_trials", int, "Recombination: TR_tot.")
@_setting("max_trials_without_improvement", int, "Recombination: TR_nimp.")
def command(problem_file: Path, output: Path | None, parent: Path | None, **options: Any) -> None:
    """Find the cheapest machine for a problem. Ctrl-C gives the best design so far."""
    interrupted = threading.Event()
    for stop_signal in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop_signal, lambda *_: interrupted.set())
    settings = _settings(options)
    require_writable(output, "--output")
    problem = read_problem(problem_file)
    if output and output.exists() and output.samefile(problem_file):
        raise click.BadParameter("that would overwrite the problem", param_hint="--output")
    with refusing_bad_input(parent or problem_file):
        start = solver.read_solution(parent).design if parent else None
    for warning in solver.problem_warnings(problem):
        say(f"Warning: {warning}", err=True)

    if not compiled.is_ready():
        compiled.compile_in_background()
        say("The search is being compiled, once for this installation. It is slow for about 20 s.", err=True)

    with showing_progress(settings.time_limit) as show:
        # Starting Python and reading the file count against the limit too.
        state = solver.SearchState(parent=start, seconds=min(time.process_time(), settings.time_limit / 2))
        solution = solver.solution_of(problem, run_all_stages(problem, settings, state, show, interrupted.is_set))

    for failure in solution.warnings:
        say(f"Warning: {failure}", err=True)
    if str(output) == "-":
        click.echo(json_bytes(solution.to_json()), nl=False)
        for line in cautions(problem, solver.check_solution(problem, solution)) if solution.design else ():
            say(line, err=True)
    else:
        if output:
            output.write_bytes(json_bytes(solution.to_json()))
        for line in summarise(problem, solution):
            say(line)
    raise SystemExit(0 if solution.design else 1)


def _settings(options: dict[str, Any]) -> solver.Settings:
    try:
        return solver.Settings(**options)
    except ValidationError as failure:
        faults = [
            "".join(f"--{str(name).replace('_', '-')}: " for name in error["loc"])
            + error["msg"].removeprefix("Value error, ")
            for error in failure.errors()
        ]
        raise click.UsageError("\n".join(faults)) from None
