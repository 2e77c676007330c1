"""Reading and writing bodies. A request's shape is a pydantic record, as strict as a problem file's."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import IO, Annotated, Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import QueryDict
from pydantic import AwareDatetime, Field, Strict, create_model
from rest_framework import exceptions, parsers, renderers, serializers
from rest_framework.request import Request

from designs.common.errors import Fault, FaultLike, Invalid
from designs.common.validation import text_faults
from designs.models.base import NAME_LENGTH
from solver import InvalidInput, limits
from solver.fields import Record, Whole, absent
from solver.formats.json_text import decode_json
from solver.formats.validation.raw import suggestion
from solver.formats.validation.shape import validate_shape

Body = TypeVar("Body", bound=Record)
Row = TypeVar("Row", bound=Model)

Title = Annotated[str, Strict(), Field(min_length=1, max_length=NAME_LENGTH)]
Text = Annotated[str, Strict(), Field(max_length=10_000)]
LastUpdate = Annotated[AwareDatetime, Field(description="The `updated_at` that the change started from.")]
Edition = Annotated[Whole, Field(ge=1, description="The `edition` that the change started from.")]


class JsonParser(parsers.JSONParser):
    """Refuses repeated keys, endless nesting, and text that the database cannot hold."""

    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        try:
            data, repeated = decode_json(stream.read(limits.FILE_BYTES + 1))
        except InvalidInput as error:
            raise Invalid(map(_in_body, error.faults)) from error
        if not isinstance(data, dict):
            raise Invalid([Fault("body", "must be an object with keys")])
        if faults := [*map(_in_body, repeated), *text_faults(data)]:
            raise Invalid(faults)
        return data


class JsonRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        try:
            return super().render(data, accepted_media_type, renderer_context)
        except UnicodeEncodeError:  # A fault may quote half a surrogate pair, which only an escape can carry.
            return json.dumps(data).encode()


class FormSerializer(serializers.Serializer):
    """For bodies with a file, which must be forms."""

    def to_internal_value(self, data: Any) -> Any:
        known = [name for name, field in self.fields.items() if not field.read_only]
        faults = {key: [f"unknown key{suggestion(key, known)}"] for key in data if key not in known}
        try:
            values = super().to_internal_value(data)
        except exceptions.ValidationError as error:
            raise exceptions.ValidationError(serializers.as_serializer_error(error) | faults) from error
        if faults:
            raise exceptions.ValidationError(faults)
        return values


def read_form(shape: type[FormSerializer], request: Request) -> dict[str, Any]:
    given = shape(data=request.data)
    given.is_valid(raise_exception=True)
    return given.validated_data


def read_body(shape: type[Body], request: Request) -> Body:
    """No body at all reads as `{}`."""
    data: Any = request.data
    body, faults = validate_shape(shape, _form_as_json(shape, data) if isinstance(data, QueryDict) else data)
    if body is None:
        raise Invalid(map(_in_body, faults))
    return body


def _form_as_json(shape: type[Record], form: QueryDict) -> dict[str, Any]:
    """A form will do for a few texts and whole numbers, as in `curl -d variant=7`."""
    data: dict[str, Any] = {}
    for key, value in form.items():
        if key not in shape.model_fields or not isinstance(value, str):
            raise exceptions.UnsupportedMediaType("", "Send JSON, with Content-Type: application/json.")
        is_whole = shape.model_fields[key].annotation is int and re.fullmatch("[0-9]{1,18}", value)
        data[key] = int(value) if is_whole else value
    if faults := list(text_faults(data)):
        raise Invalid(faults)
    return data


def change_of(shape: type[Record], name: str, base: Any) -> type[Record]:
    """The shape of a PATCH: any of the keys of `shape`, and the `base` that it started from."""
    keys: dict[str, Any] = {key: (field.rebuild_annotation(), absent()) for key, field in shape.model_fields.items()}
    return create_model(name, __base__=Record, base=base, **keys)


def given_keys(body: Record) -> dict[str, Any]:
    """What the request said, with no defaults filled in."""
    return body.model_dump(mode="json", exclude_unset=True)


def named(rows: QuerySet[Row], pk: int, key: str) -> Row:
    """The row that a key of the request names. An unknown one is a fault of the request, not a missing page."""
    found = rows.filter(pk=pk).first()
    if found is None:
        raise Invalid.at(key, f"there is no {rows.model._meta.verbose_name} {pk} here")
    return found


@contextmanager
def faults_within(key: str, shape: type[Record]) -> Iterator[None]:
    """Lead the paths of a service's faults through the key under which the request held that record."""
    try:
        yield
    except Invalid as error:
        raise Invalid(
            replace(fault, path=(key, *fault.path)) if fault.path and fault.path[0] in shape.model_fields else fault
            for fault in error.faults
        ) from error


def _in_body(fault: FaultLike) -> Fault:
    found = Fault(fault.place, fault.message, fault.path)
    return replace(found, place="body") if fault.place == "file" else found
