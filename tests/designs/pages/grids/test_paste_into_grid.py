"""Blocks are written as LibreOffice puts them on the clipboard: as shown, without quotes, with a last line break."""

import io
import json

import pytest
from openpyxl import load_workbook

from designs.catalogue.libraries.saving import create_library
from designs.catalogue.parts.saving import content_of, create_part
from designs.imports.parts import preview_parts
from designs.imports.problems import import_problem
from designs.imports.table_reading import TableOptions
from designs.models import Part
from designs.pages.catalogue.grids import libraries, parts
from designs.pages.catalogue.grids.layout import GridDraft
from designs.pages.catalogue.grids.pasting import paste
from solver import InvalidInput, parse_problem, problem_warnings
from tests.solver.formats.workbook.books import TWO_COVERS
from tests.support.spreadsheets import table

KNOWN = [
    {"id": "010", "side": "top", "stroke": "5", "feed_min": "10", "feed_max": "20"},
    {"id": "020", "side": "top", "stroke": "6", "feed_min": "10", "feed_max": "20", "after_or_with": "010"},
]
CONTENT = {
    "sides": ["top"],
    "rules": [],
    "orientations": [{"id": "flat", "vertical": "top"}],
    "operations": [{"id": code, "side": "top", "stroke": 4.773, "feed": [10, 20]} for code in ("010", "a, b", "é")],
    "precedence": [{"before": "010", "after": "é", "may_share_module": True}, {"before": "a, b", "after": "é"}],
}


def pasted(text, *, rows=KNOWN, top=0, left=0, name="operations", layout=parts.LAYOUT):
    [grid] = [each for each in layout.tables if each.name == name]
    draft = GridDraft(fields={"code": "K1"}, tables={"sides": [{"name": "top"}], name: rows})
    return paste(layout, grid, draft, text, top, left)


def editor_post(pages, address, **posted):
    return pages.post(address, {"editor": json.dumps(posted)}).json()


def test_a_block_from_libreoffice_reads_like_its_file():
    result = pasted(
        "Op no\tName\tSide\tStroke (in)\tFeed\t\tAfter\n\t\t\t\tmin\tmax\t\n"
        '020\t1/4" tap\tTop\t0.5\t45.5\t200\t010\n030\t"M8" fine\t"\t1\t30\t1 200\t010-020\n040\t\tFront\t"\t3\t9\t\n'
    )
    assert {index: "|".join(row.values()) for index, row in result.rows.items()} == {
        1: '020|1/4" tap|top|12.7|45.5|200||010',
        2: '030|"M8" fine|top|25.4|30|1200|010, 020',
        3: "040||Front|25.4|3|9|",
    }
    assert (result.sides, result.notes[0]) == (["Front"], "Pasted 3 rows by the headers: 2 new, 1 known.")


def test_a_part_s_own_export_changes_nothing(designer, pages_as):
    part, pages = create_part(designer, "K1", CONTENT), pages_as(designer)
    create_part(designer, "K2", CONTENT)
    sheet = load_workbook(io.BytesIO(pages.get("/parts/export/").getvalue())).active
    text = "".join("\t".join("" if value is None else str(value) for value in row) + "\n" for row in sheet.values)
    draft = parts.draft_of("K1", content_of(part.latest_revision), {})
    posted = {"draft": draft.model_dump(), "table": "operations", "row": 2, "column": 3}
    answer = editor_post(pages, "/grids/paste/", text=text, **posted)
    filled = [{key: cell for key, cell in row.items() if cell} for row in answer["rows"].values()]
    assert (list(answer["rows"]), filled) == (["0", "1", "2"], draft.tables["operations"])
    assert "The rows of other parts are left out: “K2”." in answer["notes"]


def test_without_a_header_cells_go_in_place():
    result = pasted("TOP\t0,5 in\n\t\ntop\t7\nface\t2\n", top=1, left=2)
    assert [list(row.values()) for row in result.rows.values()] == [
        ["top", "12.7"],
        ["", ""],
        ["top", "7"],
        ["face", "2"],
    ]
    assert (list(result.rows), result.size) == ([1, 2, 3, 4], (4, 2))
    assert pasted("face\ntop\n", left=2).rows == {0: {"side": "face"}, 1: {"side": "top"}}
    assert pasted('"two\nlines"\ttop\n"say ""a"""\t"\n', left=1).rows == {
        0: {"name": "two\nlines", "side": "top"},
        1: {"name": 'say "a"', "side": "top"},
    }


