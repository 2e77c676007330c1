"""What becomes of a request that a view could not answer."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from designs.common.errors import ServiceError

# The fields of plain forms that hold prose. The editors keep their entries themselves.
PROSE_FIELDS = ("comment", "note", "description")


class ServiceErrorMiddleware(MiddlewareMixin):
    """Shows a service's refusal as a page, where the view has no better place for it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, ServiceError):
            return None
        return render(request, "refused.html", {"error": exception}, status=exception.status)


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Sends strangers to sign in, and minds what someone whose session has ended was doing."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if request.method == "GET" and "HX-Request" in request.headers:
            return HttpResponseClientRefresh()  # or htmx would put the whole sign-in page into a fragment
        if request.method == "POST" and "text/html" in request.headers.get("Accept", ""):
            return _back_to_the_form(request)
        return super().handle_no_permission(request, view_func)


def _back_to_the_form(request: HttpRequest) -> HttpResponse:
    """Signing in leads on by GET, which the address of an action does not answer."""
    messages.warning(request, "You had been signed out, so nothing was saved. Sign in, and send it again.")
    request.session["unsent"] = [text for name in PROSE_FIELDS if (text := request.POST.get(name, "").strip())]
    page = urlsplit(request.headers.get("Referer", ""))
    return redirect_to_login(page._replace(scheme="", netloc="").geturl() or "/")


def give_back_unsent_text(request: HttpRequest, **_: Any) -> None:
    """Listens to `user_logged_in`."""
    for text in request.session.pop("unsent", ()):
        messages.warning(request, f"Not saved, since you had been signed out: {text}")
