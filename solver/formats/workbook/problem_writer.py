"""A problem as a workbook."""

from collections.abc import Iterator
from dataclasses import replace
from importlib.resources import files
from typing import Any

from solver.formats.json_text import decode_json
from solver.formats.validation import parse_problem
from solver.formats.validation.raw import at, items
from solver.formats.workbook import layout
from solver.formats.workbook.layout import Layout
from solver.formats.workbook.operations import AFTER, operation_rows
from solver.formats.workbook.rows import sheet_of
from solver.formats.workbook.sheets import Column, Sheet
from solver.formats.workbook.writing import xlsx_bytes
from solver.problem import Problem

_OPTIONAL_PATHS = [("pins",), *(sheet.path for sheet in layout.LISTS if not sheet.required)]


def problem_workbook(problem: Problem) -> bytes:
    """`load_problem` gives back exactly this problem."""
    data = problem.to_json()
    empty = [".".join(path) for path in _OPTIONAL_PATHS if at(data, *path) in ([], {})]
    return xlsx_bytes(_sheets(data), {layout.EMPTY_KEYS_PROPERTY: " ".join(empty)} if empty else {})


def template_workbook() -> bytes:
    """A workbook to overwrite, filled with a small synthetic problem."""
    return problem_workbook(parse_problem(*decode_json(files(__package__).joinpath("template.json").read_bytes())))


def _sheets(data: dict[str, Any]) -> Iterator[Sheet]:
    parts, precedence = data["parts"], items(data, "precedence")
    operations = [row for part in parts for row in operation_rows(part["id"], part["operations"], precedence)]
    # The column `after` reads best, but can hold neither a combination tool nor another order of the pairs.
    pairs = [{"before": before, "after": row["operation"]} for row in operations for before in row["after"] or ()]
    fits_after = pairs == precedence
    orientations = (
        {"part": part["id"], "orientation": orientation["id"], "vertical side": orientation["vertical"]}
        for part in parts
        for orientation in part["orientations"]
    )
    fields = [field for field in layout.OPERATIONS.fields if fits_after or field is not AFTER]
    yield _guide()
    yield _machine(data)
    yield _list_sheet(layout.PARTS, parts)
    yield sheet_of(layout.ORIENTATIONS.name, layout.ORIENTATIONS.fields, orientations, layout.ORIENTATIONS.note)
    yield sheet_of(layout.OPERATIONS.name, fields, operations, layout.OPERATIONS.note)
    for sheet in layout.LISTS:
        yield _list_sheet(sheet, [] if sheet is layout.PRECEDENCE and fits_after else items(data, *sheet.path))


def _list_sheet(sheet: Layout, entries: list[dict[str, Any]]) -> Sheet:
    rows = ({title: entry.get(key) for key, title in sheet.titles.items()} for entry in entries)
    return sheet_of(sheet.name, sheet.fields, rows, sheet.note)


def _machine(data: dict[str, Any]) -> Sheet:
    rows = [
        [field.title, field.write(at(data, *path)), field.quantity.unit or None, field.hint]
        for path, field in layout.SETTINGS.items()
    ]
    setting, value, *others = (field.column() for field in layout.MACHINE.fields)
    columns = [setting, replace(value, centred=True), *others]
    return Sheet(layout.MACHINE.name, columns, rows, layout.MACHINE.name, layout.MACHINE.note)


def _guide() -> Sheet:
    return Sheet(
        layout.GUIDE,
        [Column("sheet or word", 20, wrap=True), Column("what it means", 110, wrap=True)],
        [*((sheet.name, sheet.note) for sheet in layout.LAYOUTS), (), *layout.GUIDANCE],
        "A design problem for a rotary transfer machine",
        "Fill in the sheets in order and upload this file. rtm finds the cheapest machine that makes the output.",
    )
