"""Problems and workbooks for the tests of spreadsheets."""

import io
import json
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook

from solver import InvalidInput, load_problem
from solver.formats.workbook.problem_writer import template_workbook

TWO_COVERS = Path(__file__).parents[3] / "fixtures" / "two-covers.json"
AWKWARD_IDS = [
    "010", "10", "1.10", "1E3", "=A1", "+1", "-x", "@a", "-", "–", "a,b", "a;b", " a", "a ", "a  b", '"a"',
    'say "a"', "'a", "'=a", '="a"', "a\nb", "a\r\nb", "a\tb", "\x01", "a\\b", "a\\,",
    "_x000D_", "_x005F_", "x005F_", "_x1_", "#N/A", "TRUE", "1-Feb", "01.02.2024", "Ø8 отверстие", "孔",
    "ثقب", "😀", "e\u0301", "é", "a\u00a0", "\ufeffa", "\ufffd", "\uffff", "a…",
    "…", "part", "mm", "Total", "10.0", "<b>&amp;", "a\u2028b", "y" * 200,
]  # fmt: skip
AWKWARD_NUMBERS = [0.1 + 0.2, 1 / 3, 1.234, 5e-324, 1e-20, 123456789012.3456, 0, 9.95]


def awkward_problem():
    """Has every optional key, and each awkward id in each role."""
    data = json.loads(TWO_COVERS.read_text())
    ids = AWKWARD_IDS
    data["name"], data["available_time"] = "=name, \n", 1.2345678901234567e23
    data["machine"]["vertical_turret_stands_alone"] = False
    data["parts"] += [
        {
            "id": name,
            "name": ["", name][index % 2],
            "sides": [name, "other"],
            "orientations": [{"id": name, "vertical": name}, {"id": "flat", "vertical": None}],
            "operations": [
                {"id": name, "name": name, "side": name, "stroke": number, "feed": [number, 1e12]}
                | {"orientations": [name, "flat"], "process": name, "tool": "", "diameter": number},
                {"id": f"next {index}", "side": "other", "stroke": 1, "feed": [1, 2]},
            ],
        }
        for index, name in enumerate(ids)
        for number in [AWKWARD_NUMBERS[index % len(AWKWARD_NUMBERS)]]
    ]
    data["precedence"] += [
        {"before": name, "after": f"next {index}", "may_share_module": bool(index % 2)}
        for index, name in enumerate(ids)
    ]
    data["rules"].append({"kind": "different_module", "operations": ids})
    data["batches"] += [{"id": name, "sequence": [name], "repeats": 10**15, "setup_time": 0} for name in ids]
    data["batches"].append({"id": "long", "sequence": [None, *ids, *[ids[-1], None] * 400], "repeats": 10**15 - 1})
    data["batches"].append({"id": "idle", "sequence": [None], "repeats": 1, "setup_time": 0.25})
    data["pins"] = {
        "orientations": [{"part": name, "orientation": name} for name in sorted(ids, key=lambda name: name != "mm")],
        "operations": [{"operation": "010", "position": 1}]
        + [{"operation": name, "position": 2, "direction": "vertical", "module": 3} for name in ids[1:]],
        "equipment": [{"position": 1, "direction": "horizontal", "modules": 0}],
    }
    return data


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def book_of(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def template():
    """In each sheet, the header is row 4."""
    return load_workbook(io.BytesIO(template_workbook()))


def faults_of(content, read=load_problem):
    with pytest.raises(InvalidInput) as refusal:
        read(content)
    return [str(fault) for fault in refusal.value.faults]
