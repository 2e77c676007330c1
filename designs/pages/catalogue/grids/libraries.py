"""An operation library in the editor."""

from typing import Any

from designs.catalogue.libraries import cutting, loads
from designs.catalogue.libraries.content import STEP_DEPTHS, LibraryContent, material_findings, type_findings
from designs.models.libraries import MATERIAL_FIGURES, TYPE_FIGURES, TYPE_TEXTS
from designs.pages.catalogue.grids.layout import YES, Column, GridDraft, GridLayout, Table, row_of
from designs.pages.catalogue.grids.reading import Cells, Reading
from solver.formats.workbook.units import CUTTING_SPEED, FEED, FEED_PER_REVOLUTION, FORCE, LENGTH, PLAIN, POWER, SECONDS

NO = "no"
_OUTRIGHT = "Leave it empty to have it worked out from the cutting data."
TYPES = (
    Column("code", "Type", 6.5, "A short code, by which parts and routes name it.", aliases=("code",)),
    Column("name", "Name", 3.75, "The name that an operation of this type starts with."),
    Column("process", "Process", 4.25, "“drill” and “tap” get an allowance for the point or the lead."),
    Column("tool", "Tool", 6),
    Column(
        "material", "Material", 5.5, "The part's. One listed under Materials gives the loads.", refers_to="materials"
    ),
    Column("diameter", "Diameter", 5, "The cutting diameter.", LENGTH),
    Column("speed_min", "Speed min", 3.75, "The lowest cutting speed.", CUTTING_SPEED),
    Column("speed_max", "Speed max", 3.75, "The highest cutting speed.", CUTTING_SPEED),
    Column("feed_per_rev_min", "Feed per rev min", 4.25, "For a tap, its pitch.", FEED_PER_REVOLUTION),
    Column("feed_per_rev_max", "Feed per rev max", 4.25, "For a tap, its pitch.", FEED_PER_REVOLUTION),
    Column("feed_min", "Feed min", 4.5, _OUTRIGHT, FEED),
    Column("feed_max", "Feed max", 4.5, _OUTRIGHT, FEED),
    Column("depth", "Usual depth", 3.75, "Used where no depth is given.", LENGTH, ("depth",)),
    Column("allowance", "Allowance", 5.5, f"What the stroke needs beyond the depth. {_OUTRIGHT}", LENGTH),
    Column(
        "back_at_feed",
        "Back at feed",
        3.5,
        "Yes doubles the stroke. Left empty, it is yes for a tap.",
        choices=(YES, NO),
    ),
    Column("dwell", "Dwell", 3.5, "At full depth. The stroke grows by the way that takes as long.", SECONDS),
    Column("starting_hole", "Starting hole", 4.25, "The diameter of the hole that the tool widens.", LENGTH),
    Column("power", "Power", 3.75, f"At the fastest feed. {_OUTRIGHT}", POWER),
    Column("thrust", "Thrust", 4, _OUTRIGHT, FORCE),
    Column("stroke", "Stroke", 4, "For the usual depth, with allowance, way back and dwell.", LENGTH, computed=True),
)
MATERIALS = (
    Column("name", "Material", 14, "As the types name it.", aliases=("name",)),
    Column("cutting_force", "Cutting force kc1", 9, "In N/mm², for a chip 1 mm thick.", PLAIN, ("kc1", "kc1.1")),
    Column("exponent", "Exponent mc", 7, "How the force rises for thinner chips; often 0.25.", PLAIN, ("mc",)),
)
STEPS = (
    Column("route", "Route", 12, "Leave it empty to go on with the route above.", groups=True),
    Column("type", "Type", 10, "Each step follows the one before it.", refers_to="types"),
    Column("fixed_depth", "Fixed depth", 6, "For a step, such as a chamfer, that ignores the feature's depth.", LENGTH),
    Column("extra_depth", "Extra depth", 6, "How much deeper than the feature this step cuts.", LENGTH),
    Column(
        "may_share_module",
        "May share a module",
        9,
        "Yes, if a combination tool can do this step with the one before it.",
        aliases=("may share module",),
        choices=(YES, NO),
    ),
)
LAYOUT = GridLayout(
    (Column("name", "Name"), Column("description", "Description"), Column("illustrative", "Illustrative")),
    (
        Table("types", "Operation types", ("code",), TYPES),
        Table("routes", "Routes", ("route", "type"), STEPS),
        Table("materials", "Materials", ("name",), MATERIALS),
    ),
)


def draft_of(content: LibraryContent) -> GridDraft:
    steps = [row_of({"route": route["name"], **step}) for route in content["routes"] for step in route["steps"]]
    # An empty cell leaves the way back to the process, so a no is spelt out.
    types = [
        row_of(data | ({"back_at_feed": NO} if data["back_at_feed"] is False else {})) for data in content["types"]
    ]
    return GridDraft(
        fields=row_of({column.key: content[column.key] for column in LAYOUT.fields}),
        tables={"types": types, "routes": steps, "materials": [row_of(item) for item in content["materials"]]},
    )


def read_content(reading: Reading) -> LibraryContent:
    materials = [_material(cells, index) for index, cells in enumerate(reading.rows("materials"))]
    usable = [material for material in materials if not material_findings(material)]
    return {
        "name": reading.fields.text("name"),
        "description": reading.fields.text("description"),
        "illustrative": reading.fields.yes("illustrative"),
        "materials": materials,
        "types": [_type(cells, index, usable) for index, cells in enumerate(reading.rows("types"))],
        "routes": _routes(reading.rows("routes")),
    }


def _material(cells: Cells, index: int) -> dict[str, Any]:
    cells.becomes(("materials", index))
    return {"name": cells.text("name")} | {key: cells.number(key) for key in MATERIAL_FIGURES}


def _type(cells: Cells, index: int, materials: cutting.Materials) -> dict[str, Any]:
    cells.becomes(("types", index))
    stored_id = cells.text("id")
    data: dict[str, Any] = {"id": int(stored_id[:18]) if stored_id.isdecimal() else None}
    data |= {key: cells.text(key) for key in TYPE_TEXTS} | {key: cells.number(key) for key in TYPE_FIGURES}
    data["back_at_feed"] = cells.yes("back_at_feed") if cells.text("back_at_feed") else None
    if not type_findings(data):
        derived = cutting.supplies(data, materials)
        derived |= {"stroke": cutting.suggested_stroke(data), "starting_hole": loads.starting_hole(data)}
        for key in ("feed_min", "feed_max", "allowance", "starting_hole", "power", "thrust", "stroke"):
            if not cells.text(key) and derived.get(key) is not None:
                cells.hint(key, f"{derived[key]:.10g}")
        if data["back_at_feed"] is None and cutting.comes_back_at_feed(data):
            cells.hint("back_at_feed", YES)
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
