"""schemathesis against a real server. For a long pass: `FUZZ_SECONDS=600 pytest -s` on this file."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from designs.accounts.roles import issue_token
from designs.models import ApiToken, User
from tests.support.product import Product

FUZZER_ID = 900
SHORT_PASS = ["--phases", "fuzzing", "--max-examples", "2", "--no-shrink"]
# The schema cannot say that an id must exist or that precedence has no cycle, so input that fits it may get a 400.
CHECKS = ["--checks", "all", "--exclude-checks", "positive_data_acceptance"]


@pytest.fixture
def server(tmp_path):
    """No worker runs, and webhooks are off, so no made-up address is ever called."""
    limits_off = {"RTM_API_REQUESTS_PER_MINUTE": "0", "RTM_API_REPORTS_PER_MINUTE": "0"}
    web = Product(tmp_path, RTM_DATA=os.environ["RTM_DATA"], RTM_WEBHOOKS="off", **limits_off)
    web.start("web")
    yield web
    web.stop()


@pytest.mark.django_db(transaction=True, reset_sequences=True)
def test_schemathesis_finds_nothing(everything, server, tmp_path):
    fuzzer = User.objects.create(pk=FUZZER_ID, username="fuzzer", roles=["admin"])
    token, secret = issue_token(fuzzer, fuzzer, "fuzzing")
    ApiToken.objects.filter(pk=token.pk).update(id=FUZZER_ID)
    assert server.get("/api/v1/schema/", secret)[0] == 200  # The first answer is slow, and schemathesis impatient.
    seconds = os.environ.get("FUZZ_SECONDS")
    command = [
        *(sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/api/v1/schema/"),
        *("--header", f"Authorization: Token {secret}", "--max-redirects", "0", "--request-timeout", "60"),
        *("--seed", "1", "--generation-database", "none", "--suppress-health-check", "all", "--no-color", *CHECKS),
        *(
            ["--max-time", seconds, "--max-examples", "20", "--continue-on-failure", "--no-shrink"]
            if seconds
            else SHORT_PASS
        ),
    ]
    hooks = {"SCHEMATHESIS_HOOKS": "tests.designs.api.fuzzing_hooks", "PYTHONPATH": str(Path(__file__).parents[3])}
    hooks["FUZZER_ID"] = str(FUZZER_ID)
    result = subprocess.run(command, cwd=tmp_path, env=os.environ | hooks | {"no_proxy": "127.0.0.1"}, text=True)
    assert "Traceback" not in server.output, server.output
    assert result.returncode == 0
    assert server.get("/api/v1/users/", secret)[0] == 200, "The fuzzer locked itself out, so it tested little."
