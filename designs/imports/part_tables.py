"""Parts as a table of operations, and a part's content from its rows."""

from collections.abc import Collection, Iterator, Sequence
from importlib.resources import files
from itertools import islice
from typing import Any

from django.db.models import QuerySet

from designs.catalogue.parts.content import Content, contents_of_revisions
from designs.imports.table_reading import TableOptions, open_table
from designs.models import Part
from solver import limits
from solver.faults import Fault
from solver.formats.workbook.operations import (
    OPERATION_COLUMNS,
    keys_without_column,
    operation_rows,
    read_operation,
    read_predecessors,
)
from solver.formats.workbook.origins import Origins
from solver.formats.workbook.predecessors import spell_out_predecessors
from solver.formats.workbook.rows import sheet_of
from solver.formats.workbook.sheets import Sheet
from solver.formats.workbook.tables.sources import read_grids
from solver.formats.workbook.tables.table import SheetRow
from solver.formats.workbook.texts import plain_spelling
from solver.names import composed, difference, look_alikes

SAMPLE = files("designs").joinpath("data/sample-operations.csv")
_PARTS_AT_A_TIME = 50


def parts_sheet(parts: QuerySet[Part]) -> Sheet:
    """The operations of each part's latest revision. The parts are fetched as the rows are written."""
    return sheet_of("Operations", OPERATION_COLUMNS, _rows(parts))


def sample_sheet() -> Sheet:
    table = open_table(read_grids(SAMPLE.read_bytes(), OPERATION_COLUMNS), OPERATION_COLUMNS, TableOptions())
    return sheet_of("Operations", OPERATION_COLUMNS, (record.values for record in table.records))


def _rows(parts: QuerySet[Part]) -> Iterator[dict[str, Any]]:
    remaining = parts.select_related("latest_revision").iterator(_PARTS_AT_A_TIME)
    while batch := list(islice(remaining, _PARTS_AT_A_TIME)):
        revisions = {part.code: part.latest_revision for part in batch if part.latest_revision}
        for code, content in zip(revisions, contents_of_revisions(revisions.values()), strict=True):
            yield from operation_rows(code, content["operations"], content["precedence"])


def respell_operations(records: Sequence[SheetRow], known: Collection[str], lists: Sequence[str] = ("after",)) -> None:
    """An id whose accents are stored in another way than the part's is still the part's."""
    spellings = {composed(code): code for code in sorted(known)}

    def spelling(code: str) -> str:
        return code if code in known else spellings.get(composed(code), code)

    for record in records:
        if code := record.get("operation"):
            record.values["operation"] = spelling(code)
        for title in filter(record.get, lists):
            record.values[title] = [spelling(code) for code in record.values[title]]


def respell_sides(records: Sequence[SheetRow], known: Sequence[str]) -> tuple[list[str], list[str]]:
    """The new sides, and notes. “Top” and “top” are one: as two, they could not both be machined from above."""
    exact, spellings = set(known), {plain_spelling(side): side for side in reversed(known)}
    new, notes = [], {}
    for record in records:
        if (written := record.get("side")) and written not in exact:
            if plain_spelling(written) not in spellings:
                new.append(written)
            side = record.values["side"] = spellings.setdefault(plain_spelling(written), written)
            if composed(side) != composed(written):
                notes[written] = f"The side “{written}” is read as “{side}”."
    return new, list(notes.values())


def lost_zeros(records: Sequence[SheetRow], known: Collection[str]) -> list[Fault]:
    """A spreadsheet that opens a CSV file makes 10 of 010. Taken as a new operation, it would lose its rules."""
    absent = set(known) - {record.get("operation") for record in records}
    lost = {code.lstrip("0"): code for code in absent if code.isdigit()}
    return [
        record.fault(
            "operation", f"the part has “{lost[code]}”, not “{code}”; a spreadsheet may have dropped the leading zeros"
        )
        for record in records
        if (code := record.get("operation")) in lost and code not in known
    ]


