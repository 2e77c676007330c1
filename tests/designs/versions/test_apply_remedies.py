"""Remedies as the solver gives them, applied to designs made from the catalogue."""

import pytest

import solver
from designs.catalogue.parts.saving import content_of, create_part
from designs.models import Run, Version
from designs.versions.building import draft_of
from designs.versions.editing import create_from_draft
from designs.versions.remedies import apply_remedy
from tests.solver.support import search_only, solve
from tests.support.api import Api
from tests.support.drafts import Editor, draft_for, make_part, part_content
from tests.support.repository import two_covers

ONE_SHIFT = {"days": 1, "shifts_per_day": 1, "hours_per_shift": 3}


def explained(version):
    """Its run, and the number of each kind of remedy."""
    explanation = solve(version.problem).explanation
    Run.objects.filter(version=version).update(state="finished", status="infeasible", explanation=explanation.to_json())
    return version.runs.get(), {remedy.kind: number for number, remedy in explanation.numbered_remedies()}


def has_machine(version):
    return search_only(solver.parse_problem(version.problem)).design is not None


def saves_unchanged(client, version):
    editor = Editor(client, f"/designs/{version.design_id}/edit/")
    assert "Set by hand" not in editor.response.text
    editor.press("save")
    return Version.objects.get(design=version.design, number=version.number + 1).problem_hash == version.problem_hash


@pytest.fixture
def slow(designer):
    content = part_content("10")
    content["operations"][0] |= {"feed": [1, 5], "power": 0.5}
    parts = create_part(designer, "L", content), make_part(designer, "R", "10")
    machine = two_covers()["machine"] | {"positions": 3}
    return create_from_draft(designer, "Pair", draft_for(*parts, shifts=ONE_SHIFT, machine=machine))


def test_a_higher_feed_revises_the_part_with_its_power(api_as, designer, slow):
    run, numbers = explained(slow)
    Api(api_as(designer)).post(f"runs/{run.pk}/apply-remedy/", 400, remedy=numbers["feed"], more_shifts=True)
    second = Version.objects.get(
        pk=Api(api_as(designer)).post(f"runs/{run.pk}/apply-remedy/", 201, remedy=numbers["feed"])["id"]
    )
    [operation] = content_of(second.parts.get(id_in_problem="L").revision)["operations"]
    assert operation["feed"][1] > 5
    assert operation["power"] / operation["feed"][1] == pytest.approx(0.1, rel=1e-3)
    assert has_machine(second)


def test_a_split_stroke_becomes_two_operations_of_the_part(pages_as, designer, slow):
    run, numbers = explained(slow)
    second = apply_remedy(designer, run, numbers["split"])
    content = content_of(second.parts.get(id_in_problem="L").revision)
    assert [(operation["id"], operation["stroke"]) for operation in content["operations"]] == [("10", 5), ("10.1", 5)]
    assert content["precedence"] == [{"before": "10.1", "after": "10"}]
    assert has_machine(second) and saves_unchanged(pages_as(designer), second)


def test_the_page_leads_with_the_cause_and_offers_another_shift(pages_as, designer, slow):
    run, numbers = explained(slow)
    client = pages_as(designer)
    page = client.get(slow.get_absolute_url()).text
    told = ["L/10 alone takes", "a higher feed", "Revise part L", "split over 2", "2 shifts a day instead of 1"]
    places = [page.index(text) for text in [*told, "more time", "Where the time goes", "What cannot all be met"]]
    assert places == sorted(places)
    assert client.post(f"/runs/{run.pk}/remedies/{numbers['time']}/", {"more_shifts": "yes"}).status_code == 302
    second = Version.objects.get(number=2)
    assert (draft_of(second).shifts.shifts_per_day, second.problem["available_time"]) == (2, 360)
    assert has_machine(second) and saves_unchanged(client, second)


def test_separate_batches_follow_their_quantities(pages_as, designer):
    parts = make_part(designer, "L", "1"), make_part(designer, "R", "1")
    machine = two_covers()["machine"] | {"positions": 2, "max_turret_modules": 1, "fixed_tooling": True}
    parts += (create_part(designer, "S", part_content("1") | {"orientations": [{"id": "up", "vertical": "top"}]}),)
    pins = {"orientations": [{"part": part, "orientation": "up"} for part in "LR"]}
    batches = [{"id": "week", "quantities": {"L": 101, "R": 3, "S": 50}}, {"id": "spares", "quantities": {"S": 9}}]
    first = create_from_draft(designer, "Three", draft_for(*parts, machine=machine, pins=pins, batches=batches))
    run, numbers = explained(first)
    second = apply_remedy(designer, run, numbers["batches"])
    assert {batch.id: (batch.quantities, batch.sequence, batch.repeats) for batch in draft_of(second).batches} == {
        "week: L": ({"L": 101}, None, None),
        "week: R": ({"R": 3}, None, None),
        "week: S": ({"S": 50}, None, None),
        "spares": ({"S": 9}, None, None),
    }
    assert has_machine(second) and saves_unchanged(pages_as(designer), second)


def test_a_long_conflict_is_folded_and_a_short_search_is_owned_up_to(pages_as, designer, version):
    conflict = [{"text": "a reason", "path": ["precedence", 0]}]
    for count, keys, is_open in ((2, {}, True), (9, {}, False), (2, {"conflict_cut_short": True}, False)):
        explanation = {"summary": "No.", "conflict": conflict * count, "remedies_cut_short": not is_open} | keys
        Run.objects.update(state="finished", status="infeasible", explanation=explanation)
        page = pages_as(designer).get(version.get_absolute_url()).text.partition('id="explanation"')[2]
        assert (page.partition("<details")[2].startswith(" open"), "was cut short" in page) == (is_open, not is_open)
