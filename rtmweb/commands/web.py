import gc
import signal
import socket
import sys

import click
import waitress
from django.conf import settings
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import get_resolver

from rtmweb import listening
from rtmweb.database.presence import stay_present
from rtmweb.proxies import trusting
from rtmweb.startup import open_repository, start_django

# Well above the product's own limit for files, whose message is the more helpful one.
MAX_REQUEST_BYTES = 256 * 2**20


@click.command()
@listening.host_option
@listening.port_option
@click.option("--threads", type=click.IntRange(1, 64), default=8, show_default=True, help="Requests served at once.")
@click.option("--socket", "inherited", type=int, hidden=True, help="The listening socket of `rtm up`.")
def command(host: str, port: int, threads: int, inherited: int | None) -> None:
    """Migrate the database, and serve the pages and the API. Runs need `rtm worker` too."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # waitress then lets running requests finish
    if inherited is None:
        listener = listening.listen(host, port)
        address = listening.publish_address(host, listener)
        open_repository()
        stay_present()
        call_command("clearsessions")
        connection.close()
        click.echo(f"rtm is serving {address}")
    else:
        listener = socket.socket(fileno=inherited)
        start_django()
        stay_present()
    get_resolver().check()  # imports the views now, not in the first request
    gc.freeze()  # or every full collection would walk all that was imported, in the middle of a request
    waitress.serve(
        trusting(settings.TRUSTED_PROXIES, get_wsgi_application()),
        sockets=[listener],
        threads=threads,
        ident="rtm",
        connection_limit=500,
        asyncore_use_poll=True,
        max_request_body_size=MAX_REQUEST_BYTES,
        clear_untrusted_proxy_headers=False,  # `trusting` does that
    )
