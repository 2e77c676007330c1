import os
import select
import signal
import socket
import time
from contextlib import suppress
from types import FrameType

import click
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from rtmweb import listening
from rtmweb.database.presence import stay_present
from rtmweb.database.schema import schema_lock
from rtmweb.startup import embedded_database, open_repository
from rtmweb.supervisor import Child, stop_all

POLL_SECONDS = 0.2
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@click.command()
@listening.host_option
@listening.port_option
@click.option("--workers", type=click.IntRange(0, 64), default=1, show_default=True, help="They share the cores.")
@click.option("--no-demo", is_flag=True, help="Do not add the demo's parts and design.")
def command(host: str, port: int, workers: int, no_demo: bool) -> None:
    """Run it all: database, migrations, workers and web server. Ctrl-C stops it all."""
    listener = listening.listen(host, port)
    address = listening.publish_address(host, listener)
    children = _children(listener, workers)
    for number in STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup keeps its meaning
            signal.signal(number, _stop)
    try:
        with suppress(KeyboardInterrupt):
            _prepare(with_demo=not no_demo)
            _wait_for_web_server(listener, children)
            click.echo(f"rtm is running at {address} (Ctrl-C stops it)")
            while True:
                _supervise(children)
    finally:
        stop_all(children)


def _stop(number: int, frame: FrameType | None) -> None:
    for each in STOP_SIGNALS:
        signal.signal(each, signal.SIG_IGN)  # a second Ctrl-C must not cut the clearing up short
    raise KeyboardInterrupt


def _children(listener: socket.socket, workers: int) -> list[Child]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    web = Child("web server", ["web", "--socket", str(listener.fileno())], files=[listener.fileno()])
    share = ["--threads", str(max(1, cores // workers))] if workers > 1 else []
    return [web] + [Child("worker", ["worker", *share]) for _ in range(workers)]


def _prepare(with_demo: bool) -> None:
    open_repository()
    stay_present()
    from rtmweb import first_start

    call_command("clearsessions")
    click.echo(f"Data folder: {settings.DATA_FOLDER}")
    with schema_lock():
        if password := first_start.create_first_admin():
            click.echo(f"\nSign in with these. The password is shown only now.\n  User: {first_start.FIRST_ADMIN}")
            click.echo(f"  Password: {password}\n")
        first_start.load_starters()
        if with_demo:
            first_start.load_demo_if_empty()
    connection.close()


def _supervise(children: list[Child], starting_up: bool = False) -> None:
    if database := embedded_database():
        database.ensure_keeper()
    for child in children:
        child.keep_running(starting_up=starting_up)
    time.sleep(POLL_SECONDS)


def _wait_for_web_server(listener: socket.socket, children: list[Child]) -> None:
    """The request waits in the socket's queue until the web server is ready for it."""
    with socket.create_connection(listening.local_address(listener)) as probe:
        probe.sendall(b"GET /healthz HTTP/1.0\r\n\r\n")
        while not select.select([probe], [], [], 0)[0]:
            _supervise(children, starting_up=True)
