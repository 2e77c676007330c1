import io
import zipfile
from datetime import date

import pytest
from openpyxl.styles import Font

from solver import load_problem
from solver.formats.workbook.cells import grid
from solver.formats.workbook.problem_writer import template_workbook
from tests.solver.formats.workbook.books import book_of, faults_of, saved, template


def test_every_fault_is_named_once_by_its_cell():
    book = template()
    book["Machine"]["B7"] = 0
    operations = book["Operations"]
    operations["E5"], operations["D6"], operations["F7"], operations["H8"] = "1,234", "tpo", 999, "C31"
    operations["E9"] = "3 kg"
    book["Batches"]["B5"] = "Cover, Flang"
    book["Rules"]["A5"] = "same spindel"
    assert sorted(fault.split("; ")[0] for fault in faults_of(saved(book))) == [
        "sheet “Batches”, row 5, column B (sequence): unknown part 'Flang'",
        "sheet “Machine”, row 7, column B (value): must be at least 1, not 0",
        "sheet “Operations”, row 5, column E (stroke): “1,234” is ambiguous: “,” may separate thousands or decimals",
        "sheet “Operations”, row 6, column D (side): unknown side 'tpo'",
        "sheet “Operations”, row 7, column F (feed min): "
        "the range is reversed: the lowest feed 999.0 is above the highest 240.0",
        "sheet “Operations”, row 8, column H (after): unknown operation 'C31'",
        "sheet “Operations”, row 9, column E (stroke): the unit “kg” cannot be used here",
        "sheet “Rules”, row 5, column A (rule): “same spindel” is not one of: same position, same unit, same module, "
        "same spindle, different position, different unit, different module",
    ]


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "message"),
    [
        ("Operations", "B9", date(2030, 2, 1), "row 9, column B (operation): the spreadsheet has made a date"),
        ("Operations", "E5", "=30+2", "this formula has no stored value"),
        ("Operations", "H6", "=B5", "this formula has no stored value"),
        ("Operations", "E5", "#DIV/0!", "holds the error #DIV/0!"),
        ("Operations", "E5", None, "row 5, column E (stroke): is empty"),
        ("Operations", "H4", "aftre", "unknown column “aftre”; did you mean 'after'?"),
        ("Operations", "E4", "length", "there is no column “stroke”"),
        ("Operations", "F4", "feed min (mm/rev)", "row 4, column F (feed per rev min): the unit “mm/rev”"),
        ("Operations", "A9", "Flansch", "the sheet “Parts” has no part “Flansch”"),
        ("Operations", "Z6", 5, "row 6, column Z: “5” stands in a column without a title"),
        ("Orientations", "A7", "Cover", "this part has no row in the sheet “Orientations”"),
        ("Machine", "A9", "one side per units", "unknown setting “one side per units”; did you mean"),
        ("Machine", "A8", "positions", "“positions” is given twice"),
        ("Machine", "A6", "available time (h)", "has two units"),
        ("Machine", "B6", None, "“available time” needs a value"),
        ("Machine", "B9", "maybe", "must be yes or no"),
    ],
)
def test_a_doubtful_cell_is_refused(sheet, cell, value, message):
    book = template()
    book[sheet][cell] = value
    assert any(message in fault for fault in faults_of(saved(book)))


def test_a_struck_row_is_not_read_as_if_it_counted():
    book = template()
    book["Rules"]["A5"].font = Font(strike=True)
    assert "row 5, column A (rule): is struck through" in faults_of(saved(book))[0]


def test_a_misspelt_sheet_is_not_dropped():
    book = template()
    book["Rules"].title = "Rulez"
    assert "sheet “Rulez”: looks like the sheet “Rules”" in faults_of(saved(book))[0]
    book["Rulez"].title = "# old rules"
    assert load_problem(saved(book)).rules == ()


def test_a_workbook_as_people_leave_it_reads_like_a_clean_one():
    book = template()
    book.create_sheet("Scratch").append(["my", "own", 1])
    book.remove(book["Operation pins"])
    book["Parts"].title = "parts "
    machine, operations = book["Machine"], book["Operations"]
    machine["B6"], machine["C6"], machine["B17"], machine["B21"] = 40, "h", "6 s", "38 000,00"
    operations["F4"], operations["Z4"], operations["Z5"] = "FEED_MIN [m/min]", "Notes", "ask the supplier"
    for row in range(5, 12):
        operations.cell(row, 6).value /= 1000
    operations["E5"], operations["D5"] = " 32,0 ", "top\u00a0"
    operations["E6"], operations["E6"].number_format = 3, '0.0" cm"'
    operations.merge_cells("A5:A8")
    operations.merge_cells("A1:L1")
    assert load_problem(saved(book)) == load_problem(template_workbook())


def repacked(change):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(template_workbook())) as source, zipfile.ZipFile(packed, "w", 8) as target:
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return packed.getvalue()


def test_a_formula_is_read_by_its_stored_value():
    content = repacked(lambda name, xml: xml.replace(b"<v>2400</v>", b"<f>41*60</f><v>2460</v>"))
    assert load_problem(content).available_time == 2460
    placeholder = repacked(lambda name, xml: xml.replace(b"<v>32</v>", b"<f>30+2</f><v>0</v>"))
    assert "column E (stroke): this formula has no stored value" in faults_of(placeholder)[0]


def test_a_merged_range_over_the_whole_sheet_costs_nothing():
    merged = b'</sheetData><mergeCells><mergeCell ref="A100:XFD1048576"/></mergeCells>'
    assert load_problem(repacked(lambda name, xml: xml.replace(b"</sheetData>", merged))).available_time == 2400


def test_limits(monkeypatch):
    padded = repacked(lambda name, xml: xml + b" " * grid.UNPACKED_BYTES * name.endswith("sheet2.xml"))
    assert "unpacks to more than the limit of 64 MB" in faults_of(padded)[0]
    assert "larger than the limit of 20 MB" in faults_of(template_workbook() + bytes(20 * 2**20))[0]
    monkeypatch.setattr(grid, "CELLS", 100)
    assert "more than the limit of 100 cells" in faults_of(template_workbook())[0]


def test_what_is_no_problem_workbook_is_refused_in_words():
    entities = repacked(lambda name, xml: xml.replace(b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "b">]><worksheet'))
    for content in (template_workbook()[:2000], repacked(lambda name, xml: xml[:-20]), entities):
        assert "is damaged" in faults_of(content)[0]
    assert "is damaged" in faults_of(b"\xd0\xcf\x11\xe0" + bytes(600))[0]
    assert "has none of the sheets of a problem" in faults_of(saved(book_of([["part", "operation"]])))[0]