def test_feeds_per_revolution_and_libraries():
    assert pasted("Arbeitsgang\tVorschub (mm/U)\tDrehzahl\n020\t0,1\t1200\n").rows == {
        1: {"id": "020", "feed_min": "120", "feed_max": "120"}
    }
    steps = [{"route": "M8", "type": "D"}, {"type": "T"}]
    result = pasted("route\ttype\tmay share module\nM8\tT\tja\n", rows=steps, name="routes", layout=libraries.LAYOUT)
    assert result.rows == {1: {"route": "", "type": "T", "may_share_module": "yes"}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("operation\tstroke\n10\t5\n", "the part has “010”, not “10”"),
        ("Lfd\tside\tstroke\n30\ttop\t5\n", "rows would be overwritten; rename or leave out “Lfd”"),
        ("operation\tstroke (furlong)\n010\t5\n", "the unit “furlong”"),
        ("operation\tfeed max\n010\t1.200\n", "“1.200” is ambiguous"),
        ("part\toperation\tstroke\nA\t1\t5\nB\t1\t5\n", "several parts"),
        ("1\t" * 30 + "\n", "there is room for"),
    ],
)
def test_what_is_in_doubt_pastes_nothing(text, message):
    with pytest.raises(InvalidInput, match=message):
        pasted(text)


def test_an_open_editor_keeps_its_type_when_another_library_gains_the_code(designer, pages_as):
    types = [{"code": "Drill 6.8", "feed_min": 10, "feed_max": 20}]
    first = create_library(designer, {"name": "First", "types": types}).types.get()
    part = create_part(designer, "K1", CONTENT, types={"010": first})
    pages, address = pages_as(designer), f"/parts/{part.pk}/edit/"
    opened = pages.get(address).context["editor"]
    create_library(designer, {"name": "Second", "types": types})
    state = {key: opened[key] for key in ("original", "base", "edition")}
    draft = json.loads(json.dumps(opened["original"]))
    draft["tables"]["operations"][1]["type"] = "Drill 6.8"
    faults = editor_post(pages, address, intent="check", draft=draft, **state)["faults"]
    assert "several libraries have this type" in faults[0]["message"]
    assert "saved" in editor_post(pages, address, intent="save", draft=opened["original"], **state)
    assert part.type_uses.get().type == first


def test_a_code_that_looks_like_another_is_warned_of_on_every_way_in(designer, pages_as, api_as):
    original, pages = create_part(designer, "Cover", CONTENT), pages_as(designer)
    warned = "is not the same as “"
    copied = pages.post(f"/parts/{original.pk}/copy/", {"code": "COVER"}, follow=True)
    assert "“COVER” is not the same as “Cover”, though its code differs only by case." in copied.text
    draft = parts.draft_of("Co\u200bver", CONTENT, {}).model_dump()
    assert (
        "invisible characters" in pages.get(editor_post(pages, "/parts/new/", intent="save", draft=draft)["saved"]).text
    )
    [warning] = (
        api_as(designer)
        .post("/api/v1/parts/", {"code": "Соver", "content": CONTENT}, content_type="application/json")
        .json()["warnings"]
    )
    assert "Cyrillic" in warning
    assert (
        warned in preview_parts(designer, table("part,op,side,stroke,feed\ncoveR,1,top,5,60"), TableOptions()).notes[1]
    )
    data = json.loads(TWO_COVERS.read_text())
    first, second = (part["id"] for part in data["parts"])
    problem = parse_problem(
        json.loads(json.dumps(data).replace(f'"{first}"', '"cOver"').replace(f'"{second}"', '"coVer"'))
    )
    assert "differs only by case" in str(problem_warnings(problem)[0])
    assert warned in import_problem(designer, problem, name="Covers").latest_version.warnings[0]


def test_a_made_up_code_stays_within_the_limit(designer):
    data, code = json.loads(TWO_COVERS.read_text()), "y" * 200
    create_part(designer, code, CONTENT)
    for stroke in (1, 2):
        data["parts"][0]["operations"][0]["stroke"] = stroke
        renamed = json.dumps(data).replace(f'"{data["parts"][0]["id"]}"', f'"{code}"')
        import_problem(designer, parse_problem(json.loads(renamed)), name=f"Design {stroke}")
    made_up = Part.objects.filter(imported_as=code).order_by("pk")
    assert [part.code for part in made_up] == ["y" * 196 + " (2)", "y" * 196 + " (3)"]
