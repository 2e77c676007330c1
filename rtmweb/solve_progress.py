"""The progress of `rtm solve`, on stderr."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rtmweb.terminal import say
from solver import Progress
from solver.summary import number

_SECONDS_BETWEEN_BOUNDS = 1


@contextmanager
def showing_progress(time_limit: float) -> Iterator[Callable[[Progress], None]]:
    """A bar on a terminal; elsewhere a line for each change."""
    if not sys.stderr.isatty():
        yield _line_writer()
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    began, text = time.monotonic(), Text("starting")

    def render() -> Table:
        seconds, row = time.monotonic() - began, Table.grid(padding=(0, 1))
        row.add_row(ProgressBar(time_limit, seconds, width=24), f"{seconds:.0f} of {time_limit:g} s", text)
        return row

    def update(event: Progress) -> None:
        text.plain = _describe(event)

    with Live(get_renderable=render, console=Console(stderr=True), transient=True, redirect_stdout=False):
        yield update


def _line_writer() -> Callable[[Progress], None]:
    last: Progress | None = None

    def write(event: Progress) -> None:
        nonlocal last
        same_design = last and (last.stage, last.best_cost) == (event.stage, event.best_cost)
        if not (last and same_design and event.seconds < last.seconds + _SECONDS_BETWEEN_BOUNDS):
            say(f"{event.seconds:6.1f} s  {_describe(event)}", err=True)
            last = event

    return write


def _describe(event: Progress) -> str:
    best = "no design yet" if event.best_cost is None else f"best cost {number(event.best_cost)}"
    return f"{event.stage}: {best}" + (f", lower bound {number(event.lower_bound)}" if event.lower_bound else "")
