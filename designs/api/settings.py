"""The API's part of the Django settings. Imports nothing, since it is read before the apps load."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "designs.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["designs.api.throttling.RequestLimit"],
    "DEFAULT_PARSER_CLASSES": [
        "designs.api.bodies.JsonParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["designs.api.bodies.JsonRenderer"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "designs.api.parameters.FormatNegotiation",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_FILTER_BACKENDS": ["designs.api.filters.ListFilter"],
    "DEFAULT_PAGINATION_CLASS": "designs.api.pagination.KeysetPagination",
    "DEFAULT_SCHEMA_CLASS": "designs.api.schema.AutoSchema",
    "EXCEPTION_HANDLER": "designs.api.errors.handle_exception",
    "COERCE_DECIMAL_TO_STRING": False,
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "rtm",
    "DESCRIPTION": "Parts, designs, runs, variants and reviews of rotary transfer machines. "
    "Lengths are in millimetres, machine times in minutes, feeds in mm/min, and the times of runs in seconds.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "COMPONENT_SPLIT_PATCH": False,
    # Choices stay with their field, where several named `state` cannot clash.
    "POSTPROCESSING_HOOKS": [],
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
}
