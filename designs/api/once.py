"""`Idempotency-Key`: a write that is sent again with its key is answered as before, and not done again."""

import json
import re
from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from designs.common.errors import Invalid
from designs.once.content import KEY_HEADER, content_of
from designs.once.receipts import do_once

KEY_PATTERN = "^[ -~]{1,200}$"
REPLAYED_HEADER = "Idempotent-Replayed"


def once(view: APIView, handler: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Wraps the handler alone, so that a repeat is authenticated, checked for its role and counted like any request."""

    def handle(request: Request, *args: Any, **kwargs: Any) -> HttpResponse:
        given = request.headers[KEY_HEADER]
        if not re.fullmatch(KEY_PATTERN, given):
            raise Invalid.at(KEY_HEADER, "must be 1 to 200 ASCII characters, such as a UUID")

        def act() -> HttpResponse:
            try:
                response = handler(request, *args, **kwargs)
            except Exception as error:  # Or a refusal would take back the count of password attempts.
                return view.handle_exception(error)
            return view.finalize_response(request, response).render() if isinstance(response, Response) else response

        outcome = do_once(json.dumps(["api", request.user.pk, given]), content_of(request, request.data), act)
        if outcome.first_done_at:
            outcome.response[REPLAYED_HEADER] = "true"
        return outcome.response

    return handle
