"""The one shape of every API error: `{"code", "detail", "faults": [{"place", "message", "path"}]}`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect, JsonResponse
from django.urls import resolve
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from designs.api.bodies import JsonRenderer
from designs.common.errors import Fault, Invalid, ServiceError
from solver import InvalidInput

CODES = {400: "invalid", 401: "not_authenticated", 403: "not_allowed", 404: "not_found"}


class FaultSerializer(serializers.Serializer):
    place = serializers.CharField(allow_blank=True, help_text="Where the fault is, in the user's own ids.")
    message = serializers.CharField()
    path = serializers.ListField(help_text="The keys and indices that lead to the fault in the input.")


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    faults = FaultSerializer(many=True)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework.views import exception_handler  # That module reads the settings that name this one.

    # Also where a workbook or a page was asked for.
    context["request"].accepted_renderer = JsonRenderer()
    context["request"].accepted_media_type = JsonRenderer.media_type
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(_flatten(error.detail))
    elif isinstance(error, InvalidInput):
        error = Invalid(error.faults)
    elif isinstance(error, SuspiciousOperation):
        error = Invalid([Fault("body", "is too large, or has too many fields or files")])
    if isinstance(error, ServiceError):
        return Response(error_body(error.code, str(error), error.faults), status=error.status)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = error_body(CODES.get(response.status_code, detail.code), str(detail))
    return response


def error_body(code: str, detail: str, faults: list[Fault] | None = None) -> dict[str, Any]:
    return {"code": code, "detail": detail, "faults": [asdict(fault) for fault in faults or [Fault("", detail)]]}


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest) -> HttpResponse:
    if resolve(f"{request.path_info}/").func is not unknown_route:
        # Django's own redirect for a missing slash would turn a POST into a GET.
        return HttpResponsePermanentRedirect(request.get_full_path(force_append_slash=True), preserve_request=True)
    return JsonResponse(error_body("not_found", "There is no such route. /api/v1/docs/ lists them all."), status=404)


def server_error(request: HttpRequest) -> HttpResponse:
    if not request.path.startswith("/api/"):
        return defaults.server_error(request)
    return JsonResponse(error_body("server_error", "rtm has a fault. The server's log tells more."), status=500)


def _flatten(detail: Any, path: tuple[str | int, ...] = ()) -> Iterator[Fault]:
    if isinstance(detail, dict):
        for key, item in detail.items():
            yield from _flatten(item, path if key == api_settings.NON_FIELD_ERRORS_KEY else (*path, key))
    elif isinstance(detail, list):
        for index, item in enumerate(detail):
            yield from _flatten(item, path if isinstance(item, str) else (*path, index))
    else:
        yield Fault(".".join(map(str, path)), str(detail), path)
