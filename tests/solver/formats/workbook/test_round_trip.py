import json
import random
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from rtmweb.cli import main
from solver import load_problem, parse_problem, read_problem
from solver.formats.workbook.problem_writer import problem_workbook, template_workbook
from solver.formats.workbook.texts import read_list, read_text, write_list, write_text
from tests.solver.formats.workbook.books import TWO_COVERS, awkward_problem


def problems():
    covers = json.loads(TWO_COVERS.read_text())
    bare = {key: value for key, value in covers.items() if key not in ("name", "precedence", "rules")}
    return {
        "covers": covers,
        "awkward": awkward_problem(),
        "bare": bare | {"batches": []},
        "empty": bare | {"precedence": [], "rules": [], "pins": {}},
        "empty-pins": bare | {"pins": {"operations": []}},
        "reordered": covers | {"precedence": covers["precedence"][::-1] * 2},
    }


@pytest.mark.parametrize("name", problems())
def test_export_then_import_changes_nothing(name):
    data = problems()[name]
    assert load_problem(problem_workbook(parse_problem(data))).to_json() == data


def test_nothing_changes_when_libreoffice_saves_the_workbook(tmp_path):
    office = shutil.which("soffice") or pytest.skip("Install LibreOffice Calc to run this test.")
    for name, data in problems().items():
        (tmp_path / f"{name}.xlsx").write_bytes(problem_workbook(parse_problem(data)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "saved"]
    subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=300)
    for name, data in problems().items():
        assert read_problem(tmp_path / "saved" / f"{name}.xlsx").to_json() == data


def test_any_text_comes_back_alone_and_in_a_list():
    rng = random.Random(1)
    for _ in range(3000):
        items = ["".join(rng.choices("a1 ,;\"'\\\n-…=\u200b\u00a0", k=rng.randint(1, 5))) for _ in range(3)]
        assert read_text(write_text(items[0])) == items[0]
        assert read_list(write_list([*items, None])) == [*items, None]


def test_convert_there_and_back(tmp_path):
    book, back = str(tmp_path / "a.XLSX"), tmp_path / "a.json"
    for arguments in (["convert", str(TWO_COVERS), book], ["check", book], ["convert", book, str(back)]):
        assert CliRunner().invoke(main, arguments).exit_code == 0
    assert json.loads(back.read_text()) == json.loads(TWO_COVERS.read_text())


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ("a.xlsx", "a.csv", "must end in .json or .xlsx"),
        ("a.xlsx", "a.xlsx", "the same file"),
        ("a.xlsx", "no/a.json", "cannot be written"),
        ("none.xlsx", "a.xlsx", "cannot be read"),
    ],
)
def test_convert_refuses_and_overwrites_nothing(tmp_path, source, target, message):
    (tmp_path / "a.xlsx").write_bytes(content := template_workbook())
    result = CliRunner().invoke(main, ["convert", str(tmp_path / source), str(tmp_path / target)])
    assert (result.exit_code, message in result.output) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content]


def test_reading_json_does_not_import_openpyxl():
    code = "import sys, solver; solver.read_problem(sys.argv[1]); sys.exit('openpyxl' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code, TWO_COVERS], cwd=TWO_COVERS.parents[2]).returncode == 0
