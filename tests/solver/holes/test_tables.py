import io

import openpyxl
import pytest

from solver import InvalidInput
from solver.holes.reading import read_holes
from solver.holes.tables.rows import HoleTableOptions
from tests.rtmweb.test_solver_commands import rtm

HEADER = "TAG\tX LOC\tY LOC\tSIZE\n"


def table(*sizes):
    return (HEADER + "".join(f'A{n}\t{n}0\t5\t"{size}"\n' for n, size in enumerate(sizes, 1))).encode()


@pytest.mark.parametrize(
    ("written", "side", "size"),
    [
        ("<MOD-DIAM> 6.8 <HOLE-DEPTH> 20\nM8x1.25 - 6H <HOLE-DEPTH> 16", "Z+", "Ø6.8 × 20, M8 × 16"),
        ("⌀ 6,6 THRU ALL\n⌴ ⌀ 11 ↧ 6,4", "Z+", "Ø6.6 through, counterbore Ø11 × 6.4"),
        (
            "⌀5.5 THRU\n<HOLE-SINK><MOD-DIAM> 10 X 90°, FAR SIDE",
            "Z+",
            "Ø5.5 through, countersink Ø10 × 90° at the far end",
        ),
        ("Ø8 ↧ 12, FAR SIDE", "Z-", "Ø8 × 12"),
        ("⌀ 11.11 ↧ 18\n1/4 NPT", "Z+", "Ø11.11 × 18, 1/4 NPT"),
        ("⌀ .27 ↧ .75\nM8x1.25 - 6H ↧ .63", "Z+", "Ø6.858 × 19.05, M8 × 16.002"),
        ("⌀5 ↧ 15\nM6 ↧ .47", "Z+", "Ø5 × 15, M6 × 11.938"),
        ("⌀ .201 ↧ .65\n1/4-20 UNC - 2B ↧ .5", "Z+", "Ø5.105 × 16.51, 1/4-20 UNC × 12.7"),
        ("4X M10x1 THRU", "Z+", "Ø9 through, M10x1"),
        ("Ø10 H7 20 DEEP", "Z+", "Ø10 H7 × 20"),
    ],
)
def test_a_callout(written, side, size):
    [hole] = read_holes(table(written)).holes
    assert (hole.side, hole.size) == (side, size)


def test_a_size_that_is_merged_over_its_pattern():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [HEADER.split("\t"), ["A1", 10, 20, "⌀9 THRU"], ["A2", 30.5, -20], ["B1", 0, 0, "⌀5 ↧ 8"]]:
        book.active.append(row)
    book.active.merge_cells("D2:D3")
    book.save(file)
    as_text = (HEADER + "A1\t10\t20\t⌀9 THRU\nA2\t30.5\t-20\t\nB1\t0\t0\t⌀5\n\t\t\t↧ 8\n").encode()
    for content in (file.getvalue(), as_text):
        assert [(hole.id, hole.at, hole.diameter, hole.depth) for hole in read_holes(content).holes] == [
            ("A1", (10, 20), 9, None),
            ("A2", (30.5, -20), 9, None),
            ("B1", (0, 0), 5, 8),
        ]


def test_a_chart_with_a_title_and_views_and_no_depth():
    header = "Hole No.\tX\tY\t⌀\n"
    content = f"Hole Chart\nTOP\n{header}A1\t1.250\t2.000\t.250\nFRONT\n{header}A1\t1.000\t.500\t.500\n".encode()
    part = read_holes(content)
    assert [(hole.id, hole.side, hole.at, hole.diameter, hole.through) for hole in part.holes] == [
        ("A1", "TOP", (31.75, 50.8), 6.35, None),
        ("FRONT A1", "FRONT", (25.4, 12.7), 12.7, None),
    ]
    assert {"The table does not give the depth of: A1, FRONT A1.", "The line “Hole Chart” is not read."} < {*part.notes}
    assert read_holes(content, options=HoleTableOptions(unit="mm")).holes[0].at == (1.25, 2)


def test_each_sheet_is_a_side_and_a_remark_is_none():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name in ("top", "front"):
        sheet = book.create_sheet(name)
        for row in [["Holes"], ["Drawn: 3 May"], ["X", "Y", "Ø"], [10, 20, 6]]:
            sheet.append(row)
    book.save(file)
    assert [(hole.id, hole.side) for hole in read_holes(file.getvalue()).holes] == [("H1", "top"), ("H2", "front")]


def test_every_fault_names_its_cell(tmp_path):
    content = table("⌀6 ↧ 1O", "⌀9 ⌴ ⌀15", "⌀9 M8") + b"B1\t0\t5\t8 THRU\nB1\tten\t5\t8 THRU\n"
    with pytest.raises(InvalidInput) as refusal:
        read_holes(content)
    assert [fault.place for fault in refusal.value.faults] == [
        "row 2, column D (size)",
        "row 3, column D (size)",
        "row 4, column D (size)",
        "row 6, column A (tag)",
        "row 6, column B (x)",
    ]
    (tmp_path / "holes.csv").write_bytes(content)
    assert rtm("holes", tmp_path / "holes.csv").exit_code == 2
