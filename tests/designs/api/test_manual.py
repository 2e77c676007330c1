"""Runs the examples of docs/api.md against a real server and worker."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from designs.accounts.roles import issue_token
from designs.models import Review, Run
from tests.support.api import PLATFORM
from tests.support.repository import FIXTURES

MANUAL = (Path(__file__).parents[3] / "docs" / "api.md").read_text()


def examples(language):
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL))


@pytest.mark.skipif(not all(map(shutil.which, ["bash", "curl", "jq"])), reason="The examples need bash, curl and jq.")
def test_the_examples_work(live_server, worker, designer, tmp_path, monkeypatch, capsys):
    for name, value in {
        "RTM": live_server.url,
        "TOKEN": issue_token(None, designer, "manual")[1],
        "no_proxy": "localhost",
    }.items():
        monkeypatch.setenv(name, value)
    shutil.copy(FIXTURES / "two-covers.json", tmp_path)
    subprocess.run(
        ["bash", "-euo", "pipefail", "-c", examples("sh")], cwd=tmp_path, env=os.environ, check=True, timeout=240
    )
    assert json.loads((tmp_path / "solution.json").read_text())["cost"] == Review.objects.get().cost
    assert json.loads((tmp_path / "diff.json").read_text())["changes"][0]["details"]
    assert Run.objects.filter(method="recombination", seed=7, version__number=2).exists()
    assert (tmp_path / "designs.xlsx").read_bytes().startswith(b"PK")

    exec(examples("python"), {})
    printed = capsys.readouterr().out
    assert "spindle head" in printed and "designer" in printed


def test_the_error_is_as_shown(api):
    assert api.post("platforms/", 400, **PLATFORM | {"name": "Large", "positions": 40}) == json.loads(examples("json"))
