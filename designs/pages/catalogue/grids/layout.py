"""The fields and tables of an editor, and its draft: everything that was typed, as text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from pydantic import BaseModel

from solver.formats.workbook.numbers import number_text
from solver.formats.workbook.units import QUANTITIES, Quantity
from solver.labels import LabelledField

Row = dict[str, str]

YES = "yes"
_CHARACTERS_PER_REM = 2.8
_LISTED = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?=[,;\n]|$)|([^,;\n]+)')


class GridDraft(BaseModel):
    """It travels as one JSON field, so no number of rows meets Django's limit on form fields."""

    fields: Row = {}
    tables: dict[str, list[Row]] = {}


@dataclass(frozen=True)
class Column:
    """A column of a table, or a single field. `width` is in rem."""

    key: str
    title: str
    width: float = 6
    help: str = ""
    quantity: Quantity | None = None
    # Other headers that a pasted block may have for it.
    aliases: tuple[str, ...] = ()
    choices: tuple[str, ...] = ()
    # The table whose first column holds what this one names.
    refers_to: str = ""
    is_list: bool = False
    computed: bool = False
    # It names a group of rows, and an empty cell goes on with the group above.
    groups: bool = False

    @property
    def unit(self) -> str:
        return self.quantity.unit if self.quantity else ""

    def as_json(self) -> dict[str, Any]:
        plain = {
            each.name: getattr(self, each.name) for each in fields(self) if each.name not in ("quantity", "aliases")
        }
        return plain | {"unit": self.unit}


@dataclass(frozen=True)
class Table:
    """The cells under `identity` name a row. A row may also have hidden cells, such as its key: see `row_keys`.

    `namesakes_differ` says that two people who each add a row may well give different things the same name.
    """

    name: str
    title: str
    identity: tuple[str, ...]
    columns: tuple[Column, ...]
    namesakes_differ: bool = False

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {"columns": [column.as_json() for column in self.columns]}


@dataclass(frozen=True)
class GridLayout:
    fields: tuple[Column, ...]
    tables: tuple[Table, ...] = ()


def column_of(field: LabelledField) -> Column:
    label = field.label
    return Column(
        field.key,
        label.title,
        round(label.width / _CHARACTERS_PER_REM, 2),
        label.help,
        QUANTITIES[label.unit] if field.kind == "number" else None,
        (field.header, *label.other_titles),
        is_list=field.kind == "ids",
    )


def row_of(values: Mapping[str, Any]) -> Row:
    """Empty cells are left out."""
    return {key: text for key, value in values.items() if (text := _text(value))}


def join_ids(ids: Iterable[str]) -> str:
    return ", ".join('"' + id_.replace('"', '""') + '"' if re.search(r'[,;\n]|^"', id_) else id_ for id_ in ids)


def split_ids(text: str) -> list[str]:
    """Commas, semicolons and line breaks separate, except in double quotes."""
    ids = (quoted.replace('""', '"') or plain for quoted, plain in _LISTED.findall(text))
    return [id_.strip() for id_ in ids if id_.strip()]


def _text(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return YES if value else ""
    if isinstance(value, list):
        return join_ids(value)
    return value if isinstance(value, str) else number_text(value)
