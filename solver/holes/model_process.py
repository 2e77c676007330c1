"""Read a STEP model in a child process, so that no file can hang or crash the caller."""

import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator
from pathlib import Path
from typing import Any

import psutil

from solver.formats.json_text import refuse_if_oversized
from solver.holes.features import PartHoles, refuse

SECONDS = 120
MEMORY_MB = 2048
CHILD_MODULE = "solver.holes.cad.child"
STAGES = ("Starting the reader", "Reading the model", "Measuring its faces", "Finding holes")

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*+(?:/\*.*?\*/\s*+)?ISO-10303-21\s*;", re.DOTALL)
_POLL_SECONDS = 0.1
_GRACE_SECONDS = 10
_SIMPLIFY = "export the part alone, without lettering or modelled threads"

OnStage = Callable[[str], None]
# It gives each stage as it begins, and returns the holes. Closing it ends the child.
Stages = Generator[str, None, PartHoles]


def is_step(content: bytes) -> bool:
    return _START.match(content[:4096]) is not None


def result_of(stages: Stages, on_stage: OnStage = lambda stage: None) -> PartHoles:
    with contextlib.closing(stages):
        while True:
            try:
                on_stage(next(stages))
            except StopIteration as end:
                return end.value


def read_model(content: bytes) -> Stages:
    """Raises `InvalidInput`, also where the kernel is missing, crashes or passes a limit."""
    refuse_if_oversized(len(content))
    if b"END-ISO-10303-21" not in content:
        refuse("is cut off before the end that every STEP file has; copy or export it again")
    yield STAGES[0]
    with tempfile.TemporaryDirectory(prefix="rtm-model-") as folder:
        model, reports = Path(folder, "model"), Path(folder, "reports")
        model.write_bytes(content[content.index(b"ISO-10303-21") :])
        child = _start(model, reports)
        try:
            last = yield from _watch(child, reports)
        finally:
            child.kill()
            child.wait()
    if "part" not in last:
        refuse(last.get("refusal") or _failure(last))
    return PartHoles.model_validate(last["part"])


def _start(model: Path, reports: Path) -> subprocess.Popen[bytes]:
    with model.open("rb") as source, reports.open("wb") as target:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", CHILD_MODULE, str(SECONDS + _GRACE_SECONDS)],
            stdin=source,
            stdout=target,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )


def _watch(child: subprocess.Popen[bytes], reports: Path) -> Generator[str, None, dict[str, Any]]:
    """Gives the stages, and returns the child's last report."""
    last: dict[str, Any] = {}
    unfinished, deadline = b"", time.monotonic() + SECONDS
    with reports.open("rb") as source:
        while True:
            with contextlib.suppress(subprocess.TimeoutExpired):
                child.wait(_POLL_SECONDS)
            has_ended = child.returncode is not None
            *lines, unfinished = (unfinished + source.read()).split(b"\n")
            for last in map(json.loads, lines):
                if "stage" in last:
                    yield last["stage"]
            if has_ended or (last and "stage" not in last):
                return last
            if time.monotonic() > deadline:
                refuse(f"takes more than the limit of {SECONDS} s to read; {_SIMPLIFY}")
            with contextlib.suppress(psutil.Error):
                if psutil.Process(child.pid).memory_info().rss > MEMORY_MB * 2**20:
                    refuse(f"needs more than the limit of {MEMORY_MB:,} MB of memory to read; {_SIMPLIFY}")


def _failure(last: dict[str, Any]) -> str:
    if "missing" in last:
        return (
            f"is a STEP model, and Open CASCADE, which reads those, cannot be loaded ({last['missing']}). "
            "Install it in rtm's environment with: pip install 'rtm[cad]'. On Debian or Ubuntu it also needs: "
            "apt install libgl1 libx11-6 libexpat1. Hole tables can be read without it"
        )
    stage = last.get("stage", STAGES[0])
    return f"made the CAD kernel fail at the stage “{stage}”; check the model in your CAD system, and export it again"
