"""An operation library as tables of types, routes and materials, and a library's content from their rows."""

from collections.abc import Sequence
from typing import Any

from designs.catalogue.libraries.content import LibraryContent, content_of_library
from designs.models import Library
from solver import titles
from solver.formats.workbook.cutting_data import type_range_end
from solver.formats.workbook.fields import Field
from solver.formats.workbook.origins import Origins
from solver.formats.workbook.rows import sheet_of
from solver.formats.workbook.sheets import Sheet
from solver.formats.workbook.tables.table import SheetRow
from solver.formats.workbook.units import (
    FORCE,
    LENGTH,
    POWER,
    SECONDS,
)
from solver.names import composed

# A field's title is its key in a library's content, with spaces for underscores.
TYPE_FIELDS = (
    Field("code", required=True, aliases=titles.TYPE_CODE, width=20),
    Field("name", "text", aliases=titles.NAME, width=30),
    Field("process", "text", aliases=titles.PROCESS),
    Field("tool", "text", aliases=titles.TOOL, width=28),
    Field("material", "text", aliases=titles.MATERIAL, width=20),
    Field("diameter", "number", quantity=LENGTH, aliases=titles.DIAMETER),
    *(type_range_end(name, end) for name in ("speed", "feed per rev", "feed") for end in ("min", "max")),
    Field("depth", "number", quantity=LENGTH, aliases=titles.DEPTH),
    Field("allowance", "number", quantity=LENGTH),
    Field("back at feed", "flag", hint="yes doubles the stroke. Left empty, it is yes for a tap."),
    Field("dwell", "number", quantity=SECONDS),
    Field("starting hole", "number", quantity=LENGTH, hint="The diameter of the hole that the tool widens."),
    Field(
        "power",
        "number",
        quantity=POWER,
        aliases=titles.POWER,
        hint="Leave it empty to have it worked out from the material.",
    ),
    Field(
        "thrust",
        "number",
        quantity=FORCE,
        aliases=titles.THRUST,
        hint="Leave it empty to have it worked out from the material.",
    ),
)
MATERIAL_FIELDS = (
    Field("name", required=True, aliases=("material",), width=24),
    Field("cutting force", "number", True, aliases=("kc1", "kc1.1"), hint="kc1, in N/mm²."),
    Field("exponent", "number", True, aliases=("mc",), hint="mc, often 0.25."),
)
STEP_FIELDS = (
    Field("route", required=True, width=30, hint="One row for each step, in order.", fills_down=True),
    Field("type", required=True, width=20, hint="The code of an operation type."),
    Field("fixed depth", "number", quantity=LENGTH),
    Field("extra depth", "number", quantity=LENGTH),
    Field("may share module", "flag", hint="yes: one combination tool can do this step and the one before it."),
)


def library_sheets(library: Library) -> list[Sheet]:
    content = content_of_library(library)
    steps = [{"route": route["name"], **step} for route in content["routes"] for step in route["steps"]]
    return [
        sheet_of("Types", TYPE_FIELDS, map(_by_title, content["types"])),
        sheet_of("Routes", STEP_FIELDS, map(_by_title, steps)),
        sheet_of("Materials", MATERIAL_FIELDS, map(_by_title, content["materials"])),
    ]


def _by_title(data: dict[str, Any]) -> dict[str, Any]:
    return {key.replace("_", " "): value for key, value in data.items() if value != ""}


def _keys(fields: Sequence[Field]) -> dict[str, str]:
    return {field.title.replace(" ", "_"): field.title for field in fields}


def _respell(records: Sequence[SheetRow], title: str, known: Sequence[str | None]) -> None:
    """A name whose accents are stored in another way than the library's is still the library's."""
    spellings = {composed(name): name for name in reversed(known) if name}
    for record in records:
        if name := record.get(title):
            record.values[title] = spellings.get(composed(name), name)


class LibraryRows:
    """The rows, laid over a library's content: each entry replaces its namesake, and all others stay."""

    def __init__(
        self, types: Sequence[SheetRow], steps: Sequence[SheetRow], materials: Sequence[SheetRow], known: LibraryContent
    ) -> None:
        self.origins = Origins()
        codes = [*(data["code"] for data in known["types"]), *(record.get("code") for record in types)]
        _respell(types, "code", codes)
        _respell(steps, "type", codes)
        _respell(steps, "route", [route["name"] for route in known["routes"]])
        _respell(materials, "name", [data["name"] for data in known["materials"]])
        self.content = known | {
            "materials": self._entries("materials", MATERIAL_FIELDS, materials, known["materials"]),
            "types": self._entries("types", TYPE_FIELDS, types, known["types"]),
            "routes": self._routes(steps, known["routes"]),
        }

    def _entries(
        self, name: str, fields: Sequence[Field], records: Sequence[SheetRow], known: list[dict[str, Any]]
    ) -> list[dict[str, Any]]:
        """The first field tells one entry from another."""
        entries, identity = list(known), fields[0].title
        unmatched = {data[identity]: index for index, data in enumerate(known)}
        for record in records:
            index = unmatched.pop(record.get(identity), len(entries))
            if index == len(entries):
                entries.append({})
            emptied = {key: None for key, title in _keys(fields).items() if record.table.says(title)}
            entries[index] = entries[index] | emptied | self.origins.entry((name, index), record, _keys(fields))
        return entries

    def _routes(self, records: Sequence[SheetRow], known: list[dict[str, Any]]) -> list[dict[str, Any]]:
        by_route: dict[str, list[SheetRow]] = {}
        for record in records:
            if name := record.get("route"):
                by_route.setdefault(name, []).append(record)
        routes: dict[str, dict[str, Any]] = {route["name"]: route for route in known}
        routes |= {name: {"name": name} for name in by_route}
        for index, (name, route) in enumerate(routes.items()):
            if name in by_route:
                self.origins.note(("routes", index), by_route[name][0], "route")
                route["steps"] = [
                    self.origins.entry(("routes", index, "steps", number), record, _keys(STEP_FIELDS[1:]))
                    for number, record in enumerate(by_route[name])
                ]
        return list(routes.values())
