"""How much faster two single-thread workers clear a queue of fixed work than one.

The work is fixed by a count of heuristic starts, not by a clock, and every run has the same problem and seed. One such
run is timed first, to choose how many fill `--seconds`. The queue is cleared twice with each number of workers.
Needs two idle cores. Exit status 1 if the speed-up is under 1.7.
"""

import time
from typing import Any

import click
from installation import FIXTURES, Installation, installation, wait_until

import solver

PROBLEM = FIXTURES / "p10-2.json"
FIXED: dict[str, Any] = {"method": "heuristic", "alternatives": 0, "time_limit": 600}
TARGET = 1.7
ROUND_LIMIT_SECONDS = 100


@click.command(help=__doc__)
@click.option("--seconds", default=30, show_default=True, help="About how long the queue should take one worker.")
@click.option("--starts", default=3, show_default=True, help="Heuristic starts in each run.")
def main(seconds: int, starts: int) -> None:
    with installation() as rtm:
        began = time.monotonic()
        solver.solve(solver.read_problem(PROBLEM), solver.Settings(starts=starts, **FIXED))
        runs = 2 * max(1, round(seconds / (time.monotonic() - began) / 2))
        # In this order, a computer that slows down or speeds up meanwhile favours neither.
        first, second, third, last = (clear_queue(rtm, workers, runs, starts) for workers in (1, 2, 2, 1))
    one, two = first + last, second + third
    click.echo(f"Speed-up: {one / two:.2f} (target {TARGET})")
    raise SystemExit(one / two < TARGET)


def clear_queue(rtm: Installation, workers: int, runs: int, starts: int) -> float:
    """Seconds from queueing the runs to the end of the last, with the workers already waiting."""
    from django.db import transaction
    from django.utils import timezone

    from designs.accounts.roles import create_user
    from designs.imports.problems import import_problem
    from designs.models import Run, Worker
    from designs.runs.starting import cancel_run, start_run

    user = create_user(None, f"designer-{Run.objects.count()}", ["designer"])
    design = import_problem(user, solver.read_problem(PROBLEM), name="Fixed work")
    cancel_run(user, design.runs.get())
    for _ in range(workers):
        rtm.start("worker", "--threads", "1", "--queue", "long-runs")  # Short turns would use a second core.
    wait_until(lambda: Worker.objects.count() == workers, 90)
    wait_until(lambda: len(rtm.live_processes()) > workers, 2)
    wait_until(lambda: len(rtm.live_processes()) == workers, 30)  # They have checked the compiler's cache.

    version, began = design.versions.get(), timezone.now()
    with transaction.atomic():
        ids = [start_run(user, version, starts=starts, **FIXED).pk for _ in range(runs)]
    finished = Run.objects.filter(pk__in=ids, state="finished")
    if not wait_until(lambda: finished.count() == runs, ROUND_LIMIT_SECONDS):
        raise click.ClickException(f"Only {finished.count()} runs finished in {ROUND_LIMIT_SECONDS} s.")
    rtm.stop_all()
    seconds = (max(finished.values_list("finished_at", flat=True)) - began).total_seconds()
    solving = sum(stage["seconds"] for run in finished for stage in run.stage_summaries())
    costs = {run.best_cost for run in finished}
    click.echo(f"{workers} worker(s): {runs} runs in {seconds:.1f} s; {solving:.1f} s in the solver; costs {costs}")
    return seconds


if __name__ == "__main__":
    main()
