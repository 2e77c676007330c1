"""An operation library in the editor."""

from typing import Any

from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.content import STEP_DEPTHS, LibraryContent, type_findings
from designs.models.libraries import TYPE_FIGURES, TYPE_TEXTS
from designs.pages.catalogue.grids.layout import YES, Column, Draft, Layout, Table, row_of
from designs.pages.catalogue.grids.reading import Cells, Reading
from solver.formats.workbook.units import CUTTING_SPEED, FEED, FEED_PER_REVOLUTION, LENGTH

_OUTRIGHT = "Leave it empty to have it worked out from the cutting data."
TYPES = (
    Column("code", "Type", 6.5, "A short code, by which parts and routes name it.", aliases=("code",)),
    Column("name", "Name", 3.75, "The name that an operation of this type starts with."),
    Column("process", "Process", 4.25, "“drill” and “tap” get an allowance for the point or the lead."),
    Column("tool", "Tool", 6),
    Column("material", "Material", 4.5, "The material of the part, for which the cutting data holds."),
    Column("diameter", "Diameter", 5, "The cutting diameter.", LENGTH, ("ø", "dia")),
    Column("speed_min", "Speed min", 3.75, "The lowest cutting speed.", CUTTING_SPEED, ("cutting speed min",)),
    Column("speed_max", "Speed max", 3.75, "The highest cutting speed.", CUTTING_SPEED, ("cutting speed max",)),
    Column("feed_per_rev_min", "Feed per rev min", 4.25, "For a tap, its pitch.", FEED_PER_REVOLUTION),
    Column("feed_per_rev_max", "Feed per rev max", 4.25, "For a tap, its pitch.", FEED_PER_REVOLUTION),
    Column("feed_min", "Feed min", 4.5, _OUTRIGHT, FEED),
    Column("feed_max", "Feed max", 4.5, _OUTRIGHT, FEED),
    Column("depth", "Usual depth", 3.75, "Used where no depth is given.", LENGTH, ("depth",)),
    Column("allowance", "Allowance", 5.5, f"What the stroke needs beyond the depth. {_OUTRIGHT}", LENGTH),
    Column("stroke", "Stroke", 4, "The usual depth plus the allowance.", LENGTH, computed=True),
)
STEPS = (
    Column("route", "Route", 12, "Leave it empty to go on with the route above."),
    Column("type", "Type", 10, "Each step follows the one before it.", refers_to="types"),
    Column("fixed_depth", "Fixed depth", 6, "For a step, such as a chamfer, that ignores the feature's depth.", LENGTH),
    Column("extra_depth", "Extra depth", 6, "How much deeper than the feature this step cuts.", LENGTH),
    Column(
        "may_share_module",
        "May share a module",
        9,
        "Yes, if a combination tool can do this step with the one before it.",
        aliases=("may share module",),
        choices=(YES, "no"),
    ),
)
LAYOUT = Layout(
    (Column("name", "Name"), Column("description", "Description"), Column("illustrative", "Illustrative")),
    (Table("types", "Operation types", ("code",), TYPES), Table("routes", "Routes", ("route", "type"), STEPS)),
)


def draft_of(content: LibraryContent) -> Draft:
    steps = [row_of({"route": route["name"], **step}) for route in content["routes"] for step in route["steps"]]
    return Draft(
        fields=row_of({column.key: content[column.key] for column in LAYOUT.fields}),
        tables={"types": [row_of(data) for data in content["types"]], "routes": steps},
    )


def read_content(reading: Reading) -> LibraryContent:
    return {
        "name": reading.fields.text("name"),
        "description": reading.fields.text("description"),
        "illustrative": reading.fields.yes("illustrative"),
        "types": [_type(cells, index) for index, cells in enumerate(reading.rows("types"))],
        "routes": _routes(reading.rows("routes")),
    }


def _type(cells: Cells, index: int) -> dict[str, Any]:
    cells.becomes(("types", index))
    stored_id = cells.text("id")
    data: dict[str, Any] = {"id": int(stored_id[:18]) if stored_id.isdecimal() else None}
    data |= {key: cells.text(key) for key in TYPE_TEXTS} | {key: cells.number(key) for key in TYPE_FIGURES}
    if not type_findings(data):
        derived = cutting.supplies(data) | {"stroke": cutting.suggested_stroke(data)}
        for key in ("feed_min", "feed_max", "allowance", "stroke"):
            if not cells.text(key) and derived[key] is not None:
                cells.hint(key, f"{derived[key]:.10g}")
    return data


def _routes(rows: list[Cells]) -> list[dict[str, Any]]:
    routes: dict[str, tuple[int, list[dict[str, Any]]]] = {}
    name = ""
    for cells in rows:
        name = cells.text("route") or name
        index, steps = routes.setdefault(name, (len(routes), []))
        if not steps:
            cells.becomes(("routes", index), "route")
        cells.becomes(("routes", index, "steps", len(steps)))
        depths = {key: cells.number(key) for key in STEP_DEPTHS}
        steps.append({"type": cells.text("type"), **depths, "may_share_module": cells.yes("may_share_module")})
    return [{"name": name, "steps": steps} for name, (_, steps) in routes.items()]
