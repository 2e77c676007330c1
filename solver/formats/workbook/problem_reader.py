"""The problem in a workbook."""

from typing import Any

from solver import limits
from solver.faults import Fault, InvalidInput, JsonPath
from solver.formats.validation import parse_problem
from solver.formats.validation.raw import at, suggestion
from solver.formats.workbook import layout
from solver.formats.workbook.cells.book_reader import garbage_collection_paused, read_book
from solver.formats.workbook.cells.grid import Grid, refuse
from solver.formats.workbook.fields import currency_of, word_key
from solver.formats.workbook.layout import Layout
from solver.formats.workbook.operations import read_operation, read_predecessors
from solver.formats.workbook.origins import Origins, in_reading_order
from solver.formats.workbook.predecessors import spell_out_predecessors
from solver.formats.workbook.tables.sources import fitting_grids
from solver.formats.workbook.tables.table import SheetRow, Table
from solver.formats.workbook.tables.titles import Meaning, Vocabulary
from solver.formats.workbook.units import Unreadable, unit_key
from solver.problem import Problem

_REQUIRED = [sheet.name for sheet in layout.LAYOUTS if sheet.required]
_MOST_ROWS = {layout.PRECEDENCE.name: limits.PRECEDENCE, layout.RULES.name: limits.RULES}
_MOST_ROWS |= {layout.ORIENTATIONS.name: limits.PARTS * limits.ORIENTATIONS}
_MOST_ROWS_ELSEWHERE = limits.OPERATIONS
# Headings, and the rows in which long lists go on.
_ROWS_BESIDES = 2_000


@garbage_collection_paused()
def read_workbook(content: bytes) -> tuple[Problem, list[str]]:
    """With notes on how it was read. Raises `InvalidInput` with every fault, each by its sheet, row and column."""
    book = read_book(content)
    reader = _Reader(book.grids)
    data = reader.data()
    spelt_out = book.properties.get(layout.EMPTY_KEYS_PROPERTY, "").split()
    for path in [("pins",), *(sheet.path for sheet in layout.LISTS)]:
        if ".".join(path) in spelt_out and at(data, *path) is None:
            _put(data, path, {} if path == ("pins",) else [])
    try:
        problem = parse_problem(data)
    except InvalidInput as error:
        raise InvalidInput(in_reading_order(reader.faults + reader.placed(error.faults))) from None
    if reader.faults:
        raise InvalidInput(in_reading_order(reader.faults))
    return problem, reader.notes()


