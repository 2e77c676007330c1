"""Every form is carried out once. A form needs nothing for that but its `{% csrf_token %}`.

Django masks that token afresh for each page, so it tells one showing of a form from the next. A script whose entries
outlive their page sends a key of its own in the header.
"""

import json
from collections.abc import Callable
from datetime import datetime

from django.conf import settings
from django.contrib import messages
from django.contrib.messages.storage.cookie import CookieStorage
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from designs.once.content import CSRF_FIELD, KEY_HEADER, content_of
from designs.once.receipts import do_once

Handler = Callable[[HttpRequest], HttpResponse]


def forms_once(get_response: Handler) -> Handler:
    """Stands outside the session's middleware, since the first click may end the session that the second one names."""

    def handle(request: HttpRequest) -> HttpResponse:
        if request.method != "POST" or request.path_info.startswith("/api/"):
            return get_response(request)
        showing = request.headers.get(KEY_HEADER) or request.POST.get(CSRF_FIELD)
        if not showing:
            return get_response(request)
        # With the content in the key, going back and sending other entries is a new request.
        content = content_of(request, request.POST, request.FILES)
        key = json.dumps(["form", request.COOKIES.get(settings.SESSION_COOKIE_NAME), showing, content])
        outcome = do_once(key, content, lambda: get_response(request))
        if outcome.first_done_at and "Location" in outcome.response:
            _tell_of_repeat(request, outcome.response, outcome.first_done_at)
        return outcome.response

    return handle


def _tell_of_repeat(request: HttpRequest, response: HttpResponse, first_done_at: datetime) -> None:
    """After the first answer's own messages, which may be old news by now."""
    request.COOKIES |= {name: cookie.value for name, cookie in response.cookies.items()}
    storage = CookieStorage(request)
    moment = f"{timezone.localtime(first_done_at):%d %b, %H:%M}"
    storage.add(messages.INFO, f"You had already sent this ({moment}), so it was not done a second time.")
    storage.update(response)
