"""Small synthetic files, each with one habit of engineers or one quirk of a program that writes workbooks."""

import unicodedata
from pathlib import Path

import pytest
from click.testing import CliRunner

from designs.catalogue.libraries.content import content_of_library
from designs.catalogue.parts.saving import content_of
from designs.imports.libraries import import_library, preview_library
from designs.imports.parts import import_parts, preview_parts
from designs.imports.problems import import_file, preview_problem
from designs.imports.table_reading import TableOptions
from designs.models import Part
from rtmweb.commands import check, convert
from tests.solver.formats.workbook.books import book_of, saved
from tests.support.spreadsheets import table

SHEETS = Path(__file__).parents[2] / "fixtures" / "sheets"
AS_IT_IS = TableOptions()
BY_LETTER = TableOptions(
    columns=dict(zip("ABCDEF", ("part", "operation", "side", "stroke", "feed min", "feed max"), strict=True))
)
FIRST = ("10", "top", 20, [60, 180])
THREE = [FIRST, ("20", "top", 4.5, [45, 200]), ("30", "front", 6, [30, 90])]


def sheet(name):
    return table((SHEETS / name).read_bytes(), name)


def stored(code):
    return content_of(Part.objects.get(code=code).latest_revision)


def operations(code="K1"):
    return [(each["id"], each["side"], each["stroke"], each["feed"]) for each in stored(code)["operations"]]


def messages(preview):
    return [str(fault) for fault in preview.faults]


@pytest.mark.parametrize(
    ("name", "options", "expected", "note"),
    [
        ("unit-merged-over-min-max", AS_IT_IS, [("10", "top", 20, [50.8, 1524])], ""),
        ("crlf-in-cells", AS_IT_IS, [FIRST, ("20", "top", 4, [5, 6])], ""),
        ("column-numbers-row", AS_IT_IS, THREE, "The numbers of the columns are skipped (row 2)"),
        (
            "ditto-marks",
            AS_IT_IS,
            [*THREE[:2], ("30", "top", 6, [30, 90]), ("40", "top", 6, [30, 90])],
            "is read as the value above it (rows 3, 4, 5)",
        ),
        *((name, AS_IT_IS, THREE, "") for name in ("strict-ooxml", "sharedstrings-case", "empty-fill")),
        *((name, AS_IT_IS, THREE, "") for name in ("backslash-paths", "french-mm-mn")),
        *(
            (name, how, [FIRST], "")
            for name in ("two-row-header-german", "russian-min")
            for how in (AS_IT_IS, BY_LETTER)
        ),
        ("after-range", AS_IT_IS, [*THREE, ("40", "top", 5, [5, 6])], "“10-30” is read as after 10, 20, 30 (row 5)"),
        ("part-on-first-row", AS_IT_IS, THREE, "takes the part above it (rows 3, 4)"),
        ("sheet-per-part", AS_IT_IS, THREE, "named after: “K1”, “K2”"),
        ("one-feed-column", AS_IT_IS, [(*row[:3], [row[3][0]] * 2) for row in THREE], "a range may give a cheaper"),
        ("feed-per-rev-and-rpm", AS_IT_IS, [("10", "top", 20, [120, 120])], "feed per revolution × rpm"),
    ],
)
def test_tables_of_operations(designer, name, options, expected, note):
    done = import_parts(designer, sheet(f"{name}.xlsx"), options)
    assert operations() == expected
    assert note in " ".join(done.notes)
    assert [item.subject for item in done.items] == (["K1", "K2"] if name == "sheet-per-part" else ["K1"])
    if name == "crlf-in-cells":
        assert (stored("K1")["operations"][0]["name"], stored("K1")["sides"]) == ("Drill\nthrough", ["top"])
    if name == "after-range":
        assert [pair["before"] for pair in stored("K1")["precedence"] if pair["after"] == "40"] == ["10", "20", "30"]


def test_partly_struck_cells_are_refused(designer):
    assert [
        fault.split(";")[0] for fault in messages(preview_parts(designer, sheet("partly-struck.xlsx"), AS_IT_IS))
    ] == [
        "sheet “Ops”, row 2, column F (feed max): is partly struck through",
        "sheet “Ops”, row 4, column G (after): is partly struck through",
    ]


@pytest.mark.parametrize(
    ("name", "columns", "figures"),
    [
        ("unit-merged-library.xlsx", {}, {"speed_min": 18.288, "speed_max": 27.432}),
        ("speed-rpm-mapped.xlsx", {}, {"speed_min": 15.708, "speed_max": 28.2743}),
        ("speed-rpm-mapped.xlsx", {"C": "speed min", "D": "speed max"}, {"speed_min": 15.708, "speed_max": 28.2743}),
        ("decimal-comma-library.csv", {}, {"feed_per_rev_min": 0.125, "feed_per_rev_max": 1.125}),
    ],
)
def test_libraries(designer, name, columns, figures):
    [data] = content_of_library(import_library(designer, sheet(name), TableOptions(columns=columns)))["types"]
    assert {key: data[key] for key in figures} == figures


