import csv
import io
from datetime import datetime, timedelta, timezone
from itertools import count

from openpyxl import load_workbook

from solver.formats.workbook import xlsx_writer
from solver.formats.workbook.sheets import Sheet
from solver.formats.workbook.writing import csv_chunks, xlsx_bytes

FORMULAS = ["=A1", "+1", "-x", "@SUM(A1)", " =A1", "\t=A1"]
NOON = datetime(2030, 1, 2, 14, tzinfo=timezone(timedelta(hours=2)))


def test_csv_disarms_formulas_and_leaves_numbers_alone():
    content = b"".join(csv_chunks(["=h"], [FORMULAS, [-1.5, 3.0, None, True, NOON, "a;=b"]])).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(content))) == [
        ["'=h"],
        ["'" + text for text in FORMULAS],
        ["-1.5", "3", "", "true", "2030-01-02T12:00:00+00:00", "a;=b"],
    ]
    assert '"a;=b"' in content


def test_csv_is_sent_before_the_rows_end():
    assert next(csv_chunks(["n"], ([number] for number in count()))).count(b"\n") > 100


def test_xlsx_keeps_text_as_text():
    texts = [*FORMULAS, "#N/A", "010"]
    content = xlsx_bytes([Sheet("a/b", ["=h"], [texts, [1.5, NOON, "bell\x07"]], heading="=title")])
    page = load_workbook(io.BytesIO(content))["a b"]
    assert [(cell.value, cell.data_type) for cell in [page["A1"], page["A3"], *page[4]]] == [
        (text, "s") for text in ["=title", "=h", *texts]
    ]
    assert [cell.value for cell in page[5][:3]] == [1.5, datetime(2030, 1, 2, 12), "bell\ufffd"]


def test_a_long_table_goes_on_in_another_sheet(monkeypatch):
    monkeypatch.setattr(xlsx_writer, "SHEET_ROWS", 3)
    book = load_workbook(io.BytesIO(xlsx_bytes([Sheet("Runs", ["n"], [[1], [2], [3]])])))
    assert {page.title: list(page.values) for page in book} == {
        "Runs": [("n",), (1,), (2,)],
        "Runs (2)": [("n",), (3,)],
    }
