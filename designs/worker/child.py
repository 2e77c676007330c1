"""The solver's child process. It runs the stages that it is sent, and knows nothing of Django or the database.

Orders come on standard input, one JSON object a line: a stage to run, `{"stop": true}` to wind it up early,
or `{"warm_up": true}`. Reports go back the same way: any number of `event`, then one `outcome` or `error`.
"""

import contextlib
import gc
import json
import os
import queue
import sys
import threading
import traceback
from pathlib import Path
from typing import Any, TextIO

import solver
from solver.search.kernels import compiled


def main() -> None:
    os.nice(int(sys.argv[1]))
    with contextlib.suppress(OSError):  # When Linux runs out of memory, it should kill this and not the database.
        Path("/proc/self/oom_score_adj").write_text("1000")
    gc.set_threshold(200_000)  # importing the engines makes so many objects that collecting them would slow every stage
    orders, reports = _take_private_pipes()
    jobs: queue.SimpleQueue[tuple[dict[str, Any], threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    while True:
        job, stop = jobs.get()
        try:
            _report(reports, outcome=_perform(job, stop, reports))
        except Exception as error:
            traceback.print_exc()
            _report(reports, error=traceback.format_exception_only(error)[0].strip())


def _take_private_pipes() -> tuple[TextIO, TextIO]:
    """Keep libraries that print, and programs that the solver starts, away from the two pipes."""
    orders, reports = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return orders, reports


def _listen(orders: TextIO, jobs: "queue.SimpleQueue[tuple[dict[str, Any], threading.Event]]") -> None:
    stop = threading.Event()
    for line in orders:
        order = json.loads(line)
        if order.get("stop"):
            stop.set()
        else:
            stop = threading.Event()
            jobs.put((order, stop))
    os._exit(0)


def _perform(job: dict[str, Any], stop: threading.Event, reports: TextIO) -> dict[str, Any]:
    if job.get("warm_up"):
        if not compiled.is_ready():
            _report(reports, event="compiling")
            solver.warm_up()
        return {}
    return solver.run_stage(
        solver.Problem.from_json(job["problem"]),
        solver.Settings.from_json(job["settings"]),
        solver.SearchState.from_json(job["state"]),
        job["stage"],
        on_event=lambda event: _report(reports, event=event.to_json()),
        should_stop=stop.is_set,
    ).to_json()


def _report(reports: TextIO, **report: Any) -> None:
    print(json.dumps(report), file=reports, flush=True)


if __name__ == "__main__":
    main()
