"""`rtm benchmark`."""

import csv
import signal
import threading
from pathlib import Path
from typing import get_args

import click

import solver
from rtmweb.terminal import NumberRange, refusing_bad_input, require_writable, say
from solver.benchmark import Result, TableRow, measure, tabulate
from solver.formats.workbook.writing import csv_chunks
from solver.summary import number

_COST_COLUMNS = ("best_known", "published_optimum")


@click.command(context_settings={"show_default": True})
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--method",
    "methods",
    type=click.Choice(get_args(solver.Method)),
    multiple=True,
    default=["auto"],
    help="May repeat.",
)
@click.option("--time-limit", type=NumberRange(0.1, 86_400), default=120.0, help="Seconds for each run.")
@click.option("--seed", type=click.IntRange(0, 2**62), default=0)
@click.option("--threads", type=click.IntRange(1, 256))
@click.option("--match", default="*.json", help="Which of the folder's files to solve.")
@click.option(
    "-o", "--csv", "output", type=click.Path(path_type=Path), help="Write a row for each run to this CSV file."
)
def command(
    folder: Path,
    methods: tuple[solver.Method, ...],
    time_limit: float,
    seed: int,
    threads: int | None,
    match: str,
    output: Path | None,
) -> None:
    """Solve a folder of problems, and print the paper's results table.

    Best known costs come from the runs, and from the folder's reference.csv (columns problem and best_known), if any.
    """
    require_writable(output, "--csv")
    problems, reference = _read_problems(folder, match), _read_reference(folder / "reference.csv")
    solver.warm_up()
    interrupted = threading.Event()
    signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    results: list[Result] = []
    for name, method in ((name, method) for name in problems for method in methods):
        settings = solver.Settings(
            method=method, time_limit=time_limit, seed=seed, threads=threads, alternatives=0, explain=False
        )
        result = measure(name, problems[name], settings, interrupted.is_set)
        if interrupted.is_set():
            break
        results.append(result)
        cost = "" if result.cost is None else f" at cost {number(result.cost)}"
        say(f"{name}, {method}: {result.status}{cost} in {result.seconds:.1f} s", err=True)
        if output:
            output.write_bytes(b"".join(csv_chunks(Result._fields, results)))
    _print_table(tabulate(results, reference))


def _read_problems(folder: Path, match: str) -> dict[str, solver.Problem]:
    problems = {}
    for path in sorted(folder.iterdir()):
        if path.match(match or "*") and not path.name.endswith(".solution.json"):
            with refusing_bad_input(path):
                problems[path.stem] = solver.read_problem(path)
    if not problems:
        raise click.BadParameter(f"{folder} has no file that matches {match}", param_hint="FOLDER")
    return problems


def _read_reference(path: Path) -> dict[str, float]:
    if not path.exists():
        return {}
    try:
        rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
        [column] = [name for name in rows.fieldnames or () if name in _COST_COLUMNS]
        return {row["problem"]: float(row[column]) for row in rows if row[column]}
    except (KeyError, ValueError, csv.Error):
        needs = "comma-separated UTF-8, with a column problem and a column best_known of plain numbers"
        raise click.BadParameter(f"{path} must be {needs}", param_hint="FOLDER") from None


def _print_table(rows: list[TableRow]) -> None:
    layout = "{:>5}  {:<13} {:>8}" + " {:>6}" * 6
    say(layout.format("Parts", "Method", "Problems", "NSOL", "NOPT", "AVT", "AVED", "MIND", "MAXD"))
    for row in rows:
        deviations = ("-" if value is None else f"{value:.2f}" for value in (row.aved, row.mind, row.maxd))
        say(layout.format(*row[:5], f"{row.avt:.1f}", *deviations))
