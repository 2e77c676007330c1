"""Trying a part on the approved machines."""

import pytest

from designs.catalogue.parts.content import contents_of_revisions
from designs.catalogue.parts.saving import create_part
from designs.common.errors import Invalid
from designs.models import FitCheck, Run, Variant, Version
from designs.reviews import deciding
from designs.runs.fit_checks import ranked_fits, start_fit_check
from designs.variants.storing import store_variant
from designs.versions.parts import revisions_of
from tests.support.api import Api
from tests.support.drafts import revise
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design
from tests.support.retrofits import built_covers, search, side_part, solved


@pytest.fixture
def approved(designer, approver):
    def approve(name, cost=14, available_time=1000):
        variant = built_covers(designer, cost, available_time, name=name)
        deciding.approve(approver, deciding.submit(designer, variant))
        return variant

    return approve


def answers(fit_check):
    for tried in fit_check.machines.all():
        search(tried.run)
    return ranked_fits(fit_check.machines.all())


def test_machines_are_listed_by_what_must_be_bought(designer, approved, pages_as):
    full, turret, heads = approved("Full", available_time=261), approved("Turret"), approved("Heads", 12)
    part, client = side_part(designer, steps=4), pages_as(designer)
    before = [model.objects.count() for model in (Version, Variant, Run)]
    page = client.post(
        f"/parts/{part.pk}/machines/", {"quantity": "40", "variants": [heads.pk, full.pk, turret.pk]}
    ).url
    assert "No worker is alive" in client.get(page).text
    fits = answers(FitCheck.objects.get())
    # Beside the full turret, a head costs 3. In place of a head, a turret of two costs 5 + 2 × 2.
    assert [(fit.machine.built, fit.machine.run.best_cost) for fit in fits] == [(turret, 3), (heads, 9), (full, None)]
    assert fits[2].proof.startswith("It is proved that no retrofit")
    assert [model.objects.count() for model in (Version, Variant, Run)] == before
    assert "Horizontal turret with 2 modules, at position" in client.get(page).text

    client.post(f"{page}fork/", {"variant": turret.pk})
    fork = Version.objects.latest("id")
    assert (fork.design.name, fork.parent, solved(fork).cost) == ("Turret with C", turret.version, 3)


def test_a_part_instead_of_the_present_ones_through_the_api(designer, approved, api_as):
    built, api = approved("Full", available_time=261), Api(api_as(designer))
    asked = {"revision": side_part(designer).latest_revision_id, "quantity": 40, "variants": [built.pk], "alone": True}
    started = api.post("fit-checks/", 201, **asked)
    assert (started["machines"][0]["state"], started["machines"][0]["retrofit"]) == ("queued", None)
    answers(FitCheck.objects.get())
    [told] = api.get(f"fit-checks/{started['id']}/")["machines"]
    assert (told["cost"], told["retrofit"]["fits"], len(told["retrofit"]["unused"])) == (0, True, 2)


def test_a_new_revision_takes_the_place_of_the_old(designer, approved):
    built = approved("Turret")
    used = revisions_of(built.version)["B"]
    revise(designer, used.part, contents_of_revisions([used])[0] | {"name": "Revised"})
    [fit] = answers(start_fit_check(designer, used.part.revisions.latest("number"), 10, [built.pk]))
    assert [part.id for part in fit.machine.run.load_problem().parts] == ["A", "B"]
    assert (fit.retrofit().headline, fit.retrofit().moved) == ("Fits as it is", [])


def test_bad_questions_start_nothing(designer, approved):
    built, other, revision = approved("Turret"), built_covers(designer), side_part(designer).latest_revision
    for quantity, ids, words in [
        (0, [built.pk], "from 1 to"),
        (1, [], "Choose 1 to"),
        (1, [built.pk, other.pk], "not the approved"),
    ]:
        with pytest.raises(Invalid, match=words):
            start_fit_check(designer, revision, quantity, ids)
    assert not FitCheck.objects.exists()


def test_a_new_part_goes_to_the_tools_that_are_there(designer, approver):
    problem = roomy_covers() | {"rules": []}
    for number, operation in enumerate(each for part in problem["parts"] for each in part["operations"]):
        operation.update(tool=f"Tool {number}", at=[0, 0])
    version = import_design(designer, problem).latest_version
    built = store_variant(None, version, machine(14), run=version.runs.get())
    deciding.approve(approver, deciding.submit(designer, built))
    [content] = contents_of_revisions([revisions_of(version)["A"]])
    # Alone, each could go into any of the turret's three modules.
    for id_ in ("A-drill", "A-chamfer", "A-tap"):
        only = [each for each in content["operations"] if each["id"] == id_]
        part = create_part(designer, f"Only {id_}", content | {"operations": only, "precedence": [], "rules": []})
        [fit] = answers(start_fit_check(designer, part.latest_revision, 10, [built.pk]))
        assert fit.retrofit().headline == "Fits as it is", id_
