import csv
import json
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from rtmweb.cli import main
from tests.solver.conftest import compiled_kernels  # noqa: F401
from tests.solver.support import FIXTURES, fixture, two_covers

COVERS = FIXTURES / "two-covers.json"


def rtm(*arguments):
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def saved(path, data):
    path.write_text(json.dumps(data))
    return path


def test_solve_prints_a_summary_and_writes_a_file_that_check_accepts(tmp_path):
    solved = rtm("solve", COVERS, "-o", tmp_path / "out.json")
    assert solved.exit_code == 0 and "Cost 14 (optimal)" in solved.stdout and "best cost 14" in solved.stderr
    checked = rtm("check", COVERS, tmp_path / "out.json")
    assert (checked.exit_code, checked.stdout) == (0, "The design is valid: cost 14, total time 245.2 min.\n")


@pytest.mark.parametrize("program", ["", "#!/bin/sh\nexit 127\n"], ids=["another processor", "a library is missing"])
def test_a_cbc_that_cannot_start_costs_a_warning_and_no_design(tmp_path, monkeypatch, program):
    (tmp_path / "cbc").write_text(program)
    (tmp_path / "cbc").chmod(0o755)
    monkeypatch.setattr("solver.search.mip.cbc._program", lambda: str(tmp_path / "cbc"))
    result = rtm(
        "solve", FIXTURES / "p04-1.json", "--method", "recombination", "--starts", 1, "--alternatives", 0, "-o", "-"
    )
    solution = json.loads(result.stdout)
    assert (result.exit_code, solution["status"]) == (0, "feasible")
    (warning,) = solution["warnings"]
    assert "CBC cannot start" in warning and f"Warning: {warning}" in result.stderr


def test_what_ifs_for_the_least_time_there_is(tmp_path):
    problem = saved(tmp_path / "in.json", two_covers(available_time=5e-324))
    result = rtm("solve", problem, "--what-ifs", "--starts", 3)
    assert (result.exit_code, "Warning" in result.stderr) == (1, False)
    assert "What-if: needs over 10,000 times the time" in result.stdout


def test_a_dash_puts_the_json_alone_on_stdout():
    assert json.loads(rtm("solve", COVERS, "-o", "-").stdout)["cost"] == 14


def test_no_design_exits_with_1_and_still_writes_the_file(tmp_path):
    result = rtm("solve", saved(tmp_path / "in.json", two_covers(available_time=200)), "-o", tmp_path / "out.json")
    assert result.exit_code == 1 and "No machine exists" in result.stdout
    assert json.loads((tmp_path / "out.json").read_text())["status"] == "infeasible"


def test_an_invalid_design_exits_with_1(tmp_path):
    result = rtm("check", COVERS, saved(tmp_path / "solution.json", fixture("two-covers.solution") | {"cost": 1}))
    assert result.exit_code == 1 and "is stated as 1" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "absent.json"], "cannot be read"),
        (["solve", COVERS, "--time-limit", "nan"], "--time-limit"),
        (["solve", COVERS, "-o", "absent/out.json"], "cannot be written"),
        (["solve", COVERS, "-o", COVERS], "would overwrite the problem"),
        (["check", COVERS, COVERS], "'rtm-solution/1' is needed here"),
        (["generate", "--parts", "5", "--operations", "3"], "every part needs at least one"),
        (["generate", "--slack", "nan"], "--slack"),
        (["benchmark", FIXTURES, "--time-limit", "nan"], "--time-limit"),
    ],
)
def test_bad_input_exits_with_2(arguments, words):
    result = rtm(*arguments)
    assert result.exit_code == 2 and words in result.stderr


def test_ids_cannot_drive_the_terminal(tmp_path):
    result = rtm("solve", saved(tmp_path / "in.json", two_covers(name="\x1b[2J[bold]")))
    assert result.stdout.startswith("\\x1b[2J[bold]\n")


def test_ctrl_c_writes_the_best_design_so_far(tmp_path):
    command = ["solve", FIXTURES / "p10-2.json", "--method", "heuristic", "-o", tmp_path / "out.json"]
    with subprocess.Popen(
        [sys.executable, "-m", "rtmweb", *command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as run:
        next(line for line in run.stderr if b"best cost" in line)
        run.send_signal(signal.SIGINT)
        run.communicate()
    assert run.returncode == 0
    assert rtm("check", FIXTURES / "p10-2.json", tmp_path / "out.json").exit_code == 0


def test_generated_problems_repeat_and_go_into_a_benchmark(tmp_path):
    options = ["generate", "--parts", "2", "--operations", "9", "--positions", "4"]
    assert rtm(*options).stdout == rtm(*options).stdout != rtm(*options, "--seed", "1").stdout
    rtm(*options, "-o", tmp_path / "=small.json")
    (tmp_path / "reference.csv").write_text("problem,best_known\n=small,1\n")
    table = rtm("benchmark", tmp_path, "--method", "exact", "--method", "auto", "--csv", tmp_path / "runs.csv").stdout
    header, exact, auto = (line.split() for line in table.splitlines())
    runs = list(csv.DictReader((tmp_path / "runs.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert header[3:] == ["NSOL", "NOPT", "AVT", "AVED", "MIND", "MAXD"]
    assert (exact[:5], auto[:5]) == (["2", "exact", "1", "1", "1"], ["2", "auto", "1", "1", "1"])
    assert float(auto[6]) == 100 * (float(runs[0]["cost"]) - 1)
    assert not runs[0]["problem"].startswith("=")
