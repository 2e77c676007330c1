import json
import re
from pathlib import Path

import pytest

import solver

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_the_example_solution_is_the_example_problems_optimum():
    problem, solution = map(json.loads, blocks("formats.md", "json"))
    report = solver.check_solution(solver.parse_problem(problem), solver.parse_solution(solution))
    assert report.faults == []
    assert solver.solve(solver.parse_problem(problem)).cost == pytest.approx(solution["cost"])


def test_the_python_example_runs(tmp_path, monkeypatch, capsys):
    (tmp_path / "problem.json").write_text(blocks("formats.md", "json")[0])
    monkeypatch.chdir(tmp_path)
    exec(blocks("solving.md", "python")[0], {})
    assert "optimal 66.0 66.0" in capsys.readouterr().out
