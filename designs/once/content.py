"""What makes two requests the same one."""

import hashlib
import json
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpRequest
from django.utils.datastructures import MultiValueDict

KEY_HEADER = "Idempotency-Key"
CSRF_FIELD = "csrfmiddlewaretoken"


def content_of(request: HttpRequest, *bodies: Any) -> str:
    """From the parsed bodies, since a form with a file gets other boundaries each time it is sent."""
    said = [request.method, request.get_full_path(), *map(_fields, bodies)]
    return hashlib.sha256(json.dumps(said, sort_keys=True, default=_file_or_text).encode()).hexdigest()


def _fields(body: Any) -> Any:
    if not isinstance(body, MultiValueDict):
        return body
    return {name: values for name, values in body.lists() if name != CSRF_FIELD}


def _file_or_text(value: Any) -> Any:
    if not isinstance(value, UploadedFile):
        return repr(value)
    digest = hashlib.sha256()
    for chunk in value.chunks():
        digest.update(chunk)
    value.seek(0)
    return [value.name, digest.hexdigest()]
