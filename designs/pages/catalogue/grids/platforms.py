"""A machine platform in the editor."""

from typing import Any

from designs.catalogue.platforms.saving import SETTINGS
from designs.pages.catalogue.grids.layout import Column, GridLayout, Row, column_of, row_of
from designs.pages.catalogue.grids.reading import Reading
from solver.formats.workbook.numbers import time_text

TEXTS = (Column("name", "Name"), Column("description", "Description"))
LAYOUT = GridLayout((*TEXTS, *map(column_of, SETTINGS)))


def row_from(values: dict[str, Any]) -> Row:
    times = [field.key for field in SETTINGS if field.label.unit == "min" and values.get(field.key)]
    return row_of(values | {key: time_text(values[key]) for key in times})


def read_values(reading: Reading) -> dict[str, Any]:
    return {column.key: reading.fields.text(column.key) for column in TEXTS} | reading.fields.values(SETTINGS)
