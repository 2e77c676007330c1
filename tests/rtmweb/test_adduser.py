import re

import pytest
from click.testing import CliRunner

from designs.accounts.roles import use_token
from designs.models import User
from rtmweb.commands import adduser as module


@pytest.fixture
def adduser(db, monkeypatch):
    monkeypatch.setattr(module, "open_repository", lambda: None)  # the test's database is open already
    return lambda *arguments, stdin="": CliRunner().invoke(module.command, arguments, input=stdin)


def test_with_a_token_it_asks_nothing_and_prints_the_token_last(adduser):
    result = adduser("lead", "--role", "designer", "--role", "approver", "--token")
    user = use_token(result.stdout.splitlines()[-1]).user
    assert (user.username, user.roles) == ("lead", ["approver", "designer"])
    assert user.check_password(re.search(r"Password: (\S+)", result.stdout)[1])


def test_the_password_may_come_from_a_pipe(adduser):
    result = adduser("viewer", "--role", "viewer", stdin="turret and head\r\n")
    assert User.objects.get().check_password("turret and head")
    assert "turret" not in result.output


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        (["DESIGNER", "--role", "viewer", "--token"], "", "already exists"),
        (["new", "--role", "boss", "--token"], "", "'boss' is not one of"),
        (["new", "--role", "viewer"], "", "No password given"),
        (["new", "--role", "viewer"], "123\n", "too short"),
        (["two words", "--role", "viewer", "--token"], "", "username"),
    ],
)
def test_bad_input_is_explained_and_makes_no_user(adduser, designer, arguments, stdin, message):
    result = adduser(*arguments, stdin=stdin)
    assert (result.exit_code, message in result.stderr) == (2, True)
    assert User.objects.get() == designer
