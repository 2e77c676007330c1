from datetime import timedelta

from axes.models import AccessAttempt
from django.db.models import F
from django.test import Client
from django.urls import reverse

from tests.cast import PASSWORD


def sign_in(name, password=PASSWORD, **request):
    return Client().post(reverse("sign-in"), {"username": name, "password": password}, **request)


def test_five_wrong_passwords_lock_that_name_at_that_address_for_a_while(designer, approver):
    assert [sign_in("designer", "wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    locked = sign_in("designer")
    assert (locked.status_code, "15 minutes" in locked.text) == (429, True)
    assert sign_in("designer", headers={"X-Forwarded-For": "127.0.0.3"}).status_code == 429
    assert sign_in("approver").status_code == 302
    assert sign_in("designer", REMOTE_ADDR="127.0.0.2").status_code == 302

    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert sign_in("designer").status_code == 302


def test_a_mistyped_password_is_neither_stored_nor_logged(designer, caplog):
    sign_in("designer", "nearly-right")
    assert "nearly-right" not in str(AccessAttempt.objects.values().get()) + caplog.text


def test_odd_names_are_just_wrong(db):
    assert [sign_in(name).status_code for name in ["x" * 1000, "a\0b", ""]] == [200, 200, 200]


def test_a_form_from_another_site_is_refused(designer):
    response = Client(enforce_csrf_checks=True).post(reverse("sign-in"), {"username": "designer", "password": PASSWORD})
    assert response.status_code == 403