class PartRows:
    """One part's rows, laid over the content that the part has now, if it exists. `content` is not yet validated."""

    def __init__(self, records: Sequence[SheetRow], known: Content | None) -> None:
        self.records = records
        self.known = known or {"sides": [], "orientations": [], "operations": [], "precedence": [], "rules": []}
        self.origins = Origins()
        self.notes: list[str] = []
        self.faults: list[Fault] = []
        known_ids = {operation["id"] for operation in self.known["operations"]}
        respell_operations(records, known_ids)
        spell_out_predecessors(records)
        sides = self._sides()
        operations = self._operations()
        self.ids = {operation["id"] for operation in operations if "id" in operation}
        self.faults += lost_zeros(records, known_ids)
        self.notes += [
            f"The operation “{code}” is not the same as “{other}”, though it differs only {difference(code, other)}."
            for code, other in look_alikes(sorted(self.ids - known_ids), known_ids)
        ]
        self.content: Content = self.known | {
            "sides": sides,
            "orientations": self.known["orientations"] or self._first_orientations(sides),
            "operations": operations,
            "precedence": self._precedence(),
            "rules": self._rules(),
        }
        for key in self.content:
            self.origins.note((key,), records[0], "side" if key == "sides" else "")

    def _operations(self) -> list[dict[str, Any]]:
        unsaid = keys_without_column(self.records[0])
        known = {operation["id"]: operation for operation in self.known["operations"]}
        return [
            {key: value for key, value in known.get(record.get("operation"), {}).items() if key in unsaid}
            | read_operation(record, ("operations", index), self.origins)
            for index, record in enumerate(self.records)
        ]

    def _sides(self) -> list[str]:
        new, notes = respell_sides(self.records, self.known["sides"])
        self.notes += notes
        for side in new if self.known["sides"] else ():
            self._note(f"The side “{side}” is new. It is machined horizontally in each of the part's orientations.")
        return [*self.known["sides"], *new]

    def _first_orientations(self, sides: list[str]) -> list[dict[str, Any]]:
        upright = [{"id": f"{side[: limits.ID_LENGTH - 3]} up", "vertical": side} for side in sides]
        return [*upright[: limits.ORIENTATIONS - 1], {"id": "all horizontal", "vertical": None}]

    def _precedence(self) -> list[dict[str, Any]]:
        if "after" not in self.records[0].table.columns:
            return [pair for pair in self.known["precedence"] if {pair["before"], pair["after"]} <= self.ids]
        pairs: list[dict[str, Any]] = []
        for record in self.records:
            self._refuse_id_read_as_list(record)
            read_predecessors(record, pairs, self.origins)
        # The table cannot say that a pair may share a module, so a pair that stays keeps that.
        known: dict[tuple[str, str], list[dict[str, Any]]] = {}
        for pair in self.known["precedence"]:
            known.setdefault((pair["before"], pair["after"]), []).append(pair)
        return [(known.get((pair["before"], pair["after"])) or [pair]).pop(0) for pair in pairs]

    def _refuse_id_read_as_list(self, record: SheetRow) -> None:
        after = record.get("after") or ()
        for joined in {mark.join(after) for mark in (",", ", ", ";", "; ")} & self.ids if len(after) > 1 else ():
            message = f"“{joined}” is an operation, but also a list; for the one operation, put it in double quotes"
            self.faults.append(record.fault("after", message))

    def _rules(self) -> list[dict[str, Any]]:
        rules = [
            rule | {"operations": [member for member in rule["operations"] if member in self.ids]}
            for rule in self.known["rules"]
        ]
        if rules != self.known["rules"]:
            self._note("Operations that the table lacks are removed, and leave the rules that name them.")
        return [rule for rule in rules if len(rule["operations"]) > 1]

    def _note(self, note: str) -> None:
        self.notes.append(note)
