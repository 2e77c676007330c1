import pytest

from designs.catalogue.parts.saving import content_of
from designs.common.errors import Conflict, Invalid, Stale
from designs.models import Design, Part, Run, Version
from designs.variants.storing import store_variant
from designs.versions.diff import diff_problems, parts_made
from designs.versions.editing import create_from_draft, newer_revisions, restore_version, save_with_pins
from designs.versions.remedies import apply_remedy
from designs.versions.saving import rename_design
from solver import Pins
from tests.support.drafts import Editor, draft_for, make_part, part_content, revise
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design, save_again, two_covers


def latest(design):
    return design.versions.latest("number")


def longer_bore(designer):
    part = Part.objects.get(code="A")
    content = content_of(part.latest_revision)
    content["operations"][3]["stroke"] += 5
    return revise(designer, part, content)


def test_the_diff_speaks_of_the_domain_and_ignores_order():
    old, new = two_covers(), two_covers()
    new["parts"].reverse()
    new["rules"][0]["operations"].reverse()
    assert diff_problems(old, new | {"name": "Other"}) == []
    new["machine"]["costs"]["turret"] = 5.000001
    new["batches"][0]["sequence"] = ["A", "A", "B"]
    new["parts"][1]["operations"][0]["stroke"] = 31
    new["pins"] = {"equipment": [{"position": 1, "direction": "vertical", "modules": 2}]}
    del new["rules"][1:]
    found = [
        (change.section, change.kind, change.subject, [detail.after for detail in change.details])
        for change in diff_problems(old, new)
    ]
    assert found == [
        ("Machine", "changed", "Prices", ["5.000001"]),
        ("Output", "changed", "Batch week", ["A: 200, B: 100", "2 × A, B"]),
        ("Rules across parts", "removed", "Same position: A-bore, B-deep", []),
        ("Pins", "added", "Position 1, vertical", ["turret of 2 modules"]),
        ("Part B: rules", "removed", "Same module: B-deep, B-wide", []),
        ("Part A: operations", "changed", "A-drill", ["31 mm"]),
    ]


def test_history_and_diff_show_the_change_in_best_cost(pages_as, designer, viewer, django_assert_max_num_queries):
    first = import_design(designer, roomy_covers()).latest_version
    third = save_again(designer, second := save_again(designer, first, "<u>Roomier", available_time=1200))
    store_variant(None, first, machine(14))
    store_variant(None, second, machine(12))
    client = pages_as(viewer)
    with django_assert_max_num_queries(6):
        history = client.get(f"/designs/{first.design_id}/history/")
    assert [row["cost_change"] for row in history.context["rows"]] == [None, -2, None]
    backwards = client.get(f"/versions/{third.pk}/diff/?from={second.pk}&to={first.pk}").text
    assert "+2" in backwards
    assert "<del>1200 min</del> <ins>1000 min</ins>" in backwards
    assert "<u>" not in history.text + backwards
    assert "same problem" in client.get(f"/versions/{third.pk}/diff/").text
    assert client.get(f"/versions/{third.pk}/diff/?from=x").status_code == 404


def test_restoring_adds_a_version(pages_as, designer, version):
    second = save_again(designer, version, available_time=1)
    client = pages_as(designer)
    assert "earlier version" in client.get(version.get_absolute_url()).text
    answers = [client.post(f"/versions/{version.pk}/restore/", {"base": second.pk}).status_code for _ in range(2)]
    third = latest(version.design)
    assert (answers, third.number, third.parent, third.problem_hash) == ([302, 409], 3, second, version.problem_hash)
    with pytest.raises(Invalid, match="same design"):
        restore_version(designer, import_design(designer).latest_version, base=third)


def test_a_fork_is_a_new_design_that_knows_its_parent(pages_as, designer, version):
    save_again(designer, version, available_time=1)
    pages_as(designer).post(f"/versions/{version.pk}/fork/", {"name": "Other way"})
    fork = Design.objects.get(name="Other way").latest_version
    assert (fork.number, fork.parent, fork.problem_hash) == (1, version, version.problem_hash)
    assert "Two covers, version 1" in pages_as(designer).get(f"/versions/{fork.pk}/diff/").text


def test_a_rename_replaces_no_one_elses_unseen(pages_as, designer, other_designer, design):
    client, address = pages_as(designer), f"/designs/{design.pk}/rename/"
    mine = {"name": "Lids", "base": client.get(address).context["form"]["base"].value()}
    rename_design(other_designer, design, "Caps", "For the new line")
    refusal = client.post(address, mine)
    assert (refusal.status_code, "For the new line" in refusal.text, "Lids" in refusal.text) == (409, True, True)
    assert client.post(address, mine | {"base": refusal.context["form"]["base"].value()}).status_code == 302
    assert Design.objects.get().name == "Lids"


def test_rename_archive_and_bring_back(pages_as, designer, design):
    client = pages_as(designer)
    client.post(f"/designs/{design.pk}/rename/", {"name": "Lids"})
    client.post(f"/designs/{design.pk}/archive/")
    assert ("Lids" in client.get("/designs/").text, "Lids" in client.get("/designs/?archived").text) == (False, True)
    assert client.get(f"/designs/{design.pk}/edit/").status_code == 409
    client.post(f"/designs/{design.pk}/archive/", {"archived": "no"})
    assert "Lids" in client.get("/designs/").text
    actions = design.events.order_by("id").values_list("action", flat=True)
    assert list(actions)[-3:] == ["design.renamed", "design.archived", "design.unarchived"]


