"""One sheet in every format gives the same cells, and a file of millions of things is stopped early."""

import io
import json
import shutil
import subprocess
import zipfile
from struct import pack

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.styles import Font

from solver import limits, load_problem, parse_problem
from solver.formats.workbook.cells import book as counting
from solver.formats.workbook.cells.book_reader import read_book
from solver.formats.workbook.fields import Field
from solver.formats.workbook.problem_writer import problem_workbook
from solver.formats.workbook.units import LENGTH, Unreadable
from tests.solver.formats.workbook.binary_books import as_xlsb, record, xlsb_package, zipped
from tests.solver.formats.workbook.books import TWO_COVERS, book_of, faults_of, saved

ID, STROKE = Field("id"), Field("stroke", "number", quantity=LENGTH)
# The value and its number format, the field that reads it, and what that gives or says.
CELLS = [
    ("Fräsen  Ø8\nотверстие", "General", ID, "Fräsen  Ø8\nотверстие"),
    (10, "000", ID, "010"),
    (20, "General", ID, "20"),
    ("010", "@", ID, "010"),
    (-12.75, "General", STROKE, -12.75),
    (0.123456789, "0.00", STROKE, 0.123456789),
    (2, '0.0" in"', STROKE, 50.8),
    (2, '0.0" in";[Red]-0.0" in"', STROKE, 50.8),
    (8.5, '"Ø"0.0', STROKE, 8.5),
    (3, '0 "Ellen"', STROKE, "the unit “Ellen”"),
    (0.5, "0%", STROKE, "the unit “%”"),
    (47000, "dd.mm.yyyy", STROKE, "has made a date"),
    (True, "General", Field("flag", "flag"), True),
    ("#N/A", "General", STROKE, "holds the error #N/A"),
    (CellRichText("180 ", TextBlock(InlineFont(strike=True), "150")), "General", STROKE, "is partly struck through"),
    (CellRichText("1", TextBlock(InlineFont(b=True), "8")), "General", STROKE, 18),
    (150, "General", STROKE, "is struck through"),
]


def sample():
    book = book_of([[value, "beside"] for value, *_ in CELLS] + [["merged"], [None, None, "end"]])
    sheet = book.active
    for row, (_, code, *_) in enumerate(CELLS, 1):
        sheet.cell(row, 1).number_format = code
    sheet.cell(len(CELLS), 1).font = Font(strike=True)
    sheet.merge_cells(f"A{len(CELLS) + 1}:B{len(CELLS) + 2}")
    sheet["A3"].comment = Comment("Not part of the cell", "")
    sheet.row_dimensions[2].hidden = True
    return book


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """By name. LibreOffice also reads our XLSB file, as a witness that it is one."""
    office = shutil.which("soffice") or pytest.skip("Install LibreOffice Calc to run this test.")
    folder = tmp_path_factory.mktemp("formats")
    book = sample()
    (folder / "binary.xlsb").write_bytes(as_xlsb(book.active))
    book.create_sheet("Hidden").sheet_state = "hidden"
    (folder / "sample.xlsx").write_bytes(saved(book))
    (folder / "problem.xlsx").write_bytes(problem_workbook(load_problem(TWO_COVERS.read_bytes())))
    sources = list(folder.iterdir())
    for ending in ("xls", "ods"):
        command = [
            office,
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            "--headless",
            "--convert-to",
            ending,
        ]
        subprocess.run([*command, "--outdir", folder, *sources], check=True, capture_output=True, timeout=300)
    return {path.name: path.read_bytes() for path in folder.glob("*.*")}


def test_every_format_shows_the_same(files):
    for name in ("sample.xlsx", "sample.xls", "sample.ods", "binary.xlsb", "binary.ods"):
        grid, *others = read_book(files[name]).grids
        for row, (_, _, field, expected) in enumerate(CELLS, 1):
            try:
                assert field.read(grid.rows[row][1]) == expected, (name, row)
            except Unreadable as error:
                assert str(expected) in str(error), (name, row)
        assert [(cell.value, cell.copied) for cell in grid.rows[len(CELLS) + 2].values()] == [
            ("merged", True),
            ("merged", True),
            ("end", False),
        ]
        assert grid.notes == ["Hidden or filtered rows are read like the others; this sheet has 1."], name
        assert [other.hidden for other in others] == [True] * name.startswith("sample")
    for name in ("problem.xls", "problem.ods"):
        assert load_problem(files[name]) == load_problem(TWO_COVERS.read_bytes())


