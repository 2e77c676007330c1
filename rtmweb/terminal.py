"""What the commands on files share: checks of their arguments, and printing users' text as text."""

import math
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from solver import Fault, InvalidInput, Problem
from solver.formats.files import load_problem_with_notes, read_bytes

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class NumberRange(click.FloatRange):
    """click's own range lets NaN through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return self.fail("must be a number", param, ctx) if math.isnan(number) else number


def say(line: str, *, err: bool = False) -> None:
    """One line, in which an id cannot move the cursor or change the colours."""
    harmless = _CONTROL.sub(lambda match: ascii(match[0])[1:-1], line)
    # On Windows, output to a file or a pipe has a code page that lacks most letters.
    encoding = getattr(sys.stderr if err else sys.stdout, "encoding", None) or "utf-8"
    click.echo(harmless.encode(encoding, "backslashreplace").decode(encoding), err=err)


def list_faults(heading: str, faults: Iterable[Fault], *, err: bool = False) -> None:
    say(heading, err=err)
    for fault in faults:
        say(f"  - {fault}", err=err)


@contextmanager
def refusing_bad_input(path: Path) -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        count = len(error.faults)
        list_faults(f"{path} has {count} fault{'s' * (count != 1)}:", error.faults, err=True)
        raise SystemExit(2) from None


def read_problem(path: Path) -> Problem:
    """Says what in the file is not read, and exits if it has faults."""
    with refusing_bad_input(path):
        problem, notes = load_problem_with_notes(read_bytes(path))
    for note in notes:
        say(f"Note: {note}", err=True)
    return problem


def require_writable(path: Path | None, option: str) -> None:
    """Find out before a long search, not after it."""
    if path is None or str(path) == "-":
        return
    existed = path.exists()
    try:
        path.open("ab").close()
    except OSError as error:
        raise click.BadParameter(f"{path} cannot be written ({error.strerror})", param_hint=option) from None
    if not existed:
        path.unlink()
