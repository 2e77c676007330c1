import pytest

from rtmweb.errors import SetupError
from rtmweb.supervisor import Child
from tests.support.product import eventually


def test_a_child_that_fails_while_rtm_starts_is_not_retried_for_ever(db):
    child = Child("web server", ["manage", "no-such-command"])
    with pytest.raises(SetupError, match="web server cannot start"):
        eventually(lambda: child.keep_running(starting_up=True))
