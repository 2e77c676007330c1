from django.db import connection


def test_health_check_needs_no_login_and_no_known_host(client, db):
    response = client.get("/healthz", headers={"host": "10.1.2.3"})
    assert (response.status_code, response.json()) == (200, {"status": "ok"})


def test_an_outage_of_the_database_is_a_503_everywhere(transactional_db, monkeypatch, viewer, pages_as, api_as):
    browser, script = pages_as(viewer), api_as(viewer)
    browser.raise_request_exception = script.raise_request_exception = False
    connection.close()
    with monkeypatch.context() as patch:
        patch.setitem(connection.settings_dict, "NAME", "missing")
        health, page, answer = script.get("/healthz"), browser.get("/designs/"), script.get("/api/v1/designs/")
    assert [response.status_code for response in (health, page, answer)] == [503, 503, 503]
    assert "database does not answer" in page.text
    assert (answer.json()["code"], answer["Retry-After"]) == ("unavailable", "5")
    assert browser.get("/designs/").status_code == 200


def test_libraries_are_served_from_their_wheels(client):
    for path in [
        "plotly/plotly.min.js",
        "django_htmx/htmx-2.min.js",
        "drf_spectacular_sidecar/swagger-ui-dist/swagger-ui-bundle.js",
    ]:
        response = client.head(f"/static/{path}")
        assert response.status_code == 200
        assert "script-src 'self';" in response["Content-Security-Policy"]


def test_an_unknown_host_name_is_refused_with_advice(client):
    response = client.get("/", headers={"host": "other.example.com"})
    assert (response.status_code, "RTM_ALLOWED_HOSTS" in response.text) == (400, True)
