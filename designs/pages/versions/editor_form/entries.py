"""The editor's entries: a tree of text in the shape of a draft. A field's name is its path, joined by hyphens.

A field that can be derived is posted beside the derived value that it was shown with. While the two are equal, it
was not set by hand, and its entry is empty.
A row of a long list may be only its index in the base version: see `paging`.
"""

import json
from collections.abc import Mapping
from itertools import count, takewhile
from typing import Any

from designs.catalogue.starters import usual_limits
from designs.common.validation import UNSTORABLE
from designs.models import Effort, Part, Platform
from designs.pages.versions.editor_form.spelling import read_id, spell, spell_pair, spell_sequence
from designs.versions.draft import Shifts
from designs.versions.parts import free_id
from solver.faults import JsonPath
from solver.formats.validation.raw import at, items
from solver.formats.workbook.numbers import number_text, time_text
from solver.formats.workbook.texts import write_list
from solver.labels import empty_record, from_flat_row
from solver.problem import MACHINE_FIELDS

Entries = dict[str, Any]
Json = dict[str, Any]

TIME_KEYS = ("times", "setup_time")
USUAL_SHIFTS = {"days": "", "shifts_per_day": "2", "hours_per_shift": "8", "availability": "100"}
# A list stands for any number of rows like its one item. A row's first field is one that is always posted.
SHAPE: Entries = {
    **dict.fromkeys(("name", "description", "message", "effort", "platform", "available_time", "q"), ""),
    "parts": [{"id": "", "revision": "", "free": ""}],
    "as_built": "",
    "installed": [{"position": "", "direction": "", "modules": ""}],
    "machine": empty_record(MACHINE_FIELDS, ""),
    "shifts": dict.fromkeys(Shifts.model_fields, ""),
    "batches": [
        {"id": "", "quantities": [""], "sequence": "", "repeats": "", "setup_time": "", "kept": "", "stored": ""}
    ],
    "rules": [{"kind": "", "operations": [""], "stored": ""}],
    "pins": {
        "orientations": [{"orientation": "", "stored": ""}],
        "operations": [{"operation": "", "position": "", "direction": "", "module": "", "stored": ""}],
        "equipment": [{"position": "", "direction": "", "modules": "", "stored": ""}],
    },
}
LONG_LISTS: dict[str, JsonPath] = {
    name: tuple(name.split("-"))
    for name in ("batches", "rules", "pins-orientations", "pins-operations", "pins-equipment")
}
# A rule with more operations has them in one field, a line each.
MOST_OPERATION_FIELDS = 12


def posted_entries(post: Mapping[str, Any], starts: Mapping[str, int] | None = None) -> Entries:
    """`starts` gives the index of the first posted row, by the name of its list."""
    return _posted(post, SHAPE, "", starts or {})


def fit_quantities(entries: Entries) -> None:
    for batch in _spelled_batches(entries):
        batch["quantities"] = (batch["quantities"] + [""] * len(entries["parts"]))[: len(entries["parts"])]


def new_entries() -> Entries:
    entries: Entries = posted_entries({}) | {"effort": Effort.NORMAL.value, "shifts": dict(USUAL_SHIFTS)}
    entries["machine"] = _texts(from_flat_row(MACHINE_FIELDS, usual_limits()), SHAPE["machine"])
    add_row(entries, "batches")
    return entries


def entries_of(draft: Json, stored: Json) -> Entries:
    """For a draft whose parts have their ids. Its rows that the `stored` draft has too are given by their index."""
    entries = _texts(draft | {"batches": [], "rules": [], "pins": {}}, SHAPE)
    entries["shifts"] = entries["shifts"] if draft.get("shifts") else dict(USUAL_SHIFTS)
    parts = part_ids(entries)
    batch_ids = {batch["id"]: str(index) for index, batch in enumerate(items(stored, "batches"))}
    for name, path in LONG_LISTS.items():
        rows, stored_rows = items(draft, *path), items(stored, *path)
        if rows == stored_rows:
            at(entries, *path).extend(range(len(rows)))
            continue
        indices = {_fingerprint(row): index for index, row in enumerate(stored_rows)}
        for row in rows:
            index = indices.get(_fingerprint(row))
            origin = {"stored": batch_ids.get(row.get("id"), "")}
            at(entries, *path).append(row_entries(name, row, parts) | origin if index is None else index)
    return entries


def row_entries(name: str, row: Json, parts: list[str]) -> Entries:
    """A row of the long list of this name, from a draft's JSON."""
    entries = _texts(row | {"quantities": [], "operations": [], "sequence": None}, at(SHAPE, *LONG_LISTS[name], 0))
    if name == "batches":
        entries["quantities"] = [str(row["quantities"].get(part) or "") for part in parts]
        entries["sequence"] = spell_sequence(row.get("sequence") or ())
        entries["kept"] = json.dumps(row["kept"]) if row.get("kept") else ""
    elif name == "rules":
        entries["operations"] = [spell_pair(member["part"], member["operation"]) for member in row["operations"]]
    elif "part" in row:
        key = "operation" if "operation" in row else "orientation"
        entries[key] = spell_pair(row["part"], row[key])
    return entries


