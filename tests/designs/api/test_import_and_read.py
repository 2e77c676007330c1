import pytest

from tests.support.repository import as_upload, import_design, save_again, store_worked_solution, two_covers


def ids(page):
    return [row["id"] for row in page["results"]]


def test_import_then_read_the_problem_and_cancel_the_run(api_as, designer, viewer):
    api = api_as(designer)
    response = api.post("/api/v1/designs/import/", {"file": as_upload(two_covers()), "name": "Covers"})
    design = response.json()
    assert (response.status_code, design["name"], design["warnings"]) == (201, "Covers", [])
    assert api.get(f"/api/v1/versions/{design['latest_version']}/problem/").json() == two_covers()

    (run,) = api.get(f"/api/v1/runs/?design={design['id']}").json()["results"]
    assert (run["version"], run["state"], run["stages"]) == (design["latest_version"], "queued", [])
    assert api_as(viewer).post(f"/api/v1/runs/{run['id']}/cancel/").status_code == 403
    assert api.post(f"/api/v1/runs/{run['id']}/cancel/").json()["state"] == "cancelled"


def test_a_faulty_file_lists_every_fault_with_its_place(api_as, designer):
    problem = two_covers()
    problem["parts"][0]["operations"][0]["feed"] = [100, 60]
    problem["precedence"][0]["after"] = "A-chamfre"
    response = api_as(designer).post("/api/v1/designs/import/", {"file": as_upload(problem)})
    feed, precedence = response.json()["faults"]
    assert (response.status_code, response.json()["code"]) == (400, "invalid")
    assert "A-drill" in feed["place"]
    assert "A-chamfre" in precedence["message"]


def test_variants_come_newest_version_first_and_what_ifs_only_on_request(api_as, designer, variant):
    what_if = store_worked_solution(save_again(designer, variant.version, available_time=200), what_if=True)
    newer = store_worked_solution(save_again(designer, what_if.version, available_time=400))
    store_worked_solution(import_design(designer).latest_version)
    api, route = api_as(designer), f"/api/v1/variants/?design={variant.design_id}"
    first = api.get(f"{route}&page_size=1").json()
    assert ids(first) + ids(api.get(first["next"]).json()) == ids(api.get(route).json()) == [newer.pk, variant.pk]
    assert ids(api.get(f"{route}&what_if=true").json()) == [what_if.pk]
    assert api.get(f"{route}&what_if=perhaps").status_code == 400
    assert api.get(f"/api/v1/variants/{what_if.pk}/solution/").json()["what_if"] is True
    assert api.get(f"/api/v1/variants/{variant.pk}/solution/").json()["total_time"] == pytest.approx(245.2)