def test_the_update_takes_the_revision_that_the_notice_showed(pages_as, designer, version):
    client, shown = pages_as(designer), longer_bore(designer)
    assert "1 part has a newer revision" in client.get(version.design.get_absolute_url()).text
    assert "<ins>45 mm</ins>" in client.get(f"/versions/{version.pk}/updates/?revision={shown.pk}").text
    unseen = longer_bore(designer)
    client.post(f"/designs/{version.design_id}/update/", {"base": version.pk, "revision": shown.pk})
    second = latest(version.design)
    assert (second.message, newer_revisions(second)) == ("Updated A to revision 2", {"A": (shown, unseen)})
    assert [change.subject for change in diff_problems(version.problem, second.problem)] == ["A-bore"]


def test_an_update_that_breaks_a_rule_opens_the_editor_there(pages_as, designer, version):
    revision = revise(designer, Part.objects.get(code="A"), part_content("A-drill"))
    editor = Editor(pages_as(designer), f"/designs/{version.design_id}/edit/")
    editor.show(
        editor.client.post(f"/designs/{version.design_id}/update/", {"base": version.pk, "revision": revision.pk})
    )
    assert list(editor.faults) == ["rules-1-operations-0"]
    editor.press("remove:rules-1")
    editor.press("save")
    assert newer_revisions(Version.objects.get(number=2)) == {}


def test_added_pins_replace_those_of_the_same_subject(designer, version):
    def pins(**positions):
        return Pins(operations=[{"operation": f"A-{name}", "position": at} for name, at in positions.items()])

    second = save_with_pins(designer, version, pins(drill=1, tap=2))
    third = save_with_pins(designer, second, pins(drill=2))
    assert third.load_problem().pins == pins(drill=2, tap=2)
    with pytest.raises(Stale):
        save_with_pins(designer, second, pins(bore=1))
    with pytest.raises(Invalid, match="unknown operation"):
        save_with_pins(designer, third, pins(polish=1))


def explained(version, *remedies, conflict=()):
    explanation = {
        "summary": "Proved.",
        "conflict": [{"text": "a reason", "path": path} for path in conflict],
        "remedies": [{"text": "a remedy", "path": path, "value": value, "cost": 9} for path, value in remedies],
    }
    Run.objects.filter(version=version).update(state="finished", status="infeasible", explanation=explanation)
    return version.runs.get()


def test_reasons_lead_to_their_fields(pages_as, designer, viewer, version):
    paths = [["machine", "positions"], ["rules", 2], ["batches", 0], ["available_time"], ["precedence", 0], []]
    explained(version, (["available_time"], 400), conflict=paths)
    page = pages_as(designer).get(version.get_absolute_url()).text
    editor = pages_as(designer).get(f"/designs/{version.design_id}/edit/").text
    for field in ("machine-positions", "rules-1", "batches-0", "available_time"):
        assert f'#{field}"' in page
        assert f'id="{field}"' in editor
    assert ("Edit part A" in page, "Apply and solve" in page) == (True, True)
    page = pages_as(viewer).get(version.get_absolute_url()).text
    assert ("Show part A" in page, "/edit/" in page, "Apply and solve" in page) == (True, False, False)


def test_a_remedy_changes_its_one_value_and_no_derived_one(pages_as, designer):
    first = create_from_draft(designer, "Pair", draft_for(make_part(designer, "L", "1"), make_part(designer, "R", "1")))
    run = explained(first, (["machine", "positions"], 3))
    client = pages_as(designer)
    assert [client.post(f"/runs/{run.pk}/remedies/{index}/").status_code for index in (1, 0, 0)] == [400, 302, 409]
    second = latest(first.design)
    assert second.problem == first.problem | {"machine": first.problem["machine"] | {"positions": 3}}
    Editor(client, f"/designs/{first.design_id}/edit/").press("save")
    assert Version.objects.get(number=3).problem_hash == second.problem_hash


def test_a_remedy_within_a_part_revises_the_part(designer):
    parts = make_part(designer, "L", "10", "20", "30"), make_part(designer, "R", "10")
    first = create_from_draft(designer, "Pair", draft_for(*parts))
    behind = explained(create_from_draft(designer, "Other", draft_for(*parts)), (["precedence", 0], None))
    second = apply_remedy(designer, explained(first, (["precedence", 0], None)), 0)
    assert second.problem["precedence"] == [{"before": "L/10", "after": "30"}]
    assert content_of(second.parts.first().revision)["precedence"] == [{"before": "10", "after": "30"}]
    with pytest.raises(Conflict, match="revised since"):
        apply_remedy(designer, behind, 0)


def test_after_a_remedy_the_time_still_follows_the_shifts(pages_as, designer):
    first = create_from_draft(designer, "One", draft_for(make_part(designer, "L", "1")))
    second = apply_remedy(designer, explained(first, (["available_time"], 5000)), 0)
    assert (second.problem["available_time"], second.message[-20:]) == (5002.08, "as 6.13 working days")
    Editor(pages_as(designer), f"/designs/{first.design_id}/edit/").press("save", shifts__shifts_per_day="3")
    assert latest(first.design).problem["available_time"] == 7503.12


def test_after_a_remedy_the_sequence_still_follows_the_quantities(pages_as, designer):
    first = create_from_draft(designer, "Pair", draft_for(make_part(designer, "L", "1"), make_part(designer, "R", "1")))
    apply_remedy(designer, explained(first, (["machine", "positions"], 3)), 0)
    editor = Editor(pages_as(designer), f"/designs/{first.design_id}/edit/")
    assert (editor.fields["batches-0-sequence"], "Set by hand" in editor.response.text) == ("L, R, empty", False)
    editor.press("save", batches__0__quantities__0="300")
    third = latest(first.design)
    assert parts_made(third.problem["batches"][0]) == {"L": 300, "R": 100}
    assert "kept_sequences" not in third.planning
