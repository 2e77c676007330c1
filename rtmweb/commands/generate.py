"""`rtm generate`."""

from pathlib import Path

import click

from rtmweb.terminal import NumberRange, require_writable
from solver import InvalidInput, limits
from solver.buildable_generator import generate_buildable
from solver.formats.files import json_bytes
from solver.generator import FEWEST_POSITIONS, generate


@click.command(context_settings={"show_default": True})
@click.option("--parts", type=click.IntRange(1, limits.PARTS), default=6)
@click.option("--operations", type=click.IntRange(1, limits.OPERATIONS), help="In all; 24 for each part by default.")
@click.option("--positions", type=click.IntRange(FEWEST_POSITIONS, limits.POSITIONS), default=6)
@click.option(
    "--slack",
    type=NumberRange(0.1, 100),
    default=1.0,
    help="Scales the available time. From 1 up, a design exists.",
)
@click.option("--buildable", is_flag=True, help="A family of drilled housings, with all physical limits on.")
@click.option("--seed", type=int, default=0)
@click.option("-o", "--output", type=click.Path(path_type=Path), default="-", help="The problem file; - for stdout.")
def command(
    parts: int, operations: int | None, positions: int, slack: float, buildable: bool, seed: int, output: Path
) -> None:
    """Make a synthetic problem. The same options give the same problem."""
    if operations is not None and operations < parts:
        raise click.BadParameter("every part needs at least one", param_hint="--operations")
    require_writable(output, "--output")
    try:
        problem = (generate_buildable if buildable else generate)(parts, operations, positions, slack, seed)
    except InvalidInput as error:
        raise click.BadParameter(error.faults[0].message, param_hint="--operations") from None
    content = json_bytes(problem.to_json())
    if str(output) == "-":
        click.echo(content, nl=False)
    else:
        output.write_bytes(content)