def conformed_row(name: str, row: Json) -> Entries:
    """A row that came back from the browser as JSON, with no keys or types but those of its list."""

    def text(value: Any) -> str:
        return UNSTORABLE.sub("", value) if isinstance(value, str) else ""

    return {
        key: list(map(text, items(row, key))) if isinstance(shape, list) else text(row.get(key))
        for key, shape in at(SHAPE, *LONG_LISTS[name], 0).items()
    }


def part_ids(entries: Entries) -> list[str]:
    return [read_id(part["id"]) for part in entries["parts"]]


def add_part(entries: Entries, part: Part) -> None:
    entries["parts"].append(
        {"id": spell(free_id(part.code, part_ids(entries))), "revision": str(part.latest_revision_id), "free": ""}
    )
    fit_quantities(entries)


def use_platform(entries: Entries, platform: Platform) -> None:
    entries["platform"], entries["machine"] = str(platform.pk), machine_entries(platform)


def forget_installed(entries: Entries) -> None:
    entries["as_built"], entries["installed"] = "", []


def machine_entries(platform: Platform) -> Entries:
    return _texts(platform.machine(), SHAPE["machine"])


def add_row(entries: Entries, name: str, stored: Json | None = None) -> str:
    """Add an empty row to the list of this name, and give the name of the row."""
    rows, shape = _follow(entries, name)
    if isinstance(rows, list) and name != "parts" and not name.endswith("quantities"):
        row = _posted({}, shape[0], "", {})
        if name == "batches":
            taken = {at(stored, name, batch, "id") if isinstance(batch, int) else batch["id"] for batch in rows}
            row["id"] = next(id_ for number in count(len(rows) + 1) if (id_ := str(number)) not in taken)
            row["quantities"] = [""] * len(entries["parts"])
        elif name == "rules":
            row["operations"] = ["", ""]
        rows.append(row)
        return f"{name}-{len(rows) - 1}"
    return ""


def remove_row(entries: Entries, name: str) -> str:
    """Remove the row of this name, and give the name of its list."""
    list_name, _, last = name.rpartition("-")
    rows, _ = _follow(entries, list_name)
    index = index_of(last, rows)
    if index is not None and not list_name.endswith("quantities"):
        del rows[index]
        for batch in _spelled_batches(entries) if list_name == "parts" else ():
            del batch["quantities"][index]
    return list_name


def derive_again(entries: Entries, name: str) -> str:
    """Forget what was set by hand in a batch, or as the available time."""
    row, shape = _follow(entries, name)
    if name == "available_time":
        entries[name] = ""
    elif shape is SHAPE["batches"][0] and isinstance(row, dict):
        row["sequence"] = row["repeats"] = row["kept"] = ""
        return f"{name}-sequence"
    return name


def index_of(step: str, rows: Any) -> int | None:
    is_index = isinstance(rows, list) and step.isascii() and step.isdecimal() and len(step) < 9
    return int(step) if is_index and int(step) < len(rows) else None


def _spelled_batches(entries: Entries) -> list[Entries]:
    return [batch for batch in entries["batches"] if isinstance(batch, dict)]


def _fingerprint(row: Json) -> str:
    return repr(sorted(item for item in row.items() if item[1] is not None))


def _follow(entries: Entries, name: str) -> tuple[Any, Any]:
    """The entry of this name and its shape, or None twice."""
    entry: Any = entries
    shape: Any = SHAPE
    for step in name.split("-"):
        if isinstance(entry, dict) and step in entry:
            entry, shape = entry[step], shape[step]
        elif (index := index_of(step, entry)) is not None:
            entry, shape = entry[index], shape[0]
        else:
            return None, None
    return entry, shape


def _posted(post: Mapping[str, Any], shape: Any, name: str, starts: Mapping[str, int]) -> Any:
    if isinstance(shape, dict):
        return {key: _posted(post, inner, f"{name}-{key}" if name else key, starts) for key, inner in shape.items()}
    if isinstance(shape, list):
        if not shape[0] and f"{name}-lines" in post:
            return [line.strip() for line in _posted(post, "", f"{name}-lines", starts).splitlines()]
        first = f"-{next(iter(shape[0]))}" if shape[0] else ""
        rows = takewhile(lambda row: row + first in post, (f"{name}-{index}" for index in count(starts.get(name, 0))))
        return [_posted(post, shape[0], row, starts) for row in rows]
    text = UNSTORABLE.sub("", post.get(name, "")).strip()
    return "" if text == post.get(f"{name}-derived") else text


def _texts(value: Any, shape: Any, is_time: bool = False) -> Any:
    if isinstance(shape, dict):
        return {key: _texts((value or {}).get(key), inner, is_time or key in TIME_KEYS) for key, inner in shape.items()}
    if isinstance(shape, list):
        return [_texts(item, shape[0]) for item in value or ()]
    if isinstance(value, bool):
        return "on" if value else ""
    if isinstance(value, int | float):
        return time_text(value) if is_time else number_text(value)
    if isinstance(value, list):
        return write_list(value)
    return spell(value) if isinstance(value, str) else ""
