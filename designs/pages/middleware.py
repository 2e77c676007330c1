"""What becomes of a request that a view could not answer."""

from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import is_valid_path
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRefresh

from designs.common.errors import ServiceError
from designs.models import User

# The fields of plain forms that hold prose. The editors keep their entries themselves.
PROSE_FIELDS = ("comment", "note", "description")
# Outlives the session, to say whose unsent text it is. Signing in voids the forms of whoever was here before.
LAST_USER_COOKIE = "rtm_last_user"


class ServiceErrorMiddleware(MiddlewareMixin):
    """Shows a service's refusal as a page, where the view has no better place for it."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, ServiceError):
            return None
        context = {"error": exception, "form_page": _page_above(request) if request.method == "POST" else None}
        return render(request, "refused.html", context, status=exception.status)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        """A refusal leaves its action's address in the browser, where it can be opened again like a page's."""
        is_opened = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
        if response.status_code == 405 and is_opened and not request.path_info.startswith("/api/"):
            return redirect(_page_above(request))
        return response


def _page_above(request: HttpRequest) -> str:
    """An action's address lies below the page of its subject."""
    path = request.path_info.rstrip("/")
    while path := path.rpartition("/")[0]:
        if is_valid_path(f"{path}/"):
            return f"{path}/"
    return "/"


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Sends strangers to sign in, and minds what someone whose session has ended was doing."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        if request.method == "GET" and "HX-Request" in request.headers:
            return HttpResponseClientRefresh()  # or htmx would put the whole sign-in page into a fragment
        if request.method == "POST" and "text/html" in request.headers.get("Accept", ""):
            return _back_to_the_form(request)
        return super().handle_no_permission(request, view_func)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        is_page = response.status_code == 200 and response.get("Content-Type", "").startswith("text/html")
        if is_page and request.user.is_authenticated and _last_user(request) != str(request.user.pk):
            secure = settings.SESSION_COOKIE_SECURE
            response.set_signed_cookie(
                LAST_USER_COOKIE, str(request.user.pk), secure=secure, httponly=True, samesite="Lax"
            )
        return response


def _last_user(request: HttpRequest) -> str:
    return request.get_signed_cookie(LAST_USER_COOKIE, default="") or ""


def _back_to_the_form(request: HttpRequest) -> HttpResponse:
    """Signing in leads on by GET, which the address of an action does not answer."""
    messages.warning(request, "You had been signed out, so nothing was saved. Sign in, and send it again.")
    texts = [text for name in PROSE_FIELDS if (text := request.POST.get(name, "").strip())]
    request.session["unsent_by_user"] = {_last_user(request): texts}
    page = urlsplit(request.headers.get("Referer", ""))
    return redirect_to_login(page._replace(scheme="", netloc="").geturl() or "/")


def give_back_unsent_text(request: HttpRequest, user: User, **_: Any) -> None:
    """Listens to `user_logged_in`. Only its writer gets it."""
    for text in request.session.pop("unsent_by_user", {}).get(str(user.pk), ()):
        messages.warning(request, f"Not saved, since you had been signed out: {text}")
