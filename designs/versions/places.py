"""Places in a draft, named as the editor names them. The data may be a draft's JSON, or the text typed for it."""

from typing import Any

from designs.common.errors import Fault
from solver.faults import JsonPath
from solver.formats.validation.raw import at
from solver.problem import MACHINE_FIELDS

_WORDS = {
    **{str(field.path[-1]): field.label.title.lower() for field in MACHINE_FIELDS},
    "id": "name",
    "costs": "prices",
    "as_built": "machine as built",
    "installed": "installed equipment",
    "days": "working days",
    "shifts_per_day": "shifts a day",
    "hours_per_shift": "hours a shift",
    "setup_time": "set-up",
    "sequence": "loading sequence",
}
_ROWS: dict[JsonPath, str] = {
    ("parts",): "part",
    ("batches",): "batch",
    ("rules",): "rule",
    ("pins", "orientations"): "orientation pin",
    ("pins", "operations"): "operation pin",
    ("pins", "equipment"): "equipment pin",
    ("installed",): "installed unit",
}


def draft_fault(draft: Any, path: JsonPath, message: str) -> Fault:
    return Fault(place_in_words(draft, path), message, path)


def place_in_words(draft: Any, path: JsonPath) -> str:
    words: list[str] = []
    for depth, step in enumerate(path):
        holder = path[:depth]
        if isinstance(step, int) and holder in _ROWS:
            words = [row_in_words(holder, at(draft, *holder, step), step + 1)]
        elif holder[-1:] == ("quantities",):
            words[-1] = f"quantity of {at(draft, 'parts', step, 'id') if isinstance(step, int) else step}"
        elif isinstance(step, int):
            words[-1] = f"operation {step + 1}" if holder[-1] == "operations" else f"{words[-1]}, place {step + 1}"
        else:
            words.append(key_in_words(step))
    return ", ".join(words)


def row_in_words(list_path: JsonPath, row: Any, number: int | None = None) -> str:
    """By its id, or else by its number, or else by what it is about."""
    kind = _ROWS[list_path]
    if name := at(row, "id") or number:
        return f"{kind} {name}"
    if kind == "rule":
        return "rule on " + " and ".join(f"{item['part']}: {item['operation']}" for item in row["operations"][:3])
    if kind in ("equipment pin", "installed unit"):
        return f"{kind} at position {row['position']}, {row['direction']}"
    return f"{kind} of {row['part']}" + (f": {row['operation']}" if "operation" in row else "")


def key_in_words(key: str) -> str:
    return _WORDS.get(key, key.replace("_", " "))
