"""Importing operation types and routes, as a new library or into one that exists."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.core.files import File
from django.db import transaction

from designs.accounts.roles import require_role
from designs.catalogue.libraries.content import LibraryContent, clean_library, content_of_library, look_alike_types
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.locks import lock_catalogue
from designs.catalogue.parts.diff import Things, diff_things, show
from designs.common.errors import Invalid
from designs.imports.library_tables import MATERIAL_FIELDS, STEP_FIELDS, TYPE_FIELDS, LibraryRows
from designs.imports.preview import Item, Preview, file_bytes, file_name, fingerprint_of, solver_faults
from designs.imports.table_reading import TableOptions, notes_on, open_table, reading_of
from designs.models import Library, Role, User
from designs.models.base import NAME_LENGTH
from solver import Fault, InvalidInput
from solver.formats.workbook.fields import Field, word_key
from solver.formats.workbook.origins import in_reading_order
from solver.formats.workbook.tables.sources import fitting_grids, read_grids
from solver.formats.workbook.tables.table import Table


def preview_library(
    user: User, file: File, options: TableOptions, *, library: Library | None = None, name: str = ""
) -> Preview:
    """Changes nothing. Without a `library`, the file makes a new one, called `name` or else as the file."""
    require_role(user, Role.DESIGNER)
    return _plan(file, options, library, name)[0]


@transaction.atomic
def import_library(
    user: User,
    file: File,
    options: TableOptions,
    *,
    library: Library | None = None,
    name: str = "",
    fingerprint: str | None = None,
) -> Library:
    """Applied whole or not at all. With a preview's `fingerprint`, may raise `Stale`."""
    require_role(user, Role.DESIGNER)
    lock_catalogue()
    if library:
        library.refresh_from_db()
    preview, content = _plan(file, options, library, name)
    preview.require_applicable(fingerprint)
    return revise_library(user, library, content, base=library.edition) if library else create_library(user, content)


def _plan(file: File, options: TableOptions, library: Library | None, name: str) -> tuple[Preview, LibraryContent]:
    try:
        grids = read_grids(file_bytes(file), TYPE_FIELDS, options.encoding)
        sheets = [grid for grid in grids if grid.name]
        fitting = fitting_grids(sheets, STEP_FIELDS)
        route_grids = [grid for grid in sheets if grid in fitting or word_key(grid.name) == "routes"]
        material_grids = fitting_grids(sheets, MATERIAL_FIELDS)
        type_grids = [grid for grid in grids if grid not in (*route_grids, *material_grids)]
        if not type_grids:
            raise InvalidInput([Fault("file", "has routes or materials, but no sheet of operation types")])
        types = open_table(type_grids, TYPE_FIELDS, options)
    except InvalidInput as error:
        return Preview(faults=error.faults), {}
    routes = [Table(grid, STEP_FIELDS, decimal=options.decimal or None) for grid in route_grids]
    steps = [record for table in routes for record in table.records]
    material_tables = [Table(grid, MATERIAL_FIELDS, decimal=options.decimal or None) for grid in material_grids]
    materials = [record for table in material_tables for record in table.records]
    others = [*routes, *material_tables]
    known = content_of_library(library) if library else _empty(name or file_name(file).stem[:NAME_LENGTH])
    rows = LibraryRows(types.records, steps, materials, known)
    faults = [fault for table in (types, *others) for fault in table.faults]
    notes = notes_on([types], [grid for grid in type_grids if grid is not types.grid])
    notes += [f"Sheet “{table.grid.name}”: {note}" for table in others for note in table.notes]
    faults += [fault for table in others for fault in table.unknown_columns()]
    if library and library.is_archived:
        faults.append(Fault("library", f"“{library}” is archived; restore it first"))
    preview = Preview(notes=notes, reading=reading_of(types, type_grids))
    content: LibraryContent = {}
    try:
        content = clean_library(rows.content, library) if not types.missing else {}
    except Invalid as error:
        faults += rows.origins.placed(solver_faults(error), faults)
    if content:
        codes, names = [record.get("code") for record in types.records], [record.get("route") for record in steps]
        preview.notes += look_alike_types(data["code"] for data in content["types"])
        preview.items += _items("Operation type", codes, _types(known), _types(content))
        preview.items += _items("Route", names, _routes(known), _routes(content))
        names = [record.get("name") for record in materials]
        preview.items += _items("Material", names, _materials(known), _materials(content))
    preview.faults = in_reading_order(faults)
    # A new library's name may still be typed after the preview.
    preview.fingerprint = fingerprint_of(content | {"name": ""}, library and [library.pk, library.edition])
    return preview, content


def _empty(name: str) -> LibraryContent:
    return {"name": name, "materials": [], "types": [], "routes": []}


def _items(section: str, keys: Sequence[str | None], old: Things, new: Things) -> Iterator[Item]:
    for key in dict.fromkeys(key.strip() for key in keys if key):
        changes = list(diff_things(section, {key: old[key]} if key in old else {}, {key: new[key]}))
        yield Item(key, "new" if key not in old else "changed" if changes else "unchanged", section.lower(), changes)


def _shown(data: dict[str, Any], fields: Sequence[Field]) -> dict[str, str]:
    return {
        field.title.capitalize(): show(data[field.title.replace(" ", "_")], field.quantity.unit) for field in fields
    }


def _types(content: LibraryContent) -> Things:
    return {data["code"]: (data["code"], _shown(data, TYPE_FIELDS[1:])) for data in content["types"]}


def _materials(content: LibraryContent) -> Things:
    return {data["name"]: (data["name"], _shown(data, MATERIAL_FIELDS[1:])) for data in content["materials"]}


def _routes(content: LibraryContent) -> Things:
    def described(step: dict[str, Any]) -> str:
        said = [
            f"{label.lower()}: {value}"
            for label, value in _shown(step, STEP_FIELDS[2:]).items()
            if value not in ("none", "no")
        ]
        return f"{step['type']} ({', '.join(said)})" if said else str(step["type"])

    return {
        route["name"]: (route["name"], {"Steps": " → ".join(map(described, route["steps"]))})
        for route in content["routes"]
    }
