"""`rtm convert`."""

from pathlib import Path

import click

from rtmweb.terminal import read_problem, say
from solver.formats.files import json_bytes
from solver.formats.workbook.problem_writer import problem_workbook


@click.command()
@click.argument("source", metavar="IN", type=click.Path(path_type=Path))
@click.argument("target", metavar="OUT", type=click.Path(path_type=Path, allow_dash=True))
def command(source: Path, target: Path) -> None:
    """Convert a problem between .json and .xlsx.

    The ending of OUT chooses the format, and - prints JSON. Converting there and back changes nothing.
    """
    to_stdout = str(target) == "-"
    if not to_stdout and target.suffix.lower() not in (".json", ".xlsx"):
        raise click.BadParameter("must end in .json or .xlsx", param_hint="OUT")
    if source.exists() and target.exists() and source.samefile(target):
        raise click.BadParameter("is the same file as IN", param_hint="OUT")
    problem = read_problem(source)
    content = problem_workbook(problem) if target.suffix.lower() == ".xlsx" else json_bytes(problem.to_json())
    if to_stdout:
        click.echo(content, nl=False)
        return
    try:
        target.write_bytes(content)
    except OSError as error:
        raise click.BadParameter(f"{target} cannot be written ({error.strerror})", param_hint="OUT") from None
    say(f"Wrote {target}. Parts: {len(problem.parts)}; operations: {len(problem.operations)}.")
