import os
import signal

import click

from designs.actors import declare_actors
from designs.common.queues import ALL_QUEUES
from rtmweb.database.presence import stay_present
from rtmweb.startup import open_repository


@click.command()
@click.option("--threads", type=click.IntRange(1, 256), help="Cores for one run.  [default: all, up to 4]")
@click.option("--queue", "queues", type=click.Choice(ALL_QUEUES), multiple=True, help="May repeat.  [default: all]")
def command(threads: int | None, queues: tuple[str, ...]) -> None:
    """Carry out runs, and send mail and webhooks. Start as many as you like, on any computers."""
    open_repository()
    stay_present()
    from designs.worker.process import WorkerProcess

    declare_actors()
    signals_received: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals_received.append(received))
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    worker = WorkerProcess(sorted(set(queues or ALL_QUEUES)), threads or min(cores, 4))
    worker.run(should_stop=lambda: bool(signals_received))
