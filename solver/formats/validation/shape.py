"""Put pydantic's findings on keys, types and ranges into the user's words."""

from itertools import islice
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver import limits
from solver.faults import Fault, JsonPath
from solver.formats.validation.raw import HALVES_OF_PAIRS, at, fault_at, items, quoted, suggestion

Model = TypeVar("Model", bound=BaseModel)

_ENTRIES_SAMPLED = 50
_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "tuple_type": "a list",
    "model_type": "an object with keys",
    "dict_type": "an object with keys",
}
_PAIRS = {"feed": "[lowest, highest]", "at": "[x, y]"}
_NO_PAIR = ("missing", "too_long", "tuple_type")
_BOUNDS = {"greater_than_equal": "at least", "greater_than": "more than", "less_than_equal": "at most"}


def validate_shape(model: type[Model], data: dict[str, Any]) -> tuple[Model | None, list[Fault]]:
    try:
        return model.model_validate(data), []
    except ValidationError as failure:
        count = failure.error_count()
        errors = failure.errors() if count <= 10 * limits.FAULTS_LISTED else None
    if errors is None:
        return None, [*_first_of_many(model, data), Fault("file", f"has {count:,} faults, too many to list")]
    errors = [error for error in errors if not _follows_from_another(error, data)]
    return None, list(dict.fromkeys(_fault(model, data, error) for error in errors))


def _first_of_many(model: type[BaseModel], data: dict[str, Any]) -> list[Fault]:
    """pydantic gives all its errors or none, and a million would fill the memory. So it sees each list's start."""
    faults = validate_shape(model, _start_of(data))[1] if _start_of(data) != data else []
    return [fault for fault in faults if fault.message != "is missing" or at(data, *fault.path) is None]


def _start_of(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _start_of(item) for key, item in islice(value.items(), _ENTRIES_SAMPLED)}
    return [_start_of(item) for item in value[:_ENTRIES_SAMPLED]] if isinstance(value, list | tuple) else value


def _follows_from_another(error: ErrorDetails, data: dict[str, Any]) -> bool:
    """pydantic counts only the valid entries of a list, so it calls a list with bad entries too short as well."""
    return error["type"] == "too_short" and len(items(data, *error["loc"])) >= error["ctx"]["min_length"]


def _fault(model: type[BaseModel], data: dict[str, Any], error: ErrorDetails) -> Fault:
    path: JsonPath = error["loc"]
    kind, context, given = error["type"], error.get("ctx", {}), quoted(error["input"])
    if kind == "extra_forbidden":
        keys = _keys_at(model, path[:-1])
        hint = suggestion(str(path[-1]), keys) or f"; the keys here are {', '.join(keys)}"
        place = fault_at(data, path[:-1], "").place or "file"
        return Fault(place, f"unknown key {quoted(path[-1])}{hint}", path)
    if (name := next((key for key in _PAIRS if key in path[-2:]), None)) and kind in _NO_PAIR:
        pair = path[: path.index(name) + 1]
        if at(data, *pair) is not None:
            return fault_at(data, pair, f"must be two numbers: {_PAIRS[name]}")
    if path[-2:] in HALVES_OF_PAIRS and error["input"] is None:
        message = f"is missing: give both {' and '.join(HALVES_OF_PAIRS[path[-2], half] for half in (0, 1))}"
    elif kind == "missing":
        message = "is missing"
    elif kind in _EXPECTED:
        message = f"must be {_EXPECTED[kind]}, not {given}"
    elif kind in _BOUNDS:
        [bound] = context.values()
        negative = kind == "greater_than_equal" and bound == 0
        message = (
            f"must not be negative, but is {given}" if negative else f"must be {_BOUNDS[kind]} {bound:g}, not {given}"
        )
    elif kind == "too_short":
        message = (
            "must not be empty" if context["min_length"] == 1 else f"needs at least {context['min_length']} entries"
        )
    elif kind in ("too_long", "string_too_long"):
        message = f"is past the limit of {context['max_length']} {'entries' if kind == 'too_long' else 'characters'}"
    elif kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        message = f"must be {context['expected']}, not {given}{suggestion(str(error['input']), choices)}"
    else:
        message = str(context.get("error", error["msg"]))
    return fault_at(data, path, message)


def _keys_at(model: type[BaseModel], path: JsonPath) -> list[str]:
    for step in path:
        if isinstance(step, str):
            annotation: Any = model.model_fields[step].annotation
            model = get_args(annotation)[0] if get_args(annotation) else annotation
    return list(model.model_fields)
