import pytest
from django.core.management import call_command

from designs.accounts.roles import create_user
from designs.common.errors import Invalid, NotAllowed
from designs.models import Role, User


def test_everyone_views_and_admin_includes_the_other_roles(admin):
    both = create_user(admin, "both", ["designer", "approver"])
    assert [role for role in Role if both.has_role(role)] == ["viewer", "designer", "approver"]
    assert all(admin.has_role(role) for role in Role)
    assert not both.has_usable_password()


def test_createsuperuser_makes_an_admin(db):
    call_command("createsuperuser", "--no-input", "--username=root", "--email=root@example.com", verbosity=0)
    assert User.objects.get().roles == ["admin"]


def test_only_an_admin_creates_users(designer):
    with pytest.raises(NotAllowed):
        create_user(designer, "another", ["admin"])


@pytest.mark.parametrize(
    ("name", "roles", "password", "words"),
    [
        ("ADMIN", ["viewer"], None, "already exists"),
        ("two words", ["viewer"], None, "valid username"),
        ("nul\x00", ["viewer"], None, "U\\+0000"),
        ("new", ["owner"], None, "owner"),
        ("new", ["viewer"], "1234", "too short"),
    ],
)
def test_faults_are_named(admin, name, roles, password, words):
    with pytest.raises(Invalid, match=words):
        create_user(admin, name, roles, password)
