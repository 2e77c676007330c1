"""From the editor's entries to a draft, with numbers read as people type them."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from designs.common.errors import FaultLike, Invalid
from designs.pages.versions.editor_form.entries import Entries, Json, part_ids
from designs.pages.versions.editor_form.spelling import read_id, read_pair, read_sequence
from designs.versions.draft import Draft, parse_draft
from designs.versions.places import draft_fault
from solver.faults import JsonPath
from solver.formats.validation.raw import at
from solver.formats.workbook.numbers import read_number, read_whole
from solver.formats.workbook.texts import read_list
from solver.formats.workbook.units import QUANTITIES, TIME, Unreadable
from solver.labels import LabelledField, from_flat_row
from solver.problem import MACHINE_FIELDS

Read = Callable[[str], Any]
read_minutes = partial(read_number, quantity=TIME)
_READERS: dict[str, Read] = {"whole": read_whole, "ids": lambda text: list(filter(None, read_list(text)))}


def read_draft(entries: Entries, stored: Json) -> Draft:
    """Raises `Invalid` with every fault, each with the path of its entry. `stored` is the base version's draft."""
    reader = Reader(entries)
    data = reader.draft(stored)
    try:
        draft = parse_draft(data)
    except Invalid as error:
        # What could not be read is missing from the data, which is no second fault.
        unread = {fault.path for fault in reader.faults}
        others = [fault for fault in error.faults if not any(fault.path[: len(path)] == path for path in unread)]
        raise Invalid([*reader.faults, *others]) from error
    if reader.faults:
        raise Invalid(reader.faults)
    return draft


class Reader:
    """Each method gives a piece of the draft's JSON. An entry that is empty, or has a fault, is left out of it."""

    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.faults: list[FaultLike] = []

    def draft(self, stored: Json) -> dict[str, Any]:
        def long_list(read: Callable[[JsonPath], Json], *path: str) -> list[Json]:
            kept = at(stored, *path)
            rows = enumerate(at(self.entries, *path))
            return [kept[row] if isinstance(row, int) else read((*path, index)) for index, row in rows]

        parts = set(part_ids(self.entries))
        return self.fields((), platform=read_whole, available_time=read_minutes, effort=str, as_built=read_whole) | {
            "parts": [self.fields(path, id=read_id, revision=read_whole, free=bool) for path in self.rows("parts")],
            "machine": self.machine(),
            "installed": list(map(self.unit, self.rows("installed"))),
            "shifts": self.shifts(),
            "batches": [
                # The quantities of a removed part go with it, also in the batches that are off the page.
                batch | {"quantities": {part: amount for part, amount in batch["quantities"].items() if part in parts}}
                for batch in long_list(self.batch, "batches")
            ],
            "rules": long_list(self.rule, "rules"),
            "pins": {
                "orientations": long_list(self.orientation_pin, "pins", "orientations"),
                "operations": long_list(self.operation_pin, "pins", "operations"),
                "equipment": long_list(self.unit, "pins", "equipment"),
            },
        }

    def machine(self) -> dict[str, Any]:
        return from_flat_row(MACHINE_FIELDS, {field.key: self.setting(field) for field in MACHINE_FIELDS})

    def setting(self, field: LabelledField) -> Any:
        path = ("machine", *field.path)
        if field.kind == "flag":
            return bool(at(self.entries, *path))
        if field.kind == "number":
            return self.value(path, partial(read_number, quantity=QUANTITIES[field.label.unit]))
        return self.value(path, _READERS.get(field.kind, read_id))

    def shifts(self) -> dict[str, Any] | None:
        """Without working days, the other entries are only the usual values that the page suggests."""
        if not self.entries["shifts"]["days"]:
            return None
        return self.fields(
            ("shifts",),
            days=read_number,
            shifts_per_day=read_number,
            hours_per_shift=read_number,
            availability=lambda text: read_number(text.removesuffix("%")),
        )

    def batch(self, path: JsonPath) -> dict[str, Any]:
        batch = self.fields(path, id=read_id, sequence=read_sequence, repeats=read_whole, setup_time=read_minutes)
        batch |= self.fields(path, kept=_read_kept)
        quantities = {
            part: self.value((*path, "quantities", index), _read_quantity)
            for index, part in enumerate(part_ids(self.entries))
        }
        return batch | {"quantities": {part: quantity for part, quantity in quantities.items() if quantity}}

    def rule(self, path: JsonPath) -> dict[str, Any]:
        members = [self.pair(member, "operation") for member in self.rows(*path, "operations")]
        return self.fields(path, kind=str) | {"operations": members}

    def orientation_pin(self, path: JsonPath) -> dict[str, Any]:
        return self.pair((*path, "orientation"), "orientation")

    def operation_pin(self, path: JsonPath) -> dict[str, Any]:
        place = self.fields(path, position=read_whole, direction=str, module=read_whole)
        return self.pair((*path, "operation"), "operation") | place

    def unit(self, path: JsonPath) -> dict[str, Any]:
        return self.fields(path, position=read_whole, direction=str, modules=read_whole)

    def pair(self, path: JsonPath, what: str) -> dict[str, str]:
        if pair := read_pair(at(self.entries, *path)):
            return {"part": pair[0], what: pair[1]}
        self.fault(path, f"choose an {what} from the list, or name it with its part, as “part: {what}”")
        # A stand-in, so that the part is not reported as missing too.
        return {"part": "?", what: "?"}

    def rows(self, *path: str | int) -> list[JsonPath]:
        return [(*path, index) for index in range(len(at(self.entries, *path)))]

    def fields(self, path: JsonPath, /, **readers: Read) -> dict[str, Any]:
        values = {key: self.value((*path, key), read) for key, read in readers.items()}
        return {key: value for key, value in values.items() if value is not None}

    def value(self, path: JsonPath, read: Read) -> Any:
        text = at(self.entries, *path)
        try:
            return read(text) if text else None
        except Unreadable as error:
            self.fault(path, str(error))
            return None

    def fault(self, path: JsonPath, message: str) -> None:
        self.faults.append(draft_fault(self.entries, path, message))


def _read_kept(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return None


def _read_quantity(text: str) -> int:
    if (quantity := read_whole(text)) < 0:
        raise Unreadable(f"must not be negative, but is {quantity}")
    return quantity
