"""One POST over a connection that is made here, since an HTTP library would look the name up again after the check."""

import hashlib
import hmac
import re
import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, parse_headers
from io import BufferedReader
from ipaddress import ip_address
from urllib.parse import SplitResult, urlsplit

from designs.webhooks.addresses import Address, host_refusal

TIMEOUT_SECONDS = 10.0
MOST_ADDRESSES_TRIED = 3
STATUS_LINE = re.compile(rb"HTTP/1\.\d +([1-9]\d\d)\s")
LONGEST_STATUS_LINE = 8192


class NotSent(Exception):
    """The receiver gave no status. The message is for the delivery log."""


def signature_headers(secret: str, body: bytes) -> dict[str, str]:
    """The time is signed too, so that a receiver can refuse an old request that is played again."""
    timestamp = str(int(time.time()))
    digest = hmac.new(secret.encode(), timestamp.encode() + b"." + body, hashlib.sha256).hexdigest()
    return {"Rtm-Timestamp": timestamp, "Rtm-Signature": f"sha256={digest}"}


def post(url: str, body: bytes, headers: Mapping[str, str], *, allow_private: bool) -> int:
    """The receiver's status. A redirect is not followed, and the answer's body is not read."""
    parts = urlsplit(url)
    try:
        addresses = look_up(parts.hostname or "")
        if refusal := host_refusal(addresses, allow_private=allow_private):
            raise NotSent(refusal)
        port = parts.port or (443 if parts.scheme == "https" else 80)
        with _connect(addresses, port) as connected, _deadline(connected):
            return _exchange(connected, parts, body, headers)
    except socket.gaierror as error:
        raise NotSent(f"The name {parts.hostname} was not found.") from error
    except TimeoutError as error:
        raise NotSent(f"No answer within {TIMEOUT_SECONDS:g} seconds.") from error
    except ssl.SSLCertVerificationError as error:
        raise NotSent(f"The certificate is not trusted: {error.verify_message}") from error
    except (OSError, ValueError) as error:
        raise NotSent(f"The connection failed: {error}") from error
    except HTTPException as error:
        raise NotSent("The answer was not valid HTTP.") from error


def look_up(host: str) -> list[Address]:
    found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(ip_address(entry[4][0]) for entry in found))


def _connect(addresses: list[Address], port: int) -> socket.socket:
    *others, last = tried = addresses[:MOST_ADDRESSES_TRIED]
    for address in others:
        with suppress(OSError):
            return socket.create_connection((str(address), port), TIMEOUT_SECONDS / len(tried))
    return socket.create_connection((str(last), port), TIMEOUT_SECONDS / len(tried))


@contextmanager
def _deadline(connected: socket.socket) -> Iterator[None]:
    """A socket's timeout begins anew with each byte, so a receiver that drips could hold the queue for ever."""
    connected.settimeout(TIMEOUT_SECONDS)
    expired = threading.Event()
    with connected.dup() as handle:  # TLS takes the original over.

        def hang_up() -> None:
            expired.set()
            with suppress(OSError):
                handle.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(TIMEOUT_SECONDS, hang_up)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            if expired.is_set():
                raise TimeoutError


def _exchange(connected: socket.socket, parts: SplitResult, body: bytes, headers: Mapping[str, str]) -> int:
    if parts.scheme == "https":
        connected = ssl.create_default_context().wrap_socket(connected, server_hostname=parts.hostname)
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    with closing(HTTPConnection(parts.netloc)) as connection:
        connection.sock, connection.auto_open = connected, False
        connection.request("POST", target, body, {"Host": parts.netloc, **headers})
        with connected.makefile("rb") as answer:
            return _final_status(answer)


def _final_status(answer: BufferedReader) -> int:
    """http.client skips an interim 100, but takes 102 and 103 for the answer."""
    while True:
        line = answer.readline(LONGEST_STATUS_LINE)
        if not line:
            raise ConnectionError("the receiver hung up without an answer")
        if not (found := STATUS_LINE.match(line)):
            raise HTTPException
        parse_headers(answer)
        if (status := int(found[1])) >= HTTPStatus.OK or status == HTTPStatus.SWITCHING_PROTOCOLS:
            return status