class _Reader:
    def __init__(self, grids: list[Grid]) -> None:
        self.faults: list[Fault] = []
        self.origins = Origins()
        self.explained: list[JsonPath] = []
        self.unread: list[str] = []
        found = self._sheets(grids)
        self.tables = {
            sheet.name: self._table(sheet, found[sheet.name]) for sheet in layout.LAYOUTS if sheet.name in found
        }
        if any(name not in found for name in _REQUIRED) or any(table.missing for table in self.tables.values()):
            raise InvalidInput(in_reading_order(self.faults))

    def data(self) -> dict[str, Any]:
        data: dict[str, Any] = {"format": "rtm-problem/1", "machine": {"times": {}, "costs": {}}, "batches": []}
        self._settings(data)
        precedence: list[dict[str, Any]] = []
        data["parts"] = self._parts(precedence)
        for sheet in layout.LISTS:
            entries = precedence if sheet is layout.PRECEDENCE else []
            for record in self._records(sheet):
                entries.append(self.origins.entry((*sheet.path, len(entries)), record, sheet.titles))
            if entries:
                _put(data, sheet.path, entries)
        return data

    def notes(self) -> list[str]:
        notes = [f"Sheet “{table.grid.name}”: {note}" for table in self.tables.values() for note in table.notes]
        return notes + [f"The sheet “{name}” is not read." for name in self.unread]

    def placed(self, faults: list[Fault]) -> list[Fault]:
        return self.origins.placed([fault for fault in faults if fault.path not in self.explained], self.faults)

    def _sheets(self, grids: list[Grid]) -> dict[str, Grid]:
        names = {word_key(sheet.name): sheet.name for sheet in layout.LAYOUTS}
        if not any(word_key(grid.name) in names for grid in grids):
            refuse(f"has none of the sheets of a problem ({', '.join(names.values())}); start from the template")
        found: dict[str, Grid] = {}
        for grid in grids:
            name = names.get(word_key(grid.name))
            if name and name not in found:
                found[name] = grid
            elif not grid.name.startswith("#") and (meant := name or _sheet_meant(grid)):
                message = (
                    f"looks like the sheet “{meant}”; move its rows there, or start its name with # to leave it out"
                )
                self.faults.append(grid.fault(message))
            elif grid.rows and grid.name != layout.GUIDE:
                self.unread.append(grid.name)
        self.faults += [Fault("file", f"there is no sheet “{name}”") for name in _REQUIRED if name not in found]
        return {name: grid for name, grid in found.items() if grid.rows or name in _REQUIRED}

    def _table(self, sheet: Layout, grid: Grid) -> Table:
        if len(grid.rows) > (most := _MOST_ROWS.get(sheet.name, _MOST_ROWS_ELSEWHERE)) + _ROWS_BESIDES:
            raise InvalidInput([grid.fault(f"has more than the limit of {most:,} rows")])
        table = Table(grid, sheet.fields)
        self.faults += table.faults + table.unknown_columns()
        table.faults = self.faults  # It may find more, when its ranges are spelt out.
        return table

    def _records(self, sheet: Layout) -> list[SheetRow]:
        return self.tables[sheet.name].records if sheet.name in self.tables else []

    def _settings(self, data: dict[str, Any]) -> None:
        table = self.tables[layout.MACHINE.name]
        vocabulary = Vocabulary(list(layout.SETTINGS.values()))
        paths = {field.title: path for path, field in layout.SETTINGS.items()}
        for record in table.records:
            if (title := record.get("setting")) is None or len(self.faults) > limits.FAULTS_LISTED:
                continue
            if (meaning := vocabulary.meaning(title)) is None:
                self.faults.append(record.fault("setting", f"unknown setting “{title}”{suggestion(title, paths)}"))
            elif paths[(field := meaning.field).title] in self.origins.cells:
                self.faults.append(record.fault("setting", f"“{field.title}” is given twice"))
            else:
                self.origins.note(paths[field.title], record, "value")
                if (value := self._setting(record, meaning)) is not None:
                    _put(data, paths[field.title], value)
        self._refuse_mixed_currencies(table.records)
        for path, field in layout.SETTINGS.items():
            if field.required and path not in self.origins.cells:
                self.faults.append(table.grid.fault(f"there is no row for the setting “{field.title}”"))
                self.explained.append(path)

    def _refuse_mixed_currencies(self, records: list[SheetRow]) -> None:
        shown = [
            (record, currency_of(cell)) for record in records if (cell := record.get("value")) and currency_of(cell)
        ]
        for record, currency in shown:
            if currency != shown[0][1]:
                message = f"is in {currency}, but row {shown[0][0].row} is in {shown[0][1]}; use one currency"
                self.faults.append(record.fault("value", message))

    def _setting(self, record: SheetRow, meaning: Meaning) -> Any:
        cell, field = record.get("value"), meaning.field
        if cell is None and field.required:
            self.faults.append(record.fault("value", f"is empty, but “{field.title}” needs a value"))
            return None
        units = {unit_key(unit): unit for unit in (meaning.unit, record.get("unit")) if unit}
        try:
            if len(units) > 1:
                raise Unreadable(f"has two units: {' and '.join(units.values())}")
            return field.read(cell, next(iter(units.values()), ""), record.table.decimal)
        except Unreadable as error:
            self.faults.append(record.fault("value", str(error)))
            return None

    def _parts(self, precedence: list[dict[str, Any]]) -> list[dict[str, Any]]:
        records = self._records(layout.PARTS)
        parts: list[dict[str, Any]] = [
            self.origins.entry(("parts", index), record, layout.PARTS.titles) | {"orientations": [], "operations": []}
            for index, record in enumerate(records)
        ]
        indices = {part["id"]: index for index, part in reversed(list(enumerate(parts))) if "id" in part}
        for index, record in self._by_part(layout.ORIENTATIONS, indices):
            path: JsonPath = ("parts", index, "orientations", len(parts[index]["orientations"]))
            orientation = self.origins.entry(path, record, {"id": "orientation", "vertical": "vertical side"})
            parts[index]["orientations"].append({"vertical": None} | orientation)
        operations = self._by_part(layout.OPERATIONS, indices)
        by_part: dict[int, list[SheetRow]] = {}
        for index, record in operations:
            by_part.setdefault(index, []).append(record)
        for own in by_part.values():
            spell_out_predecessors(own)
        for index, record in operations:
            path = ("parts", index, "operations", len(parts[index]["operations"]))
            parts[index]["operations"].append(read_operation(record, path, self.origins))
            read_predecessors(record, precedence, self.origins)
        for index, record in enumerate(records):
            for key in ("orientations", "operations"):
                if not parts[index][key]:
                    self.explained.append(("parts", index, key))
                    if indices.get(record.get("part")) == index:
                        self.faults.append(record.fault("", f"this part has no row in the sheet “{key.title()}”"))
        return parts

    def _by_part(self, sheet: Layout, indices: dict[str, int]) -> list[tuple[int, SheetRow]]:
        for record in self._records(sheet):
            if (
                (part := record.get("part")) is not None
                and part not in indices
                and len(self.faults) <= limits.FAULTS_LISTED
            ):
                message = f"the sheet “Parts” has no part “{part}”{suggestion(part, indices)}"
                self.faults.append(record.fault("part", message))
        return [(indices[part], record) for record in self._records(sheet) if (part := record.get("part")) in indices]


def _sheet_meant(grid: Grid) -> str:
    """A sheet of the user's own is left alone, but a misspelt or copied one must not be dropped silently."""
    for sheet in sorted(layout.LAYOUTS, key=lambda sheet: -len(sheet.fields)):
        if fitting_grids([grid], sheet.fields):
            return sheet.name
    return ""


def _put(data: dict[str, Any], path: tuple[str, ...], value: Any) -> None:
    for key in path[:-1]:
        data = data.setdefault(key, {})
    data[path[-1]] = value
