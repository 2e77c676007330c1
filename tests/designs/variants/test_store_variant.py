import pytest
from django.db import IntegrityError, transaction

from designs.common.errors import Invalid, NotAllowed
from designs.models import AuditEvent, Variant
from designs.runs.starting import start_run
from designs.variants.storing import store_variant
from solver import check_solution
from tests.support.machines import claim_next, finish, machine, report, roomy_covers, solution
from tests.support.repository import import_design, save_again


@pytest.fixture
def version(designer):
    return import_design(designer, roomy_covers()).latest_version


def costs(variants):
    return [variant.cost for variant in variants]


def test_a_design_kept_by_hand_gets_the_checkers_figures(designer, version):
    variant = store_variant(designer, version, machine(14, vertical_at=2))
    assert (variant.number, variant.origin, variant.cost, variant.status) == (1, "manual", 14, "feasible")
    assert variant.total_time == pytest.approx(302 * 0.2 + 100 * 0.95 + 100 * 0.9)
    assert (variant.position_count, variant.turret_count, variant.spindle_head_count) == (1, 1, 1)
    assert check_solution(version.load_problem(), variant.as_solution()).valid
    assert AuditEvent.objects.filter(action="variant.kept", actor=designer).exists()


def test_a_design_that_breaks_a_rule_is_refused(designer, version):
    with pytest.raises(Invalid, match="orientation"):
        store_variant(designer, version, machine(14).replace(orientations={"A": "top-up"}))
    assert not Variant.objects.exists()


def test_a_viewer_cannot_keep_one(viewer, version):
    with pytest.raises(NotAllowed):
        store_variant(viewer, version, machine(14))


def test_the_same_design_in_another_order_is_the_same_variant(designer, version):
    design = machine(14)
    first = store_variant(None, version, design)
    assert store_variant(designer, version, design.replace(assignments=design.assignments[::-1])) == first
    assert Variant.objects.count() == 1


@pytest.mark.parametrize("change", [{"cost": 1}, {"layout": {}}, {"what_if": True}, {"status": "optimal"}, None])
def test_the_database_refuses_changes_and_false_claims(version, change):
    store_variant(None, version, machine(14))
    with pytest.raises(IntegrityError), transaction.atomic():
        Variant.objects.update(**change) if change else Variant.objects.all().delete()


def test_a_later_proof_reaches_every_variant_and_only_the_cheapest_is_optimal(designer, version):
    dear, cheap = (store_variant(designer, version, machine(cost)) for cost in (20, 12))
    finish(version.runs.get(), 12, lower_bound=12)
    finish(start_run(designer, version, method="heuristic"), 14, lower_bound=3)
    later = store_variant(designer, version, machine(12, vertical_at=2))
    proofs = [Variant.objects.get(pk=variant.pk).as_solution() for variant in (dear, cheap, later)]
    assert [(proof.status, proof.lower_bound) for proof in proofs] == [("feasible", 12), *[("optimal", 12)] * 2]


def test_a_bound_that_a_checked_design_refutes_proves_nothing(designer, version):
    finish(version.runs.get(), 14, lower_bound=14)
    store_variant(designer, version, machine(12))
    assert set(version.variants.values_list("status", "lower_bound")) == {("feasible", None)}
    assert version.runs.values_list("status", "lower_bound").get() == ("feasible", None)


def test_a_what_if_has_its_own_time_and_no_proof(designer):
    version = import_design(designer, roomy_covers(available_time=270)).latest_version
    with pytest.raises(Invalid, match="output"):
        store_variant(None, version, machine(20))
    store_variant(None, version, machine(20), what_if_time=500)
    finish(version.runs.get(), 12, lower_bound=12)
    what_if = version.variants.get(what_if=True).as_solution()
    assert (what_if.what_if, what_if.available_time, what_if.status, what_if.lower_bound) == (
        True,
        500,
        "feasible",
        None,
    )
    assert not store_variant(None, version, machine(14), what_if_time=500).what_if  # It meets the output.


def test_designs_passed_on_the_way_are_kept_but_not_prominent(version):
    stage = claim_next(version.runs.get())
    for cost in (20, 14, 12):
        report(stage, cost)
    assert costs(version.variants.all()) == [12, 14, 20]
    assert costs(version.variants.prominent()) == [12]


def test_alternatives_stay_prominent_until_a_cheaper_design_is_found(designer, version):
    report(claim_next(run := version.runs.get()), 20)
    store_variant(designer, version, machine(20, vertical_at=3))
    run.stages.update(state="queued")
    finish(run, 14, alternatives=(solution(version, machine(20), label="Faster"),))
    assert [(each.cost, each.label) for each in version.variants.prominent()] == [(14, ""), (20, "Faster"), (20, "")]
    finish(start_run(designer, version), 12)
    assert [(each.cost, each.origin) for each in version.variants.prominent()] == [(12, "search"), (20, "manual")]


def test_the_order_is_newest_version_first_and_cheapest_first_within_it(designer, version):
    newer = save_again(designer, version, available_time=999)
    for owner, cost in [(version, 14), (newer, 20), (version, 12), (newer, 12), (version, 20)]:
        store_variant(designer, owner, machine(cost))
    assert list(Variant.objects.values_list("version__number", "cost")) == [(2, 12), (2, 20), (1, 12), (1, 14), (1, 20)]


def test_an_alternative_is_marked_as_cheapest_at_its_pace_until_a_checked_design_refutes_it(designer, version, client):
    proved = solution(version, machine(20), label="Faster", cheapest_for_its_time=True)
    finish(version.runs.get(), alternatives=(proved,))
    variant = version.variants.get()
    client.force_login(designer)
    for page in (version, variant):
        assert "Proved cheapest at this pace" in client.get(page.get_absolute_url()).text
    assert variant.as_solution().to_json()["cheapest_for_its_time"] is True

    assert store_variant(designer, version, machine(12)).total_time <= variant.total_time
    variant.refresh_from_db()
    assert "cheapest_for_its_time" not in variant.as_solution().to_json()
