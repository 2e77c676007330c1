"""Read and write problem and solution files."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from solver import limits
from solver.faults import Fault, InvalidInput
from solver.formats.json_text import decode_json
from solver.formats.signatures import is_workbook
from solver.formats.validation import parse_problem, parse_solution
from solver.problem import Problem
from solver.solution import Solution


def load_problem(content: bytes) -> Problem:
    """The problem in the bytes of a JSON file or a workbook. Raises `InvalidInput` with every fault."""
    return load_problem_with_notes(content)[0]


def load_problem_with_notes(content: bytes) -> tuple[Problem, list[str]]:
    """The notes say what in a workbook is not read, and what was understood without being written out."""
    if is_workbook(content):
        from solver.formats.workbook.problem_reader import read_workbook  # its readers take a while to import

        return read_workbook(content)
    return parse_problem(*decode_json(content)), []


def read_problem(path: str | PathLike[str]) -> Problem:
    """The problem in a file. Raises `InvalidInput` with every fault."""
    return load_problem(read_bytes(path))


def read_solution(path: str | PathLike[str]) -> Solution:
    """The solution in a file, not yet checked against any problem. Raises `InvalidInput` with every fault."""
    return parse_solution(*decode_json(read_bytes(path)))


def read_bytes(path: str | PathLike[str]) -> bytes:
    """At most one byte past the size limit, which is enough to refuse the file."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInput([Fault(str(path), f"cannot be read ({error.strerror})")]) from None


def json_bytes(data: Any) -> bytes:
    return (json.dumps(data, indent=2, ensure_ascii=False, allow_nan=False) + "\n").encode()