def test_a_new_library_can_be_named_after_the_preview(designer):
    file = sheet("unit-merged-library.xlsx")
    seen = preview_library(designer, file, AS_IT_IS).fingerprint
    assert import_library(designer, file, AS_IT_IS, name="Drills", fingerprint=seen).name == "Drills"


def test_a_library_fault_names_the_column_that_is_missing(designer):
    file = table("code,diameter,speed min,speed max,feed per rev min\nD,5,20,30,0.1")
    assert messages(preview_library(designer, file, AS_IT_IS)) == [
        "row 2 (feed per rev max): is needed to work out the feed"
    ]
    file = table("code,speed (rpm),feed (mm/rev)\nD,1000,0.1")
    assert "row 2, column B (spindle speed): needs a diameter" in messages(preview_library(designer, file, AS_IT_IS))[1]


def test_problem_workbooks(designer):
    assert preview_problem(designer, sheet("unit-in-number-format.xlsx"))[1].available_time == 2400
    [fault] = messages(preview_problem(designer, sheet("unit-in-number-format-cost.xlsx"))[0])
    assert "the unit “k€” cannot be used here" in fault
    [fault] = messages(preview_problem(designer, sheet("sequence-gap.xlsx"))[0])
    assert "column B (sequence): has a gap; is an empty fixture meant?" in fault


def test_an_unread_sheet_is_named_on_every_way_in(designer):
    name, note = "rules-sheet-translated.xlsx", "The sheet “Regeln” is not read."
    assert note in preview_problem(designer, sheet(name))[0].notes
    assert note in import_file(designer, sheet(name)).latest_version.warnings
    assert note in CliRunner().invoke(check.command, [str(SHEETS / name)]).stderr
    assert note in CliRunner().invoke(convert.command, [str(SHEETS / name), "-"]).stderr


def test_sheets_are_parts_only_if_people_have_named_them(designer):
    rows = [["operation", "side", "stroke", "feed"], [10, "top", 5, 60]]
    book = book_of(rows)
    second = book.create_sheet("K2")
    second.append(["operation", "side", "feed"])
    second.append([10, "top", 60])
    assert "there is no column “part”" in messages(preview_parts(designer, table(saved(book)), AS_IT_IS))[0]
    book.active.title = "K1"
    assert messages(preview_parts(designer, table(saved(book)), AS_IT_IS)) == [
        "sheet “K2”, row 1: there is no column “stroke”"
    ]
    assert [item.subject for item in import_parts(designer, table(saved(book)), TableOptions(sheet="K1")).items] == [
        "K1"
    ]


def test_accents_match_however_they_are_stored(designer):
    for name in ("accent-after.csv", "accent-split.csv", "accent-search.csv"):
        import_parts(designer, sheet(name), AS_IT_IS)
    assert stored("Q")["precedence"][0]["before"] == stored("Q")["operations"][0]["id"]
    assert len(operations("Büchse")) == 2
    before = list(Part.objects.order_by("pk").values_list("code", "latest_revision"))
    for name in ("accent-after.csv", "accent-search.csv"):
        for form in ("NFC", "NFD"):
            import_parts(designer, table(unicodedata.normalize(form, (SHEETS / name).read_text())), AS_IT_IS)
    assert list(Part.objects.order_by("pk").values_list("code", "latest_revision")) == before


def test_searching_and_ordering(designer, pages_as):
    for name in ("accent-search.csv", "sort-numbers.csv", "sort-letters.csv"):
        import_parts(designer, sheet(name), AS_IT_IS)
    import_parts(designer, table("part,operation,side,stroke,feed\nFußring 5%,10,top,1,60"), AS_IT_IS)
    pages = pages_as(designer)

    def found(words):
        return [unicodedata.normalize("NFC", part.code) for part in pages.get("/parts/", {"q": words}).context["page"]]

    assert [found(words) for words in ("Stützring", "КРОНШТЕЙН", "FUSSRING", "%", "_")] == [
        ["Stützring"],
        ["Кронштейн"],
        ["Fußring 5%"],
        ["Fußring 5%"],
        [],
    ]
    assert found("srt") == ["SRT-1", "SRT-2", "SRT-10", "SRT-100"]
    assert found("LTR") == ["Adapter LTR", "bush LTR", "Öse LTR", "Zapfen LTR"]
