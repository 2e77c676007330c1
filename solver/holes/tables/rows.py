"""A hole table in CSV or a workbook: a row for each hole, with its place and its size."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.faults import InvalidInput
from solver.formats.workbook.cells.grid import Cell, Grid
from solver.formats.workbook.fields import Field
from solver.formats.workbook.numbers import DecimalMark
from solver.formats.workbook.operations import OPERATION_COLUMNS
from solver.formats.workbook.origins import in_reading_order
from solver.formats.workbook.tables.headers import Vocabulary, find_header
from solver.formats.workbook.tables.sources import fitting_grids, read_grids
from solver.formats.workbook.tables.table import Table
from solver.formats.workbook.units import LENGTH, Unreadable
from solver.holes.features import MM_PER_INCH, MOST_HOLES, Hole, PartHoles, Unit, listed, refuse, rounded
from solver.holes.tables.callouts import Callout, read_callout
from solver.holes.tables.sizes import DEFAULT_SIDE, hole_of, unit_shown_by


def _coordinate(axis: str) -> Field:
    spellings = ("{} loc", "{} location", "{} dim", "{} pos", "{} position", "{} coord", "{} coordinate", "pos {}")
    return Field(axis, "number", quantity=LENGTH, aliases=[spelling.format(axis) for spelling in spellings])


FIELDS = (
    Field("tag", "cell", aliases=("hole", "hole no", "hole number", "hole id", "no", "nr", "number", "id", "label")),
    _coordinate("x"),
    _coordinate("y"),
    Field("size", "cell", aliases=("hole size", "callout", "description")),
    Field("diameter", "number", quantity=LENGTH, aliases=("Ø", "dia", "diam", "d", "hole diameter", "hole dia")),
    Field("depth", "number", quantity=LENGTH, aliases=("hole depth",)),
    Field("side", "cell", aliases=("view", "face")),
)
_NEEDED = [replace(column, required=column.title in ("x", "y")) for column in FIELDS]
_DIAMETER_SIGNS = re.compile(r"^\s*(?:[⌀∅Φφ]|<MOD-DIAM>)(?=\s*(?:$|[(\[]))")
# Not a remark, nor a line such as “Drawn: 3 May”.
_VIEW = re.compile(r"(?i:(?:view|side)(?: name)? ?: ?)?(?P<name>[^\W\d][^:=]{0,59})")
_FARTHEST = 1e6


@dataclass(frozen=True)
class HoleTableOptions:
    """What is left empty is found out from the file. `unit` is that of the numbers that name none."""

    unit: Literal["mm", "inch", ""] = ""
    sheet: str = ""
    encoding: str = ""


@dataclass
class _Row:
    table: Table
    number: int
    side: str
    size: str
    callout: Callout = field(default_factory=Callout)

    def cell(self, title: str) -> Cell | None:
        return self.table.body[self.number].get(self.table.columns.get(title, 0))

    def text(self, title: str) -> str:
        cell = self.cell(title)
        if cell and cell.flaw:
            self.refuse(title, cell.flaw)
        return " ".join(str(cell.value).split()) if cell and not cell.flaw else ""

    def length(self, title: str, unit: Unit) -> float | None:
        """Raises `Unreadable`."""
        return self.table.fields[title].read(self.cell(title), self.table.units.get(title) or unit, self.table.decimal)

    def refuse(self, title: str, message: str) -> None:
        column = self.table.columns.get(title, 0)
        self.table.faults.append(self.table.grid.fault(message, self.number, column, title if column else ""))


def is_hole_table(content: bytes, options: HoleTableOptions) -> bool:
    """Whether a table has places, but not the strokes or feeds of a table of operations."""
    try:
        grids = fitting_grids(read_grids(content, FIELDS, options.encoding), _NEEDED)
    except InvalidInput:
        return False
    header = find_header(grids[0], Vocabulary(FIELDS)) if grids else None
    of_operations = Vocabulary([column for column in OPERATION_COLUMNS if column.title.startswith(("stroke", "feed"))])
    unknown = [title for title in header.titles.values() if not Vocabulary(FIELDS).knows(title)] if header else []
    return header is not None and not any(map(of_operations.knows, unknown))


def read_table(content: bytes, options: HoleTableOptions) -> PartHoles:
    """Where several sheets hold a table, each is a side. Raises `InvalidInput` with every fault."""
    grids = read_grids(content, FIELDS, options.encoding)
    chosen = [grid for grid in grids if grid.name == options.sheet] if options.sheet else grids
    if not (fitting := fitting_grids(chosen, _NEEDED)):
        where = f" in a sheet “{options.sheet[:60]}”" if options.sheet else ""
        refuse(f"is no STEP model, and has no hole table{where}, which needs the columns X, Y, and size or diameter")
    fitting = [grid for grid in fitting if not grid.hidden] or fitting[:1]
    if sum(len(grid.rows) for grid in fitting) > 2 * MOST_HOLES:
        refuse(f"has more than the limit of {MOST_HOLES:,} holes")
    tables, notes, holes = list(map(_open, fitting)), dict[str, None](), dict[str, Hole]()
    for table in tables:
        notes |= dict.fromkeys(table.grid.notes)
        rows = _rows(table, table.grid.name if len(tables) > 1 else DEFAULT_SIDE, notes)
        unit = options.unit or _unit(table, rows, notes)
        _add_holes(holes, rows, unit, notes)
        _note_unread("Columns", list(table.unread_columns.values()), notes)
        _note_unread("Words and tolerances", [word for row in rows for word in row.callout.unread], notes)
    if faults := [fault for table in tables for fault in table.faults]:
        raise InvalidInput(in_reading_order(list(dict.fromkeys(faults))))
    if not holes:
        refuse("has no hole under its header")
    if len(holes) > MOST_HOLES:
        refuse(f"has more than the limit of {MOST_HOLES:,} holes")
    _note_unread("Sheets", [grid.name for grid in grids if all(grid is not read for read in fitting)], notes)
    return PartHoles(source="table", unit=unit, holes=list(holes.values()), notes=list(notes))


def _note_unread(what: str, texts: list[str], notes: dict[str, None]) -> None:
    if texts:
        notes[f"{what} that are not read: {listed([f'“{text[:60]}”' for text in dict.fromkeys(texts)])}."] = None


def _open(grid: Grid) -> Table:
    for cells in grid.rows.values():
        for column, cell in cells.items():
            if isinstance(cell.value, str) and _DIAMETER_SIGNS.match(cell.value):
                cells[column] = replace(cell, value=_DIAMETER_SIGNS.sub("Ø", cell.value))
    table = Table(grid, FIELDS, decimal=_decimal_mark(grid))
    if not {"size", "diameter"} & table.columns.keys():
        refuse("has no column “size” or “diameter”")
    # Cells are read again once the unit is known, and a diameter or a depth may then be a word such as THRU.
    lengths = [column for title, column in table.columns.items() if table.fields[title].is_numeric]
    read_again = {grid.fault("", row, column).path for row in table.body for column in lengths}
    table.faults = [fault for fault in table.faults if fault.path not in read_again]
    return table


def _decimal_mark(grid: Grid) -> DecimalMark:
    """No drawing separates thousands, so 1.250 and 1,250 are both one and a quarter."""
    texts = [cell.value for cells in grid.rows.values() for cell in cells.values() if isinstance(cell.value, str)]
    return "comma" if any(re.fullmatch(r"[-−]?\d*,\d+\D{0,5}", text) for text in texts) else "point"


def _rows(table: Table, side: str, notes: dict[str, None]) -> list[_Row]:
    """A line of text alone, above or between the holes, is a title. The last of several names a view."""
    rows: list[_Row] = []
    titles = [_line(cells) for number, cells in table.grid.rows.items() if number < table.header.row]
    for number, cells in table.body.items():
        row = _Row(table, number, side, "")
        row.size = row.text("size")
        if not row.cell("x") and not row.cell("y") and row.size and rows and not row.cell("tag"):
            rows[-1].size += f" {row.size}"
        elif len(own := [cell for cell in cells.values() if not cell.copied]) == 1 and _is_title(own[0], row):
            titles.append(_line(cells))
        else:
            if (len(titles) > 1 or (titles and rows)) and (view := _VIEW.fullmatch(titles[-1])):
                side, titles = view["name"], titles[:-1]
                notes[f"“{side}” is taken as the name of the side of the holes below it."] = None
            notes |= dict.fromkeys(f"The line “{title[:120]}” is not read." for title in titles)
            row.side, titles = row.text("side") or side, []
            rows.append(row)
    notes |= dict.fromkeys(f"The line “{title[:120]}” is not read." for title in titles)
    _read_sizes(rows, notes)
    return [row for row in rows if row.callout.clauses]


def _line(cells: dict[int, Cell]) -> str:
    return " ".join(word for cell in cells.values() if not cell.copied for word in str(cell.value).split())


def _is_title(cell: Cell, row: _Row) -> bool:
    return bool(re.search(r"[^\W\d]{2}", str(cell.value))) and cell is not row.cell("size")


def _read_sizes(rows: list[_Row], notes: dict[str, None]) -> None:
    """A size that was merged over the rows of a pattern, A1 to A4, stands in only one of them."""
    sizes: dict[str, set[str]] = {}
    for row in rows:
        sizes.setdefault(_pattern(row), set()).update(filter(None, [row.size]))
    for row in rows:
        if not row.size and not row.cell("diameter") and _pattern(row) and len(sizes[_pattern(row)]) == 1:
            [row.size] = sizes[_pattern(row)]
            notes["A hole without a size has that of its pattern, whose tags begin with the same letters."] = None
        title = "size" if row.size or "diameter" not in row.table.columns else "diameter"
        try:
            if not (written := _written_size(row)):
                raise Unreadable("is empty, but every hole needs it")
            row.callout = read_callout(written)
        except Unreadable as error:
            row.refuse(title, str(error))


def _pattern(row: _Row) -> str:
    return row.text("tag").rstrip("0123456789").strip()


def _written_size(row: _Row) -> str:
    """The columns of diameter, depth and size as one callout."""

    def with_unit(title: str, sign: str) -> str:
        text, unit = row.text(title), row.table.units.get(title, "")
        if not re.fullmatch(r"[⌀Øø]? ?[\d.,]+", text):
            return f"{sign}{text}" if re.match(r"[\d.][\d.,]* ?(?:mm|in|\")", text) else text.strip("-")
        number = text.lstrip("⌀Øø ")
        if not unit:
            return f"{sign}{number}"
        return f"{sign}{row.length(title, 'mm'):.6f} mm"

    diameter, depth = with_unit("diameter", "⌀"), with_unit("depth", "↧")
    return " ".join(filter(None, [diameter, depth, row.size] if diameter else [row.size, depth]))


def _unit(table: Table, rows: list[_Row], notes: dict[str, None]) -> Unit:
    if stated := table.units.get("x"):
        return "inch" if float(LENGTH.factor(stated)) == MM_PER_INCH else "mm"
    unit = unit_shown_by(row.callout for row in rows)
    notes[f"The table names no unit. By its sizes, it is read in {'inches' if unit == 'inch' else 'mm'}."] = None
    return unit


def _add_holes(holes: dict[str, Hole], rows: list[_Row], unit: Unit, notes: dict[str, None]) -> None:
    first_at: dict[object, str] = {}
    for count, row in enumerate(rows, len(holes) + 1):
        x, y = _coordinate_in(row, "x", unit), _coordinate_in(row, "y", unit)
        try:
            hole = hole_of(row.callout, (x, y), row.side, MM_PER_INCH if unit == "inch" else 1, notes)
        except Unreadable as error:
            row.refuse("size", str(error))
            continue
        tag = row.text("tag") or f"H{count}"
        if tag in holes and holes[tag].side != hole.side:
            tag = f"{hole.side} {tag}"
        if tag in holes:
            row.refuse("tag", f"“{tag[:60]}” is the tag of an earlier hole too")
        if (twin := first_at.setdefault((hole.side, hole.at), tag)) != tag:
            notes[f"{tag} is in the same place as {twin}. Both are kept."] = None
        holes[tag] = hole.model_copy(update={"id": tag})


def _coordinate_in(row: _Row, title: str, unit: Unit) -> float:
    try:
        if (length := row.length(title, unit)) is None:
            raise Unreadable("is empty, but every hole needs it")
        if abs(length) > _FARTHEST:
            raise Unreadable(f"is past the limit of {_FARTHEST:,.0f} mm")
    except Unreadable as error:
        row.refuse(title, str(error))
        return 0
    return rounded(length)
