"""The web server's socket, and the names under which it may be called."""

import errno
import ipaddress
import os
import socket
import time

import click
import psutil

from rtmweb import environment
from rtmweb.errors import SetupError

RELEASE_SECONDS = 2  # the web server of an `rtm up` that was just killed needs a moment to let go

host_option = click.option(
    "--host", default="127.0.0.1", show_default=True, help="Address to listen on; 0.0.0.0 lets other computers in."
)
port_option = click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free port."
)


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    deadline = time.monotonic() + RELEASE_SECONDS
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise SetupError(f"Cannot listen on {host}, port {port}: {error}. Check --host and --port.") from error
            if time.monotonic() > deadline:
                other = port + 1 if port < 65535 else 8000
                raise SetupError(
                    f"Port {port} on {host} is already in use. Stop the program that uses it (another rtm?), "
                    f"or choose another port: `--port {other}`, or `make run PORT={other}`."
                ) from error
            time.sleep(0.1)


def local_address(listener: socket.socket) -> tuple[str, int]:
    """Where a program on this computer reaches the socket."""
    host, port = listener.getsockname()[:2]
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port


def publish_address(host: str, listener: socket.socket) -> str:
    """Tell the settings, of this process and its children, where the site is. Returns that in words."""
    bound, port = listener.getsockname()[:2]
    everywhere = ipaddress.ip_address(bound).is_unspecified
    names = _own_names() if everywhere else [host, bound]
    os.environ["RTM_ALLOWED_HOSTS"] = " ".join([*environment.words("RTM_ALLOWED_HOSTS"), *map(_in_url, names)])
    os.environ["RTM_URL"] = site = environment.site_url() or f"http://{_in_url(names[0])}:{port}"
    local = f"http://{_in_url(local_address(listener)[0] if everywhere else host)}:{port}"
    return local if site == local else f"{local} and {site}"


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _own_names() -> list[str]:
    addresses = [
        address.address.partition("%")[0]
        for interface in psutil.net_if_addrs().values()
        for address in interface
        if address.family in {socket.AF_INET, socket.AF_INET6}
    ]
    return [socket.gethostname(), "0.0.0.0", *addresses]
