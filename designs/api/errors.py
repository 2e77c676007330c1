"""The one shape of every API error: `{"code", "detail", "faults": [{"place", "message", "path"}]}`."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler, set_rollback

from designs.errors import Fault, Invalid, ServiceError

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
    if isinstance(error, exceptions.ValidationError):
        error = Invalid(_flatten(error.detail))
    if isinstance(error, ServiceError):
        set_rollback()
        return Response(error_body(error.code, str(error), error.faults), status=error.status)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = error_body(CODES.get(response.status_code, detail.code), str(detail), [Fault("", str(detail))])
    return response


def error_body(code: str, detail: str, faults: list[Fault]) -> dict[str, Any]:
    return {"code": code, "detail": detail, "faults": [asdict(fault) for fault in faults]}


def _flatten(detail: Any, path: tuple[str | int, ...] = ()) -> Iterator[Fault]:
    if isinstance(detail, dict):
        for key, item in detail.items():
            yield from _flatten(item, path if key == api_settings.NON_FIELD_ERRORS_KEY else (*path, key))
    elif isinstance(detail, list):
        for index, item in enumerate(detail):
            yield from _flatten(item, path if isinstance(item, str) else (*path, index))
    else:
        yield Fault(".".join(map(str, path)), str(detail), path)
