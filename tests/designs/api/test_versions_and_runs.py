from django.core.files.uploadedfile import SimpleUploadedFile

from designs.models import Run
from designs.variants.storing import store_variant
from tests.support.api import paths
from tests.support.machines import machine
from tests.support.repository import as_upload, two_covers


def test_a_draft_is_checked_saved_compared_and_restored(api, version):
    draft = api.get(f"versions/{version.pk}/draft/") | {"available_time": 400}
    assert api.post("versions/check/", base=version.pk, draft=draft)["problem"]["available_time"] == 400
    second = api.post("versions/", 201, base=version.pk, draft=draft, message="More time")
    assert len(api.rows(f"runs/?version={second['id']}&state=queued")) == 1
    assert api.post("versions/", 409, base=version.pk, draft=draft)["code"] == "stale"
    assert api.ids("versions/?latest=true") == api.ids("versions/?search=more") == [second["id"]]

    diff = api.get(f"versions/{second['id']}/diff/")
    assert diff["base"] == version.pk and "400 min" in str(diff["changes"])
    api.post(f"versions/{version.pk}/restore/", 409, base=version.pk)
    third = api.post(f"versions/{version.pk}/restore/", 201, base=second["id"])
    assert (third["number"], third["problem_hash"]) == (3, version.problem_hash)


def test_the_faults_of_a_draft_lead_into_the_request(api, version):
    draft = api.get(f"versions/{version.pk}/draft/")
    draft["parts"][1]["revision"] = 10**15
    assert paths(api.post("designs/", 400, name="New", draft=draft)) == [["draft", "parts", 1, "revision"]]
    assert paths(api.post("versions/", 400, base=10**15, draft=draft)) == [["base"]]


def test_designs_are_made_forked_renamed_and_archived(api, version):
    made = api.post("designs/", 201, name="New", draft=api.get(f"versions/{version.pk}/draft/"))
    fork = api.post(f"versions/{made['latest_version']}/fork/", 201, name="Fork")
    route = f"designs/{fork['design']}/"
    base = api.get(route)["updated_at"]
    assert api.patch(route, base=base, description="A trial")["name"] == "Fork"
    assert api.patch(route, 409, base=base, description="Too late")["code"] == "stale"
    assert api.post(f"designs/{fork['design']}/archive/")["archived_at"]
    assert api.ids(f"designs/?part={fork['parts'][0]['part']}&archived=false") == [made["id"], version.design_id]


def test_a_revised_part_is_taken_up(api, version):
    used = api.get(f"versions/{version.pk}/")["parts"][0]
    content = api.get(f"revisions/{used['revision']}/")["content"] | {"name": "Cover"}
    latest = api.patch(f"parts/{used['part']}/", base=used["revision"], content=content)["latest_revision"]
    assert api.get(f"versions/{version.pk}/")["parts"][0] == used | {"latest_revision": latest}
    assert api.post(f"versions/{version.pk}/update-parts/", 201)["parts"][0]["revision"] == latest


def test_a_workbook_is_previewed_and_imported(api, version):
    workbook = api.file(f"versions/{version.pk}/workbook/")
    preview = api.upload("designs/import/preview/", file=SimpleUploadedFile("a.xlsx", workbook))
    assert [item["state"] for item in preview["items"]] == ["unchanged", "unchanged"]
    api.upload("designs/import/", 409, file=as_upload(two_covers()), fingerprint="another")
    api.upload("designs/import/", 201, file=SimpleUploadedFile("a.xlsx", workbook), fingerprint=preview["fingerprint"])
    api.upload("designs/import/", 201, file=SimpleUploadedFile("a.xlsx", api.file("designs/template/")))


def test_a_run_starts_with_chosen_settings_and_is_retried(api, version):
    run = api.post("runs/", 201, version=version.pk, method="recombination", seed=7, time_limit=2, population_size=4)
    assert (run["method"], run["seed"], run["time_limit"], run["settings"]["population_size"]) == (
        "recombination",
        7,
        2,
        4,
    )
    assert api.post("runs/", 201, version=version.pk, effort="quick")["time_limit"] == 15
    assert paths(api.post("runs/", 400, version=version.pk, method="guess", seed="7")) == [["method"], ["seed"]]
    assert paths(api.post("runs/", 400, version=version.pk, time_limit=5e-324)) == [["time_limit"]]
    api.post(f"runs/{run['id']}/retry/", 409)
    api.post(f"runs/{run['id']}/cancel/")
    assert api.post(f"runs/{run['id']}/retry/", 201)["retry_of"] == run["id"]


def test_a_remedy_becomes_the_next_version(api, version):
    remedy = {"text": "feasible with 3 positions", "path": ["machine", "positions"], "value": 3, "cost": 12}
    Run.objects.update(explanation={"summary": "No machine.", "remedies": [remedy]})
    route = f"runs/{version.runs.get().pk}/apply-remedy/"
    api.post(route, 400, remedy=1)
    assert api.get(f"versions/{api.post(route, 201, remedy=0)['id']}/problem/")["machine"]["positions"] == 3


def test_a_variant_is_explained(api, variant):
    analysis = api.get(f"variants/{variant.pk}/analysis/")
    assert [item["cost"] for item in analysis["equipment"]] == [3, 11]
    assert (analysis["bottleneck"]["position"], analysis["faults"]) == (2, [])
    assert {"part": "B", "feed": 60, "stroke": 48}.items() <= next(
        cut for cut in analysis["cuts"] if "B-deep" in cut["operations"]
    ).items()
    assert b"<svg" in api.file(f"variants/{variant.pk}/drawing/")
    assert api.file(f"variants/{variant.pk}/workbook/").startswith(b"PK")


def test_changes_are_tried_kept_compared_and_pinned(api, api_of, viewer, roomy_version):
    variant = store_variant(None, roomy_version, machine(12))
    route, move = f"variants/{variant.pk}/", {"operation": "A-tap", "position": 2, "module": 2}
    too_early = {"operation": "A-tap", "position": 1, "module": 1}
    assert api_of(viewer).post(f"{route}try/", changes=[too_early])["result"]["faults"]
    api.post(f"{route}keep/", 400, changes=[too_early])
    assert paths(api.post(f"{route}try/", 400, changes=[move, {"part": "A"}])) == [["changes", 1]]

    kept = api.post(f"{route}keep/", 201, changes=[move], label="One turret")
    comparison = api.get(f"variants/compare/?variants={variant.pk},{kept['id']}")
    assert comparison["variants"][1]["cost_change"] == kept["cost"] - 12 > 0
    [moved] = comparison["moved"]
    assert (moved["operation"], [place["position"] for place in moved["places"]]) == ("A-tap", [3, 2])
    assert api.ids("variants/?max_cost=12") == [variant.pk]
    pinned = api.post(f"{route}pin/", 201, changes=[move])
    assert api.get(f"versions/{pinned['id']}/problem/")["pins"]["operations"][0]["position"] == 2
