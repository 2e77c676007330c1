"""A table saved in all the ways that people save it gives the same rows, or a message that names the cause."""

from datetime import date

import pytest

from solver import InvalidInput
from solver.formats.workbook.operations import OPERATION_COLUMNS
from solver.formats.workbook.rows import sheet_of
from solver.formats.workbook.tables.sources import read_grids
from solver.formats.workbook.tables.table import Table
from solver.formats.workbook.writing import csv_chunks, xlsx_bytes
from tests.solver.formats.workbook.books import AWKWARD_IDS, AWKWARD_NUMBERS, book_of, faults_of, saved

HEADER = "part;operation;side;stroke;feed min;feed max;after"
BODY = "A;010;top;12.7;60;1200;\nA;020;top;25.4;30;90;010\n"
CLEAN = f"{HEADER}\n{BODY}"
ROWS = [
    {"part": "A", "operation": "010", "side": "top", "stroke": 12.7, "feed min": 60, "feed max": 1200},
    {"part": "A", "operation": "020", "side": "top", "stroke": 25.4, "feed min": 30, "feed max": 90, "after": ["010"]},
]


def read(content, encoding="", **options):
    [grid] = read_grids(content.encode() if isinstance(content, str) else content, OPERATION_COLUMNS, encoding)
    table = Table(grid, OPERATION_COLUMNS, **options)
    if table.faults:
        raise InvalidInput(table.faults)
    return [record.values for record in table.records]


def with_header(header):
    return f"{header}\n{BODY}"


SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "commas": CLEAN.replace(";", ","),
    "tabs and CR": CLEAN.replace(";", "\t").replace("\n", "\r"),
    "sep line": "sep=~\r\n" + CLEAN.replace(";", "~"),
    "padding": CLEAN.replace(";", " ; ").replace("top", '"top"'),
    "decimal commas": CLEAN.replace(".", ",").replace("1200", "1\u00a0200"),
    "title and empty rows": f"Operations, by part, of 2030\n;;;\n\n{HEADER}\n\n{BODY};;;;;;\n",
    "header repeated": CLEAN.replace("\nA;020", f"\n{HEADER}\nA;020"),
    "case": with_header("PART;Operation;Side;Stroke, mm;FEED_MIN;Max. feed;Predecessors"),
    "column order": "\n".join(";".join(line.split(";")[::-1]) for line in CLEAN.splitlines()),
    "ids kept as text": CLEAN.replace("A;010", 'A;="010"').replace("020", "'020"),
    "units in cells": CLEAN.replace("12.7", "0.5 in").replace("1200", "1,2 m/min"),
    **{
        title: CLEAN.replace("stroke", title).replace("12.7", "0.5").replace("25.4", "1")
        for title in (
            "stroke (in)",
            "stroke [inch]",
            "stroke, in",
            "stroke_in",
            "stroke in inches",
            "stroke/in",
            "stroke （in）",
        )
    },
    "feed with unit": CLEAN.replace("feed min", "feed_min_mm_s").replace(";60;", ";1;").replace(";30;", ";0.5;"),
    "row of units": with_header(HEADER + "\n;;;cm;mm/min;mm/min;").replace("12.7", "1.27").replace("25.4", "2.54"),
    "two header rows": with_header("part;operation;side;stroke;feed (mm/min);;after\n;;;;min;max;"),
}


@pytest.mark.parametrize("name", SAME)
def test_it_reads_like_a_clean_file(name):
    assert read(SAME[name]) == ROWS


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Корпус", "cp1251"), ("ВЕРХ М8", "cp1251"), ("Gehäuse", "cp1252"), ("Ø8", "cp1252"), ("größe", "cp1252")],
)
def test_code_pages(word, encoding):
    assert read(CLEAN.replace("top", word).encode(encoding))[0]["side"] == word


