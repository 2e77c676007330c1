import json
from pathlib import Path

import psutil
import pytest

from solver import InvalidInput, limits
from solver.holes import model_process
from solver.holes.reading import read_holes
from tests.rtmweb.test_solver_commands import rtm

SAMPLE = Path(__file__).parents[3] / "designs/data/sample-pump-cover.step"


def test_rtm_holes_gives_the_holes_of_the_sample():
    result = rtm("holes", SAMPLE, "-o", "-")
    holes = json.loads(result.stdout)["holes"]
    assert len(holes) == 10
    assert {key: holes[-1][key] for key in ("side", "at", "diameter", "depth", "through", "proposals")} == {
        "side": "X+",
        "at": [0, 12],
        "diameter": 11.8,
        "depth": 18,
        "through": False,
        "proposals": ["M14", "G1/4"],
    }


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (SAMPLE.read_bytes()[:9000], "a.stp", "is cut off"),
        (b"solid cube\nfacet normal 0 0 1", "a.stl", "is not a STEP file; export the part as STEP"),
        (b"", "a.step", "is empty"),
        (b"ISO-10303-21;" + b" " * limits.FILE_BYTES, "a.stp", "limit of 20 MB"),
        (b"ISO-10303-21;\nHEADER;\nnonsense\nEND-ISO-10303-21;", "a.txt", "is damaged"),
    ],
    ids=["cut off", "another format", "empty", "too large", "damaged"],
)
def test_what_is_no_model_is_refused(content, name, message):
    with pytest.raises(InvalidInput, match=message):
        read_holes(content, name)


@pytest.mark.parametrize(
    ("kernel", "limit", "message"),
    [
        ("raise ImportError('libGL.so.1: no such file')", {}, r"libGL.so.1.*pip install 'rtm\[cad\]'"),
        ("import os; os.abort()", {}, "made the CAD kernel fail"),
        ("import time; time.sleep(60)", {"SECONDS": 1}, "limit of 1 s"),
        ("import time; held = b'x' * 2**28; time.sleep(60)", {"MEMORY_MB": 200}, "limit of 200 MB"),
    ],
    ids=["missing", "crash", "time", "memory"],
)
def test_a_failing_kernel_gives_a_message_and_leaves_no_process(kernel, limit, message, tmp_path, monkeypatch):
    (tmp_path / "OCP.py").write_text(kernel)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    for name, value in limit.items():
        monkeypatch.setattr(model_process, name, value)
    before = set(psutil.Process().children())
    with pytest.raises(InvalidInput, match=message):
        read_holes(SAMPLE.read_bytes())
    assert set(psutil.Process().children()) <= before
