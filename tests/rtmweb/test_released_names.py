"""A program written against any release keeps working, so names may be added but none may go."""

import pytest

from tests.support.public_names import KINDS
from tests.support.repository import FIXTURES


@pytest.mark.parametrize("kind", KINDS)
def test_every_released_name_is_still_there(kind):
    today = {owner: set(names) for owner, names in KINDS[kind]().items()}
    lines = [line.split("\t") for file in (FIXTURES / "releases").iterdir() for line in file.read_text().splitlines()]
    released = [(owner, set(names)) for of_kind, owner, *names in lines if of_kind == kind]
    assert released
    assert [owner for owner, _ in released if owner not in today] == []
    assert {owner: names - today[owner] for owner, names in released if names - today[owner]} == {}
