"""`rtm holes`."""

import sys
from pathlib import Path
from typing import Any

import click

from rtmweb.terminal import refusing_bad_input, require_writable, say
from solver.formats.files import json_bytes, read_bytes
from solver.holes.features import PartHoles, short
from solver.holes.reading import read_holes
from solver.holes.tables.rows import HoleTableOptions


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option(
    "-o", "--output", metavar="OUT", type=click.Path(path_type=Path, allow_dash=True), help="Write JSON; - prints it."
)
@click.option("--unit", type=click.Choice(["mm", "inch"]), help="Of a hole table's numbers that name none.")
@click.option("--sheet", help="The workbook's sheet that holds the hole table.")
@click.option("--encoding", help="Of a CSV file, such as cp1252.")
def command(file: Path, output: Path | None, **options: Any) -> None:
    """List the holes of a STEP model or a hole table, in mm."""
    if output and output.exists() and file.exists() and output.samefile(file):
        raise click.BadParameter("is the same file as FILE", param_hint="--output")
    require_writable(output, "--output")
    table_options = HoleTableOptions(**{name: value for name, value in options.items() if value})
    with refusing_bad_input(file):
        part = read_holes(read_bytes(file), file.name, table_options, _show_stage)
    if output is None:
        _print_table(part)
    elif str(output) == "-":
        click.echo(json_bytes(part.to_json()), nl=False)
    else:
        output.write_bytes(json_bytes(part.to_json()))
        say(f"Wrote {output}. {_counts(part)}")
        _print_notes(part)


def _show_stage(stage: str) -> None:
    if sys.stderr.isatty():
        say(f"{stage}…", err=True)


def _print_table(part: PartHoles) -> None:
    rows = [["Hole", "Side", "x", "y", "Size (mm)", "Could be"]]
    rows += [[hole.id, hole.side, *map(short, hole.at), hole.size, " or ".join(hole.proposals)] for hole in part.holes]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows if part.holes else ():
        say(
            "  ".join(
                f"{text:{align}{width}}" for text, align, width in zip(row, "<<>><<", widths, strict=True)
            ).rstrip()
        )
    say("")
    say(_counts(part))
    _print_notes(part)


def _counts(part: PartHoles) -> str:
    return f"Holes: {len(part.holes)}; sides: {len({hole.side for hole in part.holes})}."


def _print_notes(part: PartHoles) -> None:
    for note in part.notes:
        say(f"  - {note}")
