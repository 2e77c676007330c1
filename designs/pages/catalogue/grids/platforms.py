"""A machine platform in the editor."""

from typing import Any

from designs.catalogue.platforms.saving import SETTINGS
from designs.pages.catalogue.grids.layout import Column, GridLayout, column_of
from designs.pages.catalogue.grids.reading import Reading

TEXTS = (Column("name", "Name"), Column("description", "Description"))
LAYOUT = GridLayout((*TEXTS, *map(column_of, SETTINGS)))


def read_values(reading: Reading) -> dict[str, Any]:
    return {column.key: reading.fields.text(column.key) for column in TEXTS} | reading.fields.values(SETTINGS)
