"""The commands in a Python that lacks what Windows lacks. This is no trial on Windows itself."""

import json
import os
import subprocess
import sys

import solver
from tests.support.repository import two_covers

SESSION = """
import os, signal, subprocess, sys
import fasteners, psutil  # These have ways of their own for Windows.

sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios"]))
for name in ("fork", "getuid", "killpg", "nice", "setsid"):
    delattr(os, name)
del signal.SIGHUP

from rtmweb.cli import main
from solver.search.mip import cbc

cbc._SHELL = "no shell"
for line in sys.argv[1:]:
    try:
        main(line.split(), prog_name="rtm")
    except SystemExit as ending:
        print(f"{line}: {ending.code}", flush=True)
"""


def test_commands_on_files_work_and_the_others_say_to_use_wsl(tmp_path):
    solver.warm_up()
    (tmp_path / "covers.json").write_text(json.dumps(two_covers()).replace('"A-', '"Крышка-'), encoding="utf-8")
    working = [
        "--help",
        "generate --parts 2 -o made.json",
        "convert covers.json covers.xlsx",
        "solve covers.xlsx --method mip --alternatives 0 -o solution.json",
        "check covers.json solution.json",
        "holes --help",
        "benchmark --help",
    ]
    refused = ["up --port 0", "web", "worker", "adduser name", "backup file", "restore file", "manage check"]
    result = subprocess.run(
        [sys.executable, "-c", SESSION, *working, *refused],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="cp1252",
    )
    endings = [f"{line}: 0" for line in working] + [f"{line}: 2" for line in refused]
    assert set(endings) <= set(result.stdout.splitlines()), result.stderr
    assert result.stderr.count("use WSL") == len(refused)
    assert "An engine failed" not in result.stderr
