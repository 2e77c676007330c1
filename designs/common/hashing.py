"""A fingerprint of a problem or a part that ignores the order of whatever has no order."""

import hashlib
import json
from typing import Any

ORDERED_LISTS = {"at", "feed", "sequence"}
ZERO_BY_DEFAULT = {"loading", "setup_time"}


def content_hash(content: dict[str, Any]) -> str:
    """Stored hashes depend on this staying as it is."""
    return hashlib.sha256(_canonical(content).encode()).hexdigest()


def problem_hash(problem: dict[str, Any]) -> str:
    """The same problem under another name has the same hash."""
    return content_hash({key: value for key, value in problem.items() if key != "name"})


def _canonical(value: Any, key: str = "") -> str:
    if isinstance(value, dict):
        pairs = [(name, _canonical(value[name], name)) for name in sorted(value)]
        return "{" + ",".join(f"{json.dumps(name)}:{text}" for name, text in pairs if _says_something(name, text)) + "}"
    if isinstance(value, list | tuple):
        items = [_canonical(item) for item in value]
        return "[" + ",".join(items if key in ORDERED_LISTS else sorted(items)) + "]"
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 30, 30.0 and what the database makes of either are one number.
        return repr(float(value) + 0.0)
    return json.dumps(value)


def _says_something(key: str, text: str) -> bool:
    """An optional key at its default is the same as one left out."""
    return text not in {"null", "false", '""', "[]", "{}"} and not (key in ZERO_BY_DEFAULT and text == "0.0")
