import re
from datetime import datetime, timedelta

import pytest
from django.test import Client
from django.urls import reverse

from designs.accounts import identities, passwords, users
from designs.common.errors import NotAllowed
from designs.models import AuditEvent, Mail, User
from tests.cast import PASSWORD

NEW = "a-common-vertical-head"


def signs_in(user, password):
    return Client().post(reverse("sign-in"), {"username": user.username, "password": password}).status_code == 302


def use_link(link, password=NEW):
    client = Client()
    form = client.get(link, follow=True)
    return client.post(form.request["PATH_INFO"], {"new_password": password, "repeated": password}, follow=True).text


def ask_for_reset(name):
    return Client().post(reverse("password-forgotten"), {"name": name}, follow=True).text


@pytest.fixture
def with_mail(settings):
    settings.EMAIL_HOST = "127.0.0.1"  # Only fills the outbox: no worker runs.


def test_changing_the_password_ends_the_other_sessions(pages_as, viewer):
    here, elsewhere = pages_as(viewer), pages_as(viewer)
    here.post(reverse("password-change"), {"current_password": PASSWORD, "new_password": NEW, "repeated": NEW})
    assert (here.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)
    assert (signs_in(viewer, PASSWORD), signs_in(viewer, NEW)) == (False, True)


@pytest.mark.parametrize(
    ("current", "new", "repeated", "fault"),
    [("wrong", NEW, NEW, "not your password"), (PASSWORD, NEW, "other", "differ"), (PASSWORD, "a", "a", "too short")],
)
def test_a_faulty_change_keeps_the_password(current, new, repeated, fault, pages_as, viewer):
    given = {"current_password": current, "new_password": new, "repeated": repeated}
    assert fault in pages_as(viewer).post(reverse("password-change"), given).text
    assert signs_in(viewer, PASSWORD)


def test_a_new_email_address_takes_the_password(pages_as, viewer):
    client, given = pages_as(viewer), {"email": "new@example.com", "roles": ["admin"]}
    assert "Give your current password" in client.post(reverse("account"), given).text
    assert User.objects.get().email == viewer.email
    client.post(reverse("account"), given | {"password": PASSWORD})
    assert User.objects.values_list("email", "roles").get() == ("new@example.com", ["viewer"])


def test_an_admins_link_works_once_and_lifts_a_lockout(admin, viewer):
    link = passwords.issue_link(admin, viewer)
    for _ in range(5):
        signs_in(viewer, "wrong")
    assert "too short" in use_link(link, "short")
    assert "The password is set" in use_link(link)
    assert "no longer works" in use_link(link, "another-long-password")
    assert signs_in(viewer, NEW)

    token = link.split("/")[-2]
    assert token not in str(list(AuditEvent.objects.values()))
    with pytest.raises(NotAllowed):
        passwords.reset_password(viewer, token, "another-long-password")


def test_a_link_dies_with_time_or_with_the_account(admin, viewer, designer, monkeypatch):
    deactivated, old = passwords.issue_link(admin, viewer), passwords.issue_link(admin, designer)
    users.set_active(admin, viewer, False)
    assert "no longer works" in use_link(deactivated)
    monkeypatch.setattr(passwords.link_tokens, "_now", lambda: datetime.now() + timedelta(days=3, minutes=1))
    assert "no longer works" in use_link(old)


@pytest.mark.parametrize("account", ["x", "AA", "MQ", "OTk5OTk5OTk5OTk5OTk5OTk5OTk5OTk5"])
def test_a_mangled_link_is_explained(account, viewer):
    assert "no longer works" in use_link(reverse("password-set", args=[account, "a-b"]))


def test_without_mail_a_forgotten_password_leads_to_an_admin(viewer):
    assert "Ask an admin" in ask_for_reset("viewer")
    assert not Mail.objects.exists()


def test_a_reset_is_mailed_once_and_says_nothing_of_who_exists(with_mail, viewer):
    for name in ("VIEWER@example.com", "viewer", "nobody"):
        assert "a link is on its way" in ask_for_reset(name)
    mail = Mail.objects.get()
    assert mail.address == viewer.email
    use_link(re.search(r"http\S+", mail.body)[0])
    assert signs_in(viewer, NEW)


def test_no_reset_for_the_deactivated_or_for_those_without_a_password(with_mail, admin, viewer):
    users.set_active(admin, viewer, False)
    users.add_user(admin, "passwordless", ["viewer"], email="passwordless@example.com")
    ask_for_reset("viewer")
    ask_for_reset("passwordless")
    assert not Mail.objects.exists()


def test_with_mail_a_new_user_gets_the_link_and_the_admin_does_not(with_mail, pages_as, admin):
    page = pages_as(admin).post(reverse("user-new"), {"username": "new", "email": "new@example.com"}, follow=True)
    assert "/password/set/" not in page.text + pages_as(admin).get(reverse("mail-list")).text
    assert "/password/set/" in Mail.objects.get(address="new@example.com").body


def test_a_new_link_ends_the_older_ones(with_mail, admin, viewer):
    first, second = (passwords.issue_link(admin, viewer) for _ in range(2))
    assert "no longer works" in use_link(first)
    ask_for_reset("viewer")
    assert "no longer works" in use_link(second)
    assert "The password is set" in use_link(re.search(r"http\S+", Mail.objects.get().body)[0])


def test_an_invited_user_can_ask_for_a_new_link_unless_they_use_single_sign_on(with_mail, admin):
    for name in ("invited", "connected"):
        user = users.add_user(admin, name, ["viewer"], email=f"{name}@example.com")
        passwords.issue_link(admin, user)
        if name == "connected":
            identities.connect(user, identities.Claims("https://login.example.com", "1", name, ""))
        ask_for_reset(name)
    mail = Mail.objects.get()
    use_link(re.search(r"http\S+", mail.body)[0])
    assert signs_in(User.objects.get(username="invited"), NEW)
