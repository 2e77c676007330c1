"""What a block of text does to a grid. The importer's reader reads it, so it means what it would mean in a file."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from designs.imports.library_tables import MATERIAL_FIELDS, STEP_FIELDS, TYPE_FIELDS
from designs.imports.part_tables import lost_zeros, respell_operations, respell_sides
from designs.imports.preview import count_of
from designs.imports.table_reading import refuse_past_row_limit, skipped_text, unread_units
from designs.pages.catalogue.grids.layout import YES, Column, GridDraft, GridLayout, Row, Table, row_of, split_ids
from designs.pages.catalogue.grids.reading import Reading
from solver import InvalidInput
from solver.formats.workbook.cells.csv_reader import read_block
from solver.formats.workbook.cells.grid import Grid, column_letter, refuse
from solver.formats.workbook.fields import Field, word_key
from solver.formats.workbook.numbers import DecimalMark, has_two_meanings, read_number
from solver.formats.workbook.operations import OPERATION_COLUMNS, PART
from solver.formats.workbook.predecessors import spell_out_predecessors
from solver.formats.workbook.tables import table as sheets
from solver.formats.workbook.tables.headers import Header, find_header
from solver.formats.workbook.tables.titles import Vocabulary
from solver.formats.workbook.texts import listed
from solver.formats.workbook.units import PLAIN, Quantity, Unreadable
from solver.names import composed, difference, look_alikes

# The columns of each grid's table in a file, which know more titles and more ways to give a value.
_IN_FILES = {"operations": OPERATION_COLUMNS, "types": TYPE_FIELDS, "routes": STEP_FIELDS, "materials": MATERIAL_FIELDS}
_PREDECESSORS = {"after": "after", "after_or_with": "after or with"}


@dataclass
class Pasted:
    """`rows` gives the new cells by the index of their row. An index past the grid's end is a new row.

    `size` is the height and width of a block that is put in place. `sides` are those that the part lacks.
    """

    rows: dict[int, Row] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    size: tuple[int, int] | None = None
    sides: list[str] = field(default_factory=list)


def paste(layout: GridLayout, table: Table, draft: GridDraft, text: str, top: int, left: int) -> Pasted:
    """With a header, cells go by their titles and known rows are updated. Raises `InvalidInput`, to paste nothing."""
    block, height = read_block(text)
    refuse_past_row_limit(height)
    return _Paste(layout, table, draft, block).at(top, left, height)


class _Paste:
    def __init__(self, layout: GridLayout, table: Table, draft: GridDraft, block: Grid) -> None:
        self.table, self.draft, self.block = table, draft, block
        self.rows = draft.tables.get(table.name, [])
        self.columns = {column.key: column for column in table.columns}
        self.fields = {column.key: _field(table, column) for column in table.columns if not column.computed}
        self.has_decimal_commas = Reading(layout, draft, GridDraft()).decimal == "unknown"
        self.pasted = Pasted()

    def at(self, top: int, left: int, height: int) -> Pasted:
        fields = [*self.fields.values()]
        fields += [replace(PART, required=False, fills_down=True)] if self.table.name == "operations" else []
        if self._has_header(fields):
            self._by_header(sheets.Table(self.block, fields, decimal=self._decimal_mark()), top)
        else:
            self._in_place(top, left, height)
        return self.pasted

    def _has_header(self, fields: Sequence[Field]) -> bool:
        """A lone word such as "face" is more likely a value than a side's title."""
        vocabulary = Vocabulary(fields)
        header = find_header(self.block, vocabulary)
        if header is None or any(map(_is_number, header.titles.values())):
            return False
        known = {title: found for title in header.titles.values() if (found := vocabulary.field(title))}
        if len(known) != 1:
            return bool(known)
        [(title, found)] = known.items()
        is_plain = found.is_numeric or found is fields[0] or word_key(title) == word_key(found.title)
        return is_plain and header.row == min(self.block.rows) and len(self.block.rows) > 1

    def _decimal_mark(self) -> DecimalMark | None:
        """`4.773` is in no doubt where the grid has that very number, as it has when its export is pasted back."""
        own = {text for row in self.rows for text in row.values()}
        texts = {str(cell.value) for cells in self.block.rows.values() for cell in cells.values()}
        points, commas = ({text for text in texts if has_two_meanings(text, mark)} for mark in ".,")
        if bool(points) == bool(commas) or not {text.replace(",", ".") for text in points | commas} <= own:
            return None
        return "typed" if points else "typed with commas"

    def _in_place(self, top: int, left: int, height: int) -> None:
        room = len(self.table.columns) - left
        if (filled := max((max(cells) for cells in self.block.rows.values()), default=0)) > room:
            refuse(f"the block has {filled} columns, and from here there is room for {room}", "")
        covered = self.table.columns[left : left + max(self.block.widths.values(), default=1)]
        keys = {number: column.key for number, column in enumerate(covered, 1)}
        fields = {key: replace(self.fields[key], derivation=None) for key in keys.values() if key in self.fields}
        mapping = {column_letter(number): fields[key].title if key in fields else "" for number, key in keys.items()}
        header = Header(0, 0, dict.fromkeys(keys, ""))
        sheet = sheets.Table(self.block, list(fields.values()), mapping, self._decimal_mark(), header=header)
        values = self._values(sheet, sheet.records)
        emptied = dict.fromkeys(fields, "")
        self.pasted.rows = {top + line - 1: values.get(line, emptied) for line in range(1, height + 1)}
        self.pasted.size = (height, len(covered))
        self.pasted.notes[:0] = [f"Pasted {count_of(height, 'row')}.", *sheet.notes]

    def _by_header(self, sheet: sheets.Table, top: int) -> None:
        sheet.faults += unread_units(sheet)
        rows = self._values(sheet, self._of_this_part(sheet))
        if not rows:
            refuse("there is no row under the header", "")
        if all(sheet.says(self.fields[key].title) for key in self.table.identity):
            added = self._by_name(list(rows.values()))
            summary = f"Pasted {count_of(len(rows), 'row')} by the headers: {added} new, {len(rows) - added} known."
        else:
            self.pasted.rows = {top + line - sheet.header.last_row - 1: row for line, row in rows.items()}
            self._refuse_to_overwrite(sheet)
            summary = f"Pasted {count_of(len(rows), 'row')} by the headers, from row {top + 1} on."
        self.pasted.notes[:0] = [summary, *skipped_text(sheet), *sheet.notes]

    def _of_this_part(self, sheet: sheets.Table) -> list[sheets.SheetRow]:
        codes = list(dict.fromkeys(composed(record.get(PART.title) or "") for record in sheet.records))
        if len(codes) < 2:
            return sheet.records
        own = composed(self.draft.fields.get("code", "").strip())
        if own not in codes:
            refuse(f"the rows are of several parts ({listed(codes)}); copy those of one, or import the file", "")
        self.pasted.notes.append(f"The rows of other parts are left out: {listed([c for c in codes if c != own])}.")
        return [record for record in sheet.records if composed(record.get(PART.title) or "") == own]

    def _by_name(self, rows: list[Row]) -> int:
        """Gives the number of new rows."""
        filled = [index for index, row in enumerate(self.rows) if any(row.get(key, "").strip() for key in self.columns)]
        places: dict[tuple[str, ...], list[int]] = {}
        name: tuple[str, ...] = ("",) * len(self.table.identity)
        for index in filled:
            name = self._name(self.rows[index], above=name)
            places.setdefault(name, []).append(index)
        added, end = 0, max(filled, default=-1) + 1
        for row in rows:
            if known := places.get(self._name(row)):
                index = known.pop(0)
                kept = {key: self.rows[index].get(key, "") for key in self.table.identity}
                self.pasted.rows[index] = _keeping_shared_modules(row | kept, self.rows[index])
            else:
                self.pasted.rows[end + added] = row
                added += 1
        first = self.table.identity[0]
        names = set(self._texts(first))
        self.pasted.notes += [
            f"“{code}” is not the same as “{other}”, though it differs only {difference(code, other)}."
            for code, other in look_alikes((row[first] for row in self.pasted.rows.values()), names)
            if code not in names
        ][:5]
        return added

    def _name(self, row: Row, above: Sequence[str] = ()) -> tuple[str, ...]:
        texts = [composed(row.get(key, "").strip()) for key in self.table.identity]
        return tuple(
            above[place] if above and not text and self.columns[key].groups else text
            for place, (key, text) in enumerate(zip(self.table.identity, texts, strict=True))
        )

    def _texts(self, key: str, table: str = "") -> list[str]:
        rows = self.draft.tables.get(table, []) if table else self.rows
        return [text for row in rows if (text := row.get(key, "").strip())]

    def _refuse_to_overwrite(self, sheet: sheets.Table) -> None:
        """A column that is not understood may be the one that names the rows."""
        taken = (self.rows[index] for index in self.pasted.rows if index < len(self.rows))
        if sheet.unread_columns and any(row.get(key, "").strip() for row in taken for key in self.table.identity):
            needed = " and ".join(f"“{self.columns[key].title}”" for key in self.table.identity)
            unknown = listed(list(sheet.unread_columns.values()))
            refuse(f"no column is called {needed}, so rows would be overwritten; rename or leave out {unknown}", "")

    def _values(self, sheet: sheets.Table, records: list[sheets.SheetRow]) -> dict[int, Row]:
        """The cells for each line of the block."""
        if self.table.name == "operations":
            self._tidy_operations(sheet, records)
        said = {key: each.title for key, each in self.fields.items() if sheet.says(each.title)}
        rows = {
            record.row: {key: self._text(self.columns[key], record.get(title)) for key, title in said.items()}
            for record in records
        }
        self._leave_faults_to_the_grid(sheet, rows, said)
        return rows

    def _tidy_operations(self, sheet: sheets.Table, records: list[sheets.SheetRow]) -> None:
        known = self._texts("id")
        respell_operations(records, set(known), list(_PREDECESSORS.values()))
        sheet.faults += lost_zeros(records, set(known))
        for title in _PREDECESSORS.values():
            spell_out_predecessors(records, known, title)
        self.pasted.sides, notes = respell_sides(records, self._texts("name", "sides"))
        self.pasted.notes += notes
        if self.pasted.sides and self._texts("name", "sides"):
            self.pasted.notes.append(f"New sides: {listed(self.pasted.sides)}.")

    def _text(self, column: Column, value: Any) -> str:
        if isinstance(value, bool) and column.choices:
            return YES if value else column.choices[-1]
        text = row_of({column.key: value}).get(column.key, "")
        if column.quantity and self.has_decimal_commas and has_two_meanings(text, "."):
            return f"{text}0"
        return next((choice for choice in column.choices if word_key(choice) == word_key(text)), text)

    def _leave_faults_to_the_grid(self, sheet: sheets.Table, rows: dict[int, Row], said: dict[str, str]) -> None:
        """What is no number goes into its cell, to be corrected there. Any other fault stops the paste."""
        keys = {column_letter(sheet.columns[title]): key for key, title in said.items() if title in sheet.columns}
        stopping = []
        for fault in sheet.faults:
            _, line, letter = (*fault.path, "", 0, "")[:3]
            key = keys.get(str(letter), "")
            if key and isinstance(line, int) and line in rows and (quantity := self.columns[key].quantity):
                cell = sheet.body[line].get(sheet.columns[said[key]])
                text = f"{cell.value if cell else ''} {sheet.units[said[key]]}".strip()
                if cell and not _is_number(text, quantity):
                    rows[line][key] = text
                    continue
            if line in rows or line not in sheet.body:
                stopping.append(fault)
        if stopping:
            raise InvalidInput(stopping)


def _field(table: Table, column: Column) -> Field:
    title = "operation" if (table.name, column.key) == ("operations", "id") else column.key.replace("_", " ")
    known = next((each for each in _IN_FILES.get(table.name, ()) if each.title == title), None)
    if known is None:
        return Field(title, "ids" if column.is_list else "text", aliases=(column.title, *column.aliases))
    return replace(known, required=False, aliases=(*known.aliases, column.title, *column.aliases))


def _keeping_shared_modules(row: Row, known: Row) -> Row:
    """A file's `after` cannot say that a pair may share a module, so a pair that stays keeps that."""
    if "after" not in row or "after_or_with" in row:
        return row
    earlier, shared = split_ids(row["after"]), set(split_ids(known.get("after_or_with", "")))
    lists = {
        "after": [code for code in earlier if code not in shared],
        "after_or_with": [code for code in earlier if code in shared],
    }
    return row | dict.fromkeys(lists, "") | row_of(lists)


def _is_number(text: str, quantity: Quantity = PLAIN) -> bool:
    try:
        read_number(text, quantity)
    except Unreadable:
        return False
    return True
