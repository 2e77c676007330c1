"""Turn the bytes of a JSON file into data, however it was saved."""

import json
import re
from collections import Counter
from itertools import accumulate, islice
from typing import Any, NoReturn

from solver import limits
from solver.faults import Fault, InvalidInput

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")


def refuse_if_oversized(size: int) -> None:
    if size > limits.FILE_BYTES:
        _refuse("file", f"is larger than the limit of {limits.FILE_BYTES // 2**20} MB")


def decode_json(content: bytes) -> tuple[Any, list[Fault]]:
    """The data, and a fault for each key given twice in one object, where JSON would drop one silently."""
    refuse_if_oversized(len(content))
    text = _decode_text(content)
    if not text.strip():
        _refuse("file", "is empty")
    _refuse_past_limits(text)
    repeated: list[Fault] = []

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = dict(pairs)
        if len(built) < len(pairs) and len(repeated) <= limits.FAULTS_LISTED:
            place = f"the entry {built['id']!r}" if isinstance(built.get("id"), str) else "file"
            counts = Counter(key for key, _ in pairs)
            repeated.extend(Fault(place, f"the key {key!r} is given twice") for key in counts if counts[key] > 1)
        return built

    try:
        return json.loads(text, object_pairs_hook=build_object), repeated
    except json.JSONDecodeError as error:
        _refuse(f"line {error.lineno}, column {error.colno}", f"this is not valid JSON ({error.msg})")
    except ValueError:
        _refuse("file", "holds a number with thousands of digits")


def _refuse_past_limits(text: str) -> None:
    """Count the signs outside strings, before any memory is spent on what they stand for."""
    structure, strings = _STRING.subn("", text, 2 * limits.JSON_VALUES)
    containers = structure.count("[") + structure.count("{")
    brackets = _BRACKET.finditer(structure)
    depths = accumulate(1 if sign[0] in "[{" else -1 for sign in islice(brackets, 2 * limits.JSON_CONTAINERS))
    if any(depth > limits.NESTING for depth in depths):
        _refuse("file", f"is nested deeper than the limit of {limits.NESTING} levels")
    if structure.count(",") > limits.JSON_VALUES or strings == 2 * limits.JSON_VALUES:
        _refuse("file", f"holds more than the limit of {limits.JSON_VALUES:,} values")
    if structure.count(":") > limits.JSON_KEYS:
        _refuse("file", f"holds more than the limit of {limits.JSON_KEYS:,} keys")
    if containers > limits.JSON_CONTAINERS:
        _refuse("file", f"holds more than the limit of {limits.JSON_CONTAINERS:,} objects and lists")


def _decode_text(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        _refuse(f"line {line}", "the text is not in UTF-8 or UTF-16; save the file as UTF-8")


def _refuse(place: str, message: str) -> NoReturn:
    raise InvalidInput([Fault(place, message)]) from None
