from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.db.models import F

from designs.api.platforms import PlatformViewSet
from designs.models import RequestCount
from tests.support.api import ERROR_KEYS, PLATFORM, ROOT, paths

ODD_BODIES = [
    b"{", b"[]", b"null", b"7", b"\xff\xfe\xfd", b"[" * 100_000, b'{"name": "a", "name": "b"}', b'{"name": "\\u0000"}',
    b'{"\\ud800": "\\udfff"}', b'{"positions": NaN}', b'{"positions": 1e999}', b'{"positions": ' + b"9" * 5000 + b"}",
]  # fmt: skip
ODD_QUERIES = [
    "design=%00", "design=", "design=1&design=2", "design=one", "design=" + "9" * 5000, "search=%00", "%00=1",
    "search=" + "a+" * 11, "updated_since=yesterday", "updated_since=0001-01-01T00:00+23:00", "ordering=layout",
    "page_size=0", "page_size=²", "max_cost=nan", "cursor=%ff", "format=xml", "what_if=perhaps", "desing=1",
]  # fmt: skip


def test_odd_bodies_are_bad_input(api):
    for body in ODD_BODIES:
        response = api.client.post(f"{ROOT}platforms/", body, content_type="application/json")
        assert (response.status_code, list(response.json())) == (400, ERROR_KEYS), body[:40]


def test_odd_queries_are_bad_input_at_their_place(api):
    for query in ODD_QUERIES:
        assert paths(api.get(f"variants/?{query}", 400)) == [[query.partition("=")[0].replace("%00", "\0")]]
    assert "did you mean 'design'" in api.get("variants/?desing=1", 400)["detail"]
    assert api.rows(f"variants/?design={10**30}&page_size={10**30}") == []


def test_every_fault_of_a_body_is_listed(api):
    error = api.post("platforms/", 400, **PLATFORM | {"positions": "4", "turret_cost": -1, "nmae": "P"})
    assert paths(error) == [["name"], ["positions"], ["turret_cost"], ["nmae"]]
    assert "did you mean 'name'" in error["faults"][3]["message"]
    assert paths(api.upload("designs/import/", 400, effort="heroic", nmae="")) == [["file"], ["effort"], ["nmae"]]


def test_json_that_is_sent_as_a_form_is_not_taken_for_an_empty_body(api_as, review, approver):
    client, form = api_as(approver), "application/x-www-form-urlencoded"
    address = f"{ROOT}reviews/{review.pk}/approve/"
    assert client.post(address, '{"comment": "Fine."}', content_type=form).status_code == 415
    assert client.post(address, "comment=Fine.", content_type=form).json()["decisions"][0]["comment"] == "Fine."


def test_every_refusal_has_the_same_shape(api):
    for route in ("nowhere/", "", "../v2/designs/", f"variants/{10**30}/", "variants/%00/", "variants/0/workbook/"):
        assert api.get(route, 404)["code"] == "not_found"
    api.post("nowhere/", 404)
    api.send("delete", "versions/1/", 405)
    api.send("options", "versions/", 405)
    api.post("designs/import/", 415, name="No file")
    for response, status in [
        (api.client.get(f"{ROOT}designs/", headers={"Accept": "text/csv"}), 406),
        (api.client.post(f"{ROOT}designs/import/", b"x", content_type="multipart/form-data; boundary="), 400),
        (api.client.get(f"{ROOT}designs/?" + "a&" * 100_001), 400),
    ]:
        assert (response.status_code, list(response.json())) == (status, ERROR_KEYS)


def test_a_missing_slash_keeps_the_method(api):
    response = api.client.post(f"{ROOT}reviews?format=json")
    assert (response.status_code, response["Location"]) == (308, f"{ROOT}reviews/?format=json")


def test_a_fault_of_the_server_has_the_shape_too(api, monkeypatch):
    monkeypatch.setattr(PlatformViewSet, "get_queryset", lambda self: 1 / 0)
    api.client.raise_request_exception = False
    assert api.get("platforms/", 500)["code"] == "server_error"


def test_the_limit_is_for_each_user_and_ends_with_its_minute(settings, api_of, viewer, designer):
    settings.RTM_API_REQUESTS_PER_MINUTE = 2
    for _ in range(2):
        api_of(viewer).get("designs/")
    refused = api_of(viewer).client.get(f"{ROOT}designs/")
    assert (refused.status_code, refused.json()["code"]) == (429, "throttled")
    assert 1 <= int(refused["Retry-After"]) <= 60
    api_of(designer).get("designs/")
    RequestCount.objects.update(since=F("since") - timedelta(minutes=1))
    api_of(viewer).get("designs/")


def test_the_limit_holds_over_connections_that_race(transactional_db, settings, api_as, viewer):
    settings.RTM_API_REQUESTS_PER_MINUTE = 5

    def call(client):
        try:
            return client.get(f"{ROOT}account/").status_code
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(call, [api_as(viewer) for _ in range(12)])) == [200] * 5 + [429] * 7


def test_report_files_have_a_limit_of_their_own(settings, api):
    settings.RTM_API_REPORTS_PER_MINUTE = 1
    api.file("reports/runs/?format=csv")
    assert "1 report files a minute" in api.get("reports/runs/?format=xlsx", 429)["detail"]
    api.get("reports/runs/")


def test_an_unknown_method_is_refused_as_such_whatever_its_parameters(api_as, admin):
    for method in ("QUERY", "BODY", "TRACE"):
        assert api_as(admin).generic(method, "/api/v1/reports/equipment/?design=1").status_code == 405


def test_an_unknown_encoding_is_refused_before_the_preview(api_as, admin):
    sent = {"file": SimpleUploadedFile("types.csv", b"code\nD5\n"), "encoding": "morse"}
    answer = api_as(admin).post("/api/v1/libraries/import/preview/", sent, format="multipart")
    assert (answer.status_code, answer.json()["faults"][0]["path"]) == (400, ["encoding"])
