from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.api import DRILL, PLATFORM, paths

CONTENT = {
    "sides": ["top"],
    "orientations": [{"id": "up", "vertical": "top"}],
    "operations": [{"id": "10", "side": "top", "stroke": 20, "feed": [50, 100]}],
}
TABLE = "part;operation;side;Hub;feed min;feed max\nLid;10;top;{};50;100\n"


def table(stroke):
    return SimpleUploadedFile("lids.csv", TABLE.format(stroke).encode())


def test_a_platform_is_changed_only_from_its_latest_edition(api):
    route = f"platforms/{api.post('platforms/', 201, name='Small', **PLATFORM)['id']}/"
    changed = api.patch(route, base=1, positions=6)
    assert (changed["edition"], changed["positions"], changed["turret_cost"]) == (2, 6, 5)
    assert api.patch(route, 409, base=1, positions=8)["code"] == "stale"
    assert api.post(f"{route}archive/")["archived_at"]
    assert (api.ids("platforms/?archived=true"), api.ids("platforms/?archived=false")) == ([changed["id"]], [])
    assert api.patch(route, 409, base=2, positions=8)["code"] == "conflict"
    assert api.post(f"{route}unarchive/")["archived_at"] is None


def test_a_part_is_revised_compared_and_copied(api):
    part = api.post("parts/", 201, code="Lid", content=CONTENT)
    route, first = f"parts/{part['id']}/", part["latest_revision"]
    part["content"]["operations"][0]["stroke"] = 25
    revised = api.patch(route, base=first, content=part["content"], message="Deeper")
    assert revised["revision_number"] == 2
    assert api.patch(route, 409, base=first, code="Cap")["code"] == "stale"
    assert api.patch(route, base=revised["latest_revision"], code="Cap")["content"] == part["content"]

    [change] = api.get(f"revisions/{revised['latest_revision']}/diff/")["changes"]
    assert change["details"] == [{"label": "Stroke", "before": "20 mm", "after": "25 mm"}]
    assert api.ids(f"revisions/?part={part['id']}") == [revised["latest_revision"], first]
    copy = api.post(f"revisions/{first}/copy/", 201, code="Old lid")
    assert api.get(f"revisions/{copy['latest_revision']}/diff/?base={first}")["changes"] == []
    assert api.ids("parts/?search=LID+old") == [copy["id"]]


def test_the_faults_of_a_part_lead_into_the_request(api):
    faulty = CONTENT | {"operations": [{"id": "10", "side": "tpo", "stroke": -1, "feed": [50, 100]}]}
    found = paths(api.post("parts/", 400, code="Lid", content=faulty))
    assert found == [["content", "operations", 0, "stroke"], ["content", "operations", 0, "side"]]
    assert paths(api.post("parts/", 400, code="Lid", content=CONTENT, types={"10": 99})) == [["types", "10"]]


def test_a_part_is_built_from_a_library_and_follows_it(api):
    library = api.post(
        "libraries/", 201, name="Drills", types=[DRILL], routes=[{"name": "Hole", "steps": [{"type": "D6"}]}]
    )
    route = f"libraries/{library['id']}/"
    added = api.post(f"{route}operations/", route="Hole", side="top", count=2)
    types = added.pop("types")
    part = api.post("parts/", 201, code="Lid", content=CONTENT | added, types=types)
    assert list(part["types"]) == ["10", "20"]

    assert api.patch(route, base=1, types=[library["types"][0] | {"feed_max": 150}])["routes"] == library["routes"]
    assert api.ids(f"parts/?out_of_date=true&library={library['id']}") == [part["id"]]
    plan = api.get(f"parts/{part['id']}/library-update/")
    updated = api.post(
        f"parts/{part['id']}/library-update/", base=part["latest_revision"], fingerprint=plan["fingerprint"]
    )
    assert (len(plan["changes"]), updated["content"]["operations"][0]["feed"]) == (2, [60, 150])
    assert api.ids("parts/?out_of_date=true") == []


def test_an_import_applies_only_what_its_preview_showed(api):
    options = {"columns": "Hub=stroke"}
    assert api.upload("parts/import/preview/", file=table("deep"), **options)["faults"]
    preview = api.upload("parts/import/preview/", file=table("12,5"), **options)
    assert ([item["state"] for item in preview["items"]], api.rows("parts/")) == (["new"], [])
    assert (
        api.upload("parts/import/", 409, file=table(13), fingerprint=preview["fingerprint"], **options)["code"]
        == "stale"
    )
    api.upload("parts/import/", file=table("12,5"), fingerprint=preview["fingerprint"], **options)
    [part] = api.ids("parts/")
    assert api.get(f"parts/{part}/")["content"]["operations"][0]["stroke"] == 12.5

    for route in (f"parts/{part}/export/?format=csv", "parts/export/?search=lid"):
        again = api.upload("parts/import/preview/", file=SimpleUploadedFile("export", api.file(route)))
        assert [item["state"] for item in again["items"]] == ["unchanged"]


def test_a_library_goes_out_and_comes_back(api):
    starter = api.post("libraries/starter/")
    workbook = api.file(f"libraries/{starter['id']}/export/")
    preview = api.upload(
        "libraries/import/preview/", file=SimpleUploadedFile("a.xlsx", workbook), library=starter["id"]
    )
    assert {item["state"] for item in preview["items"]} == {"unchanged"}
    copy = api.upload("libraries/import/", file=SimpleUploadedFile("a.xlsx", workbook), name="Ours")
    assert (copy["name"], copy["routes"]) == ("Ours", starter["routes"])
    assert api.post("platforms/starter/")["id"] in api.ids("platforms/")
