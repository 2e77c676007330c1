"""The editor's entries: a tree of text in the shape of a draft. A field's name is its path, joined by hyphens.

A field that can be derived is posted beside the derived value that it was shown with. While the two are equal, it
was not set by hand, and its entry is empty.
"""

from collections.abc import Mapping
from itertools import count, takewhile
from typing import Any

from designs.catalogue.starters import usual_limits
from designs.common.validation import UNSTORABLE
from designs.models import Effort, Part, Platform
from designs.pages.versions.editor_form.spelling import read_id, spell, spell_pair, spell_sequence
from designs.versions.draft import Draft, Shifts
from designs.versions.parts import free_id
from solver.formats.workbook.numbers import number_text
from solver.formats.workbook.texts import write_list
from solver.labels import empty_record, from_flat_row
from solver.problem import MACHINE_FIELDS

Entries = dict[str, Any]

USUAL_SHIFTS = {"days": "", "shifts_per_day": "2", "hours_per_shift": "8", "availability": "100"}
# A list stands for any number of rows like its one item. A row's first field is one that is always posted.
SHAPE: Entries = {
    **dict.fromkeys(("name", "description", "message", "effort", "platform", "available_time", "q"), ""),
    "parts": [{"id": "", "revision": ""}],
    "machine": empty_record(MACHINE_FIELDS, ""),
    "shifts": dict.fromkeys(Shifts.model_fields, ""),
    "batches": [{"id": "", "quantities": [""], "sequence": "", "repeats": "", "setup_time": ""}],
    "rules": [{"kind": "", "operations": [""]}],
    "pins": {
        "orientations": [{"orientation": ""}],
        "operations": [{"operation": "", "position": "", "direction": "", "module": ""}],
        "equipment": [{"position": "", "direction": "", "modules": ""}],
    },
}


def posted_entries(post: Mapping[str, Any]) -> Entries:
    entries = _posted(post, SHAPE, "")
    for batch in entries["batches"]:
        batch["quantities"] = (batch["quantities"] + [""] * len(entries["parts"]))[: len(entries["parts"])]
    return entries


def new_entries() -> Entries:
    entries: Entries = posted_entries({}) | {"effort": Effort.NORMAL.value, "shifts": dict(USUAL_SHIFTS)}
    entries["machine"] = _texts(from_flat_row(MACHINE_FIELDS, usual_limits()), SHAPE["machine"])
    add_row(entries, "batches")
    return entries


def entries_of(draft: Draft) -> Entries:
    """For a draft whose parts have their ids."""
    data = draft.to_json()
    entries = _texts(data, SHAPE)
    parts = [part["id"] for part in data["parts"]]
    entries["shifts"] = entries["shifts"] if draft.shifts else dict(USUAL_SHIFTS)
    for row, batch in zip(entries["batches"], draft.batches, strict=True):
        row["quantities"] = [str(batch.quantities.get(part) or "") for part in parts]
        row["sequence"] = spell_sequence(batch.sequence or ())
    for row, rule in zip(entries["rules"], draft.rules, strict=True):
        row["operations"] = [spell_pair(member.part, member.operation) for member in rule.operations]
    for kind, key in (("orientations", "orientation"), ("operations", "operation")):
        for row, pin in zip(entries["pins"][kind], data["pins"][kind], strict=True):
            row[key] = spell_pair(pin["part"], pin[key])
    return entries


def part_ids(entries: Entries) -> list[str]:
    return [read_id(part["id"]) for part in entries["parts"]]


def add_part(entries: Entries, part: Part) -> None:
    entries["parts"].append(
        {"id": spell(free_id(part.code, part_ids(entries))), "revision": str(part.latest_revision_id)}
    )
    for batch in entries["batches"]:
        batch["quantities"].append("")


def use_platform(entries: Entries, platform: Platform) -> None:
    entries["platform"], entries["machine"] = str(platform.pk), machine_entries(platform)


def machine_entries(platform: Platform) -> Entries:
    return _texts(platform.machine(), SHAPE["machine"])


def add_row(entries: Entries, name: str) -> str:
    """Add an empty row to the list of this name, and give the name of the row."""
    rows, shape = _follow(entries, name)
    if isinstance(rows, list) and name != "parts" and not name.endswith("quantities"):
        row = _posted({}, shape[0], "")
        if name == "batches":
            taken = {batch["id"] for batch in rows}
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
    index = _index(last, rows)
    if index is not None and not list_name.endswith("quantities"):
        del rows[index]
        for batch in entries["batches"] if list_name == "parts" else ():
            del batch["quantities"][index]
    return list_name


def derive_again(entries: Entries, name: str) -> str:
    """Forget what was set by hand in a batch, or as the available time."""
    row, shape = _follow(entries, name)
    if name == "available_time":
        entries[name] = ""
    elif shape is SHAPE["batches"][0]:
        row["sequence"] = row["repeats"] = ""
        return f"{name}-sequence"
    return name


def _follow(entries: Entries, name: str) -> tuple[Any, Any]:
    """The entry of this name and its shape, or None twice."""
    entry: Any = entries
    shape: Any = SHAPE
    for step in name.split("-"):
        if isinstance(entry, dict) and step in entry:
            entry, shape = entry[step], shape[step]
        elif (index := _index(step, entry)) is not None:
            entry, shape = entry[index], shape[0]
        else:
            return None, None
    return entry, shape


def _index(step: str, rows: Any) -> int | None:
    return next((n for n in range(len(rows)) if str(n) == step), None) if isinstance(rows, list) else None


def _posted(post: Mapping[str, Any], shape: Any, name: str) -> Any:
    if isinstance(shape, dict):
        return {key: _posted(post, inner, f"{name}-{key}" if name else key) for key, inner in shape.items()}
    if isinstance(shape, list):
        first = f"-{next(iter(shape[0]))}" if shape[0] else ""
        rows = takewhile(lambda row: row + first in post, (f"{name}-{index}" for index in count()))
        return [_posted(post, shape[0], row) for row in rows]
    text = UNSTORABLE.sub("", post.get(name, "")).strip()
    return "" if text == post.get(f"{name}-derived") else text


def _texts(value: Any, shape: Any) -> Any:
    if isinstance(shape, dict):
        return {key: _texts((value or {}).get(key), inner) for key, inner in shape.items()}
    if isinstance(shape, list):
        return [_texts(item, shape[0]) for item in value]
    if isinstance(value, bool):
        return "on" if value else ""
    if isinstance(value, int | float):
        return number_text(value)
    if isinstance(value, list):
        return write_list(value)
    return spell(value) if isinstance(value, str) else ""
