"""How routes are described in the OpenAPI schema."""

from typing import Any

from drf_spectacular import openapi
from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.drainage import set_override
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import OpenApiParameter
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from rest_framework.permissions import SAFE_METHODS

from designs.api.errors import ErrorSerializer
from designs.api.once import KEY_PATTERN
from designs.once.content import KEY_HEADER

REFUSALS = {
    400: "The input has faults, all of which are listed.",
    401: "The token is missing, unknown, expired or revoked.",
    403: "The user, or a read-only token, may not do this.",
    404: "There is no such thing.",
    429: "A rate limit is reached.",
}
REFUSALS_OF_WRITES = {
    409: "`stale`: someone else saved first. `conflict`: the present state does not allow it.",
    415: "The body has another content type.",
}
RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}}
ONCE = OpenApiParameter(
    KEY_HEADER,
    location=OpenApiParameter.HEADER,
    pattern=KEY_PATTERN,
    description="A text of your own for this request. Sent again with it, the request is not done a second time.",
)
BINARY = {"type": "string", "format": "binary"}
BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}


class AutoSchema(openapi.AutoSchema):
    """Adds what every route shares, so that none has to repeat it."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            content = operation["responses"].get("200", {}).get("content", {})
            content.update({kind: {"schema": BINARY} for kind in content if kind != "application/json"})
            error = self.resolve_serializer(ErrorSerializer, "response").ref
            for status, meaning in (REFUSALS | ({} if self.method in SAFE_METHODS else REFUSALS_OF_WRITES)).items():
                answer = {"description": meaning, "content": {"application/json": {"schema": error}}}
                operation["responses"][str(status)] = answer | ({"headers": RETRY_AFTER} if status == 429 else {})
        return operation

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        """An answer has every key, also those for which the model has a default, but for its `optional_keys`."""
        schema = super()._map_basic_serializer(serializer, direction)
        if direction != "response":
            return schema
        optional = getattr(serializer, "optional_keys", ())
        return schema | {"required": [key for key in schema["properties"] if key not in optional]}

    def get_summary(self) -> str:
        """The description's first sentence, which the schema's browser shows beside the address."""
        return " ".join(self.get_description().split()).partition(". ")[0].removesuffix(".")

    def get_override_parameters(self) -> list[Any]:
        query = getattr(self.view, "query", None)
        row = [OpenApiParameter("id", int, OpenApiParameter.PATH)] if "{id}" in self.path else []
        return [*([query] if query else []), *row, *([] if self.method in SAFE_METHODS else [ONCE])]

    def get_filter_backends(self) -> list[Any]:
        return super().get_filter_backends() if getattr(self.view, "is_filtered", False) else []

    def map_parsers(self) -> list[Any]:
        """JSON, or a form where there is a file. A form elsewhere can say too little to be promised."""
        return super().map_parsers()[:1]


class _RecordSchemas(GenerateJsonSchema):
    def normalize_name(self, name: str) -> str:
        return _component_name(super().normalize_name(name))

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        """A default of None only marks a key that may be left out."""
        described = super().default_schema(schema)
        return {key: value for key, value in described.items() if key != "default" or value is not None}

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """pydantic leaves its own names on the bounds of a number that has a validator."""
        return {BOUNDS.get(key, key): value for key, value in super().generate_inner(schema).items()}


class RecordExtension(PydanticExtension):
    target_class = "solver.fields.Record"
    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        set_override(self.target, "suppress_collision_warning", True)
        return _component_name(getattr(self.target, "released_name", self.target.__name__))

    def map_serializer(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        schema = self.target.model_json_schema(
            ref_template="#/components/schemas/{model}", schema_generator=_RecordSchemas
        )
        nested = schema.pop("$defs", {})
        for name, described in nested.items():
            auto_schema.registry.register_on_missing(ResolvedComponent(name, ResolvedComponent.SCHEMA, described, name))
        return nested[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _component_name(name: str) -> str:
    """A problem's `Part` is not the catalogue's."""
    return f"{name}Data"
