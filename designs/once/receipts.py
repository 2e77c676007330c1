"""The first request with a key is carried out, and its answer kept. Each repeat gets that answer."""

import base64
import json
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from cryptography.fernet import Fernet
from django.db import connection, transaction
from django.http import HttpResponse, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac

from designs.common.errors import Invalid
from designs.models.receipts import RECEIPT_LIFETIME, Receipt
from designs.once.writes import WriteCounter


@dataclass(frozen=True)
class Outcome:
    response: HttpResponse
    first_done_at: datetime | None = None  # only for a repeat


@transaction.atomic
def do_once(key: str, content: str, act: Callable[[], HttpResponse]) -> Outcome:
    """`key` must name the sender too. A request that changed nothing, such as a refused one, can be sent again."""
    name, digest = _derive("name", key), _derive("content", key + content).hex()
    cipher = Fernet(base64.urlsafe_b64encode(_derive("cipher", key)))
    with connection.cursor() as cursor:  # The second click waits here for the first.
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [int.from_bytes(name[:8], signed=True)])
    if receipt := Receipt.objects.filter(key=name.hex()).first():
        if receipt.content_digest != digest:
            raise Invalid.at("Idempotency-Key", "was used for another request. Give each request a key of its own.")
        return Outcome(_unpack(cipher.decrypt(bytes(receipt.answer))), receipt.created_at)

    writes = WriteCounter()
    with connection.execute_wrapper(writes):
        response = act()
    if response.status_code >= 500:
        transaction.set_rollback(True)
    elif writes.count and response.status_code < 400:
        Receipt.objects.create(key=name.hex(), content_digest=digest, answer=cipher.encrypt(_pack(response)))
    return Outcome(response)


def forget_old_receipts() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - RECEIPT_LIFETIME).delete()


def _derive(purpose: str, text: str) -> bytes:
    return salted_hmac(f"rtm receipt {purpose}", text, algorithm="sha256").digest()


def _pack(response: HttpResponse) -> bytes:
    """With the cookies, which carry the messages of success and a renewed session."""
    cookies = [cookie.OutputString() for cookie in response.cookies.values()]
    head = json.dumps([response.status_code, dict(response.headers), cookies])
    return zlib.compress(head.encode() + b"\n" + response.content)


def _unpack(packed: bytes) -> HttpResponse:
    head, _, content = zlib.decompress(packed).partition(b"\n")
    status, headers, cookies = json.loads(head)
    if "Location" in headers:
        response: HttpResponse = HttpResponseRedirect(headers["Location"], status=status, headers=headers)
    else:
        response = HttpResponse(content, status=status, headers=headers)
    for cookie in cookies:
        response.cookies.load(cookie)
    return response
