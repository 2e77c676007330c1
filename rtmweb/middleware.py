"""What applies to every request, whichever view answers it."""

from collections.abc import Callable

from django.core.exceptions import DisallowedHost
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from designs.api.errors import error_body
from designs.common.errors import Fault

Handler = Callable[[HttpRequest], HttpResponse]

CONTENT_SECURITY_POLICY = "; ".join(
    [
        "default-src 'self'",
        "script-src 'self'",
        "style-src 'self' 'unsafe-inline'",  # plotly and Swagger UI style their elements inline
        "img-src 'self' data: blob:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    ]
)


def health_check(get_response: Handler) -> Handler:
    """Answers `/healthz` ahead of the host and TLS checks, because monitors call a server by its bare address."""

    def handle(request: HttpRequest) -> HttpResponse:
        if request.path not in {"/healthz", "/healthz/"}:
            return get_response(request)
        if _database_answers():
            return JsonResponse({"status": "ok"})
        return JsonResponse({"status": "database unavailable"}, status=503)

    return handle


def database_outage(get_response: Handler) -> Handler:
    """While the database is away, says so, and tells scripts to try again."""

    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code != 500 or _database_answers():
            return response
        if request.path.startswith("/api/"):
            detail = "The database does not answer. Try again in a moment."
            response = JsonResponse(error_body("unavailable", detail, [Fault("", detail)]), status=503)
        else:
            response = HttpResponse(render_to_string("503.html"), status=503)
        response["Retry-After"] = "5"
        return response

    return handle


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True


def known_hosts_only(get_response: Handler) -> Handler:
    """Django refuses an unknown host name too, but with a bare 400."""

    def handle(request: HttpRequest) -> HttpResponse:
        try:
            request.get_host()
        except DisallowedHost:
            advice = "rtm does not know itself under this name. An admin can add it to RTM_ALLOWED_HOSTS.\n"
            return HttpResponse(advice, status=400, content_type="text/plain")
        return get_response(request)

    return handle


def content_security_policy(get_response: Handler) -> Handler:
    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response

    return handle