def test_a_file_that_is_cut_short_is_damaged_not_shorter(files):
    for name in ("sample.xls", "sample.ods", "binary.xlsb"):
        assert "is damaged" in faults_of(files[name][: len(files[name]) * 3 // 4], read_book)[0]


def changed(name, old, new):
    with zipfile.ZipFile(io.BytesIO(saved(book_of([["a", 1]])))) as source:
        files = {each: source.read(each) for each in source.namelist()}
    assert old in files[name]
    return zipped(files | {name: files[name].replace(old, new)})


SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("xl/styles.xml", b"<fonts", b'<bogus/><fonts unknown="1"'),
        ("xl/styles.xml", b'<xf numFmtId="0" fontId="0"', b'<xf numFmtId="999" fontId="77"'),
        ("xl/styles.xml", b'<family val="2"', b'<family val="99"'),
        ("xl/_rels/workbook.xml.rels", b"/xl/worksheets/sheet1.xml", b"..\\XL\\worksheets\\Sheet1.xml"),
        ("[Content_Types].xml", b"<Override", b"<Unknown"),
        (SHEET, b' r="B1"', b' s="500"'),
        (SHEET, b'<row r="1"', b"<row"),
    ],
)
def test_odd_styles_and_packaging_do_not_matter(name, old, new):
    [grid] = read_book(changed(name, old, new)).grids
    assert [cell.value for cell in grid.rows[1].values()] == ["a", 1]


def ods_of(rows):
    return zipped({"content.xml": f"<d><office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet></d>"})


def xls_of(kind, data, count):
    begin = pack("<HHHH", 0x809, 16, 0x600, 5) + bytes(12)
    return begin + (pack("<HH", kind, len(data)) + data) * count + pack("<HH", 0x0A, 0)


def test_what_holds_too_many_things_is_refused_by_its_limit(monkeypatch):
    monkeypatch.setattr(counting, "ELEMENTS", 1_000)
    monkeypatch.setattr(counting, "_MOST_STYLES", 100)
    repeated = 'table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="16000"'
    for content, limit in [
        (changed("xl/styles.xml", b"</fonts>", b"<font/>" * 200 + b"</fonts>"), "100 fonts and styles"),
        (changed(SHEET, b"</row>", b"<c/>" * 2_000 + b"</row>"), "1,000 elements"),
        (changed(SHEET, b"</row>", b"<a>" * 100_000), "length, depth and variety"),
        (changed(SHEET, b"<row ", b"<row " + b"".join(b'a%d="" ' % n for n in range(80_000))), "length, depth"),
        (xlsb_package(record(1, bytes(8)) * 2_000), "1,000 elements"),
        (xlsb_package(b"", styles=record(43, bytes(30)) * 200), "100 fonts and styles"),
        (xls_of(0x31, bytes(16), 200), "100 fonts and styles"),
        (xls_of(0x201, bytes(6), 2_000), "1,000 elements"),
        (xls_of(0x2F, bytes(6), 1), "has a password"),
        (ods_of(f"<table:table-row {repeated}><text:p>x</text:p></table:table-cell></table:table-row>"), "elements"),
    ]:
        assert limit in faults_of(content, read_book)[0]
    assert read_book(ods_of(f"<table:table-row {repeated}/></table:table-row>")).grids[0].rows == {}


def test_json_is_counted_before_it_is_parsed(monkeypatch):
    assert faults_of(b"{" + b'"a":0,' * 460_000) == ["file: holds more than the limit of 450,000 keys"]
    assert "1,200,000 values" in faults_of(b"[" + b"0," * 1_300_000)[0]
    assert "200,000 objects and lists" in faults_of(b"[" + b"{}," * 300_000)[0]
    monkeypatch.setattr(limits, "FAULTS_LISTED", 5)
    faults = faults_of(json.loads(TWO_COVERS.read_text()) | dict.fromkeys(map(str, range(100)), 0), parse_problem)
    assert [fault[:21] for fault in faults] == [
        *(f"file: unknown key '{n}'" for n in range(5)),
        "file: has more faults",
    ]
