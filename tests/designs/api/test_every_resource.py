"""What holds for all resources alike. A new route is covered as soon as it is in the schema."""

import json
import re
from datetime import timedelta
from functools import cache

from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from designs.api.documentation import _rendered_schema
from designs.api.urls import router
from designs.models.api import CHANGING_KEYS
from designs.reports.tables import REPORTS
from tests.support.api import ERROR_KEYS, ROOT, add_rows_of_everything

RESOURCES = {f"{prefix}/": view for prefix, view, _ in router.registry if prefix != "reports"}
LISTS = [*RESOURCES, *(f"reports/{report.name}/" for report in REPORTS)]
FOR_ADMINS = re.compile("(users|webhooks|deliveries|mail|status)/")
# Beside the reads. The service decides on those of a review, by who the user is to it.
FOR_EVERYONE = re.compile(r"account/|tokens/|variants/.*/try/|reviews/.*/(withdraw|comments)/")


@cache
def operations():
    from drf_spectacular.renderers import OpenApiJsonRenderer2

    described = json.loads(_rendered_schema(OpenApiJsonRenderer2))["paths"]
    return [(method, path.removeprefix(ROOT)) for path, methods in described.items() for method in methods]


def call(client, method, path):
    """With an id that names nothing and a body that fits nothing, so that a caller who is let in changes nothing."""
    address = f"{ROOT}{path.replace('{id}', '0')}?unknown=1"
    return client.generic(method.upper(), address, "{", content_type="application/json")


def role_needed(method, path):
    if FOR_ADMINS.match(path) or (method, path) == ("put", "review-policy/"):
        return "admin"
    if method == "get" or FOR_EVERYONE.match(path):
        return "viewer"
    return "approver" if path.endswith(("/approve/", "/reject/")) else "designer"


def test_the_schema_has_no_warnings(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yaml")
    assert "/api/v1/designs/import/" in (tmp_path / "schema.yaml").read_text()


def test_every_route_needs_a_user(client, db):
    for method, path in [*operations(), ("get", "schema/"), ("get", "docs/")]:
        response = call(client, method, path)
        assert (response.status_code, list(response.json())) == (401, ERROR_KEYS), (method, path)


def test_every_route_needs_its_role_and_refuses_unknown_parameters(api_as, viewer, designer, approver, admin):
    for user in (viewer, designer, approver, admin):
        client = api_as(user)
        for method, path in operations():
            response = call(client, method, path)
            expected = (400, ["unknown"]) if user.has_role(role_needed(method, path)) else (403, [])
            assert (response.status_code, response.json()["faults"][0]["path"]) == expected, (user, method, path)


def test_a_read_only_token_writes_nowhere(api_as, admin):
    client = api_as(admin, read_only=True)
    assert {call(client, method, path).status_code for method, path in operations() if method != "get"} == {403}


def test_queries_do_not_grow_with_the_page(api_of, admin, everything):
    add_rows_of_everything(admin, 3)
    api = api_of(admin)
    api.get("account/")  # The first use of a token is noted.
    for route in LISTS:
        for ordering in ["", "&ordering=-updated_at"] if route in RESOURCES and route != "mail/" else [""]:
            counts = []
            for size in (1, 1000):
                with CaptureQueriesContext(connection) as queries:
                    page = api.get(f"{route}?page_size={size}{ordering}")
                counts.append(len(queries))
            assert list(page) == ["next", "previous", "results"]
            assert len(page["results"]) >= 3, route
            assert counts[0] == counts[1] <= 8, (route, ordering, counts)


def test_every_list_is_ordered_paged_searched_and_cut_off_by_time(api_of, admin, everything):
    api = api_of(admin)
    tomorrow = (timezone.now() + timedelta(days=1)).date()
    for route in LISTS:
        rows = api.rows(route)
        assert api.rows(f"{route}?page_size={len(rows) // 2}") == rows, route
        assert api.rows(f"{route}?updated_since=2001-01-01T00:00:00+02:00&search=") == rows, route
        assert api.rows(f"{route}?updated_since={tomorrow}") == api.rows(f"{route}?search=nowhere%25") == [], route
    for route, view in RESOURCES.items():
        rows = api.rows(route)
        assert rows[0].items() <= api.get(f"{route}{rows[0]['id']}/").items(), route
        for column in view.orderings:
            expected = view.queryset.model.objects.filter(pk__in=[row["id"] for row in rows]).order_by(column, "id")
            found = api.ids(f"{route}?ordering=-{column}&page_size={len(rows) // 2}")
            assert found == [row.pk for row in expected][::-1], (route, column)


def test_every_ordering_by_a_changing_column_has_its_trigger(db):
    with connection.cursor() as cursor:
        cursor.execute("SELECT tgrelid::regclass::text, tgname FROM pg_trigger")
        triggers = set(cursor.fetchall())
    for view in RESOURCES.values():
        table = view.queryset.model._meta.db_table
        assert set(view.orderings) - CHANGING_KEYS <= {"id", "created_at", "cost", "total_time"}
        for column in set(view.orderings) & CHANGING_KEYS:
            assert {(table, f"keep_former_{column}"), (table, "append_only")} & triggers, (table, column)
