"""Every role against every method of every route in the URL configuration."""

import re

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from designs.accounts.roles import issue_token
from designs.catalogue.starters import add_starter_platform
from designs.models import FitCheck, Mail, Upload, Webhook
from tests.cast import make_user
from tests.designs.who_may import PUBLIC, ROUTES
from tests.support.catalogue import holes_library, part_from_library
from tests.support.repository import FIXTURES

OTHER_ARGUMENTS = {"number": 1, "index": 0, "uidb64": "MQ", "token": "a-b"}
# Using a token notes the time.
WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "designs_(?!apitoken" SET "last_used_at")')


def all_routes(resolver=None, prefix="", namespace=""):
    """Name, address pattern and view."""
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + entry.pattern.regex.pattern.lstrip("^")
        if isinstance(entry, URLResolver):
            yield from all_routes(entry, pattern, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield f"{namespace}{entry.name or pattern}", pattern, entry.callback


def methods_of(view):
    """A function does not say, so it is tried with both."""
    if hasattr(view, "actions"):
        return [method for method in view.actions if method != "head"]
    if hasattr(view, "cls"):
        return [method for method in ("get", "post", "put", "patch", "delete") if hasattr(view.cls, method)]
    return ["get", "post"]


def rows(user, review):
    """What the routes act on, by the noun before the `pk` in their address. Private rows belong to `user`."""
    designer = review.submitter
    library = holes_library(designer)
    problem = (FIXTURES / "two-covers.json").read_bytes()
    part = part_from_library(designer, library)
    # No request is committed and no worker runs, so nothing is ever sent to it.
    webhook = Webhook.objects.create(name="A hook", url="https://hook.invalid/", events=["run.finished"], secret="s")
    return {
        "audit": review.design.events.first(),
        "deliveries": webhook.deliveries.create(event="ping", data={}, state="failed"),
        "designs": review.design,
        "fit-checks": FitCheck.objects.create(revision=part.latest_revision, author=designer, quantity=1),
        "imports": Upload.objects.create(user=user, kind="problem", name="covers.json", content=problem),
        "libraries": library,
        "mail": Mail.objects.create(recipient=user, address=user.email, subject="A mail"),
        "parts": part,
        "platforms": add_starter_platform(designer),
        "reviews": review,
        "revisions": part.latest_revision,
        "runs": review.variant.run,
        "tokens": issue_token(user, user, "spare")[0],
        "users": make_user("colleague", "viewer"),
        "variants": review.variant,
        "versions": review.version,
        "webhooks": webhook,
    }


def requests(rows):
    """Method, address, the route's entry, and who may send it."""
    for name, pattern, view in all_routes():
        known = {noun: rows[noun].pk for noun in re.findall(r"([\w-]+)/\(\?P<pk>", pattern.replace("\\", ""))}
        arguments = {key: OTHER_ARGUMENTS.get(key, *known.values()) for key in re.compile(pattern).groupindex}
        route = ROUTES[name]
        address = route.address or reverse(name, kwargs=arguments)
        for method in methods_of(view):
            yield method, address, route, route.read if method == "get" else route.write


def outcome(client, method, address, route):
    """What the request comes to. Nothing that it changes is kept."""
    statements = []

    def note(execute, sql, *rest):
        statements.append(sql)
        return execute(sql, *rest)

    session = client.cookies.copy()  # One of the routes signs out.
    client.raise_request_exception = False
    options = {"content_type": "application/json"} if method != "get" and address.startswith("/api/") else {}
    with transaction.atomic(), connection.execute_wrapper(note):
        response = getattr(client, method)(address, {} if method == "get" else route.data, **options)
        if response.streaming:
            response.getvalue()
        transaction.set_rollback(True)
    client.cookies = type(client.cookies)(session)
    status = response.status_code
    if status in {401, 403} or response.get("Location", "").startswith("/sign-in/?next="):
        return "refused after writing" if any(map(WRITE.match, statements)) else "refused"
    return "allowed" if status == route.answer or status < 400 or status in {400, 409, 415} else status


def test_every_route_says_who_may_use_it():
    assert {name for name, _, _ in all_routes()} ^ set(ROUTES) == set(), "Mend tests/designs/who_may.py."


@pytest.mark.parametrize("role", sorted(PUBLIC))
def test_a_role_may_do_exactly_what_is_stated(role, request, review, pages_as, api_as):
    user = None if role == "stranger" else request.getfixturevalue(role)
    pages, api = (pages_as(user), api_as(user)) if user else (Client(), Client())
    surprises = []
    for method, address, route, who in requests(rows(user or review.submitter, review)):
        if who is None and role != "admin":
            continue
        expected = 405 if who is None else "allowed" if role in who else "refused"
        if (found := outcome(api if address.startswith("/api/") else pages, method, address, route)) != expected:
            surprises.append(f"{method.upper()} {address}: {found}, not {expected}")
    assert not surprises, "\n".join(surprises)


def test_a_read_only_token_changes_nothing(review, admin, api_as):
    client = api_as(admin, read_only=True)
    outcomes = {
        outcome(client, method, address, route)
        for method, address, route, _ in requests(rows(admin, review))
        if method != "get" and address.startswith("/api/v1/")
    }
    assert outcomes == {"refused"}
