"""The fixed cast of users, one for each role, and clients that act as them."""

import pytest
from django.test import Client

PASSWORD = "turret-and-spindle-head"


def make_user(name, *roles):
    from designs.accounts.roles import create_user

    return create_user(None, name, roles, password=PASSWORD, email=f"{name}@example.com")


@pytest.fixture
def viewer(db):
    return make_user("viewer", "viewer")


@pytest.fixture
def designer(db):
    return make_user("designer", "designer")


@pytest.fixture
def other_designer(db):
    return make_user("other-designer", "designer")


@pytest.fixture
def approver(db):
    return make_user("approver", "approver")


@pytest.fixture
def other_approver(db):
    return make_user("other-approver", "approver")


@pytest.fixture
def admin(db):
    return make_user("admin", "admin")


@pytest.fixture
def pages_as():
    """`pages_as(designer).get(...)`: a client that is signed in."""

    def sign_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in


@pytest.fixture
def api_as():
    """`api_as(designer).get(...)`: a client that sends a new token of that user."""
    from designs.accounts.roles import issue_token

    def authorise(user, **token_options):
        _, secret = issue_token(user, user, "test", **token_options)
        return Client(headers={"Authorization": f"Token {secret}"})

    return authorise