@pytest.mark.parametrize(("word", "encoding"), [("Б", "cp1251"), ("głowica", "cp1250"), ("верх", "cp866")])
def test_an_unclear_code_page_is_asked_for(word, encoding):
    content = CLEAN.replace("top", word).encode(encoding)
    assert "line 2: the encoding is not clear" in faults_of(content, read)[0]
    assert read(content, encoding)[0]["side"] == word


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1200", "1,200"), "row 2, column F (feed max): “1,200” is ambiguous"),
        (CLEAN.replace(".", ",").replace("1200", "1.200"), "“1.200” is ambiguous"),
        (f"{HEADER}\nA;1;top;5;60;1.200;", "“1.200” is ambiguous"),
        *((CLEAN.replace("020", made), "has made a date") for made in ("01.Feb", "1.2.2030", "1,2E+11", "20.0")),
        (CLEAN.replace("A;010", ";010"), "row 2, column A (part): is empty"),
        (CLEAN.replace("A;020", "#N/A;020"), "holds the error #N/A"),
        (CLEAN.replace("A;020", '"A;020'), "row 3: a quotation mark"),
        (CLEAN.replace(";", ",").replace("12.7", "12,7"), "row 2: has more cells than the header"),
        (CLEAN.replace("stroke", "stroke (s)"), "row 1, column D (stroke): the unit “s”"),
        (with_header(HEADER.replace("stroke", "stroke (mm)") + "\n;;;in;mm/min;mm/min;"), "the unit “mm and in”"),
        (CLEAN.replace("after", "stroke"), "column D is “stroke” too"),
        (BODY + CLEAN, "row 1: this row stands above the header in row 3"),
        (CLEAN + "Total;;;38.1;90;1290;", "row 4: looks like a row of totals"),
        ("", "file: is empty"),
        ('{"format": 1}', "is not a table"),
    ],
)  # fmt: skip
def test_what_is_in_doubt_names_its_cause(content, message):
    assert message in faults_of(content, read)[0]


def test_the_user_settles_the_decimal_mark_and_the_titles():
    content = with_header("Teil;Nr;Seite;Hub [cm];Vorschub von;Vorschub bis;B").replace("12.7", "1,270")
    mapping = {
        "Teil": "part",
        "Nr": "operation",
        "C": "side",
        "D": "stroke",
        "E": "feed min",
        "F": "feed max",
        "B": "after",
    }
    assert read(content.replace("25.4", "2,54").replace("1200", "1.200"), mapping=mapping, decimal="comma") == ROWS


def test_a_first_row_of_values_is_not_lost_as_a_header():
    mapping = dict(zip("ABCDEF", HEADER.split(";"), strict=False))
    [fault] = faults_of("P;1;top;5;6;7\nP;2;top;5;6;7", lambda content: read(content, mapping=mapping))
    assert fault.startswith("row 1: holds values, not titles")


def test_a_workbook_with_merged_cells_and_ids_as_numbers():
    book = book_of(
        [
            ["Operations"],
            ["part", "operation", "side", "stroke", "feed", None, "after"],
            [None, None, None, None, "min", "max"],
            ["A", 10, "top", 12.7, "60", 1200],
            [None, "020", None, 25.4, 30, 90, 10],
        ]
    )
    page = book.active
    for cells in ("A1:G1", "A2:A3", "E2:F2", "A4:A5", "C4:C5"):
        page.merge_cells(cells)
    page["B4"].number_format = page["G5"].number_format = "000"
    assert read(saved(book)) == ROWS
    page["B4"].number_format, page["B5"], page["D4"].number_format = "0.00E+00", date(2030, 2, 1), "0%"
    assert [fault.split(": ")[1][:35] for fault in faults_of(saved(book), read)] == [
        "the spreadsheet has made the number",
        "the unit “%” cannot be used here; u",
        "the spreadsheet has made a date or ",
    ]


def test_exports_come_back_unchanged():
    rows = [
        ROWS[0] | {"part": name, "name": name, "after": [name, name], "stroke": AWKWARD_NUMBERS[index % 8]}
        for index, name in enumerate(AWKWARD_IDS)
    ]
    assert read(xlsx_bytes([sheet_of("Operations", OPERATION_COLUMNS, rows)])) == rows
    sheet = sheet_of("Operations", OPERATION_COLUMNS, rows)
    assert read(b"".join(csv_chunks(sheet.columns, sheet.rows))) == rows
